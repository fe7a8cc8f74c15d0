"""Which part of the three forms the pricing tables hold. What they drop only lowers their value.

They hold the days and minutes of each week and of the period, one budget with a single "marked"
day in each week (Sundays), and succession within a week, with finishes rounded down to a few levels.
"""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import DAYS, MINUTES, NEVER, Bools, Ints, Problem

WEEK = 7


class Layout(NamedTuple):
    week_start: Ints  # [week + 1]
    marked_day: Ints  # [week], or -1
    day_start: Ints  # [day + 1]
    latest_first: Ints  # [duty]: each day's duties, by falling start
    begin: Ints  # [duty]
    finish: Ints  # [duty]
    level: Ints  # [duty]: how late it finishes
    level_finish: Ints  # [day, level]: the earliest finish of that level
    extra: Ints  # [duty]: its minutes above `shortest`
    shortest: int
    span: int  # the tables' length: no week can use more extra minutes than this, less one
    reach: int  # of succession, within a week


class Limits(NamedTuple):
    """The held budgets of every class."""

    week_days: Ints  # [class, week]
    week_minutes: Ints  # [class, week]
    least_days: Ints  # [class], at least 1: the idle schedule is priced apart
    most_days: Ints  # [class]
    minutes: Ints  # [class]
    marked_off: Ints  # [class]: how many marked days must be off
    rest: Ints  # [class, days apart]
    last_day: Ints  # [class]
    last_finish: Ints  # [class]


def workable_days(problem: Problem) -> Bools:
    """[class, day]: whether the class may take any duty of that day."""
    allowed = np.isfinite(problem.duty_cost)
    return np.array([allowed[:, a:b].any(axis=1) for a, b in pairwise(problem.day_start)]).T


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


def _levels(problem: Problem, count: int) -> tuple[Ints, Ints]:
    """Splits each day's finishes into `count` levels. Level 0 takes all that bar no later duty."""
    level, level_finish = np.zeros(problem.duties, np.int32), np.full((problem.days, count), NEVER, np.int32)
    longest_rest = np.where(problem.rest < NEVER, problem.rest, -NEVER).max(axis=0, initial=-NEVER)
    today = [slice(a, b) for a, b in pairwise(problem.day_start)]
    earliest = np.array([problem.begin[duties].min(initial=NEVER) for duties in today])
    for day, duties in enumerate(today):
        finishes = np.unique(problem.finish[duties])
        later = earliest[day + 1 : day + 1 + problem.reach]
        harmless = (later - longest_rest[1 : len(later) + 1]).min(initial=NEVER)
        barring = finishes[1:][finishes[1:] > harmless]
        if len(barring) >= count:
            barring = barring[(np.arange(1, count) * len(barring)) // count]
        edges = np.concatenate([finishes[:1], barring])
        level_finish[day, : len(edges)] = edges
        level[duties] = np.searchsorted(edges, problem.finish[duties], side="right") - 1
    return level, level_finish


def planned_weeks(problem: Problem) -> list[range]:
    weeks = problem.instance.horizon.weeks()
    clipped = (range(max(week.start, problem.first_day), min(week.stop, problem.days)) for week in weeks)
    return [week for week in clipped if week]


def marked_budget(problem: Problem) -> int | None:
    """The budget on days that has the most days, but no two in one week."""
    weeks = planned_weeks(problem)
    each_week = np.array([problem.budget_days[:, week].sum(axis=1) for week in weeks])
    size = np.where((problem.budget_amount == DAYS) & (each_week.max(axis=0) == 1), each_week.sum(axis=0), 0)
    return int(size.argmax()) if size.any() else None


def held_budgets(problem: Problem) -> Bools:
    """[budget]: whether no schedule from the tables can go above its cap."""
    spans = [*planned_weeks(problem), range(problem.first_day, problem.days)]
    is_span = [
        problem.budget_days[:, s].all(axis=1) & (problem.budget_days.sum(axis=1) == len(s)) for s in spans
    ]
    held = np.any(is_span, axis=0) & np.isin(problem.budget_amount, (DAYS, MINUTES))
    if (marked := marked_budget(problem)) is not None:
        held[marked] = True
    return held


def build_limits(problem: Problem) -> Limits:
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
    return Limits(*(np.array(array, np.int32, order="C") for array in arrays))


def build_layout(problem: Problem, limits: Limits, levels: int) -> Layout:
    weeks, marked = planned_weeks(problem), marked_budget(problem)
    marked_days = [] if marked is None else np.flatnonzero(problem.budget_days[marked]).tolist()
    is_capped = (problem.caps[:, problem.budget_amount == MINUTES] < NEVER).any()
    minutes = problem.amounts[MINUTES] * is_capped
    shortest = int(minutes.min()) if problem.duties else 0
    counts = np.arange(limits.week_days.max(initial=0) + 1)
    spread, cap = minutes.max(initial=0) - shortest, limits.week_minutes.max(initial=0)
    level, level_finish = _levels(problem, levels)
    return Layout(
        week_start=np.array([*(week.start for week in weeks), problem.days], np.int32),
        marked_day=np.array([next((d for d in marked_days if d in week), -1) for week in weeks], np.int32),
        day_start=problem.day_start,
        latest_first=np.lexsort((-problem.begin, problem.duty_day)).astype(np.int32),
        begin=problem.begin,
        finish=problem.finish,
        level=level,
        level_finish=level_finish,
        extra=(minutes - shortest).astype(np.int32),
        shortest=shortest,
        span=int(np.minimum(counts * spread, cap - counts * shortest).max()) + 1,
        reach=min(problem.reach, WEEK - 1),
    )


def long_budgets(problem: Problem) -> Bools:
    """[budget]: whether it is a cap that reaches over more than half of the planned days."""
    reached = (
        np.cumsum(problem.budget_days, axis=1) * np.cumsum(problem.budget_days[:, ::-1], axis=1)[:, ::-1]
    )
    is_long = 2 * (reached > 0).sum(axis=1) > problem.days - problem.first_day
    return is_long & (problem.caps < NEVER).any(axis=0)
