"""--previous: where each driver stood at its end, against their fair share and in an order of weeks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bdrp_tools.model.check.weeks import places_of_weeks
from bdrp_tools.model.instance import Driver, Duty, Instance, PastDuty
from bdrp_tools.model.shares import counted, fair_rules, fair_share
from bdrp_tools.readers.depot.duty_types import DutyType, typed
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.rosters.old_roster import OldRoster

Worked = Mapping[str, list[Duty]]  # by driver, on the old period's days


def _worked(instance: Instance, old: OldRoster, types: Sequence[DutyType]) -> Worked:
    first, worked = instance.horizon.day(min(old.written.dates)), defaultdict[str, list[Duty]](list)
    for name, day, entry in old.worked():
        if day < 0 and name in instance.driver_index:
            worked[name] += (replace(typed(duty, types), day=day - first) for duty in old.duties_in(entry))
    return worked


def _moved(driver: Driver, days: int) -> Driver:
    """The driver, with leave and contract counted from a first day that is `days` earlier."""
    first, last = (
        None if day is None else day + days for day in (driver.employed_from, driver.employed_until)
    )
    leave = frozenset(day + days for day in driver.leave)
    return replace(driver, leave=leave, employed_from=first, employed_until=last)


def _last_period(instance: Instance, old: OldRoster, worked: Worked, settings: Settings) -> Instance:
    """The old period as an instance, under today's rules. Of a planner's table, only the work is known."""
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
    """What each driver had above or below their share, which this period makes good."""
    if not instance.rules.fair:
        return instance
    worked = _worked(instance, old, settings.types)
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


def with_places(instance: Instance, old: OldRoster, types: Sequence[DutyType]) -> Instance:
    """Each driver's place in an order of weeks. One with no old duty and no old place may begin anywhere."""
    if not (rules := [rule for rule in instance.rules.weeks if rule.order]):
        return instance
    start, worked = min(old.written.dates), _worked(instance, old, types)
    days = -instance.horizon.day(start)
    # The old period runs on into this horizon's first day, to give the place of that day's week.
    horizon = replace(instance.horizon, start=start, days=days + 1, week_start=instance.horizon.first_weekday)
    last = replace(
        old.instance or instance, horizon=horizon, repair=old.instance.repair if old.instance else None
    )
    drivers = list(instance.drivers)
    for was in (driver for driver in last.drivers if driver.name in instance.driver_index):
        index = instance.driver_index[was.name]
        duties: list[Duty | PastDuty] = [*was.history * bool(old.instance), *worked[was.name]]
        places = {
            rule.subject: places_of_weeks(last, was, rule, duties)[-1]
            for rule in filter(drivers[index].is_under, rules)
            if worked[was.name] or rule.subject in dict(was.places)
        }
        drivers[index] = replace(drivers[index], places=tuple(sorted(places.items())))
    return replace(instance, drivers=tuple(drivers))
