"""Which of a sheet's first rows are its header: one, two, or none if the settings name columns by letter."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from bdrp_tools.readers.tables.layout import FoundColumn, Heading, Layout, heading_key
from bdrp_tools.readers.tables.sheets import Line

_NO_LINE = Line(0, [])


class Header(NamedTuple):
    lines: tuple[Line, ...]
    headings: list[Heading]
    found: dict[str, FoundColumn]

    @property
    def is_guessed(self) -> bool:
        """Whether no heading was known, so that only the rows' looks tell where the values begin."""
        return bool(self.found) and all(each.by_letter for each in self.found.values())


def _stacked(upper: Line, lower: Line) -> list[Heading]:
    """An upper text spans the columns to its right, as far as the next one."""
    headings, group = [], ""
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        is_alone = below in ("", above)
        group = "" if is_alone else above or group
        headings.append(Heading(above) if is_alone else Heading(f"{group} {below}".strip(), (above, below)))
    return headings


def _merit(header: Header, layout: Layout) -> tuple[int, ...]:
    found = header.found
    named = [found[column] for column in layout.required if column in found and not found[column].by_letter]
    return (
        -len(layout.missing(found)),
        -sum(bool(each.rivals) for each in named),
        sum(each.rank == 0 for each in named),  # so that a title does not outdo the usual header
        len(found),
        -sum(each.rank for each in found.values()) - 20 * sum(c not in found for c in layout.required),
    )


def _has_numbers(line: Line) -> bool:
    return any(re.match(r"-?\d", cell) for cell in line.cells)


def _name_heading(header: Header, layout: Layout) -> tuple[Heading | None, set[str]]:
    """The heading over the names, of duties or of drivers, and the keys by which it may have been found."""
    first = layout.required[0]
    column = next((c for c in (first, *layout.stand_ins.get(first, ())) if c in header.found), None)
    if column is None or header.found[column].by_letter:
        return None, set()
    return header.headings[header.found[column].at], set(map(heading_key, layout.headers_of(column)))


def _is_no_record(pair: Header, layout: Layout) -> bool:
    """Whether the lower row lacks the name that each row of values has."""
    heading, keys = _name_heading(pair, layout)
    if heading is None:
        return not _has_numbers(pair.lines[1])
    return not heading.parts or not keys.isdisjoint(map(heading_key, (heading.text, heading.parts[1])))


def _is_title(pair: Header, layout: Layout) -> bool:
    """Whether the upper row is one text that is no part of a heading, as "Driver" over "No." is."""
    cells, (heading, keys) = pair.lines[0].cells, _name_heading(pair, layout)
    is_part = heading and heading.parts and heading_key(heading.text) in keys
    return len(set(filter(None, cells))) == 1 and bool(cells[0]) and not is_part


def _two_rows(lines: Sequence[Line], single: Header, layout: Layout, width: int) -> Iterator[Header]:
    """The single header with the row above it or below it, where that tells more."""
    for upper, lower in pairwise(lines):
        if single.lines[0] not in (upper, lower) or lower.number > upper.number + 1:
            continue
        headings = _stacked(upper, lower)
        pair = Header((upper, lower), headings, layout.find(headings, width))
        if not _is_no_record(pair, layout):
            continue
        lacking, lacked = len(layout.missing(pair.found)), len(layout.missing(single.found))
        rivals, had_rivals = (sum(bool(each.rivals) for each in h.found.values()) for h in (pair, single))
        tells_more = len(pair.found) > len(single.found) or rivals < had_rivals
        tells_more &= not _is_title(pair, layout)
        # Where a table needs times or dates, a row without digits is of the header, as a row of units is.
        is_subheading = upper is single.lines[0] and len(layout.required) > 2 and not _has_numbers(lower)
        is_subheading &= sum(map(bool, lower.cells)) > 1 and len(pair.found) >= len(single.found)
        if lacking < lacked or (lacking == lacked and (tells_more or is_subheading)):
            yield pair


def _above_values(lines: Sequence[Line], found: dict[str, FoundColumn]) -> Header:
    """The values begin at the first row that fills the lettered columns, and has a number or a time."""
    full = [line for line in lines if 2 * sum(bool(line.at(f.at)) for f in found.values()) > len(found)]
    first = next((line for line in full[:3] if _has_numbers(line)), None)
    above = [line for line in lines if line.number < first.number] if first else full[:1]
    last = above[-1] if above else _NO_LINE
    return Header((last,), list(map(Heading, last.cells)), found)


def find_header(lines: Sequence[Line], layout: Layout) -> Header:
    width = max(len(line.cells) for line in lines)
    rows = ((line, list(map(Heading, line.cells))) for line in lines)
    singles = (Header((line,), headings, layout.find(headings, width)) for line, headings in rows)
    single = max(singles, key=lambda header: _merit(header, layout))
    if single.is_guessed and not layout.missing(single.found):
        return _above_values(lines, single.found)
    pairs = _two_rows(lines, single, layout, width)
    return max(pairs, key=lambda header: _merit(header, layout), default=single)
