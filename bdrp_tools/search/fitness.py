"""The two-level evaluation of section 4.2.4: uncovered duties first, then the cost (1)."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import kernel, step
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.rank import Rank
from bdrp_tools.model.gap import comparable
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.space import GeneTable, Space

TOLERANCE = 1e-12  # of a cost


class Fitness(NamedTuple):
    """[individual]. As in the paper, a duty with too many drivers is covered, and all are paid."""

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
def gain_of(duty: int, held: int, table: GeneTable) -> tuple[int, float]:
    """What one more driver does for a duty that has `held`: a place covered, or a cost saved."""
    if held < table.need[duty]:
        return table.is_required[duty] * 1, table.open_cost[duty]
    return 0, -table.extra_cost[duty]


@step
def count_cover(table: GeneTable, gene: int, cover: Ints, change: int) -> tuple[int, float]:
    """Counts a schedule into cover[duty], or with -1 out of it. Returns its places covered and cost saved."""
    covered, saved = 0, 0.0
    for day in range(table.duties.shape[1]):
        duty = table.duties[gene, day]
        if duty != OFF:
            places, saving = gain_of(duty, min(cover[duty], cover[duty] + change), table)
            covered, saved = covered + places, saved + saving
            cover[duty] += change
    return covered, saved


@kernel
def _count(population: Ints, table: GeneTable, cover: Ints, fitness: Fitness) -> None:
    # Individuals soon share most of their genes, so each is counted as a change to the one before.
    covered, saved = 0, 0.0
    for individual in range(population.shape[0]):
        for driver in range(population.shape[1]):
            gene, before = population[individual, driver], population[individual - 1, driver]
            fitness.cost[individual] += table.cost[gene]
            if individual > 0 and gene != before:
                places, saving = count_cover(table, before, cover, -1)
                covered, saved = covered - places, saved - saving
            if individual == 0 or gene != before:
                places, saving = count_cover(table, gene, cover, 1)
                covered, saved = covered + places, saved + saving
        fitness.uncovered[individual] -= covered
        fitness.cost[individual] -= saved


def evaluate(space: Space, population: Ints) -> Fitness:
    """The fitness of a population [individual, driver]."""
    problem, table, size = space.problem, space.table, len(population)
    with_nobody = problem.past_cost + table.need @ table.open_cost
    fitness = Fitness(np.full(size, problem.to_cover, np.int32), np.full(size, with_nobody, np.float64))
    _count(population, table, np.zeros(problem.duties, np.int32), fitness)
    if space.has_illegal:
        # A broken rule counts for more than any lack of cover.
        illegal = np.isinf(table.cost[population]).sum(axis=1, dtype=np.int32)
        fitness.uncovered[illegal > 0] = problem.to_cover + illegal[illegal > 0]
    return fitness


def warm_up() -> None:
    """Compiles the evaluation, or loads it from the cache."""
    none = np.zeros(0, np.int32)
    _count(np.zeros((0, 0), np.int32), GeneTable.empty(), none, Fitness(none, np.zeros(0)))
