"""Numbers, times, duties and periods, as every report writes them."""

import datetime as dt
from collections import Counter

from bdrp_tools.model.instance import Duty, OldDuty
from bdrp_tools.model.wording import date_span
from bdrp_tools.report.facts.view import View
from bdrp_tools.support.text import counted

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(value: float) -> str:
    return f"{round(value, 2) + 0.0:,.2f}".removesuffix(".00")


def clock(minutes: int) -> str:
    """As in the input: from the service day's midnight, so `25:10` is early on the next day."""
    return f"{'-' if minutes < 0 else ''}{abs(minutes) // 60:02d}:{abs(minutes) % 60:02d}"


def day_and_month(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1]}"


def with_times(duty: Duty | OldDuty) -> str:
    times = (duty.start, duty.end) if isinstance(duty, Duty) else duty.times
    return f"{duty.name} {'-'.join(map(clock, times))}" if times else duty.name


def details(duty: Duty) -> str:
    """What the table of duties tells its driver, besides the times."""
    parts = (duty.place and f"sign on at {duty.place}", duty.breaks and f"breaks {duty.breaks}", duty.notes)
    return "; ".join(filter(None, parts))


def places(duties: list[Duty], *, times: bool = True) -> list[str]:
    """Each duty once, with how often it is in the list."""
    return [
        (with_times(duty) if times else duty.name) + (f" x{count}" if count > 1 else "")
        for duty, count in Counter(duties).items()
    ]


def title(view: View) -> str:
    instance = view.instance
    return f"{instance.name} ({instance.note})" if instance.note else instance.name


def period(view: View) -> str:
    horizon = view.horizon
    zone = f", {horizon.timezone}" if horizon.timezone else ""
    return f"{date_span(horizon, 0, horizon.days - 1)} ({counted(horizon.days, 'day')}{zone})"


def moment(time: str) -> str:
    """A time of the log, to the minute."""
    return time[:16].replace("T", " ")
