"""A planner's files become an instance."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bdrp_tools.model.instance import Horizon, Instance
from bdrp_tools.readers.catalog import locate
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.drivers import drivers_layout, read_drivers
from bdrp_tools.readers.depot.duties.tables import read_timetable
from bdrp_tools.readers.depot.duty_types import note_alike_types, type_names, typed
from bdrp_tools.readers.depot.entries import Entries, override
from bdrp_tools.readers.depot.leave.table import with_leave
from bdrp_tools.readers.depot.opening import with_opening
from bdrp_tools.readers.depot.pattern_review import (
    Places,
    hold_back,
    note_idle_rules,
    note_idle_settings,
    refuse_barred_duties,
    refuse_impossible_rules,
    refuse_too_many_states,
)
from bdrp_tools.readers.depot.patterns import PatternReader
from bdrp_tools.readers.depot.pins import refuse_broken_pins
from bdrp_tools.readers.depot.requests import REQUESTS, RequestReader, in_canonical_order
from bdrp_tools.readers.depot.rule_sets import USE, add_rule_sets
from bdrp_tools.readers.depot.settings import Settings, read_settings
from bdrp_tools.readers.depot.skills import with_lists_parted
from bdrp_tools.readers.depot.storage import Depot, has_table, note_staff_lists, open_depot, open_table
from bdrp_tools.readers.depot.timetable import Timetable, duties_in
from bdrp_tools.readers.depot.unread_tables import review_other_tables
from bdrp_tools.readers.faults import Findings, Tell, silent, some
from bdrp_tools.readers.feeds.choices import refuse_idle_holidays
from bdrp_tools.readers.feeds.tods import FeedTimetable, default_to_agency_zone, read_feed
from bdrp_tools.readers.rosters.carried import logged, not_overruled, with_absences_of, with_locks_of
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.readers.rosters.previous import after_previous, with_week_start_of
from bdrp_tools.readers.rosters.repair import read_since, under_repair
from bdrp_tools.readers.rosters.standing import with_places, with_surplus
from bdrp_tools.readers.rotas.rollout import rolled_out, still_rolled_out, with_changes_priced
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.dates import span_of
from bdrp_tools.readers.values.rule_values import forbids_all_work
from bdrp_tools.support.errors import InputError

# Stands in for a horizon that is at fault, so that the faults of the tables are found in the same go.
_SOME_WEEK = Horizon(dt.date(2001, 1, 1), 7)
_CALENDAR_KEYS = ("horizon.start", "horizon.days", "horizon.holidays")
_DAYS_BACK = 62  # where the dates of a previous roster are expected


def read_instance(
    source: str | Path,
    *,
    overrides: Sequence[str] = (),
    previous: Path | None = None,
    repair: Path | None = None,
    repair_from: dt.date | str | None = None,
    rota: Path | None = None,
    is_fixed: bool = False,
    new_lines: bool = False,
    may_be_for_rota: bool = False,
    on_message: Tell = silent,
    on_warning: Tell | None = None,
) -> Instance:
    """Read a folder, a workbook or a bundled instance. One InputError lists all the faults.

    `on_message` is told the defaults that were taken. What was assumed or left out goes to `on_warning`,
    or without it to `on_message` too. With `may_be_for_rota`, what only bars a roster is left to its solver.
    """
    if (repair is None) != (repair_from is None):
        raise InputError("a repair needs both the old roster (--repair) and its first date (--from).")
    if rota is not None and repair is not None:
        raise InputError(
            "--rota starts a roster, and --repair mends one. A repair needs no --rota: leave it out."
        )
    if is_fixed and rota is None:
        raise InputError("--fixed says that a rota's lines do not rotate. Name the rota with --rota.")
    if new_lines and not (rota and previous):
        raise InputError("--new-lines keeps a rota's lines from moving on. It needs --rota and --previous.")
    path, note = locate(source)
    findings = Findings()
    try:
        reading = _Reading(open_depot(path, findings), overrides, follows_on=previous is not None)
        reading.add_duties()
        reading.add_drivers(are_needed=any((previous, repair, rota)), has_rota=rota is not None)
        reading.add_patterns(is_repair=repair is not None)
        if previous is not None and reading.can_match:
            reading.add_history(Path(previous))
        if repair is not None and repair_from is not None and reading.can_match:
            reading.add_repair(Path(repair), repair_from, keep_history=previous is None)
        if rota is not None and reading.can_match:
            reading.add_rota(Path(rota), is_fixed=is_fixed, new_lines=new_lines)
        reading.add_leave()
        reading.add_past()
        reading.add_requests()
        reading.add_changes_and_locks()
        reading.review()
        reading.add_roster_faults(can_wait=may_be_for_rota and not any((previous, repair, rota)))
    finally:
        findings.tell(on_message, on_warning or on_message)
    findings.raise_faults()
    return replace(reading.instance, note=note)


class _Reading:
    """The instance as far as it is read. Each step goes on after a fault, if it can without false ones."""

    def __init__(self, depot: Depot, overrides: Sequence[str], *, follows_on: bool) -> None:
        self.depot, self.findings = depot, depot.findings
        self.settings, moved = self._settings(overrides)
        # Files that serve several periods hold dates of the others, and those are no mistake.
        self.lenient = moved or follows_on or self.settings.horizon is None
        self.timetable: Timetable = lambda date: {}
        self.driver_names: DriverNames | None = None
        self.lacks_drivers = False
        self.types: set[str] | None = None  # that may be named; None while the duties are not known
        self.places: Places = {}
        self.requested_days: set[str] = set()  # as the requests spell them
        self.of_roster = Findings()  # the faults that rule out a roster, but not a rota
        self.previous: OldRoster | None = None
        self.olds: list[OldRoster] = []  # the previous roster, and the one to repair
        self.instance = Instance(
            depot.name,
            self.settings.horizon or _SOME_WEEK,
            self.settings.rules,
            self.settings.driver_cost,
            duties=(),
            drivers=(),
            change_cost=self.settings.change_cost,
            notation=self.settings.notation,
            start_change_cost=self.settings.start_change_cost,
            duty_change_cost=self.settings.duty_change_cost,
        )

    def _settings(self, overrides: Sequence[str]) -> tuple[Settings, bool]:
        """The settings, and whether --set has changed the calendar."""
        entries: Entries = self.depot.entries()
        # A set's rules may be overridden by name, so they are added first.
        of_sets = [each for each in overrides if plain(each.partition("=")[0]) == USE]
        for assignment in of_sets:
            override(entries, assignment, self.findings)
        add_rule_sets(entries, self.findings)
        for assignment in (each for each in overrides if each not in of_sets):
            override(entries, assignment, self.findings)
        default_to_agency_zone(entries, self.depot.folder)
        moved = any(key in entries and entries[key].place == "--set" for key in _CALENDAR_KEYS)
        return read_settings(entries, self.depot.settings_place, self.findings), moved

    def add_duties(self) -> None:
        depot, settings, findings = self.depot, self.settings, self.findings
        faults_before, declared = len(findings.faults), {each.name for each in settings.types}
        with findings.gathering():
            if settings.feed is None:
                self.timetable = tables = read_timetable(depot, settings, findings, lenient=self.lenient)
                declared |= tables.types
            elif settings.feed.path:
                self.timetable = read_feed(depot.folder, settings.feed, settings.horizon, findings)
        duties = duties_in(self.timetable, self.instance.horizon, depot.name)
        duties = tuple(typed(duty, settings.types) for duty in duties)
        # A fault in a feed can lose whole services, where a table's faulty row still holds its place.
        if duties and not (settings.feed and len(findings.faults) > faults_before):
            self.types = type_names(duties, declared)
        self.instance = replace(self.instance, duties=duties)
        if not duties and not findings.faults:
            findings.fault(
                depot.settings_place if settings.feed or settings.duties else depot.place_of("duties"),
                f"no duty runs in the horizon, {span_of(self.instance.horizon)}.",
            )

    def _do_without_drivers(self, are_needed: bool) -> None:
        """A rota needs none."""
        place, self.lacks_drivers = self.depot.place_of("drivers"), True
        note_staff_lists(self.depot)
        if are_needed:
            self.findings.fault(place, "is missing. Add this table, with a row for each driver.")
            return
        tables = [self.depot.place_of(name) for name in ("leave", "requests") if self.depot.has(name)]
        unread = f" Not read without it: {some(tables)}." if tables else ""
        self.findings.note(f"{place} is missing, so a rota can be made or checked, but no roster.{unread}")

    def add_drivers(self, *, are_needed: bool, has_rota: bool) -> None:
        instance = self.instance
        if not has_table(self.depot, self.settings.drivers):
            self._do_without_drivers(are_needed)
            return
        with self.findings.gathering():
            table = open_table(self.depot, self.settings.drivers, drivers_layout(instance.duties))
            duties = with_lists_parted(instance.duties, table.texts("skills"))
            drivers = read_drivers(table, self.settings, duties, has_rota=has_rota)
            self.instance = replace(instance, duties=duties, drivers=drivers)
            self.driver_names = DriverNames(drivers) if drivers else None
        idle = [
            d.name for d in self.instance.drivers if forbids_all_work(instance.rules_of(d), instance.horizon)
        ]
        if idle and self.settings.horizon:
            self.findings.note(
                f"min_work_days is above the days allowed, so these cannot work: {some(idle)}."
            )

    def add_patterns(self, *, is_repair: bool) -> None:
        reader = PatternReader(
            self.settings.reader, self.instance, self.types, self.driver_names, is_repair=is_repair
        )
        self.instance, self.places = reader.read(), reader.places

    @property
    def can_match(self) -> bool:
        """Whether the horizon, the drivers and the duties are known, as a roster or a rota needs them."""
        return not (self.settings.horizon is None or self.driver_names is None or self.types is None)

    def _old_roster(self, path: Path, within: Horizon) -> OldRoster:
        context = RosterContext(self.instance, self.timetable, self.findings, within, with_times=True)
        self.olds.append(old := OldRoster(path, context))
        self._admit_leavers()
        if old.instance and not self.settings.has("horizon.week_start"):
            self.instance = with_week_start_of(old.instance, self.instance)
        return old

    def _admit_leavers(self) -> None:
        """The leave and requests of those who have left may still stand in the tables."""
        known = (name for old in self.olds for name in old.drivers)
        self.driver_names = DriverNames(self.instance.drivers, known)

    def add_history(self, path: Path) -> None:
        horizon = self.instance.horizon
        with self.findings.gathering():
            old = self._old_roster(path, Horizon(horizon.date(-_DAYS_BACK), _DAYS_BACK, horizon.timezone))
            self.instance = after_previous(self.instance, old, self.settings.types)
            self.previous = old
            old.report()

    def add_repair(self, path: Path, repair_from: dt.date | str, *, keep_history: bool) -> None:
        horizon = self.instance.horizon
        with self.findings.gathering():
            old, since = self._old_roster(path, horizon), read_since(repair_from, horizon)
            mended = under_repair(self.instance, old, since, self.settings, keep_history=keep_history)
            self.instance = still_rolled_out(mended, old)
            self._admit_leavers()
            old.report()

    def add_rota(self, path: Path, *, is_fixed: bool, new_lines: bool) -> None:
        with self.findings.gathering():
            self.instance = rolled_out(
                self.instance,
                path,
                self.timetable,
                self.settings.runs_as,
                self.findings,
                is_fixed=is_fixed,
                last=None if new_lines else self.previous,
            )

    def add_leave(self) -> None:
        if self.lacks_drivers or not has_table(self.depot, self.settings.leave):
            return
        with self.findings.gathering():
            drivers = with_leave(self.instance, self.depot, self.settings.leave, self.driver_names)
            self.instance = replace(self.instance, drivers=drivers)

    def add_past(self) -> None:
        """The absences that old rosters hold, the days on which the depot was shut, and the last shares."""
        if self.findings.faults:
            return
        earlier = [old.instance for old in self.olds if old.instance]
        for old in earlier:
            self.instance = with_absences_of(self.instance, old)
        self.instance = with_opening(self.instance, self.timetable, self.settings, earlier)
        if self.previous:
            self.instance = with_surplus(self.instance, self.previous, self.settings)
            self.instance = with_places(self.instance, self.previous, self.settings.types)

    def add_requests(self) -> None:
        if self.lacks_drivers or not has_table(self.depot, self.settings.requests):
            return
        with self.findings.gathering():
            table = open_table(self.depot, self.settings.requests, REQUESTS)
            self.requested_days, is_sound = set(table.texts("date")), not self.findings.faults
            reader = RequestReader(self.instance, self.driver_names, self.types, lenient=self.lenient)
            asked = list(reader.read(table))
            self.instance = replace(self.instance, requests=in_canonical_order(asked))
            if is_sound:
                refuse_broken_pins(
                    self.instance, not_overruled(self.instance, asked, self.olds), self.of_roster
                )

    def add_changes_and_locks(self) -> None:
        """Last, as the price of a change depends on the requests, and locks give way to all else."""
        if self.findings.faults:
            return
        if self.instance.repair:
            self.instance = with_changes_priced(self.instance, self.findings)
        if self.olds and (old := self.olds[-1]).instance:
            self.instance = with_locks_of(self.instance, old, self.findings)
            if old is not self.previous:
                self.instance = logged(self.instance, old.instance)

    def review(self) -> None:
        """What only the whole instance shows."""
        instance, findings, place = self.instance, self.findings, self.depot.settings_place
        if isinstance(self.timetable, FeedTimetable):
            self.timetable.refuse_lapses(instance.horizon, instance.first_day)
        if findings.faults:
            return
        review_other_tables(self.depot, self.settings, instance)
        refuse_idle_holidays(instance, self.settings, self.requested_days)
        refuse_barred_duties(instance, self.places, findings)
        refuse_too_many_states(instance, self.places, self.of_roster)
        if instance.drivers and not self.of_roster.faults:
            refuse_impossible_rules(instance, self.places, place, self.of_roster)
        note_idle_rules(instance, self.places, findings)
        note_idle_settings(instance, place, findings)
        if instance.rules.patterns:
            note_alike_types(instance.duties, self.depot.name, findings)

    def add_roster_faults(self, *, can_wait: bool) -> None:
        if can_wait and not self.findings.faults:
            self.instance = hold_back(self.instance, self.of_roster.faults, self.findings)
        else:
            self.findings.faults += self.of_roster.faults
