"""The solver's own process. It reads a program on standard input, and writes reports as lines of JSON.

cvxpy passes a solver neither a first solution nor callbacks. So here, where nobody else is affected,
each solver's class is replaced by one that adds them just before it runs. Every incumbent is sent at
once, which lets the parent end this process at any moment and lose nothing. When a report finds the
parent gone, this process ends too.
"""

import json
import math
import os
import sys
import threading
import time
from typing import IO, Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.statement import stated
from bdrp_tools.search.mip.tuning import PROOF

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


def _hook_highs(start: np.ndarray, reporter: Reporter) -> None:
    import highspy

    def improved(event: Any) -> None:
        state = event.data_out
        reporter.send(state.mip_node_count, state.mip_dual_bound, state.mip_solution)

    def ticked(event: Any) -> None:
        reporter.tick(event.data_out.mip_node_count, event.data_out.mip_dual_bound)

    class ReportingHighs(highspy.Highs):
        def run(self) -> Any:
            if len(start):
                self.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
            self.cbMipImprovingSolution.subscribe(improved)
            self.cbMipInterrupt.subscribe(ticked)
            status = super().run()
            info = self.getInfo()
            found = info.primal_solution_status == highspy.kSolutionStatusFeasible
            values = self.getSolution().col_value if found else None
            reporter.send(info.mip_node_count, info.mip_dual_bound, values, self.getModelStatus().name)
            return status

    highspy.Highs = ReportingHighs  # type: ignore[misc]


def _aim_at_a_proof(model: Any, program: Program, work: float) -> None:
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


def _hook_scip(program: Program, reporter: Reporter, work: float) -> None:
    import pyscipopt

    start = program.start

    class ReportingModel(pyscipopt.Model):
        def optimize(self) -> None:
            # SCIP keeps its variables by type, and cvxpy numbers them in their names.
            self.columns = sorted(self.getVars(), key=lambda variable: int(variable.name.split("_")[1]))
            if len(start):
                solution = self.createSol()
                for index in np.flatnonzero(start):
                    self.setSolVal(solution, self.columns[index], start[index])
                self.addSol(solution)
            for index in np.flatnonzero(program.priority):
                self.chgVarBranchPriority(self.columns[index], int(program.priority[index]))
            if work:
                _aim_at_a_proof(self, program, work)
            events = pyscipopt.SCIP_EVENTTYPE
            self.attachEventHandlerCallback(lambda *_: self.report(), [events.BESTSOLFOUND], "improved")
            ticks = [events.NODESOLVED, events.DUALBOUNDIMPROVED]
            self.attachEventHandlerCallback(lambda *_: reporter.tick(*self.state()), ticks, "ticked")
            self.optimizeNogil()  # so that the pulse goes on
            self.report(self.getStatus())

        def state(self) -> tuple[int, float]:
            return self.getNTotalNodes(), self.getDualbound()

        def report(self, status: str = "") -> None:
            best = self.getBestSol() if self.getNSols() else None
            values = None if best is None else [self.getSolVal(best, column) for column in self.columns]
            reporter.send(*self.state(), values, status)

    pyscipopt.scip.Model = ReportingModel  # type: ignore[misc]


def solve(
    program: Program, solver: str, seed: int = 0, nodes: int = LARGEST_OPTION, **highs_options: int
) -> cp.Problem:
    """Solves to a nil gap, since the usual relative one would be measured on the penalties."""
    problem = stated(program)
    seed, nodes = seed % LARGEST_OPTION, min(nodes, LARGEST_OPTION)
    if solver == "highs":
        options = {"mip_rel_gap": 0.0, "mip_max_nodes": nodes, "random_seed": seed}
        problem.solve(solver=cp.HIGHS, highs_options=options | highs_options)
    else:
        options = {
            "limits/totalnodes": nodes,
            "randomization/randomseedshift": seed,
            "misc/catchctrlc": False,
        }
        problem.solve(solver=cp.SCIP, scip_params=options)
    return problem


def main() -> None:
    reporter = Reporter(os.fdopen(os.dup(sys.stdout.fileno()), "w"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a solver prints is no report
    program = Program.read(sys.stdin.buffer)
    threading.Thread(target=reporter.pulse, daemon=True).start()
    solver, seed, nodes, threads, work = sys.argv[1:]
    if solver == "highs":
        _hook_highs(program.start, reporter)
    else:
        _hook_scip(program, reporter, float(work))
    solve(program, solver, int(seed), int(nodes), threads=int(threads))


if __name__ == "__main__":
    main()
