"""The solvers that face every edge case. Each takes an instance, and returns a roster."""

from functools import partial

from mip_support import solve_here

from bdrp_tools.model.classes import compile_problem
from bdrp_tools.search.compact import CompactModel


def compact(instance, solver):
    problem = compile_problem(instance)
    model = CompactModel(problem)
    return problem.roster_of(model.decode(solve_here(model.program, solver)))


SOLVERS = {
    "compact on HiGHS": partial(compact, solver="highs"),
    "compact on SCIP": partial(compact, solver="scip"),
}
