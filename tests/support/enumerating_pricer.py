"""A pricer that tries every schedule."""

from itertools import pairwise, product

import numpy as np

from bdrp_tools.colgen.pricing.interface import Priced
from bdrp_tools.model.compiled.columns import sum_over


class Enumeration:
    def __init__(self, problem):
        days = enumerate(pairwise(problem.day_start))
        choices = ([-1, *(range(*duties) if day >= problem.first_day else ())] for day, duties in days)
        self.problem, self.all_schedules = problem, np.array(list(product(*choices)), np.int32)
        self.schedules = self.all_schedules[1:]  # those with a duty
        self.enforced_budgets = np.ones(len(problem.budget_amount), bool)
        classes = (np.full(len(self.schedules), each) for each in range(problem.classes))
        self.costs = [problem.schedule_costs(each, self.schedules) for each in classes]

    def price(self, driver_class, prices, request):
        net = self.costs[driver_class] - sum_over(self.schedules, prices.duty)
        best = np.argsort(net)[: request.per_class[driver_class]]
        legal = self.schedules[best[np.isfinite(net[best])]]
        return Priced(net.min(initial=np.inf), self.schedules[:0], legal)
