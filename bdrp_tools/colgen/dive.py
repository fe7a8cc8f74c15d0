"""A dive: the master's heaviest column is fixed, and columns are generated again for what is left."""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.master.cover import dated_cover
from bdrp_tools.colgen.master.restricted import Master, Solution
from bdrp_tools.colgen.master.scale import penalty
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Pricer, Prices, price_classes, stacked
from bdrp_tools.colgen.tuning import DiveTuning
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.merging import class_pots
from bdrp_tools.model.compiled.problem import Bools, Ints, Problem
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF, LpSolution


def empty_places(problem: Problem, schedules: Ints) -> Ints:
    """[duty]"""
    held = np.bincount(schedules[schedules != OFF], minlength=problem.duties)
    return (problem.places.need - held).clip(0).astype(np.int32)


class Dive:
    """The schedules fixed so far, and the drivers who are still free. It begins with all of them free."""

    def __init__(self, columns: Columns, pricer: Pricer, tuning: DiveTuning, made_in: int) -> None:
        """What it generates joins `columns`, marked with the round `made_in`."""
        self.problem = problem = columns.problem
        self.columns, self.pricer, self.tuning, self.made_in = columns, pricer, tuning, made_in
        self.fixed = np.full((problem.drivers, problem.days), OFF, np.int32)
        self.is_free = np.ones(problem.drivers, bool)
        self._prices = np.zeros(problem.duties)  # each duty's last while it was open

    def fix(self, drivers: int | Bools, schedules: Ints) -> None:
        self.fixed[drivers], self.is_free[drivers] = schedules, False

    def run(self, watch: Watch, bound: float | None) -> None:
        """Until nothing is left to do, or the watch says so. `bound` is only for the record."""
        first_fixing, period = (
            watch.iteration + self.tuning.first_rounds + 1,
            self.tuning.rounds_per_fixing + 1,
        )
        while not watch.stop_reason():
            watch.iteration += 1
            late = watch.iteration - first_fixing
            if not self._round(watch, fixes=late >= 0 and late % period == 0):
                break
            watch.record(bound=bound)

    def lp_solution(self) -> LpSolution:
        """The fixed schedules, each with a weight of one."""
        problem, in_use = self.problem, (self.fixed != OFF).any(axis=1)
        fixed = class_pots(problem, problem.class_of[in_use], self.fixed[in_use], self.made_in)
        empty = problem.places.open_cost.clip(max=penalty(problem)) @ empty_places(problem, self.fixed)
        value = problem.past_cost + float(fixed.cost.sum() + empty)
        row, duals = dated_cover(problem).row, self._prices[problem.first_duty :]
        return LpSolution(value, fixed, np.ones(len(fixed)), row, duals, np.zeros(problem.classes))

    def _round(self, watch: Watch, *, fixes: bool) -> bool:
        """Solves the master, then prices or fixes. Returns whether anything is left to do."""
        problem, columns, empty = self.problem, self.columns, empty_places(self.problem, self.fixed)
        is_open = (empty > 0) | np.isfinite(problem.places.extra_cost)
        is_open[: problem.first_duty] = False
        drivers = np.bincount(problem.class_of[self.is_free], minlength=problem.classes).astype(np.int32)
        if not is_open.any() or not drivers.any():
            return False
        master = Master(columns, replace(dated_cover(problem, is_open), places=empty), drivers)
        is_disjoint = np.append(is_open, True)[columns.schedules].all(axis=1)
        fitting = np.flatnonzero(is_disjoint & (drivers[columns.driver_class] > 0))
        if (solution := master.solve(fitting, watch.seconds_left)) is None:
            return False
        self._prices[is_open] = solution.prices.duty[is_open]
        if fixes and len(fitting):
            heaviest = fitting[solution.weights.argmax()]
            of_its_class = problem.class_of == columns.driver_class[heaviest]
            self.fix(int(np.argmax(self.is_free & of_its_class)), columns.schedules[heaviest])
            return True
        return bool(self._price(master, solution, watch) or len(fitting))

    def _price(self, master: Master, solution: Solution, watch: Watch) -> int:
        """Adds schedules of the free drivers over the open duties. Returns how many were new."""
        row, settings = master.cover.row, watch.settings
        prices = Prices(np.where(row >= 0, solution.prices.duty, -np.inf), solution.prices.budget)
        count = np.full(self.problem.classes, self.tuning.columns_per_class, np.int32)
        repeat_penalty = float(np.abs(solution.row_prices).mean()) / 10
        request = ColumnRequest(count, row, repeat_penalty, (settings.seed + watch.iteration) % 2**62)
        classes = np.flatnonzero(master.drivers).tolist()
        results = price_classes(
            self.pricer, classes, prices, request, threads=settings.threads, give_up=watch.cut_short
        )
        if results is None:
            return 0
        return self.columns.add(*stacked(classes, [result.legal for result in results]), self.made_in)
