"""The solver's own process. It reads a program on standard input, and writes reports as lines of JSON.

cvxpy states the program, but passes a solver neither a first solution nor callbacks. So its matrices go to
the solver's own interface. Every incumbent is sent at once, which lets the parent end this process at any
moment and lose nothing. When a report finds the parent gone, this process ends too.
"""

import json
import math
import os
import sys
import threading
import time
from itertools import pairwise
from typing import IO, Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np
from numpy.typing import ArrayLike

from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.statement import stated
from bdrp_tools.search.mip.tuning import PROOF
from bdrp_tools.support.highs import whole_numbers

SECONDS_BETWEEN_BOUNDS = 0.25
SECONDS_BETWEEN_PULSES = 0.25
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
    proof_work: float = 0  # with any, SCIP seeks a proof more than a roster, and gives up after so much


class Reporter:
    def __init__(self, stream: IO[str]) -> None:
        self.stream = stream
        self.last_sent = 0.0
        self._writing = threading.Lock()

    def _write(self, line: str) -> None:
        try:
            with self._writing:
                print(line, file=self.stream, flush=True)
        except OSError:  # nobody reads any more
            os._exit(1)

    def pulse(self) -> None:
        """Writes empty lines for ever, as a solver may be silent for minutes.

        To wait on standard input instead would hang Windows, where a library that loads looks at that too.
        """
        while True:
            self._write("")
            time.sleep(SECONDS_BETWEEN_PULSES)

    def send(self, nodes: int, bound: float, values: ArrayLike | None = None, status: str = "") -> None:
        report: dict[str, Any] = {"nodes": max(0, nodes), "bound": bound}
        if values is not None:
            whole = np.rint(values).astype(int)
            report |= {"variables": np.flatnonzero(whole).tolist(), "values": whole[whole != 0].tolist()}
        if status:
            report["ending"] = ENDINGS.get(status, status)
        self._write(json.dumps(report))
        self.last_sent = time.monotonic()

    def tick(self, nodes: int, bound: float) -> None:
        if time.monotonic() - self.last_sent > SECONDS_BETWEEN_BOUNDS:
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


def _seek_a_proof(model: Any, program: Program, work: float) -> None:
    """From a good start, many cheap nodes end sooner than heuristics, cuts and strong branching do."""
    from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING

    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setParams(
        {
            "presolving/maxrestarts": 0,
            "separating/maxroundsroot": PROOF.cut_rounds,
            "separating/maxrounds": 0,
            "branching/pscost/priority": model.getParam("branching/relpscost/priority") + 1,
        }
    )

    def stop_when_spent(*_: object) -> None:
        iterations = model.getNLPIterations() + PROOF.iterations_per_node * model.getNTotalNodes()
        done, cost, bound = iterations * program.matrix.nnz, model.getPrimalbound(), model.getDualbound()
        is_far_off = model.getNSols() and cost - bound > PROOF.narrow_gap * (bound + program.offset)
        is_spreading = math.isfinite(work) and model.getNLeaves() > PROOF.open_nodes
        if done > work or is_spreading or (is_far_off and done > PROOF.trial_work):
            model.interruptSolve()

    model.attachEventHandlerCallback(stop_when_spent, [SCIP_EVENTTYPE.NODESOLVED], "spent")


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


def solve_with_scip(program: Program, options: SolverOptions, reporter: Reporter) -> None:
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
    if options.proof_work:
        _seek_a_proof(model, program, options.proof_work)
    model.attachEventHandlerCallback(lambda *_: report(), [SCIP_EVENTTYPE.BESTSOLFOUND], "improved")
    ticks = [SCIP_EVENTTYPE.NODESOLVED, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
    model.attachEventHandlerCallback(ticked, ticks, "ticked")
    model.optimizeNogil()  # so that the pulse goes on
    report(model.getStatus())


SOLVE_WITH = {"highs": solve_with_highs, "scip": solve_with_scip}


def main() -> None:
    reporter = Reporter(os.fdopen(os.dup(sys.stdout.fileno()), "w"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a solver prints is no report
    program = Program.read(sys.stdin.buffer)
    threading.Thread(target=reporter.pulse, daemon=True).start()
    solver, seed, nodes, threads, work = sys.argv[1:]
    options = SolverOptions(
        int(seed) % LARGEST_OPTION, min(int(nodes), LARGEST_OPTION), int(threads), float(work)
    )
    SOLVE_WITH[solver](program, options, reporter)


if __name__ == "__main__":
    main()
