"""The duties of an earlier roster with their times, for --previous and --repair."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.rosters.matching import duties_named, is_day_off, is_no_driver, report_unknown_duty
from bdrp_tools.readers.rosters.written import Assignment, WrittenRoster
from bdrp_tools.readers.values.cells import Names, read_name


class OldRoster:
    """A Parquet file's names and times are exact. A table's are matched to today's drivers and duties."""

    def __init__(
        self,
        written: WrittenRoster,
        drivers: Names,
        timetable: Timetable,
        horizon: Horizon,
        findings: Findings,
    ) -> None:
        self.written, self.place, self.instance = written, written.place, written.instance
        self._drivers, self._timetable, self._horizon, self.findings = drivers, timetable, horizon, findings
        self._by_date: dict[dt.date, tuple[dict[str, Duty], Names]] = {}
        self.drivers = set(filter(None, map(self.driver_named, written.drivers)))

    def driver_named(self, text: str) -> str | None:
        """The driver's name today, or as it is written if the driver has left."""
        if self.instance:
            return text
        return self._drivers.find(text) or (None if is_no_driver(text) else read_name(text))

    def _defined(self, date: dt.date) -> tuple[dict[str, Duty], Names]:
        if date not in self._by_date:
            duties = dict(self._timetable(date))
            self._by_date[date] = duties, Names(duties)
        return self._by_date[date]

    def has_duties(self, date: dt.date) -> bool:
        return bool(self._defined(date)[0])

    @cached_property
    def _of_any_date(self) -> set[str]:
        return {name for date in self.written.dates for name in self._defined(date)[0]}

    def _is_work(self, entry: Assignment) -> bool:
        """Where L is a duty, it does not stand for leave, even on a date when it does not run."""
        if entry.times or not is_day_off(entry.duty):
            return True
        return bool(self.names_in(entry)) or entry.duty in self._of_any_date

    def worked(self) -> Iterator[tuple[str, int, Assignment]]:
        """Each entry in which a driver works, with the driver and the day."""
        for entry in self.written.assignments:
            driver = self.driver_named(entry.driver)
            if driver and self._is_work(entry):
                yield driver, self._horizon.day(entry.date), entry

    def names_in(self, entry: Assignment) -> list[str]:
        """Those of the entry's duties that today's input has on that date."""
        duties, names = self._defined(entry.date)
        if self.instance:
            return [entry.duty] if entry.duty in duties else []
        return duties_named(entry.duty, names) or []

    def all_names_in(self, entry: Assignment) -> list[str]:
        """The entry's duties. Those that today's input lacks keep the name that is written."""
        if self.instance:
            return [entry.duty]
        parts = [part.strip() for part in entry.duty.split("|") if part.strip()]
        return self.names_in(entry) or [
            name for part in parts for name in self.names_in(entry._replace(duty=part)) or [read_name(part)]
        ]

    def duties_in(self, entry: Assignment) -> list[Duty]:
        """With the times that the roster states, or else with today's. To have neither is a fault."""
        day = self._horizon.day(entry.date)
        if self.instance and entry.times:
            return [replace(entry.times, day=day)]
        duties, names = self._defined(entry.date)
        defined = [replace(duties[name], day=day) for name in self.names_in(entry)]
        if entry.times is None:
            if not defined:
                cure = "Its times are needed: give the roster as a list with start, end and work columns."
                report_unknown_duty(entry, names, self.findings, cure)
            return defined
        stated = replace(entry.times, name=read_name(entry.duty), day=day)
        if len(defined) != 1:
            return [stated]
        known = defined[0]
        if (known.start, known.end) == (stated.start, stated.end) and (
            not entry.work or known.work == stated.work
        ):
            return [known]
        return [replace(known, start=stated.start, end=stated.end, work=stated.work, driving=stated.driving)]
