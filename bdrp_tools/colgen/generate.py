"""Dantzig-Wolfe column generation: step 1 of Figure 1."""

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.diving.best import BestRoster
from bdrp_tools.colgen.diving.context import Context
from bdrp_tools.colgen.diving.plan import find_rosters
from bdrp_tools.colgen.perturb import perturb
from bdrp_tools.colgen.pricing.choice import suits_daily_pricing
from bdrp_tools.colgen.pricing.daily import pricer as daily_pricer
from bdrp_tools.colgen.pricing.weekly import pricer
from bdrp_tools.colgen.proof import prove_centres
from bdrp_tools.colgen.results import lp_solution
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.colgen.variants import Variant, assemble
from bdrp_tools.colgen.whole_duties import raise_to_whole_duties
from bdrp_tools.errors import InputError
from bdrp_tools.jit import announcing
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import merge_pots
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


def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    pricer.warm_up()


def generate_columns(
    bundle: Bundle, settings: CgSettings, control: Control, tuning: Tuning | None = None
) -> Bundle:
    """The bundle with more pots, an LP solution, and a bound and a roster no worse than its own."""
    if settings.perturb and bundle.roster is None:
        raise InputError("--perturb needs a roster. Give it the output of a search, such as bdrp-ga")
    with announcing(control.on_message):
        warm_up()
    watch, tuning = Watch(settings, control), tuning or Tuning()
    problem = compile_problem(bundle.instance)
    if suits_daily_pricing(problem, tuning.daily_pricing):
        with watch.paused(), announcing(control.on_message):
            daily_pricer.warm_up()
    with ThreadPoolExecutor(settings.threads) as cores:
        step = perturb if settings.perturb else _bound_and_dive
        result, reason = step(problem, bundle, tuning, watch, cores)
    pots = merge_pots(problem.days, [bundle.pots, result.pots])
    return replace(result, kind="pots", pots=pots, stages=(*bundle.stages, watch.stage("bdrp-cg", reason)))


def _bound_and_dive(
    problem: Problem, bundle: Bundle, tuning: Tuning, watch: Watch, cores: Executor
) -> tuple[Bundle, Stop]:
    settings = watch.settings
    assert isinstance(settings, CgSettings)
    variant = assemble(problem, bundle, settings, tuning, watch)
    reason, state = converge(variant), variant.state
    prove_centres(state)
    if settings.branching and settings.gap is None and reason != Stop.ITERATIONS:
        raise_to_whole_duties(state)
    lp, roster = lp_solution(state, variant.closing_rounds), bundle.roster
    if settings.diving and problem.has_work:
        best, bound = BestRoster(state.problem, roster), state.bounds.proven
        context = Context(
            state.problem, variant.dive_pricer(), best, bound, state.effort, tuning.diving, watch, cores
        )
        reason, roster = find_rosters(state, context) or reason, best.checked()
        context.record()
    return replace(bundle, pots=state.columns.pots(), lp=lp, bound=state.bounds.proven, roster=roster), reason
