"""A sheet as blocks: each row of headings with the rows under it. Weeks may stand one below the other."""

import datetime as dt
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.driver_column import is_driver_heading, is_line_heading
from bdrp_tools.readers.rosters.grids.headings import Clue, Detail, clue_in, title_in
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line

_WEEK = re.compile(r"\b(week|wk|w/[cbe]|kw|woche|semaine|semana|settimana)(\b|\d)", re.IGNORECASE)
_LEAST_IN_A_RUN = 3  # of bare numbers or weekdays, which could also be duties


class HeadingRow(NamedTuple):
    line: Line
    detail: Detail
    clues: dict[int, Clue]  # by column

    @property
    def left(self) -> list[str]:
        return self.line.cells[: min(self.clues)]


@dataclass
class Block:
    above: list[Line]  # its titles
    rows: list[HeadingRow]  # such as one of weekdays and one of dates
    body: list[Line] = field(default_factory=list)

    @property
    def main(self) -> HeadingRow:
        """The row that tells most, unless it heads only a few of the columns, as a row of weeks does."""
        most = max(len(row.clues) for row in self.rows)
        return max(
            reversed(self.rows), key=lambda row: (2 * len(row.clues) > most, row.detail, len(row.clues))
        )

    @property
    def is_run_of_dates(self) -> bool:
        """Whether most headings are dates that follow each other, as duties such as 1/01 seldom do."""
        main = self.main
        return main.detail is Detail.DATE and 2 * len(_steps(main)) > len(main.clues)


def _follows(one: Clue, other: Clue, detail: Detail) -> bool:
    if detail is Detail.DATE:
        return any(later - earlier == dt.timedelta(1) for earlier in one.dates for later in other.dates)
    if detail is Detail.WEEKDAY:
        return any((day + 1) % 7 in other.weekdays for day in one.weekdays)
    first, second = one.day or one.ordinal or 0, other.day or other.ordinal or 0
    return second == first + 1 or (second == 1 and first >= 28)


def _steps(row: HeadingRow) -> list[tuple[int, int]]:
    """The neighbours that are successive days."""
    return [(a, b) for a, b in pairwise(row.clues) if _follows(row.clues[a], row.clues[b], row.detail)]


def _as_headings(line: Line, context: Context) -> HeadingRow | None:
    near = context.middle
    clues = {column: clue_in(cell, near) for column, cell in enumerate(line.cells) if column and cell}
    rows = []
    for detail in reversed(Detail):
        row = HeadingRow(line, detail, {column: clue for column, clue in clues.items() if clue.has(detail)})
        if detail is not Detail.DATE:
            steps = _steps(row)
            if 2 * len(steps) < len(row.clues) or not steps:
                continue
            # Numbers beside the run are something else, but a date may stand in it: 30, 31, 1 Feb, 2.
            run = range(steps[0][0], len(line.cells) if detail is Detail.WEEKDAY else steps[-1][1] + 1)
            row = row._replace(
                clues={c: it for c, it in clues.items() if it.dates or (c in run and c in row.clues)}
            )
        rows += [row] if row.clues else []
    return max(rows, key=lambda row: len(row.clues), default=None)


def _has_driver(cells: list[str], context: Context) -> bool:
    return any(map(context.driver, cells))


def _is_heading(row: HeadingRow, last: Block | None, context: Context) -> bool:
    left, texts = row.left, [row.line.cells[column] for column in row.clues]
    if any(is_driver_heading(cell, context) and not context.driver(cell) for cell in left):
        return True
    # Duties such as 1/01, 2 or M could be headings, and the row's driver may be misspelt.
    is_unbroken = len(_steps(row)) == len(row.line.cells) - len(left) - 1 >= _LEAST_IN_A_RUN
    may_be_body = last is not None and bool(last.body or (any(left) and not is_unbroken))
    if _has_driver(left, context) or (may_be_body and all(map(context.is_duty, texts))):
        return False
    is_alike = last is not None and any(left) and any(left == each.left for each in last.rows)
    is_named = any(is_line_heading(cell) or _WEEK.search(cell) for cell in left)
    is_named = is_named or bool(title_in(left, context.middle).months)
    if row.detail is Detail.DATE:
        is_last_day = (
            last is not None and min(row.clues) == min(last.main.clues) and (is_named or not any(left))
        )
        return bool(_steps(row)) or is_alike or is_last_day
    is_expected = last is None or not last.body or is_named or not any(left)
    return is_alike or (is_expected and len(row.clues) >= _LEAST_IN_A_RUN)


def _take_titles(block: Block, context: Context) -> list[Line]:
    """Those of the block's last rows that belong to the next block, as they have no driver and no duty."""
    titles: list[Line] = []
    while block.body and not _has_driver(block.body[-1].cells[: min(block.main.clues)], context):
        cells = [text for column in block.main.clues if (text := block.body[-1].at(column))]
        if any(map(context.is_entry, cells)) or 2 * len(cells) > max(2, len(block.main.clues)):
            break
        titles.insert(0, block.body.pop())
    return titles


def _stands_over_dates(block: Block, context: Context) -> bool:
    """As a row of a list does, which has a date or two of its own."""
    cells = [line.at(column) for line in block.body[:HEADER_DEPTH] for column in block.main.clues]
    dates = [text for text in cells if clue_in(text, context.middle).dates and not context.is_duty(text)]
    return 2 * len(dates) > sum(map(bool, cells))


def _split(lines: list[Line], context: Context, first: Line | None = None) -> list[Block]:
    """`first` is taken for a row of headings, whatever it looks like."""
    blocks: list[Block] = []
    for index, line in enumerate(lines):
        last = blocks[-1] if blocks else None
        if last is None and index == HEADER_DEPTH:
            break
        is_drivers = last and _has_driver(line.cells[: min(last.main.clues)], context)
        row = None if is_drivers else _as_headings(line, context)
        if row and (line is first or _is_heading(row, last, context)):
            above = _take_titles(last, context) if last else lines[:index]
            if last and not last.body:
                last.rows.append(row)
                last.above += above
            else:
                blocks.append(Block(above, [row]))
        elif last:
            last.body.append(line)
    return blocks


def find_blocks(lines: list[Line], context: Context) -> list[Block]:
    """None if the sheet is no grid."""
    blocks = _split(lines, context)
    if not blocks:  # dates that are not successive, with no header over the drivers
        rows = filter(None, (_as_headings(line, context) for line in lines[:HEADER_DEPTH]))
        dated = [row for row in rows if row.detail is Detail.DATE and not _has_driver(row.left, context)]
        best = max(dated, key=lambda row: len(row.clues), default=None)
        blocks = _split(lines, context, best.line) if best and len(best.clues) > 1 else []
    return [] if not blocks or _stands_over_dates(blocks[0], context) else blocks
