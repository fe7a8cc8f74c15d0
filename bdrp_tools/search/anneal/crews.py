"""Which drivers an annealing may use. It cannot find their number itself: a driver's cost is a cliff."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.capacity import Capacity, build_capacity
from bdrp_tools.model.compiled.forms import MINUTES, Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.twins import Twins
from bdrp_tools.model.pots import Crew
from bdrp_tools.search.anneal.staffing import Staffing
from bdrp_tools.search.anneal.tuning import CrewTuning


def _counted_crew(problem: Problem, capacity: Capacity) -> Crew:
    """Without an LP: the cheapest drivers, as many as the days and the minutes of work call for."""
    may_work = np.isfinite(problem.duty_cost).any(axis=1)
    each_day = problem.mean_duty_cost + (problem.use_cost - problem.idle_cost) / capacity.most_days.clip(1)
    order = np.argsort(np.where(may_work, each_day, np.inf)[problem.class_of], kind="stable")
    classes, planned = problem.class_of[order], problem.amounts[MINUTES].repeat(problem.required)
    minutes = np.minimum(capacity.minutes, capacity.week_minutes.sum(axis=1))
    enough = (capacity.most_days[classes].cumsum() >= len(planned)) & (
        minutes[classes].cumsum() >= planned.sum()
    )
    enough &= np.arange(problem.drivers) + 1 >= problem.busiest_day
    return Crew(int(enough.argmax()) + 1 if enough.any() else problem.drivers, 0.0, tuple(order.tolist()))


class CrewSelector:
    """Estimates the cost of each size of crew: from the LP's bounds, then from how annealings went."""

    def __init__(self, problem: Problem, advice: Sequence[Crew], tuning: CrewTuning) -> None:
        capacity = build_capacity(problem)
        self.problem, self.tuning, self.staffing = problem, tuning, Staffing(problem, capacity)
        self._twins = Twins(problem)
        costs_nothing = (problem.use_cost == 0) & ~problem.floors.any(axis=1)
        self.always_in: Bools = (costs_nothing | problem.must_be_in_use)[problem.class_of]
        crews = (self._with_those_always_in(crew) for crew in advice or [_counted_crew(problem, capacity)])
        by_size = {crew.size: crew for crew in sorted(crews, key=lambda crew: -crew.bound)}
        self.advice = [by_size[size] for size in sorted(by_size)]
        self._plans = {self._with_those_always_in(crew).size: crew for crew in advice if crew.work_days}
        self.driver_cost = float(problem.use_cost[problem.class_of].mean()) or problem.cost_unit
        self.days_each = max(1.0, problem.to_cover / max(1, self.advice[0].size))

        known, sizes = [crew.size for crew in self.advice], np.arange(problem.drivers + 1)
        self.expected: Floats = np.interp(sizes, known, [crew.bound for crew in self.advice], left=np.inf)
        self.expected += tuning.extra_driver * self.driver_cost * (sizes - known[-1]).clip(0)
        self.failures = np.zeros(problem.drivers + 1)
        self.best_cost = np.full(problem.drivers + 1, np.inf)  # the least cost of a full roster

    def _with_those_always_in(self, crew: Crew) -> Crew:
        """Drivers with pins must be in, and those who cost nothing may as well be."""
        order = np.array(crew.drivers)
        is_in = self.always_in[order] | (np.arange(len(order)) < max(1, crew.size))
        return Crew(int(is_in.sum()), crew.bound, (*order[is_in].tolist(), *order[~is_in].tolist()))

    def has_plan(self, size: int) -> bool:
        """Whether the LP has work days for a crew of that size, which has not failed."""
        return size in self._plans and not self.failures[size]

    def work_days(self, size: int) -> Bools:
        """[driver, day], by that plan."""
        works, plan = np.zeros((self.problem.drivers, self.problem.days), bool), self._plans[size]
        for driver, days in zip(plan.drivers, plan.work_days, strict=False):
            works[driver, list(days)] = True
        return works

    def size_of(self, in_use: Bools) -> int:
        return max(1, int((in_use | self.always_in).sum()))

    def sizes(self, count: int, cost_to_beat: float) -> list[int]:
        """For a generation. All but the last go where a roster is likeliest; the last is bolder."""
        estimate = self.expected + self.tuning.failure * self.driver_cost * self.failures
        if np.isinf(self.best_cost).all():
            ranked = [
                int(size) for size in np.argsort(estimate, kind="stable")[:2] if np.isfinite(estimate[size])
            ]
            safer = max(ranked) if max(ranked) > ranked[0] else min(ranked[0] + 1, self.problem.drivers)
            if self.problem.has_runs_off:  # a crew can then be short by several drivers
                safer = int(np.clip(ranked[0] + 2 ** self.failures[ranked[0]], safer, self.problem.drivers))
            if self.has_plan(ranked[0]):
                safer = ranked[0]
            return [ranked[0] if place % 2 == 0 else safer for place in range(count)]
        proven = int(self.best_cost.argmin())
        untried = np.where(np.isinf(self.best_cost) & (self.expected < cost_to_beat), estimate, np.inf)
        bolder = int(untried.argmin())
        is_worth_it = untried[bolder] < cost_to_beat + self.driver_cost
        if self.has_plan(proven):  # another size has none, and seldom comes as near to its bound
            is_worth_it = untried[bolder] < (cost_to_beat + self.expected[proven]) / 2
        # Only an LP gives reason to think that more drivers could cost less.
        is_worth_it &= bolder < proven or self.advice[0].bound > 0
        return [proven] * (count - 1) + [bolder if is_worth_it else proven]

    def drivers(self, size: int, in_use: Bools | None, rng: Generator | None) -> Ints:
        """Those in use come first, if given. A generator swaps a few of the last in for the first out."""
        nearest = min(self.advice, key=lambda crew: abs(crew.size - size - 0.1))
        rank = np.argsort(nearest.drivers).astype(float)
        if rng is not None:
            rank += rng.normal(scale=1 + math.sqrt(size) / 4, size=len(rank))
            rank[self._twins.cheapest_first(np.argsort(rank))] = np.sort(rank)
        order = np.lexsort((rank, np.zeros(len(rank)) if in_use is None else ~in_use, ~self.always_in))
        is_in = self.staffing.with_enough_supply(np.argsort(order) < size, rank, self.always_in)
        return np.flatnonzero(is_in).astype(np.int32)

    def learn(self, size: int, cost: float, short: int) -> None:
        """`short` duties could not be placed with that size. Otherwise the roster had this cost."""
        if short:
            self.failures[: size + math.ceil(short / self.days_each)] += 1
        else:
            self.best_cost[size] = min(self.best_cost[size], cost)
