"""Each rule, stated once for all solvers: from its name to the three forms of `problem.py`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import NEVER, Floats, Ints
from bdrp_tools.model.instance import DAY, Driver, Duty, Instance, PastDuty, Request
from bdrp_tools.model.rules import Rules


class Worked(NamedTuple):
    """A day worked before the planned days. Its `finish` is -NEVER where it is not known."""

    finish: int = -NEVER
    duties: tuple[Duty | PastDuty, ...] = ()  # a planner's own table may hold two


class Amount(NamedTuple):
    """What a budget sums: a duty's `days` (one), `work` or `driving`, as far as it is above `beyond`."""

    of: str
    beyond: int = 0


class Budget(NamedTuple):
    """Over `days`, which may reach into the past, the amount's sum lies between `floor` and `cap`."""

    amount: Amount
    days: Sequence[int]
    cap: int | None
    floor: int = 0


WORK_DAYS, WORK = Amount("days"), Amount("work")


@dataclass(frozen=True)
class Terms:
    """All that bears on one driver's schedule."""

    instance: Instance
    driver: Driver
    rules: Rules
    past: dict[int, Worked]  # by day, before the planned days
    requests: list[Request]  # with a repair's old duties, as wishes that cost a change


def rest_between(terms: Terms, days_apart: int) -> int:
    """The least rest between two successive duties: (4) and (5)."""
    rest = terms.rules.min_rest or 0
    if days_apart == 1:
        return rest
    if days_apart <= (terms.rules.min_consecutive_days_off or 0):
        return NEVER
    return max(rest, terms.rules.min_rest_over_day_off or 0)


def hours_away(terms: Terms) -> Iterator[tuple[int, int]]:
    """The times, on the first day's clock, that no duty may overlap."""
    yield from terms.driver.absences
    if terms.rules.leave_from_midnight:
        yield from ((day * DAY, (day + 1) * DAY) for day in terms.driver.leave)


def choice_costs(terms: Terms, day_of: Ints, work: Ints, is_able: np.ndarray) -> tuple[Floats, Floats]:
    """The cost of each duty and of each day off: (1), with skills, leave, wishes and pins."""
    driver, contract_day = terms.driver, terms.rules.contract_day
    overtime = np.zeros_like(work) if contract_day is None else np.maximum(0, work - contract_day)
    duty_cost = driver.overtime_rate * overtime.astype(np.float64)
    duty_cost[~is_able | np.isin(day_of, list(driver.leave)) | driver.has_left] = np.inf
    off_cost = np.zeros(terms.instance.horizon.days)
    for request in terms.requests:
        weight = np.inf if request.weight is None else request.weight
        unmet = day_of == request.day
        if request.duty is not None:
            unmet[request.duty] = False
            off_cost[request.day] += weight
        duty_cost[unmet] += weight
    return duty_cost, off_cost


def _days_in_a_row(terms: Terms) -> Iterator[Budget]:
    """(6) and (7)."""
    most = terms.rules.max_consecutive_work_days
    if most is not None:
        for first in range(-min(most, terms.driver.days_worked_before), terms.instance.horizon.days - most):
            yield Budget(WORK_DAYS, range(first, first + most + 1), most)


def _weeks(terms: Terms) -> Iterator[Budget]:
    """(8) and (10)."""
    for week in terms.instance.horizon.weeks():
        yield Budget(WORK_DAYS, week, 7 - (terms.rules.min_days_off_per_week or 0))
        yield Budget(WORK, week, terms.rules.max_week_work)


def _sundays(terms: Terms) -> Iterator[Budget]:
    """(9)."""
    sundays = terms.instance.horizon.sundays()
    yield Budget(WORK_DAYS, sundays, len(sundays) - (terms.rules.min_sundays_off or 0))


def _credited_leave(terms: Terms) -> int:
    if terms.rules.leave_credit is None:
        return 0
    horizon = terms.instance.horizon
    leave = [day for day in terms.driver.leave if 0 <= day < horizon.days and day not in terms.past]
    each_week = 7 - (terms.rules.min_days_off_per_week or 0)
    return sum(min(each_week, sum(day in week for day in leave)) for week in horizon.weeks())


def _period(terms: Terms) -> Iterator[Budget]:
    """(11) and (12), the least number of work days, and the cap on overtime."""
    rules, days, leave = terms.rules, range(terms.instance.horizon.days), _credited_leave(terms)
    if rules.max_period_work is not None:
        yield Budget(WORK, days, rules.max_period_work - leave * (rules.leave_credit or 0))
    if rules.max_work_days is not None:
        yield Budget(WORK_DAYS, days, rules.max_work_days - leave)
    if rules.min_work_days is not None:
        yield Budget(WORK_DAYS, days, None, floor=rules.min_work_days - leave)
    if rules.contract_day is not None:
        yield Budget(Amount("work", beyond=rules.contract_day), days, rules.max_period_overtime)


def _windows(terms: Terms) -> Iterator[Budget]:
    for window in terms.rules.windows:
        for last in range(terms.instance.horizon.days):
            yield Budget(Amount(window.of), range(last - window.days + 1, last + 1), window.max)


BUDGET_RULES: tuple[Callable[[Terms], Iterator[Budget]], ...] = (
    _days_in_a_row,
    _weeks,
    _sundays,
    _period,
    _windows,
)
