"""The restricted master problem (28)-(35).

    minimise  cost . weights + penalty * artificial variables         (28)
    so that   each row is covered as often as it needs to be          (29)
              each class has as many schedules as drivers             (30)

The idle schedule is always there, as a slack of (30). Three additions are optional: limits on the
number of drivers in use; rows for budgets that pricing relaxes; and a box round known prices, which
is what the artificial variables of (29) become when their cost is that price give or take a radius.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.budget_rows import BudgetRows, excesses
from bdrp_tools.colgen.master.cover import Cover
from bdrp_tools.colgen.master.linear import minimise
from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.problem import Bools, Floats, Ints, Problem
from bdrp_tools.model.pots import LpSolution

LEAST_WEIGHT = 1e-7  # that is not the LP solver's noise
NEGLIGIBLE = 1e-3  # of a schedule, of a duty's cover, or of M


class Box(NamedTuple):
    centre: Floats  # [duty]
    radius: float


class Solution(NamedTuple):
    value: float
    chosen: np.ndarray  # the columns that took part
    weights: Floats  # [chosen column]
    prices: Prices
    row_prices: Floats  # [row], above the box's centre
    class_prices: Floats  # [class]: (30), with the price of the number in use
    artificial: float  # the sum of the artificial variables of (29)


def penalty(problem: Problem) -> float:
    """The paper's M: well above what it costs to bring in a driver for one duty."""
    return 10 * (problem.dearest_duty or problem.cost_unit)


class Master:
    def __init__(self, columns: Columns, cover: Cover, drivers: Ints) -> None:
        self.problem, self.columns, self.cover = columns.problem, columns, cover
        self.drivers = drivers  # [class]
        self.penalty = penalty(self.problem)
        self.budget_rows = BudgetRows(self.problem)
        self._tolerance = 1e-7 * self.penalty  # on a reduced cost
        self._forbidden = self.penalty * self.problem.days  # the cost of a driver who breaks a limit
        self._idle_cost = self.problem.idle_cost.clip(max=self._forbidden)

    def net_costs(self, prices: Prices) -> Floats:
        """[column]: its reduced cost, but for the price of its class."""
        columns = self.columns
        return self._net_costs(prices, columns.driver_class, columns.schedules, columns.cost)

    def improves(self, solution: Solution, classes: Ints, schedules: Ints) -> Bools:
        """[schedule]: whether its reduced cost is negative."""
        net = self._net_costs(solution.prices, classes, schedules, self.columns.costs(classes, schedules))
        return net - solution.class_prices[classes] < -self._tolerance

    def usage(self, solution: Solution) -> Floats:
        """[class]: how many of its drivers work."""
        classes = self.columns.driver_class[solution.chosen]
        return np.bincount(classes, solution.weights, self.problem.classes).astype(float)

    def excess(self, solution: Solution) -> Floats:
        """[class, budget]: how far its working drivers together are above their caps."""
        classes, total = self.columns.driver_class[solution.chosen], np.zeros(self.problem.caps.shape)
        each = excesses(self.problem, classes, self.columns.schedules[solution.chosen])
        np.add.at(total, classes, solution.weights[:, None] * each)
        return total

    def solve(
        self,
        chosen: np.ndarray,
        seconds: float,
        *,
        driver_counts: range | None = None,
        box: Box | None = None,
        vertex: bool = False,
    ) -> Solution | None:
        """The optimum over the chosen columns, or None if the LP solver found none in time."""
        problem, cover = self.problem, self.cover
        classes, schedules = self.columns.driver_class[chosen], self.columns.schedules[chosen]
        centre, radius = box or Box(np.zeros(problem.duties), self.penalty)
        rows, count = len(cover.need), len(chosen)
        # The variables: the weights, too little and too much cover, idle drivers, and a miss of the counts.
        net_cost = self.columns.cost[chosen] - sum_over(schedules, centre)
        cost = np.concatenate([net_cost, np.full(2 * rows, radius), self._idle_cost, [self._forbidden]])
        equal = self._equalities(classes, schedules)
        at_most = self._inequalities(classes, schedules, driver_counts, len(cost))
        optimum = minimise(cost, equal, at_most, seconds, unit=problem.cost_unit, vertex=vertex)
        if optimum is None:
            return None
        row_prices, on_budgets = (
            optimum.equal_prices[:rows],
            self.budget_rows.multipliers(optimum.at_most_prices),
        )
        return Solution(
            value=optimum.value + centre[cover.row >= 0].sum() + problem.past_cost,
            chosen=chosen,
            weights=optimum.x[:count].clip(0),
            prices=Prices(centre + cover.matrix.T @ row_prices, on_budgets),
            row_prices=row_prices,
            class_prices=optimum.equal_prices[rows:],
            artificial=float(optimum.x[count : count + 2 * rows].sum()),
        )

    def lp_solution(self, solution: Solution | None) -> LpSolution:
        """A solution with no box as later stages see it. Without one, artificial variables cover all."""
        cover, idle = self.cover, self._idle_cost
        if solution is None:
            value = self.problem.past_cost + float(self.penalty * cover.need.sum() + idle @ self.drivers)
            nothing = self.columns.pots(np.zeros(0, int))
            return LpSolution(value, nothing, np.zeros(0), cover.row, np.full(cover.rows, self.penalty), idle)
        has_weight = solution.weights > LEAST_WEIGHT
        schedules, weights = self.columns.pots(solution.chosen[has_weight]), solution.weights[has_weight]
        return LpSolution(
            float(solution.value), schedules, weights, cover.row, solution.row_prices, solution.class_prices
        )

    def _net_costs(self, prices: Prices, classes: Ints, schedules: Ints, cost: Floats) -> Floats:
        net = cost - sum_over(schedules, prices.duty)
        if prices.budget.any():
            net += (excesses(self.problem, classes, schedules) * prices.budget[classes]).sum(axis=1)
        return net

    def _equalities(self, classes: Ints, schedules: Ints) -> tuple[sp.sparray, Floats]:
        rows, count = len(self.cover.need), len(classes)
        of_class = sp.csr_array((np.ones(count), (classes, np.arange(count))), (len(self.drivers), count))
        artificial, idle = sp.eye_array(rows), sp.eye_array(len(self.drivers))
        blocks = [
            [self.cover.of(schedules), artificial, -artificial, None, sp.csr_array((rows, 1))],  # (29)
            [of_class, None, None, idle, None],  # (30)
        ]
        return sp.block_array(blocks, format="csr"), np.concatenate([self.cover.need, self.drivers])

    def _inequalities(
        self, classes: Ints, schedules: Ints, driver_counts: range | None, variables: int
    ) -> tuple[sp.sparray, Floats]:
        """The budget rows, then the limits on the drivers in use, as limits on those who are idle."""
        total = int(self.drivers.sum())
        counts = driver_counts or range(total + 1)
        idle_limits = [(1, total - counts.start)] * (counts.start > 0)
        idle_limits += [(-1, counts.stop - 1 - total)] * (counts.stop <= total)
        idle_rows = np.zeros((len(idle_limits), variables))
        for row, (sign, _) in zip(idle_rows, idle_limits, strict=True):
            row[-1 - len(self.drivers) : -1], row[-1] = sign, -1
        budgets = self.budget_rows.of(classes, schedules)
        budgets.resize((budgets.shape[0], variables))
        room = np.array([0.0] * budgets.shape[0] + [limit for _, limit in idle_limits])
        return sp.vstack([budgets, sp.csr_array(idle_rows)], format="csr"), room
