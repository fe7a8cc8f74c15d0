"""Solves a small program in this process, where starting a child would take longer than the solve."""

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np

from bdrp_tools.model.compiled.problem import Floats
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.statement import stated

# The start is good, so heuristics that look for a first solution, and restarts, only take time.
OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Solved(NamedTuple):
    values: Floats  # no dearer than the program's start
    pivots: int


def solve_small(program: Program, most_checks: int, gives_up: Callable[[], object]) -> Solved:
    """From the program's start. HiGHS checks whether to go on at each round of cuts, and at each node.

    Unless `gives_up` says to end, the same program gives the same result.
    """
    data = stated(program).get_problem_data(cp.HIGHS)[0]
    matrix, limit, highs = data["A"].tocsr(), data["b"], highspy.Highs()
    for option in OPTIONS.items():
        highs.setOptionValue(*option)
    width = len(program.cost)
    every = np.arange(width, dtype=np.int32)
    highs.addVars(width, program.lower, program.upper)
    highs.changeColsCost(width, every, data["c"])
    highs.changeColsIntegrality(width, every, np.ones(width, np.uint8))
    least = np.where(np.arange(len(limit)) < program.equalities, limit, -np.inf)
    starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    highs.addRows(len(limit), least, limit, matrix.nnz, starts, columns, matrix.data)
    highs.setSolution(width, every, program.start)

    checks = count(1)

    def stop_when_spent(event: Any) -> None:
        if next(checks) > most_checks or gives_up():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(stop_when_spent)
    highs.run()
    info = highs.getInfo()
    is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if is_found else program.start
    return Solved(values, max(0, info.simplex_iteration_count))
