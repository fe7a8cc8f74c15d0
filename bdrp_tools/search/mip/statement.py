"""A program as cvxpy states it, for a solver in this process or in a child."""

import cvxpy as cp

from bdrp_tools.search.mip.program import Program


def stated(program: Program) -> cp.Problem:
    x = cp.Variable(len(program.cost), integer=True, bounds=[program.lower, program.upper])
    split = program.equalities
    rows = [program.matrix[:split] @ x == program.limit[:split]]
    if split < len(program.limit):
        rows.append(program.matrix[split:] @ x <= program.limit[split:])
    return cp.Problem(cp.Minimize(program.cost @ x), rows)
