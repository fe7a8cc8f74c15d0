"""What each driver had above or below their fair share in the period before, which this one makes good."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.shares import counted, fair_share
from bdrp_tools.readers.depot.duty_types import DutyType, typed
from bdrp_tools.readers.rosters.old_roster import OldRoster

Worked = Mapping[str, list[Duty]]  # by driver, on the old period's days


def _last_period(instance: Instance, old: OldRoster, worked: Worked, types: Sequence[DutyType]) -> Instance:
    """Up to this horizon, under today's fair shares. Of a planner's table, only what was worked is known."""
    start = min(old.written.dates)
    horizon = Horizon(start, -instance.horizon.day(start))
    if old.instance:
        duties = tuple(typed(duty, types) for duty in old.instance.duties if duty.day < horizon.days)
        return replace(old.instance, horizon=horizon, rules=instance.rules, duties=duties)
    drivers = tuple(
        replace(driver, leave=frozenset(day + horizon.days for day in driver.leave))
        for driver in instance.drivers
        if driver.name in old.drivers
    )
    duties = tuple(replace(duty, count=1) for driver in drivers for duty in worked[driver.name])
    return Instance("", horizon, instance.rules, 0.0, duties, drivers)


def with_surplus(instance: Instance, old: OldRoster, types: Sequence[DutyType]) -> Instance:
    if not instance.rules.fair:
        return instance
    first, worked = instance.horizon.day(min(old.written.dates)), defaultdict[str, list[Duty]](list)
    for name, day, entry in old.worked():
        if day < 0 and name in instance.driver_index:
            worked[name] += (replace(typed(duty, types), day=day - first) for duty in old.duties_in(entry))
    last, drivers = _last_period(instance, old, worked, types), list(instance.drivers)
    for was in last.drivers:
        if (index := instance.driver_index.get(was.name)) is None:
            continue
        surplus = {
            rule.subject: sum(counted(last, rule, duty) for duty in worked[was.name])
            - fair_share(last, rule, was)
            for rule in filter(drivers[index].is_under, instance.rules.fair)
        }
        kept = sorted((subject, float(value)) for subject, value in surplus.items() if value)
        drivers[index] = replace(drivers[index], surplus=tuple(kept))
    return replace(instance, drivers=tuple(drivers))
