"""A roster in the making: the schedules that are fixed, and what they leave to the free drivers."""

import numpy as np

from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Solution
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF


class Remainder:
    def __init__(self, problem: Problem, roster: Ints, is_free: Bools) -> None:
        """The drivers who are not free keep their schedules in the roster [driver, day]."""
        self.problem, self.is_free = problem, is_free.copy()
        self.schedules = np.where(is_free[:, None], OFF, roster).astype(np.int32)
        self._paid = float(problem.schedule_costs(problem.class_of[~is_free], roster[~is_free]).sum())
        self._take_stock()

    @classmethod
    def of_all(cls, problem: Problem, is_free: Bools) -> "Remainder":
        """The others stay idle."""
        return cls(problem, np.full((problem.drivers, problem.days), OFF, np.int32), is_free)

    @property
    def free(self) -> int:
        return int(self.is_free.sum())

    def fits(self, columns: Columns, which: np.ndarray | slice = slice(None)) -> Bools:
        """[column]: whether it is legal, has a free driver, and takes only open duties."""
        has_driver = (self.drivers[columns.driver_class[which]] > 0) & columns.is_legal[which]
        return has_driver & np.append(self.is_open, True)[columns.schedules[which]].all(axis=1)

    def fix_heaviest(self, columns: Columns, solution: Solution, at_least: int) -> int:
        """So many of the solution's columns, or all whole ones, as far as they fit. Returns how many."""
        fixed, weights = 0, solution.weights
        for place in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > NEGLIGIBLE)]:
            if fixed >= at_least and weights[place] < 1 - NEGLIGIBLE:
                break
            if self.fits(columns, solution.chosen[[place]])[0]:
                column = solution.chosen[place]
                driver = np.argmax(self.is_free & (self.problem.class_of == columns.driver_class[column]))
                self.schedules[driver], self.is_free[driver] = columns.schedules[column], False
                self._paid += columns.cost[column]
                self._take_stock()
                fixed += 1
        return fixed

    def _take_stock(self) -> None:
        problem, (need, _, extra_cost) = self.problem, self.problem.places
        left = need - problem.cover(self.schedules)
        self.empty: Ints = left.clip(0)  # [duty]: places
        self.is_open: Bools = (left > 0) | (np.isfinite(extra_cost) & (problem.duty_day >= problem.first_day))
        free = np.bincount(problem.class_of[self.is_free], minlength=problem.classes)
        self.drivers: Ints = free.astype(np.int32)  # [class]: the free ones
        self.cost = self._paid - float(left[left < 0] @ extra_cost[left < 0])  # of what is fixed
