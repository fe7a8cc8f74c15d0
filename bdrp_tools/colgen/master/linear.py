"""Linear programs, through cvxpy on HiGHS."""

from typing import NamedTuple

import cvxpy as cp
import scipy.sparse as sp

from bdrp_tools.model.compiled.problem import Floats
from bdrp_tools.quiet import ignoring_warnings


class Optimum(NamedTuple):
    """Prices have the textbook sign: the rise in value for one more on a row's right side."""

    value: float
    x: Floats
    equal_prices: Floats
    at_most_prices: Floats


def minimise(
    cost: Floats,
    equal: tuple[sp.sparray, Floats],
    at_most: tuple[sp.sparray, Floats],
    seconds: float,
    *,
    unit: float,
    vertex: bool = False,
) -> Optimum | None:
    """The optimum over x >= 0, or None if HiGHS found none in time. It sees costs in that `unit`.

    cvxpy cannot pass a basis, and from cold the interior point method is the quickest. Unless a
    `vertex` is wanted it skips crossover, which also leaves the prices central, and so steadier.
    """
    x = cp.Variable(len(cost), nonneg=True)
    rows = [equal[0] @ x == equal[1]]
    if len(at_most[1]):
        rows.append(at_most[0] @ x <= at_most[1])
    program = cp.Problem(cp.Minimize(cost / unit @ x), rows)
    options = {
        "solver": "ipm",
        "run_crossover": "on" if vertex else "off",
        "presolve": "off",
        "ipm_optimality_tolerance": 1e-7,
    }
    with ignoring_warnings(module=__name__):  # cvxpy blames its caller for a status that is read below
        try:
            program.solve(cp.HIGHS, highs_options=options | {"time_limit": min(max(seconds, 0.01), 1e9)})
        except (cp.SolverError, ValueError):
            return None
    if program.status != cp.OPTIMAL or x.value is None:
        return None
    at_most_prices = -unit * rows[1].dual_value if len(rows) > 1 else at_most[1]
    return Optimum(float(cost @ x.value), x.value, -unit * rows[0].dual_value, at_most_prices)
