"""The one-point and two-point crossovers of section 4.2.3, which exchange drivers' schedules."""

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit import kernel
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.search.ga.operators import below


@kernel
def _cross_pairs(pool: Ints, rate: float, two_points: bool, rng: Generator) -> None:
    size, drivers = pool.shape
    gaps = drivers - 1  # a point lies between two genes
    for first in range(0, size - 1, 2):
        if gaps > 0 and rng.random() < rate:
            point, other = 1 + below(rng, gaps), drivers
            if two_points and gaps > 1:
                other = 1 + (point + below(rng, gaps - 1)) % gaps
            for driver in range(min(point, other), max(point, other)):
                pool[first, driver], pool[first + 1, driver] = pool[first + 1, driver], pool[first, driver]


def cross(pool: Ints, kind: str, percent: float, rng: Generator) -> Ints:
    """The offspring. The pool is in random order, so neighbours mate."""
    offspring = pool.copy()
    _cross_pairs(offspring, percent / 100, kind == "two-point", rng)
    return offspring


def warm_up() -> None:
    cross(np.zeros((0, 0), np.int32), "two-point", 0, np.random.default_rng(0))
