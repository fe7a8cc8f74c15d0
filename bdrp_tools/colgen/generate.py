"""Dantzig-Wolfe column generation: step 1 of Figure 1."""

from dataclasses import replace

from bdrp_tools.colgen.generation import Generation
from bdrp_tools.colgen.perturb import perturbed_columns
from bdrp_tools.colgen.pricing import pricer
from bdrp_tools.colgen.results import lp_solution
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.errors import InputError
from bdrp_tools.jit import announcing
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import merge_pots
from bdrp_tools.model.control import Control, Watch


def converge(generation: Generation) -> str:
    """Runs rounds until a stop, and says which."""
    generation.seed()
    while not (reason := generation.stop_reason()):
        branch = generation.weakest_branch()
        if branch.is_solved:
            if not generation.refine(branch):
                return "no improvement" if generation.has_stalled else "converged"
        elif solution := generation.solve_master(branch):
            generation.price(branch, solution)
    return reason


def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    pricer.warm_up()


def generate_columns(bundle: Bundle, settings: CgSettings, control: Control) -> Bundle:
    """The bundle with more pots, an LP solution, and a bound no lower than its own."""
    if settings.perturb and bundle.roster is None:
        raise InputError("--perturb needs a roster. Give it the output of a search, such as bdrp-ga")
    with announcing(control.on_message):
        warm_up()
    watch = Watch(settings, control)
    problem = compile_problem(bundle.instance)
    if settings.perturb:
        made, lp, reason = perturbed_columns(problem, bundle, settings, watch)
        bound = bundle.bound
    else:
        generation = Generation(
            problem.per_driver() if settings.per_driver else problem, bundle, settings, watch
        )
        reason = converge(generation)
        made, lp, bound = generation.columns.pots(), lp_solution(generation), generation.bound
    pots = merge_pots(problem.days, [bundle.pots, made])
    stages = (*bundle.stages, watch.stage("bdrp-cg", reason))
    return replace(bundle, kind="pots", pots=pots, lp=lp, bound=bound, stages=stages)
