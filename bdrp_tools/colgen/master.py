"""The restricted master problem (28)-(35).

    minimise  cost . weights + penalty * artificial variables         (28)
    so that   each row is covered as often as it needs to be          (29)
              each class has as many schedules as drivers             (30)

The idle schedule is always there, as a slack of (30). Three additions are optional: capacity on the
number of drivers in use; rows for budgets that the pricing tables drop; and a box round known prices,
which is what the artificial variables of (29) become when their cost is that price give or take
a margin.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.folding import Cover
from bdrp_tools.colgen.linear import minimise
from bdrp_tools.colgen.pricing.layout import held_budgets, long_budgets
from bdrp_tools.colgen.pricing.pricer import Prices
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.problem import NEVER, Floats, Ints, Problem
from bdrp_tools.model.pots import LpSolution

LEAST_WEIGHT = 1e-7
NOTABLE_EXCESS = 0.05  # of a duty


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
    return 10 * (problem.dearest_duty or 1.0)


def excesses(problem: Problem, kinds: Ints, schedules: Ints) -> Floats:
    """[schedule, budget]: how far above its cap."""
    spent = np.zeros((len(kinds), len(problem.budget_amount)))
    for amount in np.unique(problem.budget_amount):
        budgets = problem.budget_amount == amount
        spent[:, budgets] = (
            np.append(problem.amounts[amount], 0.0)[schedules] @ problem.budget_days[budgets].T
        )
    return spent - problem.caps[kinds]


class Master:
    def __init__(self, columns: Columns, cover: Cover, drivers: Ints) -> None:
        self.problem, self.columns, self.cover = columns.problem, columns, cover
        self.drivers = drivers  # [class]
        self.penalty = penalty(self.problem)
        self.tolerance = 1e-7 * self.penalty  # on a reduced cost
        self.budget_rows = np.zeros(self.problem.caps.shape, bool)  # [class, budget]

    def hold_long_budgets(self) -> None:
        """Adds rows for the caps over most of the period that the pricing tables drop."""
        problem = self.problem
        self.budget_rows |= long_budgets(problem) & ~held_budgets(problem) & (problem.caps < NEVER)

    def hold_broken_budgets(self, solution: Solution) -> bool:
        """Adds rows for the caps that a class breaks most on average. Returns whether there were any."""
        problem, kinds = self.problem, self.columns.driver_class[solution.chosen]
        excess = np.zeros(problem.caps.shape)
        each = excesses(problem, kinds, self.columns.schedules[solution.chosen])
        np.add.at(excess, kinds, solution.weights[:, None] * each)
        in_duties = ~self.budget_rows * excess / problem.amounts.mean(axis=1).clip(1)[problem.budget_amount]
        worst = np.argsort(-in_duties, axis=None, kind="stable")[: len(self.cover.need)]
        broken = worst[in_duties.flat[worst] > NOTABLE_EXCESS]
        self.budget_rows.flat[broken] = True
        return bool(len(broken))

    def net_costs_of(
        self, prices: Prices, kinds: Ints, schedules: Ints, cost: Floats | None = None
    ) -> Floats:
        """The reduced costs of schedules, but for their classes' own prices."""
        net = (self.columns.costs(kinds, schedules) if cost is None else cost) - sum_over(
            schedules, prices.duty
        )
        if prices.budget.any():
            net += (excesses(self.problem, kinds, schedules) * prices.budget[kinds]).sum(axis=1)
        return net

    def net_costs(self, prices: Prices, first: int = 0) -> Floats:
        """The same for the columns from `first` on."""
        columns = self.columns
        return self.net_costs_of(
            prices, columns.driver_class[first:], columns.schedules[first:], columns.cost[first:]
        )

    def _budget_block(self, kinds: Ints, schedules: Ints) -> sp.csr_array:
        count = int(self.budget_rows.sum())
        if not count:
            return sp.csr_array((0, len(kinds)))
        number = (np.cumsum(self.budget_rows) - 1).reshape(self.budget_rows.shape)
        column, budget = np.nonzero(self.budget_rows[kinds])
        excess = excesses(self.problem, kinds, schedules)[column, budget]
        return sp.csr_array((excess, (number[kinds[column], budget], column)), (count, len(kinds)))

    def solve(
        self,
        chosen: np.ndarray,
        seconds: float,
        *,
        counts: range | None = None,
        box: tuple[Floats, float] | None = None,
        vertex: bool = False,
    ) -> Solution | None:
        """`counts` are the numbers of drivers allowed. `box` is the prices at its centre, and its margin."""
        problem, cover, total = self.problem, self.cover, int(self.drivers.sum())
        kinds, schedules = self.columns.driver_class[chosen], self.columns.schedules[chosen]
        centre, margin = box or (np.zeros(problem.duties), self.penalty)
        rows, count, classes = len(cover.need), len(chosen), problem.classes
        counts, forbidden = counts or range(total + 1), self.penalty * problem.days
        # The variables: the weights, too little and too much cover, idle drivers, and a miss of `counts`.
        net_cost = self.columns.cost[chosen] - sum_over(schedules, centre)
        cost = np.concatenate(
            [net_cost, np.full(2 * rows, margin), problem.idle_cost.clip(max=forbidden), [forbidden]]
        )
        of_class = sp.csr_array((np.ones(count), (kinds, np.arange(count))), (classes, count))
        equal = sp.block_array(
            [
                [cover.of(schedules), sp.eye_array(rows), -sp.eye_array(rows), None, sp.csr_array((rows, 1))],
                [of_class, None, None, sp.eye_array(classes), None],
            ],
            format="csr",
        )
        idle_limits = [(1, total - counts.start)] * (counts.start > 0)
        idle_limits += [(-1, counts.stop - 1 - total)] * (counts.stop <= total)
        idle_rows = np.zeros((len(idle_limits), len(cost)))
        for row, (sign, _) in zip(idle_rows, idle_limits, strict=True):
            row[-1 - classes : -1], row[-1] = sign, -1
        budgets = self._budget_block(kinds, schedules)
        budgets.resize((budgets.shape[0], len(cost)))
        room = np.array([0.0] * budgets.shape[0] + [limit for _, limit in idle_limits])
        at_most = sp.vstack([budgets, sp.csr_array(idle_rows)], format="csr"), room
        optimum = minimise(
            cost, (equal, np.concatenate([cover.need, self.drivers])), at_most, seconds, vertex=vertex
        )
        if optimum is None:
            return None
        row_prices, on_budgets = optimum.equal_prices[:rows], np.zeros(problem.caps.shape)
        on_budgets[self.budget_rows] = (-optimum.at_most_prices[: budgets.shape[0]]).clip(0)
        return Solution(
            value=optimum.value + centre[cover.row >= 0].sum() + problem.past_cost,
            chosen=chosen,
            weights=optimum.x[:count].clip(0),
            prices=Prices(centre + cover.matrix.T @ row_prices, on_budgets),
            row_prices=row_prices,
            class_prices=optimum.equal_prices[rows:],
            artificial=float(optimum.x[count : count + 2 * rows].sum()),
        )

    def publish(self, solution: Solution | None) -> LpSolution:
        """A solution with no box as later stages see it. Without one, artificial variables cover all."""
        problem, cover = self.problem, self.cover
        if solution is None:
            idle = problem.idle_cost.clip(max=self.penalty * problem.days)
            value = problem.past_cost + float(self.penalty * cover.need.sum() + idle @ self.drivers)
            nothing = self.columns.pots(np.zeros(0, int))
            return LpSolution(value, nothing, np.zeros(0), cover.row, np.full(cover.rows, self.penalty), idle)
        has_weight = solution.weights > LEAST_WEIGHT
        schedules, weights = self.columns.pots(solution.chosen[has_weight]), solution.weights[has_weight]
        return LpSolution(
            float(solution.value), schedules, weights, cover.row, solution.row_prices, solution.class_prices
        )
