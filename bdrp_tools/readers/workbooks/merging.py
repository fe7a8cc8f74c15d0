"""A merged cell's value holds for each row and column that it covers, unless it is merged just for looks.

It is for looks in a row that has nothing else, as in a title, and in a column with no heading of its own.
"""

from bisect import bisect_left
from collections import defaultdict

from bdrp_tools.readers import limits
from bdrp_tools.readers.workbooks.marks import Merged
from bdrp_tools.readers.workbooks.shown import Doubt, Rows, cell_name, put, text_at

_HEADINGS_KEPT = 100


def _by_row(rows: Rows, merged: list[Merged], place: str) -> dict[int, list[tuple[Merged, str]]]:
    """The merged cells that reach into each row that holds anything, with their values."""
    numbers, reaching, count = sorted(rows), defaultdict(list), 0
    for area in merged:
        value = text_at(rows, (area.rows.start, area.columns.start))
        for row in numbers[bisect_left(numbers, area.rows.start) : bisect_left(numbers, area.rows.stop)]:
            reaching[row].append((area, value))
            count += len(area.columns) + max(0, area.columns.start - len(rows[row]))
        limits.check_count(place, count, limits.MOST_CELLS, "cells")
    return reaching


def _fill_down(rows: Rows, row: int, areas: list[tuple[Merged, str]]) -> None:
    cells = rows[row]
    for area, _ in areas:
        first = area.columns.start + (row == area.rows.start)
        # A file may keep values under a merged cell, which nobody sees.
        cells[first : area.columns.stop] = [""] * len(cells[first : area.columns.stop])
    if any(cells):
        for area, value in areas:
            put(rows, (row, area.columns.start), value)


def _headed(area: Merged, filled: list[int], above: list[list[int]]) -> tuple[set[int], set[int]]:
    """The area's further columns that have a heading, or else those for which a row above leaves a doubt.

    A row of headings has more cells than this one, from the area on. A row with fewer is rather a title.
    """
    first, stop = area.columns.start, area.columns.stop
    count, columns, doubtful = len(filled) - bisect_left(filled, first), set(), set()
    for other in above:
        within = other[bisect_left(other, first + 1) : bisect_left(other, stop)]
        if len(other) - bisect_left(other, first) > count:
            columns.update(within)
        elif within and first in other:
            doubtful.update(within)
    return columns, set() if columns else doubtful


def _unclear(area: Merged, place: str) -> str:
    return (
        f"{place}, cell {cell_name((area.rows.start, area.columns.start))}: is merged or centred across "
        "several columns, and may hold for one of them or for all. Undo that, and fill each cell meant."
    )


def fill_merged(rows: Rows, merged: list[Merged], place: str) -> None:
    """Writes each merged cell's value into the cells of `rows` that it holds for."""
    if not merged:
        return
    reaching, above = _by_row(rows, merged, place), list[list[int]]()
    for row in sorted(rows):
        areas = reaching.get(row, [])
        _fill_down(rows, row, areas)
        filled = [column for column, text in enumerate(rows[row]) if text]
        for area, value in areas if len(filled) > 1 else ():
            if value and len(area.columns) > 1:
                columns, doubtful = _headed(area, filled, above)
                for column in columns:
                    put(rows, (row, column), value)
                for column in doubtful:
                    put(rows, (row, column), Doubt("", _unclear(area, place)))
        if len(above) < _HEADINGS_KEPT and filled not in above:
            above.append(filled)
