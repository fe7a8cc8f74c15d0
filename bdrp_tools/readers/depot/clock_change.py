"""A duty across a clock change lasts an hour more or less than its times say."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from bdrp_tools.model.instance import DAY, Duty, Horizon
from bdrp_tools.readers.values.spans import Span, united


def minutes_gained(horizon: Horizon | None, date: dt.date, spans: Iterable[Span]) -> int:
    """By how much these times of a service day are really longer than on the clock."""
    if horizon is None or horizon.timezone is None or date.year == dt.MAXYEAR:
        return 0
    day, gain = horizon.day(date), 0
    for start, end in united(spans):  # or a repeated hour would count in both pieces that meet in it
        real = horizon.elapsed(day, end, is_end=True) - horizon.elapsed(day, start, is_end=False)
        gain += real - (end - start)
    return gain


def is_near_a_change(horizon: Horizon | None, date: dt.date) -> bool:
    return minutes_gained(horizon, date, [(-DAY, 3 * DAY)]) != 0


def lengthened(duty: Duty, gain: int) -> Duty:
    """Its breaks stay as long as they are."""
    work = max(0, duty.work + gain)
    driving = work if duty.driving == duty.work else min(work, duty.driving + max(0, gain))
    return replace(duty, work=work, driving=driving)
