"""From schedules that break rules to legal ones, at the price of cover."""

import numpy as np

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF


def drop_until_legal(problem: Problem, schedules: Ints) -> Ints:
    """[driver, day], where each driver who breaks a rule loses the shortest run of days that mends it."""
    schedules, days = schedules.copy(), np.arange(problem.days)
    for length in (1, 2, 3, 5, 8, 14, problem.days // 2, problem.days):
        broken = np.flatnonzero(np.isinf(problem.schedule_costs(problem.class_of, schedules)))
        firsts = np.arange(0, problem.days - length + 1, 1 + length // 4)
        runs = (firsts[:, None] <= days) & (days < firsts[:, None] + length)
        for driver in broken if len(firsts) else ():
            classes = np.full(len(runs), problem.class_of[driver])
            options = np.where(runs & np.isfinite(problem.off_cost[classes]), OFF, schedules[driver])
            is_legal = np.isfinite(problem.schedule_costs(classes, options))
            kept = np.where(is_legal, (options != OFF).sum(axis=1), -1)
            if kept.max() >= 0:
                schedules[driver] = options[kept.argmax()]
    return schedules
