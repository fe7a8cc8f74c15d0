"""The weekdays on which a depot runs duties, where the horizon alone does not show them all."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import replace

from bdrp_tools.model.instance import Instance, Opening
from bdrp_tools.readers.depot.timetable import Timetable

_DAYS_AROUND = 28


def _weekdays(instance: Instance, timetable: Timetable, unusual: Collection[dt.date]) -> frozenset[int]:
    """A weekday may have no duty in the horizon because that is short, or has only holidays on it."""
    horizon = instance.horizon

    def weekdays_run(days: Iterable[int]) -> set[int]:
        return {d.weekday() for d in map(horizon.date, days) if d not in unusual and timetable(d)}

    before = weekdays_run(range(-_DAYS_AROUND, 0))
    after = weekdays_run(range(horizon.days, horizon.days + _DAYS_AROUND))
    if not before and not after:
        return instance.opening.weekdays
    seen = {date.weekday() for date in map(horizon.date, range(horizon.days)) if date not in unusual}
    inside = {horizon.weekday(duty.day) for duty in instance.duties}
    return frozenset(inside | (before & after) | ((before | after) - seen))


def with_opening(
    instance: Instance, timetable: Timetable, unusual: Collection[dt.date], shut_before: Iterable[int]
) -> Instance:
    """`unusual` dates run another day's duties. Only the rules that count working days need it stated."""
    credits = any(instance.rules_of(driver).leave_credit is not None for driver in instance.drivers)
    if not (credits or instance.rules.fair or any(rule.min for rule in instance.rules.totals)):
        return instance
    opening = Opening(_weekdays(instance, timetable, unusual), instance.opening.shut.union(shut_before))
    return instance if opening == instance.opening else replace(instance, stated_opening=opening)
