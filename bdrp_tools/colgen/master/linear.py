"""Linear programs. cvxpy states each one, and HiGHS keeps it, so that it can change between solves."""

from enum import Enum
from typing import NamedTuple

import cvxpy as cp
import highspy
import numpy as np
import scipy.sparse as sp

from bdrp_tools.model.compiled.forms import Bools, Floats
from bdrp_tools.support.highs import run_alone

Rows = tuple[sp.sparray, Floats]  # the coefficients, and the right sides


class Method(Enum):
    """Each value holds HiGHS's options."""

    # The quickest from cold. Without crossover its prices are central, and so steadier.
    INTERIOR = (("solver", "ipm"), ("run_crossover", "off"))
    CROSSOVER = (("solver", "ipm"), ("run_crossover", "on"))  # on to a vertex
    SIMPLEX = (("solver", "simplex"), ("simplex_strategy", 0))  # from the last basis, primal or dual as fits


class Optimum(NamedTuple):
    """Prices have the textbook sign: the rise in value for one more on a row's right side."""

    value: float
    x: Floats
    equal_prices: Floats
    at_most_prices: Floats
    pivots: int  # of the simplex method


class LinearProgram:
    """Minimises over x >= 0. HiGHS sees the costs in that `unit`."""

    def __init__(self, cost: Floats, equal: Rows, at_most: Rows, unit: float) -> None:
        x = cp.Variable(len(cost), nonneg=True)
        rows = [equal[0] @ x == equal[1], at_most[0] @ x <= at_most[1]]
        stated = cp.Problem(cp.Minimize(cost / unit @ x), rows).get_problem_data(cp.HIGHS)[0]
        self._unit, self._equalities, self._cost = unit, len(equal[1]), np.zeros(0)
        self._highs = highs = highspy.Highs()
        for option in (("output_flag", False), ("presolve", "off"), ("ipm_optimality_tolerance", 1e-7)):
            highs.setOptionValue(*option)
        self._right, nothing = np.array(stated["b"]), np.zeros(0, np.int32)
        least = np.where(np.arange(len(self._right)) < self._equalities, self._right, -np.inf)
        highs.addRows(len(least), least, self._right, 0, nothing, nothing, np.zeros(0))
        self.add_variables(sp.csc_array(stated["A"]))
        self.set_costs(unit * stated["c"])

    @property
    def entries(self) -> int:
        """Of its matrix."""
        return int(self._highs.getNumNz())

    def add_variables(self, coefficients: sp.csc_array) -> None:
        """[row, variable], with the equalities first. They cost nothing until the costs are set."""
        count, (starts, rows) = coefficients.shape[1], (coefficients.indptr, coefficients.indices)
        zeros, entries = np.zeros(count), (starts[:-1].astype(np.int32), rows.astype(np.int32))
        values = coefficients.data.astype(float)
        self._highs.addCols(count, zeros, zeros, zeros + np.inf, len(values), *entries, values)

    def retire(self, variables: np.ndarray) -> Bools:
        """Holds these at 0, and deletes those that the basis can do without. Says which are deleted."""
        is_deleted = np.ones(len(variables), bool)
        if len(variables) and (basis := self._highs.getBasis()).valid:
            status = basis.col_status  # getBasicVariables is quicker, but crashes after a crossover
            is_deleted[:] = [status[each] != highspy.HighsBasisStatus.kBasic for each in variables.tolist()]
        self._limit(variables[~is_deleted], 0)
        self._highs.deleteCols(int(is_deleted.sum()), variables[is_deleted].astype(np.int32))
        return is_deleted

    def restore(self, variables: np.ndarray) -> None:
        """Frees retired variables again."""
        self._limit(variables, np.inf)

    def set_costs(self, cost: Floats) -> None:
        self._cost = cost
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost / self._unit)

    def set_right_sides(self, right: Floats) -> None:
        for row in np.flatnonzero(right != self._right).tolist():
            self._highs.changeRowBounds(row, right[row] if row < self._equalities else -np.inf, right[row])
        self._right = right

    def solve(self, seconds: float, method: Method = Method.INTERIOR) -> Optimum | None:
        """None if HiGHS found no optimum in time."""
        highs = self._highs
        limit = highs.getRunTime() + min(max(seconds, 0.01), 1e9)  # its clock runs on from solve to solve
        status = self._run(method, limit)
        if status == highspy.HighsModelStatus.kUnknown and method is Method.INTERIOR:
            status = self._run(Method.CROSSOVER, limit)  # where costs range widely, only a vertex is precise
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution, pivots = highs.getSolution(), max(0, highs.getInfo().simplex_iteration_count)
        x, prices = np.array(solution.col_value), self._unit * np.array(solution.row_dual)
        return Optimum(
            float(self._cost @ x), x, prices[: self._equalities], prices[self._equalities :], pivots
        )

    def _run(self, method: Method, time_limit: float) -> highspy.HighsModelStatus:
        for option in (*method.value, ("time_limit", time_limit)):
            self._highs.setOptionValue(*option)
        run_alone(self._highs)
        return self._highs.getModelStatus()

    def _limit(self, variables: np.ndarray, most: float) -> None:
        zeros = np.zeros(len(variables))
        self._highs.changeColsBounds(len(variables), variables.astype(np.int32), zeros, zeros + most)
