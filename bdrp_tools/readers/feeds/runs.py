"""A run's events become a duty: its span, its work, and its times on the depot's clock."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.readers.depot.settings import Feed
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.spans import length_of, united

_MINUTE = dt.timedelta(minutes=1)


class Event(NamedTuple):
    """Its times are in seconds."""

    start: int
    end: int
    kind: str
    job: str
    is_trip: bool


def _seconds_unpaid(events: list[Event], kinds: set[str]) -> int:
    """Where events overlap, a trip says what the driver does, or else the shortest of them."""
    unpaid = [event for event in events if event.kind in kinds]
    near = [e for e in events if any(e.start < other.end and other.start < e.end for other in unpaid)]

    def rank(event: Event) -> tuple[bool, int, bool]:
        is_paid = event.kind not in kinds
        return not (event.is_trip and is_paid), event.end - event.start, is_paid

    total = 0
    for start, end in pairwise(sorted({time for event in near for time in (event.start, event.end)})):
        during = [event for event in near if event.start <= start < event.end]
        if during and min(during, key=rank).kind in kinds:
            total += end - start
    return total


class FeedRun(NamedTuple):
    service_id: str
    run_id: str
    events: list[Event]

    @property
    def span(self) -> tuple[int, int]:
        return min(event.start for event in self.events), max(event.end for event in self.events)

    @property
    def gaps(self) -> int:
        """The seconds of its span that no event covers."""
        start, end = self.span
        return end - start - length_of(united((event.start, event.end) for event in self.events))

    def duty(self, feed: Feed) -> Duty:
        # Seconds round outwards, so that no rest is counted that the driver does not have.
        start, end = self.span[0] // 60, -(-self.span[1] // 60)
        unpaid = _seconds_unpaid(self.events, set(map(plain, feed.unpaid or ())))
        work = end - start - (unpaid + (self.gaps if feed.gaps == "unpaid" else 0)) // 60
        return Duty(self.run_id, 0, start, end, work, work, service_id=self.service_id, run_id=self.run_id)


def clocks_change_near(date: dt.date, zone: ZoneInfo) -> bool:
    """Whether the clocks change within a service day's times, from a day before it to three after."""
    midnight = dt.datetime.combine(date, dt.time(), zone)
    return len({(midnight + dt.timedelta(days)).utcoffset() for days in range(-2, 5)}) > 1


def on_the_clock(duty: Duty, date: dt.date, zone: ZoneInfo) -> Duty:
    """GTFS counts real time from noon less 12 hours, so its times are not the clock's when that changes."""
    noon = dt.datetime.combine(date, dt.time(12), zone).astimezone(dt.UTC)

    def clock(minutes: int) -> int:
        shown = (noon + (minutes - DAY // 2) * _MINUTE).astimezone(zone).replace(tzinfo=None)
        return (shown - dt.datetime.combine(date, dt.time())) // _MINUTE

    # A short run within a repeated hour may end, by the clock, before it starts.
    start, end = clock(duty.start), clock(duty.end)
    return replace(duty, start=start, end=max(end, start + 1))
