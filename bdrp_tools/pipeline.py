"""`bdrp-solve`: the steps of `bdrp-cg | bdrp-ga` in one process, unless a small depot needs neither.

The stages are imported late, as their kernels take longer to load than such a depot takes to solve.
"""

from contextlib import nullcontext
from dataclasses import asdict, replace

from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle, Point
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.prices import is_costed_by_weeks
from bdrp_tools.model.compiled.terms import has_patterns
from bdrp_tools.model.control import Control, SolverSettings
from bdrp_tools.model.instance import Instance
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.mip.tuning import PROOF

# The most of a time limit that goes to the bound. More tightens it, and leaves less for the roster.
COLUMN_GENERATION_SHARE = 0.25
LINES_SHARE = 0.75  # the same on weekly lines, whose dives make the roster


def solve(bundle: Bundle, settings: SolverSettings, control: Control) -> Bundle:
    """A roster and its bound. The time limit is for both stages together, and the rest for each."""
    if tries_the_compact_model_first(bundle.instance, settings):
        from bdrp_tools.search.mip.proof import proven_optimum

        if optimum := proven_optimum(bundle, settings, control):
            return optimum
    return _both_stages(bundle, settings, control)


def tries_the_compact_model_first(instance: Instance, settings: SolverSettings) -> bool:
    """With patterns it seldom finds a good roster by itself, and a limit asks for the stages."""
    return PROOF.may_suit(instance) and not (settings.has_limit or has_patterns(instance))


def warm_up(instance: Instance, settings: SolverSettings) -> None:
    """Compiles the kernels of both stages, or loads them from the cache."""
    from bdrp_tools.colgen import generate
    from bdrp_tools.jit.first_run import compiling_aside
    from bdrp_tools.search.anneal import warm_up as annealing
    from bdrp_tools.search.ga import evolution

    features = annealing.features_of(instance)
    with compiling_aside(annealing.__name__, *features) if settings.threads > 1 else nullcontext():
        generate.warm_up(instance)
        evolution.warm_up()
    evolution.warm_up(features)


def _both_stages(bundle: Bundle, settings: SolverSettings, control: Control) -> Bundle:
    from bdrp_tools.colgen.generate import generate_columns
    from bdrp_tools.jit.first_run import announcing
    from bdrp_tools.search.closing import run_search

    instance, limit, first = bundle.instance, settings.time_limit, settings
    if limit is not None:
        is_weekly = has_patterns(instance) and is_costed_by_weeks(compile_problem(instance))
        first = replace(settings, time_limit=limit * (LINES_SHARE if is_weekly else COLUMN_GENERATION_SHARE))
    # Without patterns, annealing does as well from nothing as from a dive's roster, and so is done sooner.
    diving = settings.has_limit or has_patterns(instance)
    with announcing(control.on_message):
        warm_up(instance, settings)
        pots = generate_columns(bundle, CgSettings(**asdict(first), diving=diving), control)
        spent = pots.stages[-1].seconds
        second = settings if limit is None else replace(settings, time_limit=max(0.0, limit - spent))
        return run_search(pots, GaSettings(**asdict(second)), _later_by(spent, control))


def _later_by(seconds: float, control: Control) -> Control:
    """Each stage has a clock of its own, and the caller hears of one for the whole."""

    def on_progress(point: Point) -> None:
        control.on_progress(point._replace(seconds=point.seconds + seconds))

    return replace(control, on_progress=on_progress)
