"""--previous: where each driver has come to in an order of weeks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from bdrp_tools.model.check.weeks import places_of_weeks
from bdrp_tools.model.instance import Duty, Instance, PastDuty
from bdrp_tools.readers.depot.duty_types import DutyType, typed
from bdrp_tools.readers.rosters.old_roster import OldRoster


def with_places(instance: Instance, old: OldRoster, types: Sequence[DutyType]) -> Instance:
    """As the old roster's report shows them. A driver with no duty and no place there may begin anywhere."""
    if not (rules := [rule for rule in instance.rules.weeks if rule.order]):
        return instance
    start = old.instance.horizon.start if old.instance else min(old.written.dates)
    days, worked = -instance.horizon.day(start), defaultdict[str, list[Duty]](list)
    for name, day, entry in old.worked():
        worked[name] += (
            replace(typed(duty, types), day=day + days) for duty in old.duties_in(entry) if day < 0
        )
    # Its last day is this horizon's first.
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
