"""Runs HiGHS in this process, and hands it integer programs, as cvxpy offers it no start or callbacks."""

from concurrent.futures import ThreadPoolExecutor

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


def run_alone(highs: highspy.Highs) -> None:
    """The only way to run HiGHS in this process: on one core, in a new thread.

    HiGHS keeps a pool of helpers for each thread that calls it. A fork copies the pool but not the helpers,
    and then waits for them for ever. The caller's thread may have such a pool from its own use of HiGHS.
    """

    def run() -> None:
        highs.setOptionValue("threads", 1)
        highs.run()
        highs.resetThreadScheduler(False)  # left to the thread's end, this can deadlock on Windows

    with ThreadPoolExecutor(1) as thread:
        thread.submit(run).result()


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
