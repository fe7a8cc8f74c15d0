"""Values that stand in no column that is read."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from bdrp_tools.readers.faults import nearest, quoted, some
from bdrp_tools.readers.tables.header import Header, cell_at
from bdrp_tools.readers.tables.layout import EVERY_COLUMN, Layout, letter_of
from bdrp_tools.readers.tables.sheets import Line


def unread_columns(header: Header, body: Sequence[Line], layout: Layout, read: Collection[int]) -> str:
    """A warning that names those that hold values, or nothing."""
    if not layout.key or EVERY_COLUMN in layout.ignored:
        return ""
    known = layout.ignores(header.headings).union(read)
    examples: dict[int, str] = {}
    for line in body:
        for index, cell in enumerate(line.cells):
            if cell and index not in known:
                examples.setdefault(index, cell)
    if not examples:
        return ""
    absent = [name for name in layout.optional if name not in header.found]
    names, meant = [], list[str]()
    for index, example in sorted(examples.items()):
        heading = header.headings[index].text if index < len(header.headings) else ""
        if not heading:
            names.append(f"{letter_of(index)} (no heading; has {quoted(example)})")
        else:  # a known header is passed over for its values, so one of them is shown
            is_known = any(each.at == index for each in header.found.values())
            names.append(quoted(heading) + f" (has {quoted(example)})" * is_known)
        meant += filter(None, [heading and nearest(heading, absent, cutoff=0.8)])
    names, meant = list(dict.fromkeys(names)), list(dict.fromkeys(meant))
    what = f"the column {names[0]} is" if len(names) == 1 else f"the columns {some(names, 40)} are"
    hint = f" Did you mean {' and '.join(meant)}?" if meant else ""
    return (
        f"{what} not read.{hint} To read a column, name it in {layout.key}.columns. "
        f"To hear no more of it, list it in {layout.key}.ignore."
    )


def seems_split(line: Line, header: Header, read: Collection[int], delimiter: str) -> bool:
    """Whether a row is longer than the header as one of its values held the delimiter, without quotes."""
    width = max(len(each.cells) for each in header.lines)
    last, extra = cell_at(line, width - 1), cell_at(line, width)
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
