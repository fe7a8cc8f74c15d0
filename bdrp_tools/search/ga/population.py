"""The first population: the five kinds of individual of sections 4.2.2 and 5."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.control import Watch
from bdrp_tools.search.ga.settings import FEWEST, GaSettings
from bdrp_tools.search.ga.steps import Step
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.space import Space


def uniform(space: Space, count: int, rng: Generator) -> Ints:
    """Every schedule of a pot is as likely."""
    rows, begin, end = space.index
    return rows[rng.integers(begin, end, (count, len(begin)))]


def biased(space: Space, count: int, rng: Generator) -> Ints:
    """A schedule is as likely as its weight in the LP. A pot that has no weights is drawn uniformly."""
    population = uniform(space, count, rng)
    for driver in range(space.problem.drivers):
        pot = space.pot(driver)
        weights = space.weights[pot]
        if weights.any():
            population[:, driver] = rng.choice(pot, count, p=weights / weights.sum())
    return population


def rounded(space: Space, count: int, rng: Generator) -> Ints:
    """Each driver takes the heaviest schedule. That uses up a weight of 1, for those who share the pot."""
    population, left = uniform(space, count, rng), space.weights.copy()
    for driver in range(space.problem.drivers):
        pot = space.pot(driver)
        weighted = pot[space.weights[pot] > 0]
        if len(weighted):
            population[:, driver] = heaviest = weighted[left[weighted].argmax()]
            left[heaviest] -= 1
    return population


def first(space: Space, count: int, rng: Generator) -> Ints:
    """Each driver's first column."""
    return np.tile(_in_turn(space, direction=1), (count, 1))


def last(space: Space, count: int, rng: Generator) -> Ints:
    """Each driver's last column."""
    return np.tile(_in_turn(space, direction=-1), (count, 1))


def _in_turn(space: Space, direction: int) -> Ints:
    """Drivers who share a pot take its columns one after another, from one end."""
    genes, served = space.least_work(), Counter[int]()
    for driver, shared in enumerate(space.index.begin.tolist()):
        pot = space.pot(driver)
        columns = pot[space.work_days[pot] > 0][::direction]
        if served[shared] < len(columns):
            genes[driver] = columns[served[shared]]
        served[shared] += 1
    return genes


KINDS: dict[str, Callable[[Space, int, Generator], Ints]] = {
    "uniform": uniform,
    "biased": biased,
    "rounded": rounded,
    "first": first,
    "last": last,
}


def first_population(space: Space, settings: GaSettings, size: int, rng: Generator) -> Ints:
    """[individual, driver]. A roster to start from takes the first place."""
    shares = np.array([settings.shares[kind] for kind in KINDS], float)
    counts = np.diff(np.round(size * shares.cumsum() / shares.sum()), prepend=0)
    parts = [make(space, int(count), rng) for make, count in zip(KINDS.values(), counts, strict=True)]
    population = np.ascontiguousarray(np.concatenate(parts), np.int32)
    if space.start is not None:
        population[0] = space.start
    return population


def founders(
    space: Space, *, improve: Step, settings: GaSettings, watch: Watch, rng: Generator, grows: bool
) -> tuple[Space, Ints]:
    """The first population, improved. Where only time limits the run, one that `grows` suits that time.

    It then gains an individual for each core, again and again, within its share of the time.
    """
    if settings.population or settings.time_limit is None or settings.iterations is not None:
        return improve(space, first_population(space, settings, settings.population or FEWEST, rng))
    at_once, allowed = max(FEWEST, settings.threads), BREEDING.founding_share * settings.time_limit
    if not grows:
        return improve(space, first_population(space, settings, at_once, rng))
    waves = max(1, BREEDING.most_founders // at_once)
    drawn, done = first_population(space, settings, waves * at_once, rng), []
    for wave in range(waves):
        began = watch.seconds
        space, improved = improve(space, drawn[wave::waves])
        done.append(improved)
        if watch.cut_short() or 2 * watch.seconds - began > allowed:
            break
    return space, np.concatenate(done)
