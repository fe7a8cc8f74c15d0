"""The Lagrangian bound, for every number of drivers in use at once.

At any prices, a roster that fills every place costs the sum of their prices, plus each driver's
cost less the prices of their duties. Pricing bounds that net cost for each class. With n drivers in
use, the n lowest such bounds add up to one, and the least over all n holds for every roster.
A place that may stay open, or be added, counts with the least that it can change.
"""

import numpy as np

from bdrp_tools.colgen.master.scale import dearest_roster
from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.gap import cost_step, rounded_up

RELATIVE_ERROR = 1e-11  # of the sums, in double precision


def worth_of_places(problem: Problem, prices: Floats, need: Ints) -> Floats:
    """[duty]: the least that its drivers' prices and its open or extra places can come to."""
    _, open_cost, extra_cost = problem.places
    room = (problem.drivers - need).clip(0) * (np.arange(problem.duties) >= problem.first_duty)
    return need * np.minimum(prices, open_cost) + room * np.minimum(prices + extra_cost, 0)


class Bounds:
    def __init__(self, problem: Problem, known: float | None) -> None:
        self.problem, self._known = problem, known
        self._by_count = np.full(problem.drivers + 1, -np.inf)
        self._step = cost_step(problem.instance)
        self._impossible = 1.001 * dearest_roster(problem) + problem.cost_unit
        self._by_count[: problem.busiest_day] = np.inf

    def update(self, prices: Prices, class_bounds: Floats) -> Floats:
        """Takes in pricing's bounds at these prices, and returns what they prove [number of drivers]."""
        by_count = self.at(prices, class_bounds)
        self._by_count = np.maximum(self._by_count, by_count)
        return by_count

    def know(self, drivers: int | range, bound: float | Floats) -> None:
        """Takes in bounds from elsewhere, for those numbers of drivers."""
        self._by_count[drivers] = np.maximum(self._by_count[drivers], bound)

    def at(self, prices: Prices, class_bounds: Floats) -> Floats:
        """[number of drivers]: the bound at these prices, if no class has a lower net cost than these."""
        problem = self.problem
        working, idle = class_bounds[problem.class_of], problem.idle_cost[problem.class_of]
        is_in = problem.must_be_in_use[problem.class_of]
        drivers = np.where(is_in, np.minimum(working, idle), idle)
        terms = np.concatenate(
            [worth_of_places(problem, prices.duty, problem.places.need), drivers, [problem.past_cost]]
        )
        gains = np.sort(working[~is_in] - idle[~is_in])
        error = RELATIVE_ERROR * sum(np.abs(part[np.isfinite(part)]).sum() for part in (terms, gains))
        bounds = np.full(problem.drivers + 1, np.inf)
        bounds[is_in.sum() :] = terms.sum() - error + np.cumsum(np.append(0, gains))
        bounds[(bounds > self._impossible) | (self._by_count == np.inf)] = np.inf
        return bounds

    def over(self, counts: range) -> float:
        return float(self._by_count[counts].min())

    @property
    def least(self) -> float:
        return float(self._by_count.min())

    @property
    def weakest_count(self) -> int:
        return int(self._by_count.argmin())

    @property
    def rules_out_full_cover(self) -> bool:
        return bool((self._by_count == np.inf).all())

    @property
    def proven(self) -> float | None:
        """None where no roster can cover every duty. No cost is negative, so the past's cost always holds."""
        if self.rules_out_full_cover:
            return None
        least = max(self.least, self.problem.past_cost, self._known or 0.0)
        return rounded_up(least, self._step)
