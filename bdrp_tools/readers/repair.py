"""--repair: the old roster is history before a date, and from then on the roster to keep close to."""

import datetime as dt
from dataclasses import replace

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, Repair
from bdrp_tools.readers.dates import DateStyle, span_of
from bdrp_tools.readers.drivers import in_order
from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.old_roster import OldRoster

Key = tuple[int, str]  # a duty's day and name


def first_day_of(repair_from: dt.date | str, horizon: Horizon) -> int:
    text = str(repair_from)
    try:
        date = DateStyle().date(text)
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


def _held(old: OldRoster, duties: dict[Key, Duty], first_day: int, horizon: Horizon) -> set[tuple[str, Key]]:
    """Who had what. A past duty enters `duties` as it was worked."""
    held, gone = set(), []
    for driver, day, entry in old.worked():
        if 0 <= day < first_day:
            for duty in old.duties_in(entry):
                duties[day, duty.name] = duty
                held.add((driver, (day, duty.name)))
        elif first_day <= day < horizon.days:
            names = old.names_in(entry)
            held.update((driver, (day, name)) for name in names)
            gone += [] if names else [f"{entry.duty} on {entry.date}"]
    if gone:
        old.findings.note(
            f"{old.place}: taken as cancelled, as the input no longer has them: {some(sorted(gone))}."
        )
    return held


def _drivers(
    instance: Instance, old: OldRoster, holders: set[str], *, keep_history: bool
) -> tuple[Driver, ...]:
    before = {driver.name: driver for driver in old.instance.drivers} if old.instance else {}
    drivers = list(instance.drivers)
    if keep_history and any(driver.history for driver in before.values()):
        for index, driver in enumerate(drivers):
            was = before.get(driver.name, driver)
            drivers[index] = replace(
                driver, days_worked_before=was.days_worked_before, last_end=was.last_end, history=was.history
            )
    if left := sorted(holders.difference(instance.driver_index)):
        old.findings.note(
            f"{old.place}: taken to have left, as they are not among the drivers: {some(left)}."
        )
    return in_order([*drivers, *(replace(before.get(name, Driver(name)), has_left=True) for name in left)])


def under_repair(instance: Instance, old: OldRoster, first_day: int, *, keep_history: bool) -> Instance:
    """`keep_history` keeps what an earlier --previous gave the old roster's instance."""
    _check_period(old, instance.horizon)
    duties = _duties(instance, old, first_day)
    held = _held(old, duties, first_day, instance.horizon)
    drivers = _drivers(instance, old, {driver for driver, _ in held}, keep_history=keep_history)
    instance = replace(instance, duties=tuple(duties[key] for key in sorted(duties)), drivers=drivers)
    pairs = sorted((instance.driver_index[driver], instance.duty_index[key]) for driver, key in held)
    return replace(instance, repair=Repair(first_day, tuple(pairs)))
