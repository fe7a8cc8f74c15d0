"""The duties of an earlier roster with their times, for --previous and --repair."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bdrp_tools.model.instance import Duty
from bdrp_tools.readers.rosters.codes import is_no_driver
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.files import read_written
from bdrp_tools.readers.rosters.matching import DutyMatcher
from bdrp_tools.readers.rosters.written import RosterEntry
from bdrp_tools.readers.values.cells import read_name


class OldRoster:
    """A Parquet file's names and times are exact. A table's are matched to today's drivers and duties."""

    def __init__(self, path: Path, context: RosterContext) -> None:
        self.written = written = read_written(path, context)
        self.place, self.instance, self.findings = written.place, written.instance, context.findings
        self.timetable, self._context, self._horizon = context.timetable, context, context.instance.horizon
        self._matcher = DutyMatcher(context, written.place, written.dates)
        self.drivers = set(filter(None, map(self.driver_named, written.drivers)))

    def report(self) -> None:
        """Tells what was guessed or not understood in the entries that were used."""
        self._matcher.report(
            "Its times are needed: give the roster as a list with start, end and work columns."
        )

    def driver_named(self, text: str) -> str | None:
        """The driver's name today, or as it is written if the driver has left."""
        if self.instance or text in self._context.drivers.all:
            return text
        return None if is_no_driver(text) else read_name(text)

    def has_duties(self, date: dt.date) -> bool:
        return bool(self._context.duties_on(date)[0])

    def worked(self) -> Iterator[tuple[str, int, RosterEntry]]:
        """Each entry in which a driver works, with the driver and the day."""
        for entry in self.written.assignments:
            driver = self.driver_named(entry.driver)
            if driver and (entry.times or self._matcher.named(entry) != []):
                yield driver, self._horizon.day(entry.date), entry

    def names_in(self, entry: RosterEntry) -> list[str]:
        """Those of the entry's duties that today's input has on that date."""
        if self.instance:
            return [entry.duty] if entry.duty in self._context.duties_on(entry.date)[0] else []
        return self._matcher.named(entry) or []

    def all_names_in(self, entry: RosterEntry) -> list[str]:
        """The entry's duties. Those that today's input lacks keep the name that is written."""
        if self.instance:
            return [entry.duty]
        parts = [part.strip() for part in entry.duty.split("|") if part.strip()]
        return self.names_in(entry) or [
            name for part in parts for name in self.names_in(entry._replace(duty=part)) or [read_name(part)]
        ]

    def duties_in(self, entry: RosterEntry) -> list[Duty]:
        """With the times that the roster states, or else with today's. To have neither is a fault."""
        day = self._horizon.day(entry.date)
        if self.instance and entry.times:
            return [replace(entry.times, day=day)]
        duties = self._context.duties_on(entry.date)[0]
        defined = [replace(duties[name], day=day) for name in self.names_in(entry)]
        if entry.times is None:
            if not defined:
                self._matcher.refuse(entry)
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
