"""The Lagrangian bound, for every number of drivers in use at once.

At any prices, a roster that covers each duty once costs the sum of all prices, plus each driver's
cost less the prices of their duties. Pricing bounds that net cost for each class. With n drivers in
use, the n lowest such bounds add up to one, and the least over all n holds for every roster.
"""

import numpy as np

from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.model.compiled.problem import Floats, Problem
from bdrp_tools.model.gap import cost_step, rounded_up

RELATIVE_ERROR = 1e-11  # of the sums, in double precision


def _dearest_roster(problem: Problem) -> float:
    """No roster costs more than this."""
    duty_cost, off_cost = (np.where(np.isfinite(c), c, 0) for c in (problem.duty_cost, problem.off_cost))
    drivers = (problem.use_cost + off_cost.sum(axis=1)) @ problem.class_size
    return problem.past_cost + float(drivers + duty_cost.max(axis=0, initial=0).sum())


class Bounds:
    def __init__(self, problem: Problem, known: float | None) -> None:
        self.problem, self._known = problem, known
        self._by_count = np.full(problem.drivers + 1, -np.inf)
        self._step = cost_step(problem.instance)
        self._impossible = 1.001 * _dearest_roster(problem) + problem.cost_unit
        self._by_count[: problem.busiest_day] = np.inf

    def update(self, prices: Prices, class_bounds: Floats) -> Floats:
        """Takes in pricing's bounds at these prices. Returns what they alone prove, by number of drivers."""
        problem = self.problem
        working, idle = class_bounds[problem.class_of], problem.idle_cost[problem.class_of]
        pinned = np.isinf(idle)
        terms = np.concatenate(
            [prices.duty[problem.first_duty :], np.where(pinned, working, idle), [problem.past_cost]]
        )
        gains = np.sort(working[~pinned] - idle[~pinned])
        error = RELATIVE_ERROR * sum(np.abs(part[np.isfinite(part)]).sum() for part in (terms, gains))
        bounds = np.full(problem.drivers + 1, np.inf)
        bounds[pinned.sum() :] = terms.sum() - error + np.cumsum(np.append(0, gains))
        bounds[(bounds > self._impossible) | (self._by_count == np.inf)] = np.inf
        self._by_count = np.maximum(self._by_count, bounds)
        return bounds

    def over(self, counts: range) -> float:
        return float(self._by_count[counts].min())

    @property
    def least(self) -> float:
        return float(self._by_count.min())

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
