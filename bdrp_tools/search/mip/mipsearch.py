"""The paper's MipSearch (section 5) and its compact model (section 2.1), on HiGHS or SCIP."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from bdrp_tools.errors import InputError, SolverError
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Ints, Problem
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.gap import is_optimal
from bdrp_tools.search.decode import rank_of
from bdrp_tools.search.mip.columns import columns_of, greedy_roster
from bdrp_tools.search.mip.compact import CompactModel, OutOfTime
from bdrp_tools.search.mip.master import IntegerMaster
from bdrp_tools.search.mip.process import solve_apart
from bdrp_tools.search.mip.program import Formulation
from bdrp_tools.search.mip.settings import DEFAULT_SECONDS, MipSettings
from bdrp_tools.search.outcome import conclude


class BestSoFar:
    """The best legal roster so far, and the best proven bound."""

    def __init__(self, problem: Problem, bound: float | None) -> None:
        self.problem, self.bound = problem, bound
        self.schedules: Ints | None = None
        self.uncovered, self.cost = problem.duties + 1, np.inf

    def offer(self, schedules: Ints | None) -> None:
        rank = None if schedules is None else rank_of(self.problem, schedules)
        if rank is not None and rank < (self.uncovered, self.cost):
            self.schedules, (self.uncovered, self.cost) = schedules, rank

    def raise_bound(self, bound: float | None) -> None:
        if bound is not None and (self.bound is None or bound > self.bound):
            self.bound = bound

    def is_optimal(self) -> bool:
        return is_optimal(self.problem.instance, self.cost, self.uncovered, self.bound)

    def record(self, watch: Watch) -> None:
        if self.schedules is None:
            watch.record(bound=self.bound)
        else:
            watch.record(cost=self.cost, uncovered=self.uncovered, bound=self.bound)


def _branch_and_bound(model: Formulation, best: BestSoFar, settings: MipSettings, watch: Watch) -> str:
    """Improves `best`, and returns why it stopped."""
    program = model.program
    if best.schedules is not None:
        program = program._replace(start=model.encode(best.schedules))
    with closing(solve_apart(program, settings, watch.cut_short)) as solver:
        for news in solver:
            watch.iteration = news.nodes
            if news.solution is not None:
                best.offer(model.decode(news.solution))
            best.raise_bound(model.roster_bound(news.bound))
            best.record(watch)
            if best.is_optimal():
                return "optimal"
            if news.ending == "optimal" and not settings.compact:
                return "best of the pots"
            if news.ending:
                return news.ending
    return watch.cut_short() or ""


def _search(columns: Columns, best: BestSoFar, settings: MipSettings, watch: Watch) -> str:
    problem = columns.problem
    if best.is_optimal():
        return "optimal"
    if reason := watch.stop_reason():
        return reason
    if (start := best.schedules) is not None:
        columns.add(problem.class_of, start)
    try:
        model = CompactModel(problem, watch.cut_short) if settings.compact else IntegerMaster(columns)
        return _branch_and_bound(model, best, settings, watch)
    except OutOfTime:
        return watch.cut_short() or ""
    except SolverError as error:
        # Minutes of search are not thrown away because the solver then ran out of memory.
        if best.schedules is start:
            raise
        watch.control.on_message(f"{error}. The best roster until then is kept")
        return "solver failure"


def run_mipsearch(bundle: Bundle, settings: MipSettings, control: Control) -> Bundle:
    """A roster no worse than the one carried in. Only the compact model can raise the bound."""
    if not settings.compact and bundle.pots is None and bundle.roster is None:
        raise InputError("there are no pots to search. Run bdrp-cg first, or give --pots or --compact")
    if settings.time_limit is None and settings.iterations is None:
        settings = replace(settings, time_limit=DEFAULT_SECONDS)
    watch = Watch(settings, control)
    problem = compile_problem(bundle.instance)
    columns = columns_of(problem, bundle.pots)
    best = BestSoFar(problem, bundle.bound)
    best.offer(None if bundle.roster is None else problem.schedules_of(bundle.roster))
    best.offer(greedy_roster(columns))
    best.record(watch)
    stopped_by = _search(columns, best, settings, watch)
    if stopped_by == "infeasible" and settings.compact and best.schedules is None:
        raise InputError("no legal roster keeps every pin. Turn some of the `must` requests into wishes")
    best.record(watch)
    stage = watch.stage("bdrp-mipsearch", stopped_by)
    return conclude(replace(bundle, bound=best.bound), problem, best.schedules, stage)
