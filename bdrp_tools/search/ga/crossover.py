"""Crossovers that work on whole rosters. Neighbours in the mating pool are a couple, and have one child."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.splice import splice
from bdrp_tools.search.ga.steps import TimedStep
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.space import Space

# From the mothers' and the fathers' genes, and the seconds allowed, to schedules [child, driver, day].
Breed = Callable[[Space, Ints, Ints, float], Ints]


def at_a_date(scaled: ScaledProblem, rng: Generator) -> Breed:
    """The child has its father's days on one side of a date, and its mother's on the other."""
    first, last = scaled.problem.first_day, scaled.problem.days
    margin = max(1, int(BREEDING.shortest_side * (last - first)))

    def child(mother: Ints, father: Ints) -> Ints:
        if last - first < 2:
            return mother
        cut = int(rng.integers(first + margin, last - margin + 1))
        return splice(
            scaled, mother, father, range(first, cut) if rng.random() < 0.5 else range(cut, last), rng
        )

    def breed(space: Space, mothers: Ints, fathers: Ints, _: float) -> Ints:
        return np.array(list(map(child, space.schedules(mothers), space.schedules(fathers))))

    return breed


def of_couples(breed: Breed, rate: float, rng: Generator) -> TimedStep:
    """`rate` is a percentage. The child of a couple that is not crossed is a copy of its mother."""

    def cross(space: Space, pool: Ints, seconds: float) -> tuple[Space, Ints]:
        children, fathers = pool[::2].copy(), pool[1::2]
        if (is_crossed := rng.random(len(children)) < rate / 100).any():
            bred = breed(space, children[is_crossed], fathers[is_crossed], seconds)
            space, children[is_crossed] = space.grown(bred, keeps_illegal=True)
        return space, children

    return cross
