"""The dates of which a feed's calendar says nothing, as opposed to those on which it has no service."""

import datetime as dt
from collections.abc import Sequence

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.feeds.gtfs import Service

_LATELY = 28  # days. A service that ended earlier is of another season


def is_calendar_gap(date: dt.date, services: Sequence[Service], horizon: Horizon) -> bool:
    """Whether such a weekday has runs, but the services that give it them have ended or not yet begun."""
    if any(service.runs_on(date) or date in service.exceptions for service in services):
        return False
    weekday = date.weekday()
    alike = [each for each in services if weekday in each.weekdays.union(d.weekday() for d in each.added)]
    if not alike or any(service.spans(date) for service in alike):
        return False
    if not any(service.spans(date) for service in services):
        # A feed of single dates leaves out a holiday in this way, but not a whole week.
        bounds = [bound for service in services for bound in service.bounds]
        before = max((bound for bound in bounds if bound < date), default=dt.date.min)
        after = min((bound for bound in bounds if bound > date), default=dt.date.max)
        return any(service.weekdays for service in services) or (after - before).days > 7
    return any(
        weekday in service.weekdays
        and (service.last - service.first).days >= 7
        and horizon.day(service.last) >= -_LATELY
        and horizon.day(service.first) < horizon.days
        for service in alike
    )


def why_no_service(date: dt.date, services: Sequence[Service]) -> str:
    ends = [service.bounds[-1] for service in services if service.bounds and service.bounds[-1] < date]
    starts = [service.bounds[0] for service in services if service.bounds and service.bounds[0] > date]
    return f"ends on {max(ends)}" if ends else f"begins on {min(starts)}"
