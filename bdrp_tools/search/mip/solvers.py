"""Runs HiGHS or SCIP on a program, and reports each incumbent at once.

cvxpy states the program, but passes a solver neither a first solution nor callbacks. So its matrices go to
the solver's own interface.
"""

import time
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np
from numpy.typing import ArrayLike

from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.mip.program import Program, Report
from bdrp_tools.search.mip.statement import stated
from bdrp_tools.support.highs import whole_numbers

SECONDS_BETWEEN_BOUNDS = 0.25
LARGEST_OPTION = 2**31 - 1
ENDINGS = {
    "kOptimal": Stop.OPTIMAL,
    "optimal": Stop.OPTIMAL,
    "kInfeasible": Stop.INFEASIBLE,
    "infeasible": Stop.INFEASIBLE,
    "kSolutionLimit": Stop.ITERATIONS,
    "totalnodelimit": Stop.ITERATIONS,
    "userinterrupt": Stop.EFFORT,
}


class SolverOptions(NamedTuple):
    seed: int = 0
    nodes: int = LARGEST_OPTION
    threads: int = 0  # for HiGHS; 0 leaves them to it

    @classmethod
    def of(cls, seed: int, nodes: int = LARGEST_OPTION, threads: int = 0) -> "SolverOptions":
        return cls(seed % LARGEST_OPTION, min(nodes, LARGEST_OPTION), threads)


class Reporter:
    def __init__(self, on_report: Callable[[Report], None]) -> None:
        self._on_report, self._last_sent = on_report, 0.0

    def send(self, nodes: int, bound: float, values: ArrayLike | None = None, status: str = "") -> None:
        solution = None if values is None else np.rint(values)
        self._on_report(Report(max(0, nodes), bound, solution, ENDINGS.get(status, status)))
        self._last_sent = time.monotonic()

    def tick(self, nodes: int, bound: float) -> None:
        if time.monotonic() - self._last_sent > SECONDS_BETWEEN_BOUNDS:
            self.send(nodes, bound)


def solve_with_highs(program: Program, options: SolverOptions, reporter: Reporter) -> None:
    """To a nil gap, since the usual relative one would be measured on the penalties."""

    def improved(event: Any) -> None:
        state = event.data_out
        reporter.send(state.mip_node_count, state.mip_dual_bound, state.mip_solution)

    def ticked(event: Any) -> None:
        reporter.tick(event.data_out.mip_node_count, event.data_out.mip_dual_bound)

    highs = whole_numbers(stated(program))
    highs.resetOptions()  # which were chosen for small programs
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_max_nodes", options.nodes)
    highs.setOptionValue("random_seed", options.seed)
    highs.setOptionValue("threads", options.threads)
    if width := len(program.start):
        highs.setSolution(width, np.arange(width, dtype=np.int32), program.start)
    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(ticked)
    highs.run()
    info = highs.getInfo()
    is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = highs.getSolution().col_value if is_found else None
    reporter.send(info.mip_node_count, info.mip_dual_bound, values, highs.getModelStatus().name)


def _scip_model(problem: cp.Problem) -> tuple[Any, list[Any]]:
    """With its variables, in the problem's order."""
    from pyscipopt import Model, quicksum

    data, model = problem.get_problem_data(cp.SCIP)[0], Model()
    model.hideOutput()
    columns = [
        model.addVar(vtype="I", obj=cost, lb=lower, ub=upper)
        for cost, lower, upper in zip(data["c"], data["lower_bounds"], data["upper_bounds"], strict=True)
    ]
    matrix = data["A"].tocsr()
    for row, (begin, end) in enumerate(pairwise(matrix.indptr)):
        terms = zip(matrix.data[begin:end].tolist(), matrix.indices[begin:end], strict=True)
        total, limit = quicksum(factor * columns[column] for factor, column in terms), float(data["b"][row])
        model.addCons(total == limit if row < data["dims"].zero else total <= limit)
    return model, columns


def solve_with_scip(
    program: Program,
    options: SolverOptions,
    reporter: Reporter,
    adjust: Callable[[Any], None] = lambda _: None,
) -> None:
    """`adjust` gets SCIP's model before it is solved."""
    from pyscipopt import SCIP_EVENTTYPE

    def report(status: str = "") -> None:
        best = model.getBestSol() if model.getNSols() else None
        values = None if best is None else [model.getSolVal(best, column) for column in columns]
        reporter.send(model.getNTotalNodes(), model.getDualbound(), values, status)

    def ticked(*_: object) -> None:
        reporter.tick(model.getNTotalNodes(), model.getDualbound())

    model, columns = _scip_model(stated(program))
    model.setParam("limits/totalnodes", options.nodes)
    model.setParam("randomization/randomseedshift", options.seed)
    model.setParam("misc/catchctrlc", False)
    if len(program.start):
        solution = model.createSol()
        for index in np.flatnonzero(program.start):
            model.setSolVal(solution, columns[index], program.start[index])
        model.addSol(solution)
    for index in np.flatnonzero(program.priority):
        model.chgVarBranchPriority(columns[index], int(program.priority[index]))
    adjust(model)
    model.attachEventHandlerCallback(lambda *_: report(), [SCIP_EVENTTYPE.BESTSOLFOUND], "improved")
    ticks = [SCIP_EVENTTYPE.NODESOLVED, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
    model.attachEventHandlerCallback(ticked, ticks, "ticked")
    model.optimizeNogil()  # so that other threads go on
    report(model.getStatus())


SOLVE_WITH: dict[str, Callable[[Program, SolverOptions, Reporter], None]] = {
    "highs": solve_with_highs,
    "scip": solve_with_scip,
}
