"""--previous: each driver's history, from the roster of the period before."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Driver, Horizon, Instance, PastDuty
from bdrp_tools.readers.faults import some
from bdrp_tools.readers.limits import MOST_DAYS
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.readers.rosters.written import Assignment


def _check_reach(old: OldRoster, horizon: Horizon) -> None:
    dates, eve = old.written.dates, horizon.date(-1)
    cure = f"but the horizon starts on {horizon.start}, so --previous needs a roster that includes {eve}."
    if not dates:
        raise InputError(f"{old.place}: the roster is empty, {cure}")
    if min(dates) > eve:
        raise InputError(f"{old.place}: the roster starts on {min(dates)}, {cure}")
    missing = range(horizon.day(max(dates)) + 1, 0)
    # A list has no row for a day without service.
    if missing and (
        old.instance or len(missing) > 3 or any(old.has_duties(horizon.date(d)) for d in missing)
    ):
        raise InputError(f"{old.place}: the roster ends on {max(dates)}, {cure}")


def _days_needed(instance: Instance) -> int:
    """How far back the rolling windows and a split first week reach."""
    windows = (window.days - 1 for window in instance.rules.windows)
    return max([-instance.horizon.weeks()[0].start, *windows])


def _earlier_history(old: OldRoster, name: str, horizon: Horizon) -> dict[int, PastDuty]:
    """What the old roster's own instance knew of the days before it."""
    if old.instance is None or name not in old.instance.driver_index:
        return {}
    driver, shift = (
        old.instance.drivers[old.instance.driver_index[name]],
        horizon.day(old.instance.horizon.start),
    )
    past = {day: PastDuty(day, 0, 0, 0) for day in range(-driver.days_worked_before, 0)}
    if driver.last_end is not None:
        past[-1] = PastDuty(-1, driver.last_end, 0, 0)
    past |= {duty.day: duty for duty in driver.history}
    return {day + shift: replace(duty, day=day + shift) for day, duty in past.items()}


def _past_duty(old: OldRoster, day: int, entries: Iterable[Assignment]) -> PastDuty:
    """A planner's table may give a driver two duties on a day, and both count."""
    duties = {duty for entry in entries for duty in old.duties_in(entry)}
    end = max((duty.end for duty in duties), default=0)
    return PastDuty(day, end, sum(duty.work for duty in duties), sum(duty.driving for duty in duties))


def _with_history(
    instance: Instance, driver: Driver, old: OldRoster, entries: dict[int, list[Assignment]]
) -> Driver:
    earlier = _earlier_history(old, driver.name, instance.horizon)
    days, run = sorted({*earlier, *entries}), 0
    while run < min(len(days), MOST_DAYS) and days[-run - 1] == -run - 1:
        run += 1
    needed = [day for day in days if day >= -_days_needed(instance) or day == days[-1]]
    history = tuple(_past_duty(old, day, entries[day]) if day in entries else earlier[day] for day in needed)
    return replace(driver, days_worked_before=run, last_end=history[-1].end if run else None, history=history)


def after_previous(instance: Instance, old: OldRoster) -> Instance:
    """A driver who is not in the old roster keeps what the table of drivers says."""
    _check_reach(old, instance.horizon)
    entries: dict[str, dict[int, list[Assignment]]] = defaultdict(lambda: defaultdict(list))
    for name, day, entry in old.worked():
        if day < 0:
            entries[name][day].append(entry)
    names = [driver.name for driver in instance.drivers]
    if joined := [name for name in names if name not in old.drivers]:
        old.findings.note(f"{old.place} has no history for {some(joined)}.")
    if left := sorted(set(entries).difference(names)):
        old.findings.note(f"{old.place}: no longer among the drivers: {some(left)}.")
    first, needed = min(old.written.dates), instance.horizon.date(-_days_needed(instance))
    if old.instance is None and first > needed and _days_needed(instance):
        old.findings.note(
            f"{old.place} starts on {first}, and the rules reach back to {needed}: those days count as off."
        )
    drivers = (
        _with_history(instance, driver, old, entries[driver.name]) if driver.name in old.drivers else driver
        for driver in instance.drivers
    )
    return replace(instance, drivers=tuple(drivers))
