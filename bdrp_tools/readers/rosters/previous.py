"""--previous: each driver's history, from the roster of the period before."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import DAY, Driver, Horizon, Instance, PastDuty
from bdrp_tools.readers.depot.duty_types import DutyType, typed
from bdrp_tools.readers.faults import some
from bdrp_tools.readers.limits import MOST_DAYS
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.readers.rosters.written import RosterEntry
from bdrp_tools.support.errors import InputError


def _check_reach(old: OldRoster, horizon: Horizon) -> None:
    dates, last = old.written.dates, horizon.date(-1)
    cure = f"but the horizon starts on {horizon.start}, so --previous needs a roster that includes {last}."
    if not dates:
        raise InputError(f"{old.place}: the roster is empty, {cure}")
    if min(dates) > last:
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
    driver = old.instance.drivers[old.instance.driver_index[name]]
    shift = horizon.day(old.instance.horizon.start)
    past = {day: PastDuty(day, 0, 0, 0) for day in range(-driver.days_worked_before, 0)}
    if driver.last_end is not None:
        past[-1] = PastDuty(-1, driver.last_end, 0, 0)
    past |= {duty.day: duty for duty in driver.history}
    return {day + shift: replace(duty, day=day + shift) for day, duty in past.items()}


def _days_seen(instance: Instance, old: OldRoster) -> int | None:
    """How far back the patterns and the prices of change look. None if there are none."""
    rules = instance.rules
    is_weekly = any(instance.rules_of(driver).contract_week is not None for driver in instance.drivers)
    if not (rules.patterns or is_weekly or instance.start_change_cost or instance.duty_change_cost):
        return None
    reaches = [
        1,
        -instance.horizon.weeks()[0].start,
        *(max(run.min, run.max or 0) for run in rules.runs),
        *(len(sequence.forbid) - 1 for sequence in rules.sequences),
        *(total.window - 1 for total in rules.totals),
        *(7 if rule.reset is None else 28 for rule in rules.short_rests),
        *(7 * (rule.weeks + 1) + (rule.apart + rule.length) // DAY for rule in rules.long_rests),
    ]
    if rules.fair and old.instance is None:  # the shares of a planner's table are worked out from all of it
        reaches.append(-instance.horizon.day(min(old.written.dates)))
    return max(reaches)


def _past_duty(
    old: OldRoster, day: int, entries: Iterable[RosterEntry], types: Sequence[DutyType]
) -> PastDuty:
    """A planner's table may give a driver two duties on a day, and both count."""
    duties = sorted(
        {duty for entry in entries for duty in old.duties_in(entry)}, key=lambda d: (d.start, d.name)
    )
    if not duties:
        return PastDuty(day, 0, 0, 0)
    work, driving = sum(duty.work for duty in duties), sum(duty.driving for duty in duties)
    end, last = max(duty.end for duty in duties), duties[-1]
    return PastDuty(day, end, work, driving, last.start, last.name, typed(duties[0], types).type_name)


def _with_known_days(instance: Instance, driver: Driver, old: OldRoster, wanted: int) -> Driver:
    """With as many `history_days` as are wanted and known, and with the leave on them."""
    first = instance.horizon.day(min(old.written.dates))
    was = old.instance.drivers[old.instance.driver_index[driver.name]] if old.instance else Driver("")
    known = min(wanted, was.history_days - first, MOST_DAYS)
    leave = frozenset(day + first for day in was.leave if -known <= day + first < 0)
    return replace(driver, history_days=known, leave=driver.leave | leave)


def _with_history(
    instance: Instance,
    driver: Driver,
    old: OldRoster,
    entries: dict[int, list[RosterEntry]],
    seen: int | None,
    types: Sequence[DutyType],
) -> Driver:
    earlier = _earlier_history(old, driver.name, instance.horizon)
    days, run = sorted({*earlier, *entries}), 0
    while run < min(len(days), MOST_DAYS) and days[-run - 1] == -run - 1:
        run += 1
    if seen is not None:  # at least back to the last duty, as leave since then excuses a run of days off
        driver = _with_known_days(instance, driver, old, max(seen, -days[-1] if days else MOST_DAYS))
    needed = [
        day for day in days if day >= -max(_days_needed(instance), driver.history_days) or day == days[-1]
    ]
    whole = (_past_duty(old, day, entries[day], types) if day in entries else earlier[day] for day in needed)
    history = tuple(
        duty if duty.day >= -driver.history_days else PastDuty(duty.day, duty.end, duty.work, duty.driving)
        for duty in whole
    )
    return replace(driver, days_worked_before=run, last_end=history[-1].end if run else None, history=history)


def with_week_start_of(old: Instance, instance: Instance) -> Instance:
    horizon, weekday = instance.horizon, old.horizon.first_weekday
    if horizon.first_weekday == weekday:
        return instance
    return replace(instance, horizon=replace(horizon, week_start=weekday))


def after_previous(instance: Instance, old: OldRoster, types: Sequence[DutyType]) -> Instance:
    """A driver who is not in the old roster keeps what the table of drivers says."""
    _check_reach(old, instance.horizon)
    entries: dict[str, dict[int, list[RosterEntry]]] = defaultdict(lambda: defaultdict(list))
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
    seen = _days_seen(instance, old)
    drivers = (
        _with_history(instance, driver, old, entries[driver.name], seen, types)
        if driver.name in old.drivers
        else driver
        for driver in instance.drivers
    )
    return replace(instance, drivers=tuple(drivers))
