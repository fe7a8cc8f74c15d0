"""The MIP crossover: span by span, a child takes the best stretches of its parents and of the pots."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rank import WORST, rank_of
from bdrp_tools.model.control import Watch
from bdrp_tools.search.ga.population import biased, uniform
from bdrp_tools.search.ga.tuning import BREEDING
from bdrp_tools.search.mip.small import solve_small
from bdrp_tools.search.mip.stretches import Stretches, traces_of
from bdrp_tools.search.space import Space


class Recombination:
    """Neighbours in the mating pool are a couple, and have one child, which is no worse than its mother."""

    def __init__(self, problem: Problem, percent: float, watch: Watch, rng: Generator) -> None:
        """So many `percent` of the couples are crossed. The others' children are copies of the mother."""
        self.problem, self.percent, self.watch, self.rng = problem, percent, watch, rng
        self._traces, self._size = traces_of(problem), BREEDING.first_size

    def __call__(self, space: Space, pool: Ints, seconds: float) -> tuple[Space, Ints]:
        children, fathers = pool[::2].copy(), pool[1::2]
        if (is_crossed := self.rng.random(len(children)) < self.percent / 100).any():
            bred = self._breed(space, children[is_crossed], fathers[is_crossed], seconds)
            space, children[is_crossed] = space.grown(bred)
        return space, children

    def _breed(self, space: Space, mothers: Ints, fathers: Ints, seconds: float) -> Ints:
        """From genes [child, driver] to schedules [child, driver, day]."""
        threads = self.watch.settings.threads
        each = seconds / math.ceil(len(mothers) / threads)

        def breed(mother: Ints, father: Ints, rng: Generator) -> tuple[Ints, float]:
            return self._child(space, mother, father, time.monotonic() + each, rng)

        with ThreadPoolExecutor(threads) as cores:
            children, sizes = zip(
                *cores.map(breed, mothers, fathers, self.rng.spawn(len(mothers))), strict=True
            )
        self._size = float(np.mean(sizes))
        return np.array(children)

    def _child(
        self, space: Space, mother: Ints, father: Ints, deadline: float, rng: Generator
    ) -> tuple[Ints, float]:
        """With the size that its programs came to."""
        problem, size, child = self.problem, self._size, space.schedules(mother)
        rank, planned = rank_of(problem, child), problem.days - problem.first_day
        days_left = BREEDING.passes * planned if deadline == math.inf else math.inf

        def gives_up() -> bool:
            return bool(self.watch.cut_short()) or time.monotonic() > deadline

        while rank < WORST and days_left > 0 and not gives_up():
            days = self._span(size, rng)
            mates = np.vstack([father, _donors(space, min(size / len(days), BREEDING.most_donors), rng)])
            parents = np.where(np.isfinite(space.pots.cost[mates])[..., None], space.schedules(mates), child)
            stretches = Stretches(problem, self._traces, np.concatenate([child[None], parents]), days)
            days_left -= len(days)
            if stretches.arcs.is_mothers.all():
                continue
            values, pivots = solve_small(stretches.program, BREEDING.most_checks, gives_up)
            found = stretches.decode(values)
            if (found_rank := rank_of(problem, found)) <= rank:
                child, rank = found, found_rank
            size *= BREEDING.size_growth if pivots < BREEDING.easy_pivots else BREEDING.size_decay
            size = min(max(size, BREEDING.shortest_span), BREEDING.most_donors * planned)
        return child, size

    def _span(self, size: float, rng: Generator) -> range:
        """Short with many donors, or long with few. Those that would overhang an end are moved inside."""
        first, last = self.problem.first_day, self.problem.days
        length = min(
            round(BREEDING.shortest_span * (size / BREEDING.shortest_span) ** rng.random()), last - first
        )
        start = int(np.clip(rng.integers(first - length // 2, last - length // 2), first, last - length))
        return range(start, start + length)


def _donors(space: Space, count: float, rng: Generator) -> Ints:
    """Individuals from the pots, either by the LP's weights or uniformly."""
    draw = biased if rng.random() < 0.5 else uniform
    return draw(space, max(1, round(count)), rng)
