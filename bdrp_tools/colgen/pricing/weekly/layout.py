"""Which part of the three forms the pricing tables enforce. What they relax only lowers their value.

They enforce the days and minutes of each week and of the period, one budget with a single "marked"
day in each week (Sundays), and succession within a week, with finishes rounded down to a few levels.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.capacity import Capacity, marked_budget, planned_weeks
from bdrp_tools.model.compiled.forms import DAYS, MINUTES, NEVER, Bools, Ints
from bdrp_tools.model.compiled.problem import Problem

WEEK = 7


class WeekLayout(NamedTuple):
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


def enforced_budgets(problem: Problem) -> Bools:
    """[budget]: whether no schedule from the tables can go above its cap."""
    spans = [*planned_weeks(problem), range(problem.first_day, problem.days)]
    is_span = [
        problem.budget_days[:, s].all(axis=1) & (problem.budget_days.sum(axis=1) == len(s)) for s in spans
    ]
    enforced = np.any(is_span, axis=0) & np.isin(problem.budget_amount, (DAYS, MINUTES))
    if (marked := marked_budget(problem)) is not None:
        enforced[marked] = True
    return enforced


def build_layout(problem: Problem, capacity: Capacity, levels: int) -> WeekLayout:
    weeks, marked = planned_weeks(problem), marked_budget(problem)
    marked_days = [] if marked is None else np.flatnonzero(problem.budget_days[marked]).tolist()
    is_capped = (problem.caps[:, problem.budget_amount == MINUTES] < NEVER).any()
    minutes = problem.amounts[MINUTES] * is_capped
    shortest = int(minutes.min()) if problem.duties else 0
    counts = np.arange(capacity.week_days.max(initial=0) + 1)
    spread, cap = minutes.max(initial=0) - shortest, capacity.week_minutes.max(initial=0)
    level, level_finish = _levels(problem, levels)
    return WeekLayout(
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
