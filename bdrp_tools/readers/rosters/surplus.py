"""What each driver had above or below their fair share in the period before, which this one makes good."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from bdrp_tools.model.instance import Driver, Duty, Instance
from bdrp_tools.model.shares import counted, fair_rules, fair_share
from bdrp_tools.readers.depot.duty_types import typed
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.rosters.old_roster import OldRoster

Worked = Mapping[str, list[Duty]]  # by driver, on the old period's days


def _moved(driver: Driver, days: int) -> Driver:
    """With their time away counted from a day that is so much earlier."""
    first, last = (
        None if day is None else day + days for day in (driver.employed_from, driver.employed_until)
    )
    leave = frozenset(day + days for day in driver.leave)
    return replace(driver, leave=leave, employed_from=first, employed_until=last)


def _last_period(instance: Instance, old: OldRoster, worked: Worked, settings: Settings) -> Instance:
    """Up to this horizon, under today's fair shares. Of a planner's table, only what was worked is known."""
    start = min(old.written.dates)
    was = (
        old.instance.horizon
        if old.instance
        else replace(instance.horizon, week_start=instance.horizon.first_weekday)
    )
    holidays = tuple(sorted(settings.holidays.union(was.holidays)))
    horizon = replace(was, start=start, days=-instance.horizon.day(start), holidays=holidays)
    if old.instance:
        duties = tuple(typed(duty, settings.types) for duty in old.instance.duties if duty.day < horizon.days)
        return replace(old.instance, horizon=horizon, rules=instance.rules, duties=duties)
    drivers = tuple(_moved(driver, horizon.days) for driver in instance.drivers if driver.name in old.drivers)
    duties = tuple(replace(duty, count=1) for driver in drivers for duty in worked[driver.name])
    return Instance("", horizon, instance.rules, 0.0, duties, drivers)


def with_surplus(instance: Instance, old: OldRoster, settings: Settings) -> Instance:
    if not instance.rules.fair:
        return instance
    first, worked = instance.horizon.day(min(old.written.dates)), defaultdict[str, list[Duty]](list)
    for name, day, entry in old.worked():
        if day < 0 and name in instance.driver_index:
            worked[name] += (
                replace(typed(duty, settings.types), day=day - first) for duty in old.duties_in(entry)
            )
    last, drivers = _last_period(instance, old, worked, settings), list(instance.drivers)
    for was in last.drivers:
        if (index := instance.driver_index.get(was.name)) is None:
            continue
        surplus = {
            rule.subject: sum(counted(last, rule, duty) for duty in worked[was.name])
            - fair_share(last, rule, was)
            for rule in fair_rules(last, replace(was, group=drivers[index].group))
        }
        kept = sorted((subject, float(value)) for subject, value in surplus.items() if value)
        drivers[index] = replace(drivers[index], surplus=tuple(kept))
    return replace(instance, drivers=tuple(drivers))
