"""Prices one class of a problem with patterns."""

from functools import cache
from queue import Empty, SimpleQueue

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import build_choices, of_choices
from bdrp_tools.colgen.pricing.daily.labels import Labels, new_labels
from bdrp_tools.colgen.pricing.daily.limits import LimitTable
from bdrp_tools.colgen.pricing.daily.links import build_links
from bdrp_tools.colgen.pricing.daily.plan import Plan
from bdrp_tools.colgen.pricing.daily.solve import PricingCall
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Priced, Prices
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.instance import smallest_instance
from bdrp_tools.model.pots import OFF


class _Workspace:
    """One thread's memory, which grows to what the classes need."""

    def __init__(self) -> None:
        self._cells = np.zeros(0, np.float32)
        self._labels: Labels | None = None

    def cells(self, plan: Plan) -> np.ndarray:
        size = plan.tuning.tables * plan.subproblem.layout.cells
        if len(self._cells) < size:
            self._cells = np.zeros(size + size // 4, np.float32)
        return self._cells[:size].reshape(plan.tuning.tables, -1)

    def labels(self, plan: Plan) -> Labels:
        tuning, (days, slots) = plan.tuning, plan.subproblem.windows.shape
        width = max(tuning.first_width, tuning.other_width, tuning.rescue_width, *plan.widths)
        _, had_width, had_slots = self._labels.slacks.shape if self._labels else (0, 0, 0)
        if self._labels is None or had_width < width or had_slots < slots:
            most_a_day = np.diff(plan.choices.day_start).max()
            self._labels = new_labels(days, max(width, had_width), max(slots, had_slots), most_a_day)
        return self._labels


class DailyPricer:
    """It keeps every budget itself, and so needs no multipliers from the master."""

    def __init__(self, problem: Problem, tuning: DailyTuning) -> None:
        self.problem, self.tuning = problem, tuning
        self.enforced_budgets = np.ones(len(problem.budget_amount), bool)
        self.choices = build_choices(problem)
        self._links = build_links(problem, self.choices)
        self._limits = LimitTable.of(problem).with_a_duty()
        self._plans: dict[int, Plan] = {}
        self._free: SimpleQueue[_Workspace] = SimpleQueue()

    def price(self, driver_class: int, prices: Prices, request: ColumnRequest) -> Priced:
        problem, duty, count = self.problem, self.choices.duty, request.per_class[driver_class]
        if not problem.has_work or (plan := self._plan(driver_class)).constant == np.inf:
            return Priced(np.inf, *np.zeros((2, 0, problem.days), np.int32))
        unit, seed = problem.cost_unit, request.seed_of(driver_class)
        value, row = plan.costs - of_choices(duty, prices.duty) / unit, of_choices(duty, request.row, -1)
        with plan.lock:
            workspace = self._take_workspace()
            solver = PricingCall(plan, value, workspace.cells(plan), workspace.labels(plan))
            solver.solve()
            paths = solver.paths(count, row, request.repeat_penalty / unit, seed)
            work = solver.fills * plan.subproblem.layout.work / self.tuning.work_a_second
            self._free.put(workspace)
            self._learn_from(solver)
        schedules = np.full((len(paths), problem.days), OFF, np.int32)
        schedules[:, problem.first_day :] = duty[paths]
        return Priced(plan.constant + unit * solver.bound, schedules[:1], schedules[:count], work)

    def _learn_from(self, solver: PricingCall) -> None:
        """A count joins the states if its multiplier left a gap, or took longer than they would."""
        plan, cheap = solver.plan, self.tuning.cheap_work
        if not solver.is_proven:
            plan.count_one_more(plan.work)
        elif solver.fills > 1 and plan.subproblem.layout.work < cheap:
            plan.count_one_more(cheap)

    def _take_workspace(self) -> _Workspace:
        try:
            return self._free.get_nowait()
        except Empty:
            return _Workspace()

    def _plan(self, driver_class: int) -> Plan:
        if driver_class not in self._plans:
            links = self._links[driver_class]
            self._plans[driver_class] = Plan(
                self.problem, self.choices, links, self._limits, driver_class, self.tuning
            )
        return self._plans[driver_class]


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    problem = compile_problem(smallest_instance())
    request = ColumnRequest(np.ones(1, np.int32), np.zeros(1, np.int32), 1.0, 0)
    DailyPricer(problem, DailyTuning()).price(0, Prices.zero(problem), request)
