"""The compact model as a proof: SCIP branches until no better roster is left."""

import math
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.relaxing import relaxed
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.stopping import Criterion, Stop
from bdrp_tools.search.mip.compact import CompactModel, TooLarge
from bdrp_tools.search.mip.mipsearch import branch_and_bound, carried_in, concluded, require_a_roster
from bdrp_tools.search.mip.process import POLL_SECONDS
from bdrp_tools.search.mip.program import Program, Report
from bdrp_tools.search.mip.settings import MipSettings
from bdrp_tools.search.mip.solvers import Reporter, SolverOptions, solve_with_scip
from bdrp_tools.search.mip.tuning import PROOF
from bdrp_tools.support.errors import InputError, SolverError


def _small_relaxation(problem: Problem) -> Problem | None:
    """One whose compact model has few enough variables to try for a proof. With the rests, if they fit."""
    for takes_rests in (True, False)[: 1 + problem.has_rests]:
        with suppress(TooLarge):
            model = CompactModel(
                relaxed(problem, takes_rests=takes_rests), most_coefficients=PROOF.most_coefficients
            )
            if model.width <= PROOF.most_variables:
                return model.problem
    return None


def is_small(instance: Instance) -> bool:
    return PROOF.may_suit(instance) and _small_relaxation(compile_problem(instance)) is not None


def _seek_a_proof(model: Any, program: Program, work: float, has_patterns: bool, is_over: Event) -> None:
    """Branching ends sooner than cuts do, and from a good start sooner than heuristics."""
    from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING

    model.setHeuristics(SCIP_PARAMSETTING.OFF if len(program.start) else SCIP_PARAMSETTING.FAST)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setParams(
        {"presolving/maxrestarts": 0, "separating/maxroundsroot": PROOF.cut_rounds, "separating/maxrounds": 0}
    )
    if has_patterns:  # the automaton's flow makes strong branching far too slow
        model.setParam("branching/pscost/priority", model.getParam("branching/relpscost/priority") + 1)

    def stop_when_spent(*_: object) -> None:
        iterations = model.getNLPIterations() + model.getNStrongbranchLPIterations()
        iterations += PROOF.iterations_per_node * model.getNTotalNodes()
        done, cost, bound = iterations * program.matrix.nnz, model.getPrimalbound(), model.getDualbound()
        is_far_off = model.getNSols() and cost - bound > PROOF.narrow_gap * (bound + program.offset)
        is_spreading = math.isfinite(work) and model.getNLeaves() > PROOF.open_nodes
        if is_over.is_set() or done > work or is_spreading or (is_far_off and done > PROOF.trial_work):
            model.interruptSolve()

    model.attachEventHandlerCallback(stop_when_spent, [SCIP_EVENTTYPE.NODESOLVED], "spent")


def _solve_here(
    program: Program, seed: int, work: float, has_patterns: bool, cut_short: Criterion
) -> Generator[Report, None, None]:
    """In a thread, as a child process would take longer to start than most proofs do. Nodes are short."""
    reports: SimpleQueue[Report] = SimpleQueue()
    is_over = Event()
    adjust = partial(_seek_a_proof, program=program, work=work, has_patterns=has_patterns, is_over=is_over)
    with ThreadPoolExecutor(1) as thread:
        scip = thread.submit(solve_with_scip, program, SolverOptions.of(seed), Reporter(reports.put), adjust)
        try:
            while not ((scip.done() or cut_short()) and reports.empty()):
                with suppress(Empty):
                    yield reports.get(timeout=POLL_SECONDS)
        finally:
            is_over.set()
    if error := scip.exception():
        raise SolverError(f"scip failed: {error}")


def _branch(problem: Problem, model: CompactModel, best: Incumbent, watch: Watch) -> Stop:
    """Without a time limit it stops on work, so a seed repeats."""
    seed, work = watch.settings.seed, math.inf if watch.settings.has_limit else PROOF.work
    solve = partial(
        _solve_here, seed=seed, work=work, has_patterns=problem.has_patterns, cut_short=watch.cut_short
    )
    try:
        return branch_and_bound(problem, model, best, watch, solve)
    except SolverError as error:
        watch.control.on_message(f"{error}. The search goes without a proof by the compact model")
        return Stop.SOLVER_FAILURE


def proven_optimum(bundle: Bundle, limits: SolverSettings, control: Control) -> Bundle | None:
    """A full roster that the compact model finds and proves by itself, or its best at an interrupt.

    Its progress is not reported, as the search that follows a failure starts afresh.
    """
    problem = compile_problem(bundle.instance)
    if (small := _small_relaxation(problem)) is None:
        return None
    settings = MipSettings(solver="scip", compact=True, **asdict(limits))
    watch, best = Watch(settings, replace(control, on_progress=lambda _: None)), carried_in(bundle, problem)
    stopped_by = _branch(problem, CompactModel(small, covers_all=True), best, watch)
    if not (best.is_optimal or (stopped_by == Stop.INTERRUPT and best.schedules is not None)):
        return None
    watch.control = control
    return concluded(bundle, problem, best, watch, Stop.OPTIMAL if best.is_optimal else stopped_by)


def prove(bundle: Bundle, limits: SolverSettings, control: Control) -> Bundle:
    """From the bundle's roster, one and a bound that are no worse."""
    settings = MipSettings(solver="scip", compact=True, **asdict(limits))
    watch, problem = Watch(settings, control), compile_problem(bundle.instance)
    best = carried_in(bundle, problem)
    model = CompactModel(_small_relaxation(problem) or relaxed(problem), covers_all=not best.rank.uncovered)
    stopped_by = _branch(problem, model, best, watch)
    try:
        require_a_roster(problem, best, stopped_by)
    except InputError as error:  # to the default search's callers, pins that clash are a solver's failure
        raise SolverError(str(error)) from error
    return concluded(bundle, problem, best, watch, stopped_by)
