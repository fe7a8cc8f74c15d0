"""The order of rosters, as in section 4.2.4: fewer uncovered duties first, then the lower cost (1)."""

import math
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.gap import comparable


class Rank(NamedTuple):
    uncovered: int
    cost: float


WORST = Rank(2**31, math.inf)  # of no roster at all


def cover_of(problem: Problem, schedules: Ints) -> Ints:
    """[duty]: how many drivers have it. One more entry, which OFF indexes, is 0."""
    return np.append(problem.cover(schedules), np.int32(0))


def uncovered_in(problem: Problem, schedules: Ints) -> Ints:
    """[duty to plan]: how many drivers it lacks, unless its open places have a price."""
    return (problem.required - problem.cover(schedules))[problem.first_duty :].clip(0)


def rank_of(problem: Problem, schedules: Ints) -> Rank:
    """Of [driver, day]. It is WORST if that is no legal roster."""
    uncovered, cover_cost = problem.cover_rank(problem.cover(schedules))
    cost = problem.past_cost + problem.schedule_costs(problem.class_of, schedules).sum() + cover_cost
    return WORST if np.isinf(cost) else Rank(uncovered, comparable(cost))
