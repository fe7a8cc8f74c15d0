"""The rounds of column generation, from a coarse master to a fine one."""

from dataclasses import replace

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.colgen.variants import Variant, assemble
from bdrp_tools.model import stopping
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.stopping import Stop


def converge(variant: Variant) -> Stop:
    """Works on the branch with the lowest bound, and refines it once it is solved, until a stop."""
    state = variant.state
    variant.start(state)
    while not (reason := variant.stop()):
        branch = state.weakest_branch()
        if not branch.is_solved:
            run_round(state, branch)
        elif not refine(variant, branch):
            return Stop.NO_IMPROVEMENT if state.parts.convergence.has_stalled else Stop.CONVERGED
    return reason


def run_round(state: ColumnGeneration, branch: Branch) -> None:
    """The master gives prices, and the subproblems give columns and a bound."""
    state.watch.iteration += 1
    if solution := state.solve_master(branch):
        centre = branch.centre
        improves = state.price(branch, state.smoothed_prices(branch, solution), solution)
        state.close_round(branch, solution, improves=improves, has_moved=branch.centre is not centre)


def refine(variant: Variant, branch: Branch) -> bool:
    """Takes the first step from coarse to fine that is left. Returns whether there is more to do."""
    state, convergence = variant.state, variant.state.parts.convergence
    convergence.restart()
    if any(step(state, branch) for step in variant.refinements):
        return True
    # A limit replaces the default stop, so a stall alone does not end the work.
    state.reopen_branches()
    return convergence.has_stalled and state.watch.settings.has_limit


def side_bound(problem: Problem, settings: CgSettings, tuning: Tuning, watch: Watch, share: float) -> float:
    """What a run on another problem than the stage's proves, not rounded, in that share of the time left."""
    deadline = watch.seconds + share * watch.seconds_left
    own = replace(settings, time_limit=None, iterations=None, gap=None, diving=False)
    late = stopping.time_limit(lambda: deadline - watch.seconds)
    side = Watch(own, Control(interrupt=watch.control.interrupt), late)
    variant = assemble(problem, Bundle("instance", problem.instance), own, tuning, side)
    converge(variant)
    return variant.state.bounds.least
