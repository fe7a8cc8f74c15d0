"""The columns beside a rota's weekdays: its lines' numbers, their drivers, and their days off."""

from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.readers.grids.grid import DayGrid
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.numbering import heads_lines, number_of
from bdrp_tools.readers.rotas.weekdays import is_days_off_heading
from bdrp_tools.readers.values.languages import Weekdays
from bdrp_tools.readers.values.spans import is_times


class SideColumns(NamedTuple):
    line: int | None
    drivers: list[int]
    days_off: int | None
    read: set[int]  # these, and the days' times


def _line_column(grid: DayGrid[Weekdays], columns: list[int], week: RotaContext) -> int | None:
    """Without a line's heading, only numbers that count up will do, as others could be staff numbers."""
    merits = {}
    for column in columns:
        heading, texts = grid.block.headings[column], list(dict.fromkeys(grid.block.texts(column)))
        numbers = [number for number in map(number_of, texts) if number is not None]
        steps = sum(later == earlier + 1 for earlier, later in pairwise(numbers))
        counts_up = 2 * steps >= max(1, len(numbers) - 1) or numbers == [1]
        is_left = column < grid.days[0].entries[0]
        if heads_lines(heading) and (len(texts) > 1 or counts_up or len(grid.rows) == 1):
            if is_left or counts_up:
                merits[column] = (True, counts_up, len(texts), True)
        elif counts_up and is_left and not week.is_driver_heading(heading):
            merits[column] = (len(texts) > 1, True, len(texts), False)
    return max(merits, key=merits.__getitem__, default=None)


def _has_drivers(heading: str, texts: list[str], week: RotaContext) -> bool:
    drivers = sum(bool(week.drivers_in(text)) for text in texts if not is_times(text))
    return week.is_driver_heading(heading) or 2 * drivers > len(texts)


def side_columns(grid: DayGrid[Weekdays], week: RotaContext) -> SideColumns:
    headings, texts = grid.block.headings, grid.block.texts
    of_days = {column for day in grid.days for column in (*day.entries, *day.times)}
    rest = [column for column in grid.columns if column not in of_days and texts(column)]
    line = _line_column(grid, rest, week)
    drivers = [at for at in rest if at != line and _has_drivers(headings[at], texts(at), week)]
    off = (column for column in rest if column != line and is_days_off_heading(headings[column]))
    days_off = next(off, None) if any(len(day.day) > 1 for day in grid.days) else None
    return SideColumns(
        line, drivers, days_off, {*of_days, *drivers, *(at for at in (line, days_off) if at is not None)}
    )
