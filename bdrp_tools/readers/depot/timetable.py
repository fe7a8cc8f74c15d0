"""Which duties run on a date, whether they came from tables or from a TODS feed, and a row's times."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from bdrp_tools.model.instance import DAY, Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.clock_change import minutes_gained
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.spans import Span
from bdrp_tools.readers.values.times import TimeStyle

# A date's duties by name, with no `day` set. The date may lie outside the horizon.
Timetable = Callable[[dt.date], Mapping[str, Duty]]

_LONGEST_NIGHT = 16 * 60  # beyond this, an end before the start is more likely a slip than the next day
_IN_MINUTES = re.compile(r"[(\[]min(ute)?s?[)\]]$", re.IGNORECASE)


def time_style(table: Table, clocks: Iterable[str], durations: Iterable[str]) -> TimeStyle:
    return TimeStyle(table.texts(*clocks), table.texts(*durations), table.note)


def read_span(row: Row, start_column: str, end_column: str, times: TimeStyle) -> Span | None:
    start, end = row.need(start_column, times.clock), row.need(end_column, times.clock)
    if start is None or end is None:
        return None
    if end < start:
        end += DAY
        if end - start > _LONGEST_NIGHT:
            row.fault(
                end_column,
                f"is before the start. Correct it, with a clock of 24 hours. If it is the next day's, "
                f"{format_minutes(end - start)} later, write {format_minutes(end)}.",
            )
            return None
    if not 0 < end - start <= DAY:
        row.fault(end_column, f"must be after the start, {format_minutes(start)}, by 24 hours at most.")
        return None
    return start, end


def read_duration(row: Row, column: str, times: TimeStyle) -> int | None:
    """A heading such as "Work (min)" tells what a bare number is."""
    if row.text(column).isdigit() and _IN_MINUTES.search(row.table.heading(column)):
        return row.get(column, lambda text: times.duration(f"{text} min"))
    return row.get(column, times.duty_duration)


def checked_duty(row: Row, name: str, span: Span, work: int, driving: int | None, gain: int) -> Duty:
    """`gain` is what a clock change adds to the span."""
    length = span[1] - span[0] + max(0, gain)
    if work > length:
        row.fault("work", f"is longer than the duty, which lasts {format_minutes(length)}.")
    if driving is not None and driving > work:
        row.fault("driving", f"is longer than the duty's work, which is {format_minutes(work)}.")
    return Duty(name, 0, *span, work, work if driving is None else driving)


def read_times(row: Row, name: str, times: TimeStyle, horizon: Horizon, date: dt.date) -> Duty | None:
    """The duty that a row's start, end, work and driving describe on one date."""
    span = read_span(row, "start", "end", times)
    work, driving = read_duration(row, "work", times), read_duration(row, "driving", times)
    if span is None:
        return None
    gain = minutes_gained(horizon, date, [span])
    return checked_duty(row, name, span, span[1] - span[0] + gain if work is None else work, driving, gain)


def duties_in(timetable: Timetable, horizon: Horizon, place: str) -> tuple[Duty, ...]:
    by_day, count = [], 0
    for day in range(horizon.days):
        by_day.append(timetable(horizon.date(day)))
        count += len(by_day[-1])
        limits.check_count(place, count, limits.MOST_DUTIES, "duties on all dates")
    return tuple(
        replace(duties[name], day=day) for day, duties in enumerate(by_day) for name in sorted(duties)
    )
