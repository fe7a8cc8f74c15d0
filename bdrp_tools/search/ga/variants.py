"""Turns the settings into the steps of a generation. Only this module asks which variant is running."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.control import Watch
from bdrp_tools.model.instance import Instance
from bdrp_tools.search.anneal.near import for_a_near_start
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.step import AnnealingStep
from bdrp_tools.search.anneal.tuning import AnnealingTuning
from bdrp_tools.search.fitness import Fitness
from bdrp_tools.search.ga import operators
from bdrp_tools.search.ga.paper import crossover
from bdrp_tools.search.ga.population import founders
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.ga.steps import Step, unchanged
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.space import Space


class GaVariant(NamedTuple):
    found: Callable[[Space], tuple[Space, Ints]]  # the first population
    select: Callable[[Ints, Fitness], Ints]
    cross: Step
    improve: Step


def crossover_for(instance: Instance, settings: GaSettings) -> str | None:
    """Beside annealing, one pays only where cover may be uneven and a change of duty is free."""
    if settings.crossover is not None:
        return settings.crossover
    are_changes_free = not (instance.start_change_cost or instance.duty_change_cost)
    if settings.improvement and instance.has_priced_places and are_changes_free:
        return "mip"
    return "two-point" if settings.crossover_rate or not settings.improvement else None


def assemble(space: Space, best: Incumbent, settings: GaSettings, watch: Watch, rng: Generator) -> GaVariant:
    problem, kind = space.problem, crossover_for(space.problem.instance, settings)
    has_room, limit = problem.has_work and not best.is_optimal, settings.time_limit
    recombines = kind == "mip" and settings.crossover_rate != 0 and has_room
    turn = BREEDING.turn * limit if recombines and limit is not None else math.inf

    cross: Step = unchanged
    if recombines:
        from bdrp_tools.search.ga.recombination import Recombination

        cross = partial(Recombination(problem, settings.crossover_rate or 100, watch, rng), seconds=turn)
    elif kind in ("one-point", "two-point"):
        cross = partial(_on_genes, kind, settings, rng)
    in_couples = recombines or (cross is not unchanged and settings.elitism)
    select = partial(operators.select_couples if in_couples else operators.select, rng=rng)

    first: Step = unchanged
    later: Step = unchanged
    if anneals := settings.improvement and has_room:
        scaled = ScaledProblem.of(problem, AnnealingTuning(), rng)
        near = for_a_near_start(scaled, best)
        annealing = AnnealingStep(space, near or scaled, best, watch, rng, moves=settings.moves)
        later = partial(annealing, seconds=turn)
        # Without a roster to breed from, the first annealing must be a long one.
        first = later if space.start is not None and not best.rank.uncovered else annealing
        first = partial(_from_the_start, first) if near else first
    grows = anneals and not recombines
    found = partial(founders, improve=first, settings=settings, watch=watch, rng=rng, grows=grows)
    return GaVariant(found, select, cross, later)


def _from_the_start(step: Step, space: Space, population: Ints) -> tuple[Space, Ints]:
    return step(space, population if space.start is None else np.tile(space.start, (len(population), 1)))


def _on_genes(
    kind: str, settings: GaSettings, rng: Generator, space: Space, pool: Ints
) -> tuple[Space, Ints]:
    """The paper's crossover gives a couple two children. With elitism, one is kept."""
    percent = BREEDING.rate_on_genes if settings.crossover_rate is None else settings.crossover_rate
    return space, crossover.cross(pool, kind, percent, rng)[:: 1 + settings.elitism].copy()
