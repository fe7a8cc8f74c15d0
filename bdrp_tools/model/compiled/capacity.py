"""What each class of drivers can give: its days and minutes, in each week and in the period."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import DAYS, MINUTES, NEVER, Bools, Ints
from bdrp_tools.model.compiled.problem import Problem


class Capacity(NamedTuple):
    """The most and the least that one driver of each class can work. Kernels take it as it is."""

    week_days: Ints  # [class, week]
    week_minutes: Ints  # [class, week]
    least_days: Ints  # [class], at least 1: the idle schedule is priced apart
    most_days: Ints  # [class]
    minutes: Ints  # [class]
    marked_off: Ints  # [class]: how many marked days must be off
    rest: Ints  # [class, days apart]
    last_day: Ints  # [class]
    last_finish: Ints  # [class]


def planned_weeks(problem: Problem) -> list[range]:
    """The days of each calendar week, without those outside the horizon or before a repair."""
    weeks = problem.instance.horizon.weeks()
    clipped = (range(max(week.start, problem.first_day), min(week.stop, problem.days)) for week in weeks)
    return [week for week in clipped if week]


def workable_days(problem: Problem) -> Bools:
    """[class, day]: whether the class may take any duty of that day."""
    allowed = np.isfinite(problem.duty_cost)
    return np.array([allowed[:, a:b].any(axis=1) for a, b in pairwise(problem.day_start)]).T


def marked_budget(problem: Problem) -> int | None:
    """The budget on days that has the most days, but no two in one week. Its days are the marked days."""
    weeks = planned_weeks(problem)
    each_week = np.array([problem.budget_days[:, week].sum(axis=1) for week in weeks])
    size = np.where((problem.budget_amount == DAYS) & (each_week.max(axis=0) == 1), each_week.sum(axis=0), 0)
    return int(size.argmax()) if size.any() else None


def _tightest_cap(problem: Problem, amount: int, days: range) -> Ints:
    covering = (problem.budget_amount == amount) & problem.budget_days[:, days].all(axis=1)
    return problem.caps[:, covering].min(axis=1, initial=NEVER)


def _most_days(problem: Problem, week: range, workable: Bools) -> Ints:
    """[class]: the most days of a week that all budgets on days allow together, by trying each pattern."""
    patterns = np.array(list(product((0, 1), repeat=len(week))))
    fits = ~(patterns[None] > workable[:, None, week]).any(axis=2)
    for budget in np.flatnonzero((problem.budget_amount == DAYS) & problem.budget_days[:, week].any(axis=1)):
        fits &= patterns @ problem.budget_days[budget, week] <= problem.caps[:, budget, None]
    return (fits * patterns.sum(axis=1)).max(axis=1).astype(np.int32)


def build_capacity(problem: Problem) -> Capacity:
    weeks, period = planned_weeks(problem), range(problem.first_day, problem.days)
    workable, marked = workable_days(problem), marked_budget(problem)
    week_days = np.array([_most_days(problem, week, workable) for week in weeks]).T
    marked_off = np.zeros(problem.classes, np.int32)
    if marked is not None:
        marked_off = np.maximum(0, problem.budget_days[marked].sum() - problem.caps[:, marked])
    arrays = (
        week_days,
        np.array([_tightest_cap(problem, MINUTES, week) for week in weeks]).T,
        problem.floors[:, problem.budget_amount == DAYS].max(axis=1, initial=1),
        np.minimum(_tightest_cap(problem, DAYS, period), week_days.sum(axis=1)),
        _tightest_cap(problem, MINUTES, period),
        marked_off,
        problem.rest,
        problem.last_day,
        problem.last_finish,
    )
    return Capacity(*(np.array(array, np.int32, order="C") for array in arrays))
