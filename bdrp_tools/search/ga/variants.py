"""Turns the settings into the steps of a generation. Only this module asks which variant is running."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Watch
from bdrp_tools.model.instance import Instance
from bdrp_tools.search.anneal.near import for_a_near_start
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.step import AnnealingStep
from bdrp_tools.search.anneal.tuning import AnnealingTuning
from bdrp_tools.search.fitness import Fitness
from bdrp_tools.search.ga import operators
from bdrp_tools.search.ga.crossover import at_a_date, of_couples
from bdrp_tools.search.ga.population import founders
from bdrp_tools.search.ga.settings import ON_ROSTERS, GaSettings
from bdrp_tools.search.ga.steps import Step, TimedStep, unchanged
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.ga.turns import Turns
from bdrp_tools.search.space import Space


class GaVariant(NamedTuple):
    found: Callable[[Space], tuple[Space, Ints]]  # the first population
    select: Callable[[Ints, Fitness], Ints]
    cross: Step
    improve: Step


def crossover_for(instance: Instance, settings: GaSettings) -> str:
    """Stretches of different rosters fit together where cover may be uneven, and a change of duty is free."""
    if settings.crossover is not None:
        return settings.crossover
    if not settings.improvement:
        return "two-point"
    are_changes_free = not (instance.start_change_cost or instance.duty_change_cost)
    return "mip" if instance.has_priced_places and are_changes_free else "date"


def _rate_for(kind: str, problem: Problem, settings: GaSettings) -> float:
    if settings.crossover_rate is not None:
        return settings.crossover_rate
    if kind == "date" and problem.has_patterns:
        return BREEDING.rate_at_a_date_with_patterns
    return BREEDING.rate if kind in ON_ROSTERS else BREEDING.rate_on_genes


def assemble(space: Space, best: Incumbent, settings: GaSettings, watch: Watch, rng: Generator) -> GaVariant:
    problem, kind = space.problem, crossover_for(space.problem.instance, settings)
    rate, has_room = _rate_for(kind, problem, settings), problem.has_work and not best.is_optimal
    anneals, splices = settings.improvement and has_room, kind == "date" and has_room
    scaled = ScaledProblem.of(problem, AnnealingTuning(), rng) if anneals or splices else None
    near = for_a_near_start(scaled, best) if scaled else None
    scaled = near or scaled
    turns = Turns(watch) if kind == "mip" and has_room and rate else None

    in_couples = settings.elitism or kind in ON_ROSTERS
    select = operators.select_couples if in_couples else operators.select
    if turns:
        from bdrp_tools.search.ga.recombination import Recombination

        cross = turns.join(of_couples(Recombination(problem, watch, rng), rate, rng))
    elif splices and scaled:
        cross = _untimed(of_couples(at_a_date(scaled, rng), rate, rng), watch)
    else:
        cross = _on_genes(replace(settings, crossover=kind, crossover_rate=rate), 1 + in_couples, rng)

    first: Step = unchanged
    later: Step = unchanged
    if anneals and scaled:
        annealing = AnnealingStep(space, scaled, best, watch, rng, moves=settings.moves)
        later = turns.join(annealing) if turns else _untimed(annealing, watch)
        # Without a roster to breed from, the first annealing must be a long one.
        first = later if space.start is not None and not best.rank.uncovered else _untimed(annealing, watch)
    grows = anneals and not turns
    if near:
        first = partial(_from_the_start, first)
    found = partial(founders, improve=first, settings=settings, watch=watch, rng=rng, grows=grows)
    return GaVariant(found, lambda population, fitness: select(population, fitness, rng), cross, later)


def _from_the_start(step: Step, space: Space, population: Ints) -> tuple[Space, Ints]:
    return step(space, population if space.start is None else np.tile(space.start, (len(population), 1)))


def _untimed(step: TimedStep, watch: Watch) -> Step:
    return lambda space, population: step(space, population, watch.seconds_left)


def _on_genes(settings: GaSettings, every: int, rng: Generator) -> Step:
    """The paper's crossover, which gives a couple two children. With `every` at 2, one is kept."""
    return lambda space, pool: (space, operators.cross(pool, settings, rng)[::every].copy())
