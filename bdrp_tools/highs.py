"""Hands a small integer program from cvxpy to HiGHS, whose start and callbacks cvxpy does not offer."""

import cvxpy as cp
import highspy
import numpy as np

# These take long beside a small program's own search.
OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def whole_numbers(problem: cp.Problem) -> highspy.Highs:
    """Ready to run. The problem has one vector of whole numbers, with bounds, and HiGHS keeps its order."""
    data, highs = problem.get_problem_data(cp.HIGHS)[0], highspy.Highs()
    for option in OPTIONS.items():
        highs.setOptionValue(*option)
    matrix, limit, width = data["A"].tocsr(), data["b"], len(data["c"])
    every = np.arange(width, dtype=np.int32)
    highs.addVars(width, data["lower_bounds"], data["upper_bounds"])
    highs.changeColsCost(width, every, data["c"])
    highs.changeColsIntegrality(width, every, np.ones(width, np.uint8))
    least = np.where(np.arange(len(limit)) < data["dims"].zero, limit, -np.inf)
    starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    highs.addRows(len(limit), least, limit, matrix.nnz, starts, columns, matrix.data)
    return highs
