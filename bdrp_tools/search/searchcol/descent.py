"""Local search over the pots: a move gives one driver another schedule from their pot."""

import numpy as np

from bdrp_tools.jit import kernel, step
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.rank import cover_of
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.fitness import count_cover, gain_of, is_better
from bdrp_tools.search.searchcol.tuning import LOCAL_SEARCH
from bdrp_tools.search.space import GeneTable, PotIndex, Space


@step
def _gain(table: GeneTable, row: int, cover: Ints) -> tuple[int, float]:
    """How many places a schedule would cover, and its cost less what it would save."""
    covered, cost = 0, table.cost[row]
    for day in range(table.duties.shape[1]):
        duty = table.duties[row, day]
        if duty != OFF:
            places, saving = gain_of(duty, cover[duty], table)
            covered, cost = covered + places, cost - saving
    return covered if cost < np.inf else -1, cost


@kernel
def _sweep(genes: Ints, drivers: Ints, cover: Ints, table: GeneTable, pots: PotIndex) -> int:
    """Gives each driver in turn the schedule that fits best beside the others. Returns how many moved."""
    moved = 0
    for driver in drivers:
        best = genes[driver]
        count_cover(table, best, cover, -1)
        best_gain, best_cost = _gain(table, best, cover)
        for place in range(pots.begin[driver], pots.end[driver]):
            row = pots.rows[place]
            gain, cost = _gain(table, row, cover)
            if is_better(-gain, cost, -best_gain, best_cost):
                best, best_gain, best_cost = row, gain, cost
        count_cover(table, best, cover, 1)
        moved += best != genes[driver]
        genes[driver] = best
    return moved


def descend(space: Space, genes: Ints, order: np.ndarray, watch: Watch) -> Ints:
    """The local optimum that `genes` leads to, or as near as time allows. Drivers take turns in `order`."""
    genes, cover = genes.copy(), cover_of(space.problem, space.schedules(genes))
    calls = 1 + int((space.index.end - space.index.begin).sum()) // LOCAL_SEARCH.schedules_per_call
    batches = np.array_split(order.astype(np.int32), calls)
    moved = True
    while moved:
        moved = False
        for drivers in batches:
            if watch.cut_short():
                return genes
            moved |= _sweep(genes, drivers, cover, space.table, space.index) > 0
    return genes


def warm_up() -> None:
    """Compiles the sweep, or loads it from the cache."""
    none = np.zeros(0, np.int32)
    _sweep(none, none, none, GeneTable.empty(), PotIndex(none, none, none))
