"""How few drivers can work each day's number of duties, where days off must come together.

That rule often costs a driver, and weekly pricing does not see it across a week's end. With one duty
a day the problem is small enough for daily pricing, and at a cost of 1 a driver its bound counts them.
"""

import math
from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.loop import side_bound
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.shortfall import without_costs
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model.compiled.problem import NEVER, Changes, Places, Problem
from bdrp_tools.model.gap import ROUNDING

TIME_SHARE = 0.25  # of the time left


def days_only(problem: Problem) -> Problem:
    """A day's duties become one that is as easy as any of them in every way, and takes them all."""
    has_duties = np.diff(problem.day_start) > 0
    first, free = problem.day_start[:-1][has_duties], without_costs(problem)
    zeros, no_price = np.zeros(len(first), np.int32), np.full(len(first), np.inf)
    return replace(
        free,
        day_start=np.append(0, has_duties.cumsum()).astype(np.int32),
        begin=np.maximum.reduceat(problem.begin, first),
        finish=np.minimum.reduceat(problem.finish, first),
        duty_cost=np.minimum.reduceat(free.duty_cost, first, axis=1),
        use_cost=np.ones(problem.classes),
        amounts=np.minimum.reduceat(problem.amounts, first, axis=1),
        places=Places(problem.daily_need[has_duties], no_price, no_price),
        changes=Changes(zeros, zeros, 0.0, 0.0, problem.changes.tolerance),
        symbol=zeros,
        has_patterns=True,
        last_finish=np.full_like(problem.last_finish, -NEVER // 2),  # so that more classes are alike
    ).regrouped()


def rule_out_small_crews(state: ColumnGeneration, settings: CgSettings) -> None:
    problem, tuning = state.problem, state.tuning
    if problem.has_patterns or not problem.has_work or not problem.has_runs_off:
        return
    if problem.classes * problem.days > tuning.most_class_days:
        return
    own = replace(settings, folding=False)
    least = side_bound(days_only(problem), own, tuning, state.watch, TIME_SHARE)
    fewest = math.ceil(np.clip(least - ROUNDING, 0, problem.drivers + 1))
    state.bounds.know(range(fewest), math.inf)
    state.branches[0].driver_counts = range(min(fewest, problem.drivers), problem.drivers + 1)
