"""The paper's MipSearch (section 5) and its compact model (section 2.1), on HiGHS or SCIP."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.mending import drop_until_legal
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rank import rank_of
from bdrp_tools.model.compiled.relaxing import relaxed
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.mip.columns import columns_of, first_columns, greedy_roster
from bdrp_tools.search.mip.compact import MAX_COEFFICIENTS, CompactModel, OutOfTime, TooLarge
from bdrp_tools.search.mip.master import IntegerMaster
from bdrp_tools.search.mip.process import solve_in_child
from bdrp_tools.search.mip.program import Formulation, Program, Report
from bdrp_tools.search.mip.settings import DEFAULT_SECONDS, MipSettings
from bdrp_tools.search.outcome import conclude
from bdrp_tools.support.errors import InputError, SolverError


def _offer(best: Incumbent, problem: Problem, schedules: Ints | None) -> None:
    if schedules is not None:
        best.offer(rank_of(problem, schedules), schedules)


def carried_in(bundle: Bundle, problem: Problem) -> Incumbent:
    best = Incumbent(bundle.instance, bundle.bound)
    _offer(best, problem, None if bundle.roster is None else problem.schedules_of(bundle.roster))
    return best


def branch_and_bound(
    problem: Problem,
    model: Formulation,
    best: Incumbent,
    watch: Watch,
    solve: Callable[[Program], Generator[Report, None, None]],
) -> Stop:
    """Improves `best`, and returns why it stopped. The model may be of a relaxation of the problem."""
    program, models_best = model.program, best.rank
    if best.schedules is not None:
        program = program._replace(start=model.encode(best.schedules))
    with closing(solve(program)) as solver:
        for report in solver:
            watch.iteration = report.nodes
            if report.solution is not None:
                schedules = model.decode(report.solution)
                models_best = min(models_best, rank_of(model.problem, schedules))
                _offer(best, problem, drop_until_legal(problem, schedules))
            best.raise_bound(model.roster_bound(report.bound))
            best.record(watch)
            if best.is_optimal:
                return Stop.OPTIMAL
            if report.ending == Stop.OPTIMAL and isinstance(model, IntegerMaster):
                return Stop.BEST_OF_THE_POTS
            if report.ending == Stop.OPTIMAL and models_best < best.rank:
                return Stop.CONVERGED
            if report.ending:
                return Stop(report.ending)
    return watch.cut_short() or Stop.INTERRUPT  # the caller may have cleared its interrupt


def _compact_model(problem: Problem, best: Incumbent, watch: Watch) -> CompactModel:
    try:
        return CompactModel(
            relaxed(problem),
            watch.cut_short,
            covers_all=not best.rank.uncovered,
            most_coefficients=MAX_COEFFICIENTS,
        )
    except TooLarge:
        raise InputError(
            f"the compact model of {problem.instance.name} has over {MAX_COEFFICIENTS:,} coefficients, "
            "which is too many to solve. Use bdrp-cg | bdrp-ga"
        ) from None


def _search(columns: Columns, best: Incumbent, settings: MipSettings, watch: Watch) -> Stop:
    problem = columns.problem
    if best.is_optimal:
        return Stop.OPTIMAL
    if reason := watch.stop_reason():
        return reason
    if (start := best.schedules) is not None:
        columns.add(problem.class_of, start)
    if not settings.compact and len(np.unique(columns.driver_class)) < problem.classes:
        return Stop.INFEASIBLE
    try:
        model = _compact_model(problem, best, watch) if settings.compact else IntegerMaster(columns)
        solve = partial(solve_in_child, settings=settings, cut_short=watch.cut_short)
        return branch_and_bound(problem, model, best, watch, solve)
    except OutOfTime as stopped:
        return stopped.reason
    except SolverError as error:
        # Minutes of search are not thrown away because the solver then ran out of memory.
        if best.schedules is start:
            raise
        watch.control.on_message(f"{error}. The best roster until then is kept")
        return Stop.SOLVER_FAILURE


def require_a_roster(problem: Problem, best: Incumbent, stopped_by: Stop) -> None:
    """Fails if the compact model has none. The cause is a pin, or a rule that an idle driver breaks."""
    if stopped_by != Stop.INFEASIBLE or best.schedules is not None:
        return
    instance = problem.instance
    unpinned = replace(
        instance, requests=tuple(wish for wish in instance.requests if wish.weight is not None)
    )
    idle = problem.roster_of(np.full((problem.drivers, problem.days), OFF, np.int32))
    rules = dict.fromkeys(violation.rule for violation in judge(unpinned, idle).violations)
    if not rules:
        raise InputError("no legal roster keeps every pin. Turn some of the `must` requests into wishes")
    raise SolverError(
        f"it is proven that no legal roster exists. The rules that ask for work are: {', '.join(rules)}."
        " Give them a `weight`, which makes them soft"
    )


def concluded(bundle: Bundle, problem: Problem, best: Incumbent, watch: Watch, stopped_by: Stop) -> Bundle:
    best.record(watch)
    stage = watch.stage("bdrp-mipsearch", stopped_by)
    return conclude(replace(bundle, bound=best.bound), problem, best.schedules, stage)


def run_mipsearch(bundle: Bundle, settings: MipSettings, control: Control) -> Bundle:
    """A roster no worse than the one carried in. Only the compact model can raise the bound."""
    if not settings.compact and bundle.pots is None and bundle.roster is None:
        raise InputError("there are no pots to search. Run bdrp-cg first, or give --pots or --compact")
    if not settings.has_limit:
        settings = replace(settings, time_limit=DEFAULT_SECONDS)
    watch = Watch(settings, control)
    problem = compile_problem(bundle.instance)
    columns = columns_of(problem, bundle.pots)
    best = carried_in(bundle, problem)
    for choice in columns, first_columns(columns):
        _offer(best, problem, greedy_roster(choice))
    best.record(watch)
    stopped_by = _search(columns, best, settings, watch)
    if settings.compact:
        require_a_roster(problem, best, stopped_by)
    return concluded(bundle, problem, best, watch, stopped_by)
