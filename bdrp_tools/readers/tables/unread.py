"""Values that stand in no column that is read."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.readers.faults import nearest, quoted, some
from bdrp_tools.readers.tables.header import Header
from bdrp_tools.readers.tables.layout import EVERY_COLUMN, Layout, columns_named
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.workbooks.shown import letter_of


class Unread(NamedTuple):
    """A column that holds values, and is neither read nor ignored."""

    at: int
    heading: str
    cells: dict[int, str]  # those that are not empty, by their row's number
    is_known: bool  # by its heading, and passed over for its values

    def shown(self, *, with_value: bool = False) -> str:
        example = quoted(next(iter(self.cells.values())))
        if not self.heading:
            return f"{letter_of(self.at)} (no heading; has {example})"
        return quoted(self.heading) + f" (has {example})" * (self.is_known or with_value)


def unread_in(header: Header, body: Iterable[Line], layout: Layout, read: Collection[int]) -> list[Unread]:
    if EVERY_COLUMN in layout.ignored:
        return []
    known = columns_named(layout.ignored, header.headings).union(read)
    cells = defaultdict[int, dict[int, str]](dict)
    for line in body:
        for index, cell in enumerate(line.cells):
            if cell and index not in known:
                cells[index][line.number] = cell
    headings, found = dict(enumerate(header.headings)), {each.at for each in header.found.values()}
    return [
        Unread(at, " ".join(headings[at].text.split()) if at in headings else "", cells[at], at in found)
        for at in sorted(cells)
    ]


def unread_warning(columns: Sequence[Unread], layout: Layout, found: Collection[str]) -> str:
    absent = [name for name in layout.optional if name not in found]
    names = list(dict.fromkeys(column.shown() for column in columns))
    meant = dict.fromkeys(filter(None, (nearest(column.heading, absent, cutoff=0.8) for column in columns)))
    what = f"the column {names[0]} is" if len(names) == 1 else f"the columns {some(names, 40)} are"
    hint = f" Did you mean {' and '.join(meant)}?" if meant else ""
    return (
        f"{what} not read.{hint} To read a column, name it in {layout.key}.columns. "
        f"To hear no more of it, list it in {layout.key}.ignore."
    )


def seems_split(line: Line, header: Header, read: Collection[int], delimiter: str) -> bool:
    """Whether a row is longer than the header as one of its values held the delimiter, without quotes."""
    width = max(len(each.cells) for each in header.lines)
    last, extra = line.at(width - 1), line.at(width)
    if not (width and extra) or width in read:
        return False
    if width - 1 in read and last and not re.search(r"\d", last) and not re.search(r"\d", extra):
        return True  # such as a list of skills, or "Wood, Ash"
    if width - 1 in read and re.search(r"\d[-:/]\d", last):
        return False  # a time or a date is in its place, so nothing before it has moved
    return delimiter == "," and any(
        index in read and re.fullmatch(r"\d{1,3}", whole) and re.fullmatch(r"\d{1,3}(\.\d+)?", fraction)
        for index, (whole, fraction) in enumerate(pairwise(line.cells))
    )
