"""A solver command that works until Ctrl-C, to test the commands' common ground without a real search."""

import sys
import time
from dataclasses import replace

from bdrp_tools.cli.solving import COMMON_OPTIONS, SOLVER_OPTIONS, run_solver
from bdrp_tools.model.control import SolverSettings, Watch
from bdrp_tools.model.roster import Roster

USAGE = f"""
Usage:
  patient [FILE] [options]

Options:
  --deaf                  Ignore the first Ctrl-C.
  --slow-warm-up          Never get ready.
{SOLVER_OPTIONS}
{COMMON_OPTIONS}
"""


def work(solver):
    def warm_up():
        solver.console.say("warming up")
        time.sleep(600 * solver.arguments.flag("--slow-warm-up"))

    settings = solver.arguments.settings(SolverSettings())
    bundle = solver.read(warm_up=warm_up, compiles=False)
    watch = Watch(settings, solver.control)
    solver.console.say("working")
    while not watch.stop_reason() or solver.arguments.flag("--deaf"):
        watch.iteration += 1
        watch.record(cost=1000 - watch.iteration, uncovered=0, bound=500)
        time.sleep(0.01)
    stages = (*bundle.stages, watch.stage("patient", watch.stop_reason()))
    solver.finish(replace(bundle, kind="roster", roster=Roster(()), stages=stages))


def main(argv=None):
    return run_solver(USAGE, work, argv)


if __name__ == "__main__":
    sys.exit(main())
