"""Prices one class: fills the weeks' tables, joins them into a bound, and searches for legal schedules."""

from functools import cache
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.interface import ColumnRequest, Priced, Prices
from bdrp_tools.colgen.pricing.weekly.beam import Beam, BeamGuide, beam_search, build_budgets, new_beam
from bdrp_tools.colgen.pricing.weekly.layout import WEEK, build_layout, enforced_budgets
from bdrp_tools.colgen.pricing.weekly.paths import find_hulls
from bdrp_tools.colgen.pricing.weekly.period import PeriodBounds, join_weeks, new_period_bounds
from bdrp_tools.colgen.pricing.weekly.tuning import PricingTuning
from bdrp_tools.colgen.pricing.weekly.weeks import (
    IMPOSSIBLE,
    TARGET_FIELDS,
    Tables,
    WeekSubproblem,
    backtrack,
    fill_tables,
    new_tables,
    table_shape,
)
from bdrp_tools.model.compiled.capacity import build_capacity
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.instance import smallest_instance
from bdrp_tools.model.pots import OFF

EXACT_BITS = 24  # of a 32-bit float


class _WeekWorkspace(NamedTuple):
    """One thread's memory, used for one class after another."""

    tables: Tables
    period: PeriodBounds
    beam: Beam


class WeeklyPricer:
    def __init__(self, problem: Problem, levels: int, tuning: PricingTuning) -> None:
        """The tables tell `levels` finishes apart in a day, or as many as fit in memory."""
        self.problem, self.tuning = problem, tuning
        self.capacity, self.budgets = build_capacity(problem), build_budgets(problem)
        self.enforced_budgets = enforced_budgets(problem)
        self.layout = build_layout(problem, self.capacity, levels)
        while levels > 1 and np.prod(table_shape(self.layout, self.capacity)) > tuning.most_table_floats:
            levels //= 2
            self.layout = build_layout(problem, self.capacity, levels)
        self._free: SimpleQueue[_WeekWorkspace] = SimpleQueue()

    def price(self, driver_class: int, prices: Prices, request: ColumnRequest) -> Priced:
        workspace = self._take_workspace()
        priced = self._price_in(workspace, driver_class, prices, request)
        self._free.put(workspace)
        return priced

    def _take_workspace(self) -> _WeekWorkspace:
        try:
            return self._free.get_nowait()
        except Empty:
            return _WeekWorkspace(
                new_tables(self.layout, self.capacity),
                new_period_bounds(self.layout, self.capacity, self.tuning),
                new_beam(self.layout, self.budgets, self.tuning.beam_width),
            )

    def _price_in(
        self, workspace: _WeekWorkspace, driver_class: int, prices: Prices, request: ColumnRequest
    ) -> Priced:
        (tables, period, beam), unit = workspace, self.problem.cost_unit
        subproblem = WeekSubproblem(self.layout, self.capacity, tables, driver_class)
        constant, grid = self._set_objective(tables, driver_class, prices)
        targets = np.zeros((len(self.layout.marked_day), TARGET_FIELDS), np.int32)
        schedules = np.full((1 + request.per_class[driver_class], self.problem.days), OFF, np.int32)
        fill_tables(subproblem)
        find_hulls(subproblem, period.paths)
        lower_bound = constant + unit * join_weeks(subproblem, period, grid, targets)
        if lower_bound == np.inf:
            return Priced(lower_bound, schedules[:0], schedules[:0])
        backtrack(subproblem, targets, schedules[0])
        guide = BeamGuide(
            targets, request.row, float(request.repeat_penalty / unit), request.seed_of(driver_class)
        )
        found = beam_search(subproblem, self.budgets, beam, guide, schedules[1:])
        return Priced(lower_bound, schedules[:1], schedules[1 : 1 + found])

    def _set_objective(self, tables: Tables, driver_class: int, prices: Prices) -> tuple[float, float]:
        """Writes the objective (15) into the tables, in the cost unit. Returns its constant and its grid."""
        problem, multipliers = self.problem, prices.budget[driver_class]
        value, constant = problem.duty_cost[driver_class] - prices.duty, float(problem.use_cost[driver_class])
        for budget in np.flatnonzero(multipliers):
            is_counted = problem.budget_days[budget][problem.duty_day]
            value += multipliers[budget] * (problem.amounts[problem.budget_amount[budget]] * is_counted)
            constant -= multipliers[budget] * problem.caps[driver_class, budget]
        # Rounded down to a grid on which a week's sums are exact, the tables prove what they say.
        both = np.concatenate([value, problem.off_cost[driver_class]]) / problem.cost_unit
        largest = np.abs(both[np.isfinite(both)]).max(initial=1e-9)
        grid = 2.0 ** (np.ceil(np.log2((WEEK + 1) * largest)) - EXACT_BITS)
        both = np.minimum(np.floor(both / grid) * grid, IMPOSSIBLE)
        tables.value[:], tables.off_value[:] = both[: problem.duties], both[problem.duties :]
        return constant, float(grid)


@cache
def warm_up() -> None:
    problem = compile_problem(smallest_instance())
    request = ColumnRequest(np.ones(1, np.int32), np.zeros(1, np.int32), 1.0, 0)
    WeeklyPricer(problem, 1, PricingTuning()).price(0, Prices.zero(problem), request)
