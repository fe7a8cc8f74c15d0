"""The solvers that face every edge case. Each takes an instance, and returns a roster."""

from functools import partial

from mip_support import solve_here

from bdrp_tools import generate_columns
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.control import Control
from bdrp_tools.search.ga.evolution import run_ga
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.mip.compact import CompactModel


def compact(instance, solver):
    problem = compile_problem(instance)
    model = CompactModel(problem)
    return problem.roster_of(model.decode(solve_here(model.program, solver)))


def pipeline(instance):
    """Without its closing step, which is the compact model and would hide the GA's mistakes."""
    return run_ga(generate_columns(Bundle("instance", instance)), GaSettings(), Control()).roster


SOLVERS = {
    "the default pipeline": pipeline,
    "compact on HiGHS": partial(compact, solver="highs"),
    "compact on SCIP": partial(compact, solver="scip"),
}
