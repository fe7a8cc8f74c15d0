"""--repair: the old roster is history before a date, and from then on the roster to keep close to."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, OldDuty, Repair
from bdrp_tools.readers.depot.drivers import in_order
from bdrp_tools.readers.depot.duty_types import DutyType, typed
from bdrp_tools.readers.depot.leave.time_away import past_leave
from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.readers.values.dates import DateStyle, span_of

Key = tuple[int, str]  # a duty's day and name
Times = tuple[int, int] | None


def first_day_of(repair_from: dt.date | str, horizon: Horizon) -> int:
    text = str(repair_from)
    try:
        date = DateStyle([text], horizon).date(text)
    except BadValue as why:
        raise InputError(f"--from {quoted(text)} {why}") from None
    if not 0 <= horizon.day(date) < horizon.days:
        raise InputError(f"--from {date} is outside the horizon, {span_of(horizon)}.")
    return horizon.day(date)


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


def _duties(instance: Instance, old: OldRoster, first_day: int) -> dict[Key, Duty]:
    """The past days have the duties that they had then, as far as the old roster tells."""
    known_until = min(first_day, old.instance.horizon.days) if old.instance else 0
    past = [duty for duty in old.instance.duties if duty.day < known_until] if old.instance else []
    return {
        (d.day, d.name): d for d in [*past, *(duty for duty in instance.duties if duty.day >= known_until)]
    }


def _worked(old: OldRoster, first_day: int) -> list[tuple[str, Duty]]:
    """Who worked what on the past days."""
    past = ((driver, entry) for driver, day, entry in old.worked() if 0 <= day < first_day)
    return [(driver, duty) for driver, entry in past for duty in old.duties_in(entry)]


def _planned(old: OldRoster, days: range) -> dict[tuple[str, Key], Times]:
    """Who was to work what on the other days, and when, if the old roster says so."""
    planned: dict[tuple[str, Key], Times] = {}
    for driver, day, entry in old.worked():
        if day in days:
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
    instance: Instance, old: OldRoster, holders: set[str], *, keep_history: bool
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
                leave=past_leave(was),
            )
    if left := sorted(holders.difference(instance.driver_index)):
        old.findings.note(
            f"{old.place}: taken to have left, as they are not among the drivers: {some(left)}."
        )
    return in_order([*drivers, *(replace(before.get(name, Driver(name)), has_left=True) for name in left)])


def _repair(
    instance: Instance, first_day: int, had: set[tuple[str, Key]], times: dict[tuple[str, Key], Times]
) -> Repair:
    held, cancelled, retimed = [], [], []
    for name, key in sorted(had):
        was = OldDuty(instance.driver_index[name], *key, times.get((name, key)))
        if (index := instance.duty_index.get(key)) is None:
            cancelled.append(was)
            continue
        held.append((was.driver, index))
        if was.times not in (None, (instance.duties[index].start, instance.duties[index].end)):
            retimed.append(was)
    return Repair(first_day, tuple(sorted(held)), tuple(cancelled), tuple(retimed))


def under_repair(
    instance: Instance, old: OldRoster, first_day: int, types: Sequence[DutyType], *, keep_history: bool
) -> Instance:
    """`keep_history` keeps what an earlier --previous gave the old roster's instance."""
    _check_period(old, instance.horizon)
    worked, planned = _worked(old, first_day), _planned(old, range(first_day, instance.horizon.days))
    duties = _duties(instance, old, first_day) | {(duty.day, duty.name): duty for _, duty in worked}
    had = {(driver, (duty.day, duty.name)) for driver, duty in worked}.union(planned)
    drivers = _drivers(instance, old, {driver for driver, _ in had}, keep_history=keep_history)
    instance = replace(
        instance, duties=tuple(typed(duties[key], types) for key in sorted(duties)), drivers=drivers
    )
    repair = _repair(instance, first_day, had, planned)
    _note_changes(old, repair, instance.horizon)
    return replace(instance, repair=repair)
