"""The solvers that face every edge case. Each takes an instance, and returns a roster."""

from functools import partial

from mip_support import solve_here

from bdrp_tools import generate_columns, run_ga
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.search.mip.compact import CompactModel


def compact(instance, solver):
    problem = compile_problem(instance)
    model = CompactModel(problem)
    return problem.roster_of(model.decode(solve_here(model.program, solver)))


def pipeline(instance):
    return run_ga(generate_columns(Bundle("instance", instance))).roster


SOLVERS = {
    "the default pipeline": pipeline,
    "compact on HiGHS": partial(compact, solver="highs"),
    "compact on SCIP": partial(compact, solver="scip"),
}
