"""The default pipeline in one process: the steps of `bdrp-cg | bdrp-ga`."""

from contextlib import nullcontext
from dataclasses import asdict, replace

from bdrp_tools.colgen import generate
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.jit.first_run import announcing, compiling_aside
from bdrp_tools.model.bundle import Bundle, Point
from bdrp_tools.model.check.verdict import is_proven_optimal
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.prices import is_costed_by_weeks
from bdrp_tools.model.compiled.terms import has_patterns
from bdrp_tools.model.control import Control, SolverSettings
from bdrp_tools.model.instance import Instance
from bdrp_tools.search.anneal import warm_up as annealing
from bdrp_tools.search.closing import run_search
from bdrp_tools.search.ga import evolution
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.mip.proof import is_small

# The most of a time limit that goes to the bound. More tightens it, and leaves less for the roster.
COLUMN_GENERATION_SHARE = 0.25
LINES_SHARE = 0.75  # the same on weekly lines, whose dives make the roster
BRIEF_EFFORT = 0.02  # of the usual, on a small depot: enough for first prices and a crew


def warm_up(instance: Instance, settings: SolverSettings) -> None:
    """Compiles the kernels of both stages, or loads them from the cache."""
    features = annealing.features_of(instance)
    with compiling_aside(annealing.__name__, *features) if settings.threads > 1 else nullcontext():
        generate.warm_up(instance)
        evolution.warm_up()
    evolution.warm_up(features)


def solve(bundle: Bundle, settings: SolverSettings, control: Control) -> Bundle:
    """A roster and its bound. The time limit is for both stages together, and the rest for each."""
    instance, limit = bundle.instance, settings.time_limit
    # Without patterns, annealing does as well from nothing as from a dive's roster, and so is done sooner.
    diving = settings.has_limit or has_patterns(instance)
    first, second = CgSettings(**asdict(settings), diving=diving), GaSettings(**asdict(settings))
    if limit is not None:
        is_weekly = has_patterns(instance) and is_costed_by_weeks(compile_problem(instance))
        first = replace(first, time_limit=limit * (LINES_SHARE if is_weekly else COLUMN_GENERATION_SHARE))
    with announcing(control.on_message):
        warm_up(instance, settings)
        if diving or not is_small(instance):
            return _both_stages(bundle, first, second, control)
        # The compact model proves most small depots sooner than column generation converges.
        brief_first = replace(first, effort=BRIEF_EFFORT, branching=False)
        brief = _both_stages(bundle, brief_first, replace(second, generations=0), control)
        if control.interrupt.is_set() or is_proven_optimal(brief):
            return brief
        spent = sum(stage.seconds for stage in brief.stages[-2:])
        return _both_stages(brief, first, second, _later_by(spent, control))


def _both_stages(bundle: Bundle, first: CgSettings, second: GaSettings, control: Control) -> Bundle:
    pots = generate.generate_columns(bundle, first, control)
    spent = pots.stages[-1].seconds
    if second.time_limit is not None:
        second = replace(second, time_limit=max(0.0, second.time_limit - spent))
    return run_search(pots, second, _later_by(spent, control))


def _later_by(seconds: float, control: Control) -> Control:
    """Each stage has a clock of its own, and the caller hears of one for the whole."""

    def on_progress(point: Point) -> None:
        control.on_progress(point._replace(seconds=point.seconds + seconds))

    return replace(control, on_progress=on_progress)
