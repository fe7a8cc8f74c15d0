"""Which duties run on a date, whether they came from tables or from a TODS feed."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from bdrp_tools.model.instance import DAY, SUNDAY, Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.settings import DutyFile, Settings
from bdrp_tools.readers.depot.storage import Depot
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.tables.table import Layout, Row, Table, read_table
from bdrp_tools.readers.values.cells import read_name
from bdrp_tools.readers.values.dates import DateStyle, Days, span_of
from bdrp_tools.readers.values.times import TimeStyle

# A date's duties by name, with no `day` set. The date may lie outside the horizon.
Timetable = Callable[[dt.date], Mapping[str, Duty]]

_HEADERS = {"skill": ("skill", "skills")}
_OPTIONAL = ("except", "work", "driving", "skill")
DUTIES = Layout(("duty", "days", "start", "end"), _OPTIONAL, {**_HEADERS, "days": ("days", "day", "date")})
_DUTIES_OF_KNOWN_DAYS = Layout(("duty", "start", "end"), ("days", *_OPTIONAL), _HEADERS)


class Pattern(NamedTuple):
    """A row of a table of duties."""

    duty: Duty
    days: Days
    exceptions: frozenset[dt.date]
    row: Row


def time_style(table: Table, clocks: Iterable[str], durations: Iterable[str]) -> TimeStyle:
    return TimeStyle(
        table.texts(*clocks),
        table.texts(*durations),
        lambda what: table.findings.note(f"{table.place}: {what}"),
    )


def read_times(row: Row, name: str, times: TimeStyle) -> Duty | None:
    """The duty that a row's start, end, work and driving describe."""
    start, end = row.need("start", times.clock), row.need("end", times.clock)
    work, driving = row.get("work", times.duty_duration), row.get("driving", times.duty_duration)
    if start is None or end is None:
        return None
    end += DAY if end < start else 0
    if not 0 < end - start <= DAY:
        row.fault("end", f"must be after the start, {format_minutes(start)}, by 24 hours at most.")
        return None
    if work is not None and work > end - start:
        row.fault("work", f"is longer than the duty, which lasts {format_minutes(end - start)}.")
    work = end - start if work is None else work
    if driving is not None and driving > work:
        row.fault("driving", f"is longer than the duty's work, which is {format_minutes(work)}.")
    return Duty(name, 0, start, end, work, work if driving is None else driving)


def _patterns(table: Table, usual_days: Days | None) -> Iterable[Pattern]:
    limits.check_count(table.place, len(table.rows), limits.MOST_DUTIES, "duties")
    times = time_style(table, ("start", "end"), ("work", "driving"))
    dates = DateStyle(table.texts("days", "except"))
    for row in table.rows:
        name = row.need("duty", read_name)
        days = usual_days if usual_days and not row.text("days") else row.need("days", dates.days)
        exceptions = row.get("except", dates.dates) or frozenset()
        # A row at fault still holds its place, so that it causes no false faults in other tables.
        duty = read_times(row, name or "", times) or Duty(name or "", 0, 0, 0, 0, 0)
        if name:
            duty = replace(duty, skill=row.get("skill", read_name) or "")
            yield Pattern(duty, days or Days(), exceptions, row)


@dataclass(frozen=True)
class _Tables:
    weekly: dict[int, list[Pattern]]
    dated: dict[dt.date, list[Pattern]]
    holidays: frozenset[dt.date]

    def __call__(self, date: dt.date) -> dict[str, Duty]:
        weekday = SUNDAY if date in self.holidays else date.weekday()
        duties: dict[str, Duty] = {}
        for patterns in (self.weekly.get(weekday, []), self.dated.get(date, [])):
            running: dict[str, Pattern] = {}
            for pattern in patterns:
                if date not in pattern.exceptions:
                    first = running.setdefault(pattern.duty.name, pattern)
                    if first is not pattern and pattern.row.is_sound:
                        what = f"is repeated: {first.row.place} has it on {date} too. Rename or remove one."
                        pattern.row.fault("duty", what)
            duties |= {name: pattern.duty for name, pattern in running.items()}
        return duties


def _check_dates(pattern: Pattern, horizon: Horizon, *, lenient: bool) -> None:
    row, dates = pattern.row, pattern.days.dates
    outside = [date for date in dates if not 0 <= horizon.day(date) < horizon.days]
    if outside and (lenient or pattern.days.weekdays or len(outside) < len(dates)):
        row.table.findings.note(f"{row.table.place}: dates outside the horizon are left out.")
    elif outside:
        row.fault("days", f"is outside the horizon, {span_of(horizon)}. Correct the date, or remove the row.")


def _own_table(depot: Depot, source: DutyFile, findings: Findings) -> Table:
    layout = (_DUTIES_OF_KNOWN_DAYS if source.days else DUTIES).renamed(source.headers)
    if source.file:
        return read_table(depot.folder / source.file.replace("\\", "/"), layout, findings, source.sheet)
    return depot.sheet_table(source.sheet or "", layout)


def read_timetable(depot: Depot, settings: Settings, findings: Findings, *, lenient: bool) -> Timetable:
    """With `lenient`, a duty dated outside the horizon is left out, and is no fault."""
    patterns: list[Pattern] = []
    for source in settings.duty_files:
        if source.file or source.sheet:
            with findings.gathering():
                patterns += _patterns(_own_table(depot, source, findings), source.days)
    if not settings.duty_files:
        patterns += _patterns(depot.table("duties", DUTIES), None)
    weekly, dated, count = defaultdict(list), defaultdict(list), 0
    for pattern in patterns:
        count += len(pattern.days.dates)
        limits.check_count(pattern.row.table.place, count, limits.MOST_DUTIES, "duties on all dates")
        if settings.horizon:
            _check_dates(pattern, settings.horizon, lenient=lenient)
        for weekday in pattern.days.weekdays:
            weekly[weekday].append(pattern)
        for date in pattern.days.dates:
            dated[date].append(pattern)
    return _Tables(weekly, dated, settings.holidays)


def duties_in(timetable: Timetable, horizon: Horizon, place: str) -> tuple[Duty, ...]:
    by_day, count = [], 0
    for day in range(horizon.days):
        by_day.append(timetable(horizon.date(day)))
        count += len(by_day[-1])
        limits.check_count(place, count, limits.MOST_DUTIES, "duties on all dates")
    return tuple(
        replace(duties[name], day=day) for day, duties in enumerate(by_day) for name in sorted(duties)
    )
