"""Leave as a list: a row for a date, a run of dates or some weekdays, for whole days or for some hours."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bdrp_tools.model.instance import DAY
from bdrp_tools.model.patterns import EVERY_WEEKDAY
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.depot.driver_names import DriverNames, find_driver, layout_with_drivers
from bdrp_tools.readers.depot.headers import LEAVE_HEADERS
from bdrp_tools.readers.depot.leave.status import Statuses, are_approvals
from bdrp_tools.readers.depot.leave.time_away import (
    WHOLE_DAY,
    TimeAway,
    hours_between,
    hours_of,
    read_hours,
    read_kind,
)
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.depot.timetable import time_style
from bdrp_tools.readers.depot.unread_columns import of_leave, review_columns
from bdrp_tools.readers.depot.weekday_columns import are_marks, find_weekday_columns, marked_weekdays
from bdrp_tools.readers.faults import quoted
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.dates import DateStyle, Days, readings_of
from bdrp_tools.readers.values.marks import mark_of
from bdrp_tools.readers.values.spans import Span


def _are_no_counts(texts: list[str]) -> bool:
    """A column "Days" mostly says how many days the leave takes."""
    counts = [re.fullmatch(r"[-\d.,½ ]{1,5}( ?d(ays?)?)?", text, re.IGNORECASE) for text in texts]
    return 2 * sum(map(bool, counts)) < len(texts)


def _are_times(texts: list[str]) -> bool:
    return any(re.search(r"\d", text) and not any(readings_of(text)) for text in texts)


_BASE = layout_with_drivers("leave", LEAVE_HEADERS, "from", may_be_empty=True)
LEAVE_LIST = replace(
    _BASE,
    finders=(find_weekday_columns,),
    stand_ins={**_BASE.stand_ins, "from": ("date", "days")},
    doubtful={
        **_BASE.doubtful,
        **{"days": _are_no_counts, "weekday": are_marks, "from_time": _are_times, "to_time": _are_times},
        "hours": lambda texts: any(map(hours_of, texts)),
        "approved": are_approvals,
        "kind": bool,
    },
    descriptive=("kind",),
)
LEAVE_BY_WEEKDAY = replace(LEAVE_LIST, stand_ins={**_BASE.stand_ins, "from": ("weekday",)})


class _End(NamedTuple):
    """The first or the last moment of a row's leave, as far as the row states it."""

    date: dt.date | None = None
    clock: int | None = None


class _Spells(NamedTuple):
    """A row's time away: days with hours from their midnight, and regular free days."""

    spans: list[tuple[int, Span]]
    free_weekdays: frozenset[int] = frozenset()


