"""The weekdays on which a depot runs duties, where the horizon alone does not show them all."""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Instance, Opening
from bdrp_tools.readers.depot.settings import Settings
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


def _was_shut(date: dt.date, timetable: Timetable, earlier: Sequence[Instance], instance: Instance) -> bool:
    """A table of dated duties may say nothing of the past, so a day on which someone worked was open."""
    for old in earlier:
        if -max(driver.history_days for driver in old.drivers) <= old.horizon.day(date) < old.horizon.days:
            return old.horizon.day(date) in old.opening.shut
    day = instance.horizon.day(date)
    return not timetable(date) and all(past.day != day for d in instance.drivers for past in d.history)


def with_opening(
    instance: Instance, timetable: Timetable, settings: Settings, earlier: Sequence[Instance]
) -> Instance:
    """`earlier` are the instances of old rosters. Only what a rule counts is stated."""
    horizon = instance.horizon
    history = range(-max((driver.history_days for driver in instance.drivers), default=0), 0)
    if instance.counts_holidays:
        known = settings.holidays.union(*(old.horizon.holidays for old in earlier))
        holidays = (*sorted(known.intersection(map(horizon.date, history))), *horizon.holidays)
        instance = replace(instance, horizon=replace(horizon, holidays=holidays))
    if not instance.counts_leave:
        return instance
    shut_before = (day for day in history if _was_shut(horizon.date(day), timetable, earlier, instance))
    weekdays = _weekdays(instance, timetable, settings.runs_as)
    opening = Opening(weekdays, instance.opening.shut.union(shut_before))
    return instance if opening == instance.opening else replace(instance, stated_opening=opening)
