"""Whether a row heads a grid with dates, where headings such as 2 or M could also be duties."""

import datetime as dt
import re
from itertools import pairwise

from bdrp_tools.readers.grids.blocks import GridBlock, HeadingRow
from bdrp_tools.readers.grids.headings import Clue, DayDetail, clue_in, title_in
from bdrp_tools.readers.grids.vocabulary import Vocabulary, is_line_heading
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line

_WEEK = re.compile(r"\b(week|wk|w/[cbe]|kw|woche|semaine|semana|settimana)(\b|\d)", re.IGNORECASE)
_LEAST_IN_A_RUN = 3  # of bare numbers or weekdays


def _follows(one: Clue, other: Clue, detail: DayDetail) -> bool:
    if detail is DayDetail.DATE:
        return any(later - earlier == dt.timedelta(1) for earlier in one.dates for later in other.dates)
    if detail is DayDetail.WEEKDAY:
        return any((day + 1) % 7 in other.weekdays for day in one.weekdays)
    first, second = one.day or one.ordinal or 0, other.day or other.ordinal or 0
    return second == first + 1 or (second == 1 and first >= 28)


def _steps(row: HeadingRow) -> list[tuple[int, int]]:
    """The neighbours that are successive days."""
    return [(a, b) for a, b in pairwise(row.clues) if _follows(row.clues[a], row.clues[b], row.detail)]


def _has_driver_heading(cells: list[str], words: Vocabulary) -> bool:
    return any(words.is_driver_heading(cell) and not words.driver(cell) for cell in cells)


def is_run_of_dates(row: HeadingRow) -> bool:
    """Whether most headings are dates that follow each other, as duties such as 1/01 seldom do."""
    return row.detail is DayDetail.DATE and 2 * len(_steps(row)) > len(row.clues)


def as_headings(line: Line, words: Vocabulary) -> HeadingRow | None:
    """The days that the row would name. A date in the corner is a title, unless the drivers come later."""
    clues = {column: clue_in(cell, words.middle) for column, cell in enumerate(line.cells) if cell}
    if 0 in clues and not _has_driver_heading(line.cells[2:], words):
        del clues[0]
    rows = []
    for detail in reversed(DayDetail):
        row = HeadingRow(line, detail, {column: clue for column, clue in clues.items() if clue.has(detail)})
        if detail is not DayDetail.DATE:
            steps = _steps(row)
            if 2 * len(steps) < len(row.clues) or not steps:
                continue
            # Numbers beside the run are something else, but a date may stand in it: 30, 31, 1 Feb, 2.
            run = range(steps[0][0], len(line.cells) if detail is DayDetail.WEEKDAY else steps[-1][1] + 1)
            row = row._replace(
                clues={c: it for c, it in clues.items() if it.dates or (c in run and c in row.clues)}
            )
        rows += [row] if row.clues else []
    return max(rows, key=lambda row: len(row.clues), default=None)


def is_heading(row: HeadingRow, last: GridBlock | None, words: Vocabulary) -> bool:
    left, texts = row.left_of(row.line), row.texts_in(row.line)
    if _has_driver_heading(left or row.line.cells, words):
        return True
    # Duties such as 1/01, 2 or M could be headings, and the row's driver may be misspelt.
    is_unbroken = len(_steps(row)) == len(row.line.cells) - len(left) - 1 >= _LEAST_IN_A_RUN
    may_be_body = last is not None and bool(last.body or (any(left) and not is_unbroken))
    if words.has_driver(left) or (may_be_body and all(map(words.is_duty, texts))):
        return False
    is_alike = last is not None and any(left) and any(left == each.left_of(each.line) for each in last.rows)
    is_named = any(is_line_heading(cell) or _WEEK.search(cell) for cell in left)
    is_named = is_named or bool(title_in(left, words.middle).months)
    if row.detail is DayDetail.DATE:
        is_last_day = (
            last is not None and min(row.clues) == min(last.main.clues) and (is_named or not any(left))
        )
        return bool(_steps(row)) or is_alike or is_last_day
    is_expected = last is None or not last.body or is_named or not any(left)
    return is_alike or (is_expected and len(row.clues) >= _LEAST_IN_A_RUN)


def stands_over_dates(block: GridBlock, words: Vocabulary) -> bool:
    """Whether the rows under the headings have dates too. Then these are no headings, but a row of a list."""
    cells = [line.at(column) for line in block.body[:HEADER_DEPTH] for column in block.main.clues]
    dates = [text for text in cells if clue_in(text, words.middle).dates and not words.is_duty(text)]
    return 2 * len(dates) > sum(map(bool, cells))
