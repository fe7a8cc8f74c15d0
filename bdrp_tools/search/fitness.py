"""The two-level evaluation of section 4.2.4: uncovered duties first, then the cost (1)."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import kernel, step
from bdrp_tools.model.compiled.problem import Floats, Ints
from bdrp_tools.model.gap import comparable
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.rank import Rank
from bdrp_tools.search.space import GeneTable, Space

TOLERANCE = 1e-12  # of a cost


class Fitness(NamedTuple):
    """[individual]. As in the paper, a duty that two drivers hold is covered, and both are paid."""

    uncovered: Ints
    cost: Floats

    def rank(self, individual: int) -> Rank:
        return Rank(int(self.uncovered[individual]), comparable(self.cost[individual]))

    def best(self) -> int:
        fewest = self.uncovered == self.uncovered.min()
        return int(np.where(fewest, self.cost, np.inf).argmin())


@step
def is_better(uncovered: int, cost: float, other_uncovered: int, other_cost: float) -> bool:
    return uncovered < other_uncovered or (
        uncovered == other_uncovered and cost < other_cost - TOLERANCE * abs(cost)
    )


@step
def add_cover(duties: Ints, row: int, cover: Ints) -> int:
    """Counts a schedule into cover[duty]. Returns how many duties that covers anew."""
    gained = 0
    for day in range(duties.shape[1]):
        duty = duties[row, day]
        if duty != OFF:
            gained += cover[duty] == 0
            cover[duty] += 1
    return gained


@step
def remove_cover(duties: Ints, row: int, cover: Ints) -> int:
    """Counts a schedule out of cover[duty]. Returns how many duties that leaves uncovered."""
    lost = 0
    for day in range(duties.shape[1]):
        duty = duties[row, day]
        if duty != OFF:
            cover[duty] -= 1
            lost += cover[duty] == 0
    return lost


@kernel
def _count(population: Ints, table: GeneTable, cover: Ints, fitness: Fitness) -> None:
    # Individuals soon share most of their genes, so each is counted as a change to the one before.
    duties, covered = table.duties, 0
    for individual in range(population.shape[0]):
        for driver in range(population.shape[1]):
            gene = population[individual, driver]
            fitness.cost[individual] += table.cost[gene]
            if individual == 0:
                covered += add_cover(duties, gene, cover)
            elif gene != population[individual - 1, driver]:
                covered -= remove_cover(duties, population[individual - 1, driver], cover)
                covered += add_cover(duties, gene, cover)
        fitness.uncovered[individual] -= covered


def evaluate(space: Space, population: Ints) -> Fitness:
    """The fitness of a population [individual, driver]."""
    problem, size = space.problem, len(population)
    fitness = Fitness(np.full(size, problem.to_cover, np.int32), np.full(size, problem.past_cost, np.float64))
    _count(population, space.table, np.zeros(problem.duties, np.int32), fitness)
    return fitness


def warm_up() -> None:
    """Compiles the evaluation, or loads it from the cache."""
    table, ints, floats = np.zeros((0, 0), np.int32), np.zeros(0, np.int32), np.zeros(0)
    _count(table, GeneTable(table, floats), ints, Fitness(ints, floats))
