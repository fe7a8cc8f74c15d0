"""The steps that improve each new population. The paper's GA has none."""

from collections.abc import Callable, Sequence

from numpy.random import Generator

from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.model.control import Watch
from bdrp_tools.search.anneal.step import AnnealingStep
from bdrp_tools.search.anneal.tuning import AnnealingTuning
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.incumbent import Incumbent
from bdrp_tools.search.space import Space

# From a space and a population to both again. A step may add schedules to the pots, and old genes hold.
Improvement = Callable[[Space, Ints], tuple[Space, Ints]]


def improvement_for(
    space: Space, start: Incumbent, settings: GaSettings, watch: Watch, rng: Generator
) -> Improvement:
    """The steps that the settings ask for, as one."""
    steps: list[Improvement] = []
    if settings.improvement and space.problem.has_work and not start.is_optimal:
        steps.append(AnnealingStep(space, start, watch, rng, moves=settings.moves, tuning=AnnealingTuning()))
    return _in_turn(steps)


def _in_turn(steps: Sequence[Improvement]) -> Improvement:
    def improve(space: Space, population: Ints) -> tuple[Space, Ints]:
        for step in steps:
            space, population = step(space, population)
        return space, population

    return improve
