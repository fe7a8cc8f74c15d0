"""How few drivers, and which, can work each day's number of duties, where days off must come together.

That rule often costs a driver, and weekly pricing does not see it across a week's end. With one duty
a day the problem is small enough for daily pricing, and at a cost of 1 a driver its bound counts them.
Not every crew of that size will do, as leave and history split some drivers' days off.
"""

import math
from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.loop import side_bound, side_run
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.shortfall import without_costs
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model.compiled.problem import NEVER, Changes, Floats, Places, Problem
from bdrp_tools.model.gap import ROUNDING
from bdrp_tools.model.pots import Crew

TIME_SHARE = 0.25  # of the time left

Crews = tuple[Crew, ...]


def days_only(problem: Problem, use_cost: Floats | None = None) -> Problem:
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
        use_cost=np.ones(problem.classes) if use_cost is None else use_cost,
        amounts=np.minimum.reduceat(problem.amounts, first, axis=1),
        places=Places(problem.daily_need[has_duties], no_price, no_price),
        changes=Changes(zeros, zeros, 0.0, 0.0, problem.changes.tolerance),
        symbol=zeros,
        has_patterns=True,
        last_finish=np.full_like(problem.last_finish, -NEVER // 2),  # so that more classes are alike
    ).regrouped()


def _is_worth_counting(state: ColumnGeneration) -> bool:
    problem = state.problem
    is_small = problem.classes * problem.days <= state.tuning.most_class_days
    return problem.has_runs_off and problem.has_work and not problem.has_patterns and is_small


def rule_out_small_crews(state: ColumnGeneration, settings: CgSettings) -> None:
    problem, tuning = state.problem, state.tuning
    if not _is_worth_counting(state):
        return
    own = replace(settings, folding=False)
    least = side_bound(days_only(problem), own, tuning, state.watch, TIME_SHARE)
    fewest = math.ceil(np.clip(least - ROUNDING, 0, problem.drivers + 1))
    state.bounds.know(range(fewest), math.inf)
    state.branches[0].driver_counts = range(min(fewest, problem.drivers), problem.drivers + 1)


def _dearness(problem: Problem) -> Floats:
    """[class]: the share of drivers for whom a duty costs less, on average."""
    mean = problem.mean_duty_cost
    return np.searchsorted(np.sort(mean[problem.class_of]), mean) / problem.drivers


def crews_for_runs_off(state: ColumnGeneration, settings: CgSettings, advice: Crews) -> Crews:
    """A larger crew that can staff every day, where one is needed. It favours the advised and the cheap."""
    problem, tuning = state.problem, state.tuning
    if not advice or not _is_worth_counting(state) or state.watch.cut_short():
        return advice
    place = np.bincount(problem.class_of, np.argsort(advice[0].drivers)) / problem.class_size
    days = days_only(problem, tuning.cost_of_a_head + place / problem.drivers + _dearness(problem))
    own = replace(settings, folding=False, branching=False)
    side = side_run(days, own, tuning, state.watch, TIME_SHARE).weakest_branch()
    if side.solution is None or side.solution.artificial > NEGLIGIBLE:
        return advice
    size = math.ceil(side.in_use.sum() - tuning.least_fraction)
    bound = state.bounds.over(range(min(size, problem.drivers), problem.drivers + 1))
    # The master also sees hours and skills, so its advice stands unless the days call for more drivers.
    is_needed = advice[0].size < size <= problem.drivers and bound < math.inf
    return (replace(side.crew(days, bound), size=size),) if is_needed else advice
