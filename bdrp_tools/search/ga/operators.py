"""Selection and mutation (section 4.2.3), and survival, on a population [individual, driver] of genes."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit import kernel, step
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.search.fitness import Fitness, evaluate, is_better
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.space import PotIndex, Space


class MutationRates(NamedTuple):
    individual: float
    gene: float  # of an individual that mutates


@step
def below(rng: Generator, limit: int) -> int:
    """Uniform in range(limit). `rng.integers` takes seconds to compile."""
    return int(rng.random() * limit)


@kernel
def _tournaments(fitness: Fitness, winners: Ints, rng: Generator) -> None:
    uncovered, cost, size = fitness.uncovered, fitness.cost, len(fitness.cost)
    for place in range(len(winners)):
        one = below(rng, size)
        other = (one + 1 + below(rng, size - 1)) % size
        winners[place] = other if is_better(uncovered[other], cost[other], uncovered[one], cost[one]) else one


@kernel
def _redraw(population: Ints, pots: PotIndex, rates: MutationRates, rng: Generator) -> None:
    for individual in range(population.shape[0]):
        if rng.random() < rates.individual:
            for driver in range(population.shape[1]):
                if rng.random() < rates.gene:
                    drawn = pots.begin[driver] + below(rng, pots.end[driver] - pots.begin[driver])
                    population[individual, driver] = pots.rows[drawn]


def select(population: Ints, fitness: Fitness, rng: Generator) -> Ints:
    """The mating pool: for each place, the better of two individuals drawn at random."""
    winners = np.empty(len(population), np.int32)
    _tournaments(fitness, winners, rng)
    return population.take(winners, axis=0)


def select_couples(population: Ints, fitness: Fitness, rng: Generator) -> Ints:
    """A mating pool with two different individuals for each one of the population."""
    size, winners = len(population), np.empty(2 * len(population), np.int32)
    _tournaments(fitness, winners, rng)
    mothers, fathers = winners[::2], winners[1::2]
    fathers[:] = np.where(fathers == mothers, (mothers + rng.integers(1, size, size)) % size, fathers)
    return population.take(winners, axis=0)


def mutate(space: Space, population: Ints, settings: GaSettings, rng: Generator) -> Ints:
    """The population, in which some individuals have had some genes drawn again from their pots."""
    mutants = population.copy()
    gene_rate = 1 / max(1, space.problem.drivers) if settings.gene_rate is None else settings.gene_rate / 100
    _redraw(mutants, space.index, MutationRates(settings.mutation_rate / 100, gene_rate), rng)
    return mutants


def survivors(space: Space, parents: Ints, *children: Ints) -> Ints:
    """The fittest of all, a child before a parent who is as fit. Copies of another come last."""
    everyone = np.concatenate([*children, parents])
    uncovered, cost = evaluate(space, everyone)
    is_copy = np.ones(len(everyone), bool)
    # Like drivers share a pot, so a roster is the same whichever of them has which schedule.
    is_copy[np.unique(np.sort(everyone, axis=1), axis=0, return_index=True)[1]] = False
    return everyone[np.lexsort((cost, uncovered, is_copy))[: len(parents)]]


def warm_up() -> None:
    """Compiles the operators, or loads them from the cache."""
    rng, nobody, none = np.random.default_rng(0), np.zeros((0, 0), np.int32), np.zeros(0, np.int32)
    _tournaments(Fitness(none, np.zeros(0)), none, rng)
    _redraw(nobody, PotIndex(none, none, none), MutationRates(0.0, 0.0), rng)
