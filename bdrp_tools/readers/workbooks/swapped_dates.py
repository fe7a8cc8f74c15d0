"""Dates whose day and month a spreadsheet has swapped.

One that puts the month first makes 03/02/2027 into 2 March, and leaves 13/02/2027 as text, as there is no
such month. So a sheet ends up with stored dates up to the 12th, and with text for the rest.
"""

import datetime as dt
import re
from collections.abc import Collection

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.values.cells import StoredDate
from bdrp_tools.readers.values.dates import readings_of
from bdrp_tools.readers.workbooks.marks import Position
from bdrp_tools.readers.workbooks.shown import Doubt, Rows, cell_name, put

_TYPED = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d")
_MONTHS = 12


def _in_line(positions: Collection[Position], others: Collection[Position]) -> list[Position]:
    """Those that share a row or a column with one of the others."""
    rows, columns = {row for row, _ in others}, {column for _, column in others}
    return [(row, column) for row, column in positions if row in rows or column in columns]


def _is_shown_with(first: str, number_format: str) -> bool:
    """Whether the format begins with the number of the day, "d", or of the month, "m"."""
    return bool(re.match(rf"(\[[^]]*\])?{first}{{1,2}}\W+[dm]{{1,2}}\b", number_format.lower()))


def _are_swapped(stored: list[StoredDate], typed: list[str]) -> bool:
    dates, readings = {text.date for text in stored}, set(map(readings_of, typed))
    if any(date.day > _MONTHS for date in dates) or any(map(all, readings)):
        return False
    other_first = "m" if all(each.day_first for each in readings) else "d"
    if any(_is_shown_with(other_first, text.number_format) for text in stored):
        return True
    # The format may have been changed since, so the dates that stayed text tell which period is meant.
    known = [date for each in readings for date in each if date]

    def distance(date: dt.date) -> int:
        return min(abs((date - other).days) for other in known)

    return sum(distance(dt.date(date.year, date.day, date.month)) - distance(date) for date in dates) < 0


def doubt_swapped_dates(rows: Rows, place: str) -> None:
    """Puts a `Doubt` into `rows` in place of each date that may have been swapped."""
    stored, typed = dict[Position, StoredDate](), dict[Position, str]()
    for row, cells in rows.items():
        for column, text in enumerate(cells):
            if isinstance(text, StoredDate):
                stored[row, column] = text
            elif _TYPED.match(text) and any(readings_of(text)):
                typed[row, column] = text
    dates, texts = _in_line(stored, typed), _in_line(typed, stored)
    doubtful = [at for at in dates if stored[at].date.day != stored[at].date.month]
    if not doubtful or not _are_swapped([stored[at] for at in dates], [typed[at] for at in texts]):
        return
    date, names = stored[doubtful[0]].date, some(map(cell_name, doubtful))
    why = (
        f"{place}: the spreadsheet may have swapped the day and the month in {names}. "
        f"It holds {date.day} {date:%B %Y} in {cell_name(doubtful[0])}, but did not take "
        f"{quoted(typed[texts[0]])} in {cell_name(texts[0])} for a date. Type all the dates again as "
        "year-month-day, such as 2027-01-13."
    )
    for position in doubtful:
        put(rows, position, Doubt(stored[position], why))
