"""Prices one class of a problem with patterns."""

from dataclasses import replace
from functools import cache
from queue import Empty, SimpleQueue

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import build_choices, of_choices
from bdrp_tools.colgen.pricing.daily.labels import Labels, new_labels
from bdrp_tools.colgen.pricing.daily.links import Links, build_links, succession_key
from bdrp_tools.colgen.pricing.daily.plan import Plan
from bdrp_tools.colgen.pricing.daily.solve import Effort, Result, Wanted, solve
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem, Table
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Priced, Prices
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Floats, Problem
from bdrp_tools.model.instance import smallest_instance
from bdrp_tools.model.pots import OFF


class _Workspace:
    """One thread's memory, which grows to what the classes need."""

    def __init__(self) -> None:
        self._cells = np.zeros(0, np.float32)
        self._labels: Labels | None = None

    def table(self, subproblem: Subproblem, value: Floats) -> Table:
        if len(self._cells) < subproblem.layout.cells:
            self._cells = np.zeros(subproblem.layout.cells, np.float32)
        charge = np.empty((len(subproblem.choices.eve_amounts), len(value)))
        offered, rank = np.empty((2, len(value) + 1), np.int32)
        return Table(self._cells, value, charge, offered, rank, np.empty(len(subproblem.links.records), bool))

    def labels(self, subproblem: Subproblem, width: int) -> Labels:
        (days, slots), day_start = subproblem.ledger.shape, subproblem.choices.day_start
        if self._labels is None or self._labels.rooms.shape[2] < slots:
            self._labels = new_labels(days, width, slots, day_start[-1], np.diff(day_start).max())
        return self._labels


class DailyPricer:
    """It keeps every budget itself, and so needs no multipliers from the master."""

    def __init__(self, problem: Problem, tuning: DailyTuning, *, is_tightest: bool = False) -> None:
        self.problem, self.tuning, self._is_tightest = problem, tuning, is_tightest
        self.enforced_budgets = np.ones(len(problem.budget_amount), bool)
        self.choices = build_choices(problem)
        width = tuning.round_labels / max(1, problem.classes * len(self.choices.duty))
        self.width = int(np.clip(width, tuning.least_width, tuning.most_width))
        self._links: dict[tuple[object, ...], Links] = {}
        self._plans: dict[int, Plan] = {}
        self._free: SimpleQueue[_Workspace] = SimpleQueue()
        self._has_left_a_gap = False

    def tighter(self) -> "DailyPricer | None":
        if self._is_tightest or not self._has_left_a_gap:
            return None
        tuning, factor = self.tuning, self.tuning.tighter_factor
        more = replace(
            tuning, round_work=factor * tuning.round_work, round_labels=factor * tuning.round_labels
        )
        return DailyPricer(self.problem, more, is_tightest=True)

    def price(self, driver_class: int, prices: Prices, request: ColumnRequest) -> Priced:
        problem, duty, count = self.problem, self.choices.duty, request.per_class[driver_class]
        if not problem.has_work or (plan := self._plan(driver_class)).constant == np.inf:
            return Priced(np.inf, *np.zeros((2, 0, problem.days), np.int32))
        wanted = Wanted(
            paths=np.zeros((max(1, count), problem.days - problem.first_day), np.int32),
            row=of_choices(duty, request.row, -1).astype(np.int32),
            row_uses=np.zeros(request.row.max() + 2, np.int32),
            repeat_penalty=float(request.repeat_penalty / problem.cost_unit),
            seed=int(request.seed + 7919 * driver_class),
        )
        result = self._solve(plan, plan.costs - of_choices(duty, prices.duty) / problem.cost_unit, wanted)
        if not result.is_proven:
            self._has_left_a_gap = True
            plan.count_one_more()
        schedules = np.full((result.paths, problem.days), OFF, np.int32)
        schedules[:, problem.first_day :] = duty[wanted.paths[: result.paths]]
        return Priced(plan.constant + problem.cost_unit * result.bound, schedules[:1], schedules[:count])

    def _plan(self, driver_class: int) -> Plan:
        if driver_class not in self._plans:
            problem, key = self.problem, succession_key(self.problem, driver_class)
            if key not in self._links:
                self._links[key] = build_links(problem, self.choices, driver_class)
            self._plans[driver_class] = Plan(
                problem, self.choices, self._links[key], driver_class, self.tuning
            )
        return self._plans[driver_class]

    def _solve(self, plan: Plan, value: Floats, wanted: Wanted) -> Result:
        tuning, subproblem = self.tuning, plan.subproblem
        fills = min(max(1, int(plan.work / max(1, subproblem.layout.work))), tuning.most_fills)
        first_width, other_width = min(tuning.first_width, self.width), min(tuning.other_width, self.width)
        effort = Effort(fills, tuning.rescue_fills, first_width, tuning.growth, self.width, other_width)
        try:
            workspace = self._free.get_nowait()
        except Empty:
            workspace = _Workspace()
        table, labels = workspace.table(subproblem, value), workspace.labels(subproblem, self.width)
        result = solve(subproblem, table, labels, effort, wanted)
        self._free.put(workspace)
        return result


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    problem = compile_problem(smallest_instance())
    request = ColumnRequest(np.ones(1, np.int32), np.zeros(1, np.int32), 1.0, 0)
    DailyPricer(problem, DailyTuning()).price(0, Prices.zero(problem), request)
