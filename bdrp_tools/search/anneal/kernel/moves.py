"""The sets of days that a move may free, and the noise on its costs."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit.lanes import Singles
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.search.anneal.tuning import Neighbourhood


class RandomDraws(NamedTuple):
    """Drawn once, as the kernel has no time for it. Each move picks from them at random."""

    start: Ints  # [set + 1]
    days: Ints  # the days of each set
    noise: Singles


def months(problem: Problem) -> int:
    """The planned days, in whole spans of four weeks, and at least one."""
    return max(1, (problem.days - problem.first_day) // 28)


def _days_of(shape: str, days: range, rng: Generator) -> set[int]:
    def run(shortest: int, longest: int) -> set[int]:
        length = int(rng.integers(shortest, longest + 1))
        first = int(rng.integers(days.start - length + 1, days.stop))
        return set(range(max(first, days.start), min(first + length, days.stop)))

    match shape:
        case "day":
            return run(1, 1)
        case "short run":
            return run(2, 3)
        case "long run":
            return run(4, 7)
        case "two days":
            return run(1, 1) | run(1, 1)
        case "near days":
            span = run(3, 6)
            return {min(span), max(span)}
        case "two runs":
            return run(1, 3) | run(1, 3)
    cut = int(rng.integers(days.start, days.stop))
    return set(range(days.start, cut + 1) if 2 * cut < days.start + days.stop else range(cut, days.stop))


def draw_moves(problem: Problem, tuning: Neighbourhood, rng: Generator) -> RandomDraws:
    days, often = range(problem.first_day, problem.days), dict(tuning.shapes)
    often["one end"] /= months(problem)  # as it takes that many times longer
    chances = np.array(list(often.values()))
    shapes = rng.choice(list(often), tuning.day_sets * months(problem), p=chances / chances.sum())
    sets = [sorted(_days_of(shape, days, rng)) for shape in shapes]
    return RandomDraws(
        start=np.cumsum([0, *map(len, sets)]).astype(np.int32),
        days=np.concatenate(sets).astype(np.int32),
        # With this noise, the cheapest of several options is a draw from their Boltzmann distribution.
        noise=-rng.gumbel(size=tuning.noise_values).astype(np.float32),
    )