class _Reader:
    def __init__(self, table: Table, away: TimeAway) -> None:
        self.table, self.away, self.horizon = table, away, away.horizon
        texts = list(table.texts("from", "to", "date", "days"))
        self.dates = DateStyle(texts, note=table.note, zone=self.horizon.timezone)
        self.times = time_style(table, ("from_time", "to_time", "from", "to"), ())
        self.weekdays = table.of_kind("weekday")
        self.has_times = any(re.search(r"[ T](?!0?0:00|12:00(:00)? ?AM)\d\d?:", text) for text in texts)
        self.one_day_row = next(filter(self._has_equal_dates, table.rows), None)

    def _has_equal_dates(self, row: Row) -> bool:
        first, last = readings_of(row.text("from")), readings_of(row.text("to"))
        return any(first) and first == last

    def _end(self, row: Row, column: str, time_column: str, *, may_be_time: bool) -> _End:
        clock = row.get(time_column, self.times.clock)
        if may_be_time and not self.dates.is_date(row.text(column)) and len(row.text(column)) < 9:
            return _End(None, row.get(column, self.times.clock) if clock is None else clock)
        moment = row.get(column, self.dates.moment)
        return _End(moment and moment.date, moment.clock if moment and clock is None else clock)

    def _listed(self, row: Row, *, with_date: bool) -> Days | None:
        """The weekdays and single dates that the row names."""
        columns = ["days", *["date"] * with_date]
        named = [days for column in columns if (days := row.get(column, self.dates.days))]
        weekdays = marked_weekdays(row, self.weekdays).union(*(days.weekdays for days in named))
        dates = frozenset[dt.date]().union(*(days.dates for days in named))
        if with_date and dates and (len(named) > 1 or self.weekdays):  # the weekdays pick among the dates
            return Days(dates=frozenset(date for date in dates if not weekdays or date.weekday() in weekdays))
        return Days(weekdays, dates) if weekdays or dates else None

    def _each(self, days: Days, first: _End, last: _End, hours: Span) -> Iterator[tuple[int, Span]]:
        for day in self.away.days:
            date = self.horizon.date(day)
            is_within = (first.date or date) <= date <= (last.date or date)
            if date in days.dates or (is_within and date.weekday() in days.weekdays):
                yield day, hours

    def _unbroken(self, row: Row, first: _End, last: _End, days_later: int) -> Span:
        """A row's leave as one span, in minutes from its first date's midnight."""
        if not days_later and (first.clock or 0) == last.clock != 0:
            row.note("the leave ends when it starts, and is read as all day.")
            return WHOLE_DAY
        if not days_later:
            since, until = hours_between(first.clock, last.clock)
            if until > DAY and last.date and (last.clock or 0) < DAY:
                row.fault("to", f"is before the start of the leave, {format_minutes(since)}.")
            return since, until
        until = DAY if last.clock in (None, DAY - 1) or not (first.clock or last.clock) else last.clock or 0
        if last.clock == 0 and self.has_times:
            meant = "the last day away" if until else "the end of the day before"
            row.note(f"{quoted(row.text('to'))} is read as {meant}.")
        if row.text("from_time") and row.text("to_time") and (first.clock or until < DAY):
            self.table.note(
                "times on a run of dates are read as the start on its first day and the end on its last. "
                "For the same hours on each day, write daily in a column days."
            )
        return first.clock or 0, days_later * DAY + until

    def read(self, row: Row) -> _Spells | None:
        """None if the row is at fault."""
        has_days = any(map(row.text, ("date", "days", *self.weekdays.values())))
        first = self._end(row, "from", "from_time", may_be_time=has_days)
        last = self._end(row, "to", "to_time", may_be_time=has_days)
        is_one_date = first.date is None and self.dates.is_date(row.text("date"))
        if is_one_date and (moment := row.get("date", self.dates.moment)):
            first = _End(moment.date, moment.clock if first.clock is None else first.clock)
        elif first.date and row.text("date"):
            heading = quoted(self.table.heading("date"))
            self.table.note(f"beside a first day, the column {heading} is not read. List it in leave.ignore.")
        days = self._listed(row, with_date=first.date is None)
        hours = None if mark_of(row.text("hours")) is False else row.get("hours", read_hours)
        if first.date and last.date and last.date < first.date:
            row.fault("to", f"is before the first day of the leave, {first.date}. Both dates are included.")
        if not (first.date or days) and row.is_sound and (last.date or not self.weekdays):
            column = next((each for each in ("date", "from") if each in row.table.columns), "days")
            row.fault(column, "names no day. Write a date, or a weekday.")
        if not row.is_sound:
            return None
        if days and not (is_one_date and last.date is None):
            hours = hours or hours_between(first.clock, last.clock)
            if hours == WHOLE_DAY and not (first.date or last.date):
                return _Spells(list(self._each(Days(dates=days.dates), first, last, hours)), days.weekdays)
            return _Spells(list(self._each(days, first, last, hours)))
        if first.date and not is_one_date and last == _End():
            last = self._missing_end(row, first.date)
        return _Spells(self._run(row, first.date, first, last, hours) if first.date else [])

    def _missing_end(self, row: Row, date: dt.date) -> _End:
        """A table that writes one day as two equal dates means something else by leaving the end out."""
        if self.one_day_row is None:
            say = self.table.note if "to" in self.table.columns else self.table.tell
            say("leave without a last day is read as that of one day.")
            return _End()
        if self.horizon.day(date) < self.horizon.days:
            row.note(
                f"the leave has no last day, and is read as lasting to the horizon's end, since "
                f"row {self.one_day_row.line.number} gives one day as two equal dates."
            )
        return _End(max(date, self.horizon.date(self.away.days.stop)))

    def _run(
        self, row: Row, date: dt.date, first: _End, last: _End, hours: Span | None
    ) -> list[tuple[int, Span]]:
        if hours:
            return list(self._each(Days(EVERY_WEEKDAY), first, _End(last.date or date), hours))
        if first.clock and last == _End():
            self.table.note("leave with a time but no end is read as lasting until midnight.")
        return [(self.horizon.day(date), self._unbroken(row, first, last, ((last.date or date) - date).days))]


def read_leave_list(
    table: Table, drivers: DriverNames | None, settings: TableSettings, away: TimeAway
) -> None:
    reader, statuses, matter = _Reader(table, away), Statuses(table, settings), set[int]()
    endless = {row.line.number for row in table.rows if not any(map(row.text, ("to", "days")))}
    for row in table.rows:
        if statuses.is_void(row):
            continue
        spells = reader.read(row)
        is_current = (
            not spells or bool(spells.free_weekdays) or any(away.is_current(*s) for s in spells.spans)
        )
        if is_current:
            statuses.check(row)
        if is_current or row.line.number in endless:  # whose end may stand in a column that is not read
            matter.add(row.line.number)
        if (name := find_driver(row, drivers, is_current=is_current)) and spells:
            away.free_weekdays[name] |= spells.free_weekdays
            for span in spells.spans:
                away.add(name, *span, read_kind(row.text("kind").strip("-")))
    statuses.report()
    review_columns(table, of_leave(endless), "to, hours, status, days", matter, descriptive=["kind"])
