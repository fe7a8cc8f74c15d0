"""The timetable that tables of duties make: on each date, the rows that run, with their pieces joined."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.clock_change import is_near_a_change, lengthened, minutes_gained
from bdrp_tools.readers.depot.duties.pieces import RowTimes, duty_of, joined
from bdrp_tools.readers.depot.duties.rows import DUTIES, DUTIES_OF_KNOWN_DAYS, DutyRow, read_duty_rows
from bdrp_tools.readers.depot.duties.staffing import staffed
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.depot.storage import Depot, open_table
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.faults import Findings, some
from bdrp_tools.readers.values.dates import span_of

Rows = tuple[DutyRow, ...]  # of one duty


class _Whole(NamedTuple):
    duty: Duty
    times: RowTimes
    is_for_one_date: bool  # and states its work, which the planner has then counted with any clock change


def _refuse_repeat(again: DutyRow, first: DutyRow, date: dt.date) -> None:
    one, other = sorted([first.times.pieces or ((0, 0),), again.times.pieces or ((0, 0),)])
    could_be_pieces = first.row.table is again.row.table and 0 < one[-1][1] <= other[0][0]
    cure = "Rename or remove one."
    if could_be_pieces:
        cure = "If they are pieces of one duty, number them in a column piece. Otherwise rename one."
    again.row.fault("duty", f"is repeated: {first.row.place} has it on {date} too. {cure}")


def _by_duty(rows: Iterable[DutyRow], date: dt.date) -> dict[str, Rows]:
    duties: dict[str, Rows] = {}
    for row in rows:
        if not row.running.allows(date):
            continue
        others = duties.get(row.name, ())
        piece = row.row.text("piece") if others else ""
        clash = next((each for each in others if not piece or each.row.text("piece") in ("", piece)), None)
        if clash is None:
            duties[row.name] = (*others, row)
        elif row.row.is_sound:
            _refuse_repeat(row, clash, date)
    return duties


def _described(duty: Duty, rows: Rows, times: RowTimes) -> Duty:
    """The driver signs on where the first piece begins. The time between pieces is a break too."""
    in_order = sorted(rows, key=lambda row: row.times.pieces[:1] != times.pieces[:1])

    def texts(column: str) -> list[str]:
        cells = (" ".join(row.row.text(column).split()) for row in in_order)
        return list(dict.fromkeys(text for text in cells if text.strip("-\u2013\u20140:")))

    gaps = [(one[1], other[0]) for one, other in pairwise(times.pieces) if one[1] < other[0]]
    breaks = texts("breaks") or ["-".join(map(format_minutes, gap)) for gap in gaps]
    return replace(
        duty, place="".join(texts("place")[:1]), breaks=", ".join(breaks), notes="; ".join(texts("notes"))
    )


class DutyTables:
    """Called with a date, it gives the duties of that date, by name."""

    def __init__(self, rows: list[DutyRow], settings: Settings, findings: Findings) -> None:
        self.horizon, self.runs_as, self.findings = settings.horizon, settings.runs_as, findings
        self.weekly = defaultdict[int, list[DutyRow]](list)
        self.dated = defaultdict[dt.date, list[DutyRow]](list)
        self.types = {row.staffing["type"] for row in rows if "type" in row.staffing}  # of any date
        self.wholes: dict[Rows, _Whole] = {}
        for row in rows:
            for weekday in row.running.days.weekdays:
                self.weekly[weekday].append(row)
            for date in row.running.days.dates:
                self.dated[date].append(row)
            if not row.row.text("piece"):
                self._whole((row,))  # so that its faults are found even if it never runs

    def _whole(self, rows: Rows) -> _Whole:
        if rows not in self.wholes:
            times = rows[0].times if len(rows) == 1 else joined([row.times for row in rows])
            weekdays, dates = rows[0].running.days
            is_for_one_date = times.work is not None and not weekdays and len(dates) == 1
            gain = minutes_gained(self.horizon, min(dates), times.pieces) if is_for_one_date else 0
            duty = staffed(duty_of(times, rows[0].name, gain), [(row.row, row.staffing) for row in rows])
            if skills := sorted({skill for row in rows for skill in row.skills}):
                duty = replace(duty, skill="|".join(skills))
            self.wholes[rows] = _Whole(_described(duty, rows, times), times, is_for_one_date)
        return self.wholes[rows]

    def _across_the_change(self, whole: _Whole, date: dt.date) -> Duty:
        duty, times = whole.duty, whole.times
        gain = minutes_gained(self.horizon, date, times.pieces)
        if not gain or not whole.is_for_one_date:
            return lengthened(duty, gain)
        if duty.work <= times.length if gain > 0 else duty.work > times.length + gain:
            length = format_minutes(times.length + gain)
            times.row.note(
                f"the clocks change, so the duty lasts {length}. "
                f"Its work is taken as written, {format_minutes(duty.work)}."
            )
        return duty

    def __call__(self, date: dt.date) -> dict[str, Duty]:
        usual = _by_duty(self.weekly.get(self.runs_as.get(date, date.weekday()), ()), date)
        special = _by_duty(self.dated.get(date, ()), date)
        for name, rows in special.items():
            if len(rows) < len(usual.get(name, ())) and rows[0].row.text("piece"):
                rows[0].row.note(
                    f"on {date} this replaces all pieces of {name}. To keep the others, "
                    "give them rows for that date too."
                )
        wholes = {name: self._whole(rows) for name, rows in (usual | special).items()}
        if not is_near_a_change(self.horizon, date):
            return {name: whole.duty for name, whole in wholes.items()}
        duties = {name: self._across_the_change(whole, date) for name, whole in wholes.items()}
        if changed := [name for name in duties if duties[name] != wholes[name].duty]:
            self.findings.news.append(f"on {date}, the clock change alters the work of {some(changed)}.")
        return duties


def _check_dates(duty_row: DutyRow, horizon: Horizon, *, lenient: bool) -> None:
    row, (weekdays, dates) = duty_row.row, duty_row.running.days
    outside = [date for date in dates if not 0 <= horizon.day(date) < horizon.days]
    if outside and (lenient or weekdays or len(outside) < len(dates) or not row.text("days")):
        row.table.note("dates outside the horizon are left out.")
    elif outside:
        row.fault("days", f"is outside the horizon, {span_of(horizon)}. Correct the date, or remove the row.")


def read_timetable(depot: Depot, settings: Settings, findings: Findings, *, lenient: bool) -> DutyTables:
    """With `lenient`, a duty dated outside the horizon is left out, and is no fault."""
    rows: list[DutyRow] = []
    for source in settings.duties or (TableSettings("duties"),):
        with findings.gathering():
            table = open_table(depot, source, DUTIES_OF_KNOWN_DAYS if source.days else DUTIES)
            rows += read_duty_rows(table, source.days, settings.horizon, has_patterns=settings.has_patterns)
    count = 0
    for row in rows:
        count += len(row.running.days.dates)
        limits.check_count(row.row.table.place, count, limits.MOST_DUTIES, "duties on all dates")
        if settings.horizon:
            _check_dates(row, settings.horizon, lenient=lenient)
    return DutyTables(rows, settings, findings)
