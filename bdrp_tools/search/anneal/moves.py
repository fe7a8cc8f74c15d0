"""The sets of days that a move may free, and the noise on its costs."""

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.search.anneal.kernel import Moves

STOCK = 2048
NOISE = 16384
# How often each shape is drawn.
SHAPES = {
    "day": 3,
    "short run": 3,
    "long run": 2,
    "two days": 1,
    "near days": 1,
    "two runs": 1,
    "one end": 0.2,
}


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


def draw_moves(problem: Problem, rng: Generator) -> Moves:
    days, chances = range(problem.first_day, problem.days), np.array(list(SHAPES.values()))
    shapes = rng.choice(list(SHAPES), STOCK, p=chances / chances.sum())
    sets = [sorted(_days_of(shape, days, rng)) for shape in shapes]
    return Moves(
        start=np.cumsum([0, *map(len, sets)]).astype(np.int32),
        days=np.concatenate(sets).astype(np.int32),
        # With this noise, the cheapest of several options is a draw from their Boltzmann distribution.
        noise=-rng.gumbel(size=NOISE).astype(np.float32),
    )
