"""The restricted master problem (28)-(35).

    minimise  cost . weights + penalty * artificial variables         (28)
    so that   each row is covered as often as it needs to be          (29)
              each class has as many schedules as drivers             (30)

The idle schedule is always there, as a slack of (30). An open or extra place that has a price is a
slack of (29), which keeps the duty's dual between those two prices. Three additions are optional: limits
on the number of drivers in use; rows for budgets that pricing relaxes; and a box round known prices,
which is what the artificial variables of (29) become when their cost is that price give or take a radius.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.master.budget_rows import BudgetRows, excesses
from bdrp_tools.colgen.master.cover import CoverRows
from bdrp_tools.colgen.master.linear import Method
from bdrp_tools.colgen.master.program import COUNT_ROWS, MasterProgram, MasterSlacks
from bdrp_tools.colgen.master.scale import forbidden, penalty
from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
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
    pivots: int  # that the simplex method took


class Master:
    def __init__(
        self, columns: Columns, cover: CoverRows, drivers: Ints, *, may_overcover: bool = False
    ) -> None:
        """With `may_overcover`, too much cover costs nothing, so no price is below the box's centre."""
        self.may_overcover = may_overcover
        self.problem, self.columns, self.cover = columns.problem, columns, cover
        self.drivers = drivers  # [class]
        self.penalty = penalty(self.problem)
        self.budget_rows = BudgetRows(self.problem)
        self.tolerance = 1e-7 * self.penalty  # on a reduced cost
        self._forbidden = forbidden(self.problem)
        self._idle_cost = self.problem.idle_cost.clip(max=self._forbidden)
        self._program: MasterProgram | None = None

    def net_costs(self, prices: Prices) -> Floats:
        """[column]: its reduced cost, but for the price of its class."""
        columns = self.columns
        return self._net_costs(prices, columns.driver_class, columns.schedules, columns.cost)

    def reduced_costs(self, solution: Solution) -> Floats:
        """[column]"""
        return self.net_costs(solution.prices) - solution.class_prices[self.columns.driver_class]

    def improves(self, solution: Solution, classes: Ints, schedules: Ints) -> Bools:
        """[schedule]: whether its reduced cost is negative."""
        net = self._net_costs(solution.prices, classes, schedules, self.columns.costs(classes, schedules))
        return net - solution.class_prices[classes] < -self.tolerance

    def usage(self, solution: Solution) -> Floats:
        """[class]: how many of its drivers are in use."""
        classes = self.columns.driver_class[solution.chosen]
        working = np.bincount(classes, solution.weights, self.problem.classes)
        return np.where(self.problem.is_always_used, self.drivers, working).astype(float)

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
        method: Method = Method.INTERIOR,
    ) -> Solution | None:
        """The optimum over the chosen columns, or None if the LP solver found none in time."""
        problem, cover, program = self.problem, self.cover, self._stated()
        box = box or Box(np.zeros(problem.duties), self.penalty)
        program.hold(chosen)
        program.linear.set_costs(self._costs(program, box))
        program.linear.set_right_sides(self._right_sides(driver_counts))
        if (optimum := program.linear.solve(seconds, method)) is None:
            return None
        slacks, weights = program.split(optimum.x, chosen)
        row_prices, class_prices = np.split(optimum.equal_prices, [len(cover.need)])
        on_budgets = self.budget_rows.multipliers(optimum.at_most_prices[COUNT_ROWS:])
        return Solution(
            value=optimum.value + float(box.centre @ (cover.places * (cover.row >= 0))) + problem.past_cost,
            chosen=chosen,
            weights=weights,
            prices=Prices(box.centre + cover.matrix.T @ row_prices, on_budgets),
            row_prices=row_prices,
            class_prices=class_prices,
            artificial=float(slacks.short.sum() + (0 if self.may_overcover else slacks.over.sum())),
            pivots=optimum.pivots,
        )

    def lp_solution(self, solution: Solution | None) -> LpSolution:
        """A solution with no box as later stages see it. Without one, artificial variables cover all."""
        cover, idle = self.cover, self._idle_cost
        if solution is None:
            empty = self.problem.places.open_cost.clip(max=self.penalty) @ cover.places
            value = self.problem.past_cost + float(empty + idle @ self.drivers)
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

    def _stated(self) -> MasterProgram:
        if self._program is None or not self._program.fits(self.cover):
            self._program = MasterProgram(self.columns, self.cover, self.budget_rows)
        return self._program

    def _costs(self, program: MasterProgram, box: Box) -> Floats:
        """(28), less the cover at the prices of the box's centre."""
        places, artificial = self.problem.places, np.full(len(self.cover.need), box.radius)
        slacks = MasterSlacks(
            short=artificial,
            over=0 * artificial if self.may_overcover else artificial,
            open=(places.open_cost - box.centre)[program.open],
            extra=(places.extra_cost + box.centre)[program.extra],
            idle=self._idle_cost,
            miss=np.array([self._forbidden]),
        )
        net = self.columns.cost[program.held] - sum_over(self.columns.schedules[program.held], box.centre)
        return np.concatenate([*slacks, net])

    def _right_sides(self, driver_counts: range | None) -> Floats:
        """The limits on the drivers in use are limits on those who are idle."""
        total = int(self.drivers.sum())
        counts = driver_counts or range(total + 1)
        most_idle = total - counts.start if counts.start > 0 else np.inf
        fewest_idle = total - (counts.stop - 1) if counts.stop <= total else -np.inf
        budgets = np.zeros(len(self.budget_rows))
        return np.concatenate([self.cover.need, self.drivers, [most_idle, -fewest_idle], budgets])
