"""Counts, lists and dates as a planner reads them. They do not depend on the locale."""

from collections.abc import Sequence

from bdrp_tools.model.instance import Horizon
from bdrp_tools.text import counted

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def count_of_duties(number: int) -> str:
    return counted(number, "duty", "duties")


def some_of(names: Sequence[str], most: int = 5) -> str:
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"


def weekday(horizon: Horizon, day: int) -> str:
    return WEEKDAYS[horizon.date(day).weekday()]


def named_date(horizon: Horizon, day: int) -> str:
    return f"{weekday(horizon, day)} {horizon.date(day)}"


def date_span(horizon: Horizon, first: int, last: int) -> str:
    return " to ".join(named_date(horizon, day) for day in sorted({first, last}))


def dates_in_brief(horizon: Horizon, days: Sequence[int]) -> str:
    return some_of([named_date(horizon, day) for day in days], most=3)
