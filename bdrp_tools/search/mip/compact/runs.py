"""Rows that tighten the limits on runs of days, where those are budgets and rest and not an automaton.

Stated apart, a longest run of work and a shortest run of days off let the LP work most of every day, and
so spare a driver. Stated on the days when a run of work begins, they let it mix only legal patterns.
"""

import numpy as np

from bdrp_tools.model.compiled.forms import DAYS, NEVER, Ints
from bdrp_tools.search.mip.compact.block import Block


def least_days_off(block: Block) -> int:
    """Between two runs of work."""
    return 1 + int(np.cumprod(block.problem.rest[block.driver_class, 2:] == NEVER).sum())


def add_runs(block: Block) -> None:
    if (least := least_days_off(block)) == 1:
        return
    works, begins = block.works, _add_beginnings(block)
    for day in range(1, block.problem.days):
        # One run begins in so many days, and none if the day before them was worked.
        before = max(0, day - least)
        block.add_at_most([(begins[before + 1 : day + 1], 1), (works[before], 1), (block.used, -1)])
    for first, last in _too_long_runs(block):
        block.add_at_most([(works[last], 1), (begins[first + 1 : last + 1], -1)])


def _add_beginnings(block: Block) -> Ints:
    """[day]: a variable that is 1 if the day is worked and the day before is not."""
    works, begins = block.works, [block.works[0]]
    for day in range(1, block.problem.days):
        begins.append(block.greatest([[(works[day], 1), (works[day - 1], -1)]]))
        block.add_at_most([(begins[day], 1), (works[day], -1)])
    return np.array(begins, np.int32)


def _too_long_runs(block: Block) -> list[tuple[int, int]]:
    """The first and last of successive days, of which a budget keeps one off."""
    problem = block.problem
    keeps_one_off = problem.caps[block.driver_class] == problem.budget_days.sum(axis=1) - 1
    spans = map(np.flatnonzero, problem.budget_days[keeps_one_off & (problem.budget_amount == DAYS)])
    return [(days[0], days[-1]) for days in spans if days[-1] - days[0] == len(days) - 1]
