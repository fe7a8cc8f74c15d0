"""A linear program whose columns are drivers' work days, and their generation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.linear import LinearProgram, Method
from bdrp_tools.colgen.master.scale import forbidden, penalty
from bdrp_tools.colgen.work_days.context import WorkDayContext
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints

ROUNDING = 1e-6  # of a weight, and of a cost in the LP's unit


class WorkDays(NamedTuple):
    """Some columns."""

    driver_class: Ints  # [column]
    works: Bools  # [column, day]

    def take(self, which: np.ndarray | list[int]) -> "WorkDays":
        return WorkDays(self.driver_class[which], self.works[which])

    @classmethod
    def joined(cls, parts: Sequence["WorkDays"]) -> "WorkDays":
        return cls(np.concatenate([it.driver_class for it in parts]), np.vstack([it.works for it in parts]))


class DayCosts(NamedTuple):
    """What a driver in use costs. Infinity forbids."""

    work: Floats  # [class, day]
    off: Floats  # [class, day]
    use: Floats  # [class]
    spare: Floats  # [class, days that they could work more]; the last stands for any more too


class Extension(NamedTuple):
    """Further rows, with variables of their own."""

    cost: Floats  # [variable]
    variables: sp.sparray  # [row, variable]
    drivers: sp.sparray  # [row, (class, day + 1)]: what a work day adds, and last what being in use does
    right: Floats  # [row]
    equalities: int  # the first rows. The others are upper limits


class WorkDayMaster:
    """Its rows are each class's drivers, those in use, each day's demands, and then the extension's."""

    def __init__(self, context: WorkDayContext, costs: DayCosts, extension: Extension) -> None:
        problem = context.problem
        self.context, self.costs, self.demands = context, costs, context.demands
        classes, need, big = problem.classes, self.demands.need, penalty(problem)
        self._count_row, self._own_rows = classes, classes + 1 + len(need)
        self._drivers = sp.vstack([*self._own_coefficients(), extension.drivers], "csr")
        self._unfixed = np.concatenate([problem.class_size, [0], need, extension.right])
        self._right = self._unfixed.copy()

        # Its own variables are the idle drivers, the two misses of the count, and each demand's two.
        each, idle = sp.eye_array(len(need)), problem.idle_cost.clip(max=forbidden(problem))
        blocks = sp.eye_array(classes), np.array([[1, -1]]), sp.hstack([each, -each]), extension.variables
        misses = np.concatenate([[0, 0], np.full(len(need), big), big * self.demands.is_whole_day])
        self._cost = np.concatenate([idle, misses, extension.cost])
        self._misses, self._first_column = slice(classes, classes + len(misses)), len(self._cost)
        matrix, edge = sp.block_diag(blocks, "csr"), self._own_rows + extension.equalities
        rows = (matrix[:edge], self._right[:edge]), (matrix[edge:], self._right[edge:])
        self._program = LinearProgram(self._cost, *rows, problem.cost_unit)

        self.columns = WorkDays(np.zeros(0, np.int32), np.zeros((0, problem.days), bool))
        self.value, self.weights = np.inf, np.zeros(0)  # of the last solution
        self.is_met = False  # whether that meets every demand
        self._duals = np.zeros(len(self._right))

    @property
    def drivers_left(self) -> Floats:
        """[class]: those who are not fixed."""
        return self._right[: self._count_row]

    @property
    def demand_prices(self) -> Floats:
        return self._duals[self._count_row + 1 : self._own_rows]

    @property
    def extension_prices(self) -> Floats:
        return self._duals[self._own_rows :]

    def require(self, drivers: int) -> None:
        """From now on, just so many are in use, and none is fixed."""
        self._right = self._unfixed.copy()
        self._right[self._count_row] = drivers
        self._cost[self._misses][:2] = forbidden(self.context.problem)

    def fix(self, columns: WorkDays) -> None:
        """A driver takes each. The value and the weights are then those of the others."""
        self._right -= self._coefficients(columns).sum(axis=1)

    def charge_spare_days(self, cost: Floats) -> None:
        self.costs = self.costs._replace(spare=cost)
        self._cost[self._first_column :] = self.cost_of(self.columns)

    def value_of(self, plan: WorkDays) -> float:
        """With just these drivers, who are then fixed. Infinite if work or time ran out."""
        self.require(len(plan.works))
        self.fix(plan)
        return self.value + self.cost_of(plan).sum() if self._solve() else np.inf

    def cost_of(self, columns: WorkDays) -> Floats:
        (work, off, use, spare), (classes, works) = self.costs, columns
        spare_days = self.spare_days(columns).clip(max=spare.shape[1] - 1)
        by_day = np.where(works, work[classes], off[classes])
        return use[classes] + by_day.sum(axis=1) + spare[classes, spare_days]

    def spare_days(self, columns: WorkDays) -> Ints:
        return (self.context.capacity.most_days[columns.driver_class] - columns.works.sum(axis=1)).clip(0)

    def add(self, columns: WorkDays) -> None:
        new = columns.take(np.unique(np.column_stack(columns), axis=0, return_index=True)[1])
        self._program.add_variables(self._coefficients(new))
        self._cost = np.append(self._cost, self.cost_of(new))
        self.columns = WorkDays.joined([self.columns, new])

    def converge(self, rounds: int) -> bool:
        """False if work or time ran out before any solution."""
        is_solved = self._solve()
        for _ in range(rounds if is_solved else 0):
            if not len((found := self._price()).works):
                break
            self._thin_out()
            self.add(found)
            if not self._solve():
                self.weights = np.pad(self.weights, (0, len(self.columns.works) - len(self.weights)))
                break
        return is_solved

    def _solve(self) -> bool:
        self._program.set_costs(self._cost)
        self._program.set_right_sides(self._right.copy())
        seconds = self.context.seconds_left
        if not seconds or (optimum := self._program.solve(seconds, Method.SIMPLEX)) is None:
            return False
        self.context.count_solve(self._program.entries, optimum.pivots)
        self.value, self.weights = optimum.value, optimum.x[self._first_column :]
        self.is_met = bool(optimum.x[self._misses] @ (self._cost[self._misses] > 0) < ROUNDING)
        self._duals = np.append(optimum.equal_prices, optimum.at_most_prices)
        return True

    def _gains(self, classes: Ints) -> Floats:
        """[case, day + 1]: what the rows pay for a work day, and last for being in use."""
        return (self._drivers.T @ self._duals).reshape(self.context.problem.classes, -1)[classes]

    def _reduced_costs(self, columns: WorkDays) -> Floats:
        gains = self._gains(columns.driver_class)
        return self.cost_of(columns) - (gains[:, :-1] * columns.works).sum(axis=1) - gains[:, -1]

    def _price(self) -> WorkDays:
        """Columns that improve the solution."""
        context, costs, left = self.context, self.costs, np.flatnonzero(self.drivers_left > 0)
        problem, tuning = context.problem, context.tuning
        classes = np.tile(left, -(-tuning.least_columns // max(1, len(left)))).astype(np.int32)
        net, tolerance = costs.work[classes] - self._gains(classes)[:, :-1], ROUNDING * problem.cost_unit
        # Many choices tie, and like drivers should not all make the same one.
        spread = np.where(np.isfinite(net), net, 0).std(axis=1) * (np.arange(len(classes)) >= len(left))
        net += (tuning.shake * spread[:, None] + tolerance) * context.rng.normal(size=net.shape)
        least, works = context.graph.cheapest(classes, net, costs.off[classes], costs.spare[classes])
        context.count_pricing(len(classes))
        found = WorkDays(classes, works).take(np.isfinite(least))
        return found.take(self._reduced_costs(found) < -problem.days * tolerance)

    def _thin_out(self) -> None:
        """Drops the least promising columns, as each pivot reads them all."""
        most = self.context.tuning.columns_per_row * self._own_rows
        reduced = self._reduced_costs(self.columns)
        worst = np.sort(np.argsort(reduced, kind="stable")[most:])
        worst = worst[reduced[worst] > ROUNDING * self.context.problem.cost_unit]
        stays = np.ones(len(reduced), bool)
        stays[worst] = ~self._program.retire(self._first_column + worst)
        self._cost = self._cost[np.pad(stays, (self._first_column, 0), constant_values=True)]
        self.columns, self.weights = self.columns.take(stays), self.weights[stays]

    def _own_coefficients(self) -> tuple[sp.sparray, ...]:
        problem, demands = self.context.problem, self.demands
        width = problem.days + 1
        in_use = sp.kron(sp.eye_array(problem.classes), sp.eye_array(1, width, k=problem.days), format="csr")
        able, demand = np.nonzero(demands.is_able)
        entries = np.ones(len(able)), (demand, able * width + demands.day[demand])
        supply = sp.csr_array(entries, (len(demands.day), problem.classes * width))
        return in_use, sp.csr_array(in_use.sum(axis=0)[None]), supply

    def _coefficients(self, columns: WorkDays) -> sp.csc_array:
        classes, works = columns
        column, day = np.nonzero(np.pad(works, ((0, 0), (0, 1)), constant_values=True))
        place, shape = classes[column] * (works.shape[1] + 1) + day, (self._drivers.shape[1], len(classes))
        return sp.csc_array(self._drivers @ sp.csc_array((np.ones(len(day)), (place, column)), shape))
