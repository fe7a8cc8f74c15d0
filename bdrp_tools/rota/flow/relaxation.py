"""Column generation on the flow: its linear program and pricing, in turn."""

import copy

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.problem import Bools, Floats
from bdrp_tools.rota.flow.columns import LineColumns, joined, no_columns, stacked
from bdrp_tools.rota.flow.master import Master
from bdrp_tools.rota.flow.multipliers import Point, sweep
from bdrp_tools.rota.flow.pricing import Pricer
from bdrp_tools.rota.flow.tuning import TUNING

COLUMNS_READ_PER_UNIT_OF_WORK = 10


class Relaxation:
    """The columns so far, their amounts and the rows' prices, for the lines that are not yet `fixed`.

    No array is changed in place, so a shallow copy is a snapshot.
    """

    def __init__(self, master: Master, usual_cost: float) -> None:
        self.master, self.usual_cost, self.rows = master, usual_cost, master.rows
        self.fixed = self.columns = no_columns(master.problem)
        self.amounts, self.lacking = np.zeros(0), self.rows.need
        own_costs = np.zeros(len(self.rows.need))
        own_costs[master.duty_rows] = master.problem.week.choices.cost
        own_costs[master.least_rows] = master.problem.line_cost
        self.duals = own_costs.clip(self.rows.least_price, self.rows.most_price)
        self._stiffness = usual_cost / self.rows.unit**2
        self._stiffness[master.side_rows.start :] *= min(
            1, TUNING.lines_of_full_stiffness / master.lines.start
        )
        self._step_stiffness = self._stiffness
        self._boost, self._last_step = np.ones(len(own_costs)), np.zeros(len(own_costs))

    @property
    def lines_left(self) -> int:
        return self.master.lines.start - len(self.fixed.cost)

    @property
    def value(self) -> float:
        """What the whole flow costs, with what it lacks at its price. It is an estimate, and no bound."""
        line_cost = self.master.problem.line_cost
        lines = (self.fixed.cost + line_cost).sum() + self.amounts @ (self.columns.cost + line_cost)
        return float(lines + self.duals @ self.lacking)

    @property
    def imbalance(self) -> float:
        """By how many lines the rows missed their needs in the last step, beyond what they may."""
        return float(np.abs(self._last_step / self._step_stiffness / self.rows.unit).sum())

    @property
    def is_near_optimum(self) -> bool:
        return len(self.amounts) > 0 and self.imbalance <= TUNING.near_optimum * self.lines_left

    def is_open(self) -> Bools:
        """[choice]: whether another line may take it."""
        master = self.master
        has_room = self.rows.need[master.duty_rows] > 0.5
        return has_room | np.isfinite(master.problem.week.cover.extra_cost)

    def solve(self, pricer: Pricer, stiffness: float, radius: float, most_boost: float) -> None:
        """Steps until the duties' prices have moved by the radius, as the columns know nothing further out.

        A row whose price keeps moving one way gets stiffer, up to `most_boost` times.
        """
        master, start, is_open = self.master, self.duals, self.is_open() & self.master.problem.is_duty
        entries, cost = master.entries(self.columns), self.columns.cost + master.problem.line_cost
        self.amounts, self.lacking = (
            self.amounts.copy(),
            self.rows.need - master.use(self.columns, self.amounts),
        )
        for _ in range(
            max(TUNING.fewest_steps, min(TUNING.most_steps, TUNING.column_steps // max(1, len(cost))))
        ):
            self._step_stiffness = stiffness * self._stiffness * self._boost
            point = Point(self.amounts, self.lacking, self.duals, self._step_stiffness, self.duals.copy())
            read = sweep(self.rows, entries, cost, point, TUNING.sweeps, TUNING.sweeps_per_full_one)
            pricer.work += read // COLUMNS_READ_PER_UNIT_OF_WORK
            step, self.duals = point.duals - self.duals, point.duals
            boost = self._boost * np.where(step * self._last_step > 0, TUNING.boost_rise, TUNING.boost_fade)
            self._boost, self._last_step = boost.clip(1, most_boost), step
            moved = (self.duals - start)[master.duty_rows][is_open]
            if (
                moved @ moved >= len(moved) * (radius * self.usual_cost) ** 2
                or self.imbalance < TUNING.balanced
            ):
                break

    def reduced_costs(self, columns: LineColumns) -> Floats:
        return columns.values(self.master.prices(self.duals)) - self.master.ceilings(self.duals)[columns.kind]

    def price(self, pricer: Pricer, is_wanted: Bools, most_work: int) -> Floats:
        """Adds lines of the wanted choices, and returns for each kind a value that none of those is under."""
        master, margin = self.master, TUNING.margin * self.usual_cost
        ceilings, prices = master.ceilings(self.duals), master.prices(self.duals)
        kinds = np.flatnonzero(self.rows.need[master.most_rows] > 0.5).tolist()
        found = [
            pricer.best_lines(prices, kind, is_wanted, ceilings[kind], margin, most_work // len(kinds))
            for kind in kinds
        ]
        order = np.argsort(
            np.where(self.amounts > 0, -np.inf, self.reduced_costs(self.columns)), kind="stable"
        )
        kept = np.sort(order[: max(TUNING.most_columns, np.count_nonzero(self.amounts))])
        self.columns = joined(self.columns.take(kept), *(each.columns for each in found))
        self.amounts = np.append(self.amounts[kept], np.zeros(len(self.columns.cost) - len(kept)))
        return np.array([each.least for each in found])

    def some_choices(self, each_day: float, rng: Generator) -> Bools:
        """About so many of a day's open choices. Duties at the same times on other days come with them."""
        problem, is_open = self.master.problem, self.is_open()
        share = each_day / np.bincount(problem.day_of, is_open).max()
        return is_open & (~problem.is_duty | (rng.random(len(is_open))[self.master.same_times] < share))

    def with_lines(self, lines: LineColumns, chosen: np.ndarray) -> "Relaxation":
        """These lines are fixed too. `chosen` names the columns that they were taken from, if any."""
        after, master = copy.copy(self), self.master
        after.fixed = stacked(self.fixed, lines)
        after.rows = self.rows._replace(need=self.rows.need - master.use(lines))
        fits = after.is_open()[self.columns.cells].all(axis=1)
        fits &= after.rows.need[master.most_rows][self.columns.kind] > 0.5
        after.columns = self.columns.take(fits)
        after.amounts = (self.amounts - np.bincount(chosen, minlength=len(fits))).clip(0)[fits]
        return after
