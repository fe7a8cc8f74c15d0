"""--repair: the old roster is history before a date, and from then on the roster to keep close to."""

import datetime as dt
import re
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, OldDuty, Repair
from bdrp_tools.readers.depot.drivers import in_order
from bdrp_tools.readers.depot.duty_types import typed
from bdrp_tools.readers.depot.leave.time_away import past_leave
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.rosters.changes import repair_of
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.readers.rosters.written import RosterEntry
from bdrp_tools.readers.values.dates import DateStyle, span_of
from bdrp_tools.readers.values.spans import Span
from bdrp_tools.readers.values.times import TimeStyle
from bdrp_tools.support.errors import InputError

Key = tuple[int, str]  # a duty's day and name

_WITH_TIME = re.compile(r"(.+?),?(?:T|\s+)(\d\d?(?:[:.h]\d\d)?(?: ?[ap]m)?)(?::\d\d[.\d]*)?", re.IGNORECASE)


class Since(NamedTuple):
    """From when a repair may change the roster."""

    day: int
    clock: int | None

    def has_begun(self, day: int, start: int) -> bool:
        return day < self.day or (day == self.day and self.clock is not None and start <= self.clock)


def read_since(repair_from: dt.date | str, horizon: Horizon) -> Since:
    if isinstance(repair_from, dt.datetime) and repair_from.tzinfo and horizon.timezone:
        repair_from = repair_from.astimezone(ZoneInfo(horizon.timezone)).replace(tzinfo=None)
    text = str(repair_from).strip()
    timed = _WITH_TIME.fullmatch(text)
    written, time = timed.groups() if timed and not timed[2].isdigit() else (text, "")
    try:
        if ":" in written:
            raise BadValue('is not understood. Write the depot\'s local time, as in "2027-03-09 05:00".')
        date = DateStyle([written], horizon).date(written)
        clock = TimeStyle([time]).clock(time) if time else None
    except BadValue as why:
        raise InputError(f"--from {quoted(text)} {why}") from None
    if not 0 <= horizon.day(date) < horizon.days:
        raise InputError(f"--from {date} is outside the horizon, {span_of(horizon)}.")
    return Since(horizon.day(date), clock)


def _check_period(old: OldRoster, horizon: Horizon) -> None:
    dates = old.written.dates
    if not dates:
        raise InputError(f"{old.place}: the roster is empty, so there is nothing to repair.")
    overlaps = any(0 <= horizon.day(date) < horizon.days for date in dates)
    if not overlaps or (old.instance and old.instance.horizon.start != horizon.start):
        raise InputError(
            f"{old.place}: the roster is for {min(dates)} to {max(dates)}, but the horizon is "
            f"{span_of(horizon)}. A repair keeps its start. For the next period, use --previous."
        )


def _duties(instance: Instance, old: OldRoster, since: Since) -> dict[Key, Duty]:
    """The past has the duties that it had then, as far as the old roster tells."""
    known_until = min(since.day, old.instance.horizon.days) if old.instance else 0
    past = [d for d in old.instance.duties if since.has_begun(d.day, d.start)] if old.instance else []
    return {(d.day, d.name): d for d in [*(d for d in instance.duties if d.day >= known_until), *past]}


def _is_past(old: OldRoster, day: int, entry: RosterEntry, since: Since) -> bool:
    if day != since.day or not (entry.times or old.names_in(entry)):
        return day < since.day
    return all(since.has_begun(day, duty.start) for duty in old.duties_in(entry))


def _worked(old: OldRoster, since: Since) -> list[tuple[str, Duty]]:
    """Who worked what in the past, or is at work on it."""
    past = ((who, entry) for who, day, entry in old.worked() if day >= 0 and _is_past(old, day, entry, since))
    return [(driver, duty) for driver, entry in past for duty in old.duties_in(entry)]


def _planned(old: OldRoster, since: Since, days: int) -> dict[tuple[str, Key], Span | None]:
    """Who was to work what after that, and when, if the old roster says so."""
    planned: dict[tuple[str, Key], Span | None] = {}
    for driver, day, entry in old.worked():
        if day < days and not _is_past(old, day, entry, since):
            times = (entry.times.start, entry.times.end) if entry.times else None
            planned |= {(driver, (day, name)): times for name in old.all_names_in(entry)}
    return planned


def _note_changes(old: OldRoster, repair: Repair, horizon: Horizon) -> None:
    for what, duties in (
        ("taken as cancelled, as the input no longer has them", repair.cancelled),
        ("taken as retimed, as the input has other times for them", repair.retimed),
    ):
        if duties:
            named = sorted(f"{duty.name} on {horizon.date(duty.day)}" for duty in duties)
            old.findings.note(f"{old.place}: {what}: {some(named)}.")


def _drivers(
    instance: Instance, old: OldRoster, holders: set[str], since: Since, *, keep_history: bool
) -> tuple[Driver, ...]:
    before = {driver.name: driver for driver in old.instance.drivers} if old.instance else {}
    drivers = list(instance.drivers)
    if keep_history and any(driver.history or driver.history_days for driver in before.values()):
        for index, driver in enumerate(drivers):
            was = before.get(driver.name, driver)
            drivers[index] = replace(
                driver,
                days_worked_before=was.days_worked_before,
                last_end=was.last_end,
                history=was.history,
                history_days=was.history_days,
                surplus=was.surplus,
                places=was.places,
                leave=past_leave(was),
            )
    if left := sorted(holders.difference(instance.driver_index)):
        old.findings.note(
            f"{old.place}: taken to have left, as they are not among the drivers: {some(left)}."
        )
    for was in (before.get(name, Driver(name)) for name in left):
        left_on = since.day if was.left_on is None else was.left_on
        drivers.append(replace(was, has_left=True, left_on=left_on, entered=(), locked=frozenset()))
    return in_order(drivers)


def under_repair(
    instance: Instance, old: OldRoster, since: Since, settings: Settings, *, keep_history: bool
) -> Instance:
    """`keep_history` keeps what an earlier --previous gave the old roster's instance."""
    _check_period(old, instance.horizon)
    worked, planned = _worked(old, since), _planned(old, since, instance.horizon.days)
    duties = _duties(instance, old, since) | {(duty.day, duty.name): duty for _, duty in worked}
    had = {(driver, (duty.day, duty.name)) for driver, duty in worked}.union(planned)
    drivers = _drivers(instance, old, {driver for driver, _ in had}, since, keep_history=keep_history)
    instance = replace(
        instance, duties=tuple(typed(duties[key], settings.types) for key in sorted(duties)), drivers=drivers
    )
    olds = (OldDuty(instance.driver_index[name], *key, planned.get((name, key))) for name, key in sorted(had))
    repair = repair_of(instance, olds, old.timetable, settings.runs_as)
    _note_changes(old, repair, instance.horizon)
    return replace(instance, repair=replace(repair, first_day=since.day, clock=since.clock))
