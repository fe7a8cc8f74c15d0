"""Open and extra places, which the dummy drivers offer to a team for one epoch."""

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.tuning import PlaceTuning
from bdrp_tools.search.overcover import nth_of_its_kind


def is_spare(problem: Problem, duties: Ints) -> Bools:
    """For one day's holders: whether they are off, or could be without leaving a place uncovered."""
    return nth_of_its_kind(duties) >= np.append(problem.required, 0)[duties]


def _some(problem: Problem, duties: np.ndarray, room: np.ndarray, rng: Generator) -> np.ndarray:
    """A random choice of the duties, up to `room` [day]."""
    days = problem.duty_day[duties]
    return duties[nth_of_its_kind(days, rng.random(len(days))) < room[days]]


def offered_places(problem: Problem, held: Ints, dummies: int, tuning: PlaceTuning, rng: Generator) -> Ints:
    """[dummy, day], beside the drivers' [line, day]: the uncovered places, some open and some extra ones."""
    need, open_cost, extra_cost = problem.places
    empty = np.arange(problem.duties).repeat((need - problem.cover(held)).clip(0))
    allows_extra = np.flatnonzero(np.isfinite(extra_cost) & (problem.duty_day >= problem.first_day))
    offered, room = np.zeros(0, int), np.full(problem.days, dummies)
    for duties, share in (
        (empty[np.isinf(open_cost[empty])], 1),
        (empty[np.isfinite(open_cost[empty])], tuning.open_share),
        (allows_extra.repeat(tuning.extra_copies), tuning.extra_share),
    ):
        chosen = _some(problem, duties, np.ceil(share * room), rng)
        offered = np.append(offered, chosen)
        room -= np.bincount(problem.duty_day[chosen], minlength=problem.days)
    lines, days = np.full((dummies, problem.days), OFF, np.int32), problem.duty_day[offered]
    lines[nth_of_its_kind(days, offered), days] = offered
    return rng.permuted(lines, axis=0)


def extra_places(problem: Problem, held: Ints, is_dummy: Bools, rng: Generator) -> Bools:
    """[line, day]: which holders of a duty count as beyond its need. They are dummies before drivers."""
    lines, days = np.nonzero(held != OFF)
    duties, is_extra = held[lines, days], np.zeros(held.shape, bool)
    nth = nth_of_its_kind(duties, is_dummy[lines] + rng.random(len(lines)))
    is_extra[lines, days] = nth >= problem.places.need[duties]
    return is_extra
