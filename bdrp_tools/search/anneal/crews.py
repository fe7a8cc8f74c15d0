"""Which drivers an annealing may use. It cannot find their number itself: a driver's cost is a cliff."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.capacity import Capacity, build_capacity
from bdrp_tools.model.compiled.problem import MINUTES, Bools, Floats, Ints, Problem
from bdrp_tools.model.pots import Crew
from bdrp_tools.search.anneal.turnout import Turnout

STEP = 0.5  # what one more driver is expected to add, as a share of a driver's cost
SETBACK = 0.6  # the same for each failure at a size


def _counted_crew(problem: Problem, limits: Capacity) -> Crew:
    """Without an LP: the cheapest drivers, as many as the days and the minutes of work call for."""
    allowed = np.isfinite(problem.duty_cost)
    each_duty = np.where(allowed, problem.duty_cost, 0).sum(axis=1) / allowed.sum(axis=1).clip(1)
    each_day = each_duty + (problem.use_cost - problem.idle_cost) / limits.most_days.clip(1)
    order = np.argsort(np.where(allowed.any(axis=1), each_day, np.inf)[problem.class_of], kind="stable")
    kinds, planned = problem.class_of[order], problem.amounts[MINUTES, problem.first_duty :]
    minutes = np.minimum(limits.minutes, limits.week_minutes.sum(axis=1))
    enough = (limits.most_days[kinds].cumsum() >= len(planned)) & (minutes[kinds].cumsum() >= planned.sum())
    enough &= np.arange(problem.drivers) + 1 >= np.diff(problem.day_start)[problem.first_day :].max()
    return Crew(int(enough.argmax()) + 1 if enough.any() else problem.drivers, 0.0, tuple(order.tolist()))


class Crews:
    """Hopes for each size of crew: from the LP's bounds at first, then from how annealings went."""

    def __init__(self, problem: Problem, advice: Sequence[Crew]) -> None:
        limits = build_capacity(problem)
        self.problem, self.turnout = problem, Turnout(problem, limits)
        costs_nothing = (problem.use_cost == 0) & ~problem.floors.any(axis=1)
        self.always: Bools = (costs_nothing | np.isinf(problem.idle_cost))[problem.class_of]
        crews = (self._with_those_always_in(crew) for crew in advice or [_counted_crew(problem, limits)])
        by_size = {crew.size: crew for crew in sorted(crews, key=lambda crew: -crew.bound)}
        self.advice = [by_size[size] for size in sorted(by_size)]
        self.driver_cost = float(problem.use_cost[problem.class_of].mean()) or 1.0
        self.days_each = max(1.0, (problem.duties - problem.first_duty) / max(1, self.advice[0].size))

        known, sizes = [crew.size for crew in self.advice], np.arange(problem.drivers + 1)
        self.expected: Floats = np.interp(sizes, known, [crew.bound for crew in self.advice], left=np.inf)
        self.expected += STEP * self.driver_cost * (sizes - known[-1]).clip(0)
        self.failures = np.zeros(problem.drivers + 1)
        self.reached = np.full(problem.drivers + 1, np.inf)  # the least cost of a full roster

    def _with_those_always_in(self, crew: Crew) -> Crew:
        """Drivers with pins must be in, and those who cost nothing may as well be."""
        order = np.array(crew.drivers)
        is_in = self.always[order] | (np.arange(len(order)) < max(1, crew.size))
        return Crew(int(is_in.sum()), crew.bound, (*order[is_in].tolist(), *order[~is_in].tolist()))

    def size_of(self, in_use: Bools) -> int:
        return max(1, int((in_use | self.always).sum()))

    def sizes(self, count: int, best_cost: float) -> list[int]:
        """For a generation. All but the last go where a roster is likeliest; the last is bolder."""
        hope = self.expected + SETBACK * self.driver_cost * self.failures
        if np.isinf(self.reached).all():
            ranked = [int(size) for size in np.argsort(hope, kind="stable")[:2] if np.isfinite(hope[size])]
            safer = max(ranked) if max(ranked) > ranked[0] else min(ranked[0] + 1, self.problem.drivers)
            return [ranked[0] if place % 2 == 0 else safer for place in range(count)]
        proven = int(self.reached.argmin())
        untried = np.where(np.isinf(self.reached) & (self.expected < best_cost), hope, np.inf)
        bolder = int(untried.argmin())
        is_worth_it = untried[bolder] < best_cost + self.driver_cost
        # Only an LP gives reason to think that more drivers could cost less.
        is_worth_it &= bolder < proven or self.advice[0].bound > 0
        return [proven] * (count - 1) + [bolder if is_worth_it else proven]

    def drivers(self, size: int, in_use: Bools | None, rng: Generator | None) -> Ints:
        """Those in use come first, if given. A generator swaps a few of the last in for the first out."""
        nearest = min(self.advice, key=lambda crew: abs(crew.size - size - 0.1))
        rank = np.argsort(nearest.drivers).astype(float)
        if rng is not None:
            rank += rng.normal(scale=1 + math.sqrt(size) / 4, size=len(rank))
        order = np.lexsort((rank, np.zeros(len(rank)) if in_use is None else ~in_use, ~self.always))
        is_in = self.turnout.mended(np.argsort(order) < size, rank, self.always)
        return np.flatnonzero(is_in).astype(np.int32)

    def note(self, size: int, cost: float, short: int) -> None:
        """`short` duties could not be placed with that size. Otherwise the roster had this cost."""
        if short:
            self.failures[: size + math.ceil(short / self.days_each)] += 1
        else:
            self.reached[size] = min(self.reached[size], cost)
