"""The compact model as a proof: SCIP starts from a good roster, and branches until none better is left."""

import math
from contextlib import suppress
from dataclasses import asdict

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.relaxing import relaxed
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.mip.compact import CompactModel, TooLarge
from bdrp_tools.search.mip.mipsearch import branch_and_bound, carried_in, concluded, require_a_roster
from bdrp_tools.search.mip.settings import MipSettings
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


def prove(bundle: Bundle, limits: SolverSettings, control: Control) -> Bundle:
    """A roster and a bound that are no worse. Without a time limit it stops on work, so a seed repeats."""
    settings = MipSettings(solver="scip", compact=True, **asdict(limits))
    watch, problem = Watch(settings, control), compile_problem(bundle.instance)
    best = carried_in(bundle, problem)
    model = CompactModel(_small_relaxation(problem) or relaxed(problem), covers_all=not best.rank.uncovered)
    work = math.inf if settings.has_limit else PROOF.work
    try:
        stopped_by = branch_and_bound(problem, model, best, settings, watch, work)
    except SolverError as error:
        control.on_message(f"{error}. The search goes without a proof by the compact model")
        stopped_by = Stop.SOLVER_FAILURE
    try:
        require_a_roster(problem, best, stopped_by)
    except InputError as error:  # to the default search's callers, pins that clash are a solver's failure
        raise SolverError(str(error)) from error
    return concluded(bundle, problem, best, watch, stopped_by)
