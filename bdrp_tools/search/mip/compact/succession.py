"""The succession in the compact model: rest between duties, and the prices of a change."""

from itertools import pairwise

import numpy as np

from bdrp_tools.search.mip.compact.block import Block, Row
from bdrp_tools.search.mip.compact.runs import least_days_off


def add_succession(block: Block) -> None:
    problem = block.problem
    _add_rest_after_the_past(block)
    for apart in (1, *range(least_days_off(block) + 1, problem.reach + 1)):  # `add_runs` has the others
        for day in range(problem.first_day, problem.days - apart):
            _add_rest(block, day, day + apart)
    for day, next_day in pairwise(range(problem.first_day, problem.days)):
        if problem.changes.start_price:
            _add_later_start(block, day, next_day)
            _add_later_start(block, next_day, day)
        if problem.changes.name_price:
            _add_other_name(block, day, next_day)


def _add_rest(block: Block, day: int, later_day: int) -> None:
    """(4), as maximal cliques: of the late duties and the early ones, one, unless work lies between."""
    problem, (duties, y), (later_duties, later_y) = block.problem, block.on(day), block.on(later_day)
    finishes, begins = problem.finish[duties], problem.begin[later_duties]
    rest, between = problem.rest[block.driver_class, later_day - day], block.works[day + 1 : later_day]
    barred = 0
    for finish in np.unique(finishes):
        early = later_y[begins - finish < rest]
        if len(early) > barred:
            barred, late = len(early), y[finishes >= finish]
            block.add_at_most([(late, 1), (early, 1), (between, -1), (block.used, -1)])


def _add_rest_after_the_past(block: Block) -> None:
    """(5): a duty too soon after the last past one needs work between them."""
    problem, driver_class = block.problem, block.driver_class
    last_day = int(problem.last_day[driver_class])
    for day in range(problem.first_day, min(problem.days, last_day + problem.reach + 1)):
        duties, y = block.on(day)
        rest = problem.begin[duties] - problem.last_finish[driver_class]
        if len(early := y[rest < problem.rest[driver_class, day - last_day]]):
            block.add_at_most([(early, 1), (block.works[problem.first_day : day], -1)])


def _add_later_start(block: Block, day: int, other_day: int) -> None:
    """Pays for each minute that lies after one day's start and tolerance, and before the other's start.

    The minutes between two successive starts go together, in a clique that may be broken at their price.
    So the variables grow with the duties, and not with their pairs.
    """
    changes, (duties, y), (other_duties, other_y) = block.problem.changes, block.on(day), block.on(other_day)
    free_until = changes.start[duties] + changes.tolerance[block.driver_class]
    starts = changes.start[other_duties]
    for since, until in pairwise(np.union1d(free_until, starts).tolist()):
        early, late = y[free_until <= since], other_y[starts >= until]
        if len(early) and len(late):
            both: Row = [(early, 1), (late, 1), (block.used, -1)]
            block.greatest([both], price=changes.start_price * (until - since))


def _add_other_name(block: Block, day: int, next_day: int) -> None:
    """Pays if the driver leaves a name, and works the next day."""
    changes, (duties, y), (next_duties, next_y) = block.problem.changes, block.on(day), block.on(next_day)
    names, next_names = changes.name[duties], changes.name[next_duties]
    leaves = [
        block.greatest([[(y[names == name], 1), (next_y[next_names == name], -1)]])
        for name in np.intersect1d(names, next_names)
    ]
    left = np.append(y[~np.isin(names, next_names)], np.array(leaves, np.int32))
    block.greatest([[(left, 1), (block.works[next_day], 1), (block.used, -1)]], price=changes.name_price)
