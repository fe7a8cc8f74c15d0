"""The best that a search over pots has found, and when that search stops."""

import math
from typing import NamedTuple

from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.model.control import Watch
from bdrp_tools.model.gap import is_optimal
from bdrp_tools.model.pots import Pots
from bdrp_tools.search.decode import rank_of, settle
from bdrp_tools.search.fitness import Fitness, Rank
from bdrp_tools.search.space import Space

WORST: Rank = (2**31, math.inf)
SETTLE_GROWTH = 1.3
REPORT_SECONDS = 0.1


class Found(NamedTuple):
    """What one run of a search returns."""

    schedules: Ints | None  # [driver, day] of its best legal roster
    rank: Rank
    stopped_by: str
    made: Pots | None = None  # schedules that were not in the pots


def record_rank(watch: Watch, rank: Rank, bound: float | None) -> None:
    uncovered, cost = rank if rank < WORST else (None, None)
    watch.record(uncovered=uncovered, cost=cost, bound=bound)


class Incumbent:
    """The fittest individual so far, and the best roster that such individuals have been settled into.

    Settling takes as long as hundreds of generations, so it waits until the search has grown by a third.
    """

    def __init__(self, space: Space, bound: float | None, watch: Watch, notable: float = 0.0) -> None:
        """Only a gain of `notable` percent or more counts against a stall."""
        self.notable = notable
        self.problem, self.bound, self.watch = space.problem, bound, watch
        self.fittest = WORST
        self.improved_at = 0
        self.schedules: Ints | None = None
        self.rank = WORST
        self.optimal = False
        self._unsettled: Ints | None = None
        self._settle_at = self._report_at = 0.0
        self._keep_if_better(space.schedules(space.barest() if space.start is None else space.start))

    def update(self, space: Space, population: Ints, fitness: Fitness) -> None:
        best = fitness.best()
        fittest = fitness.rank(best)
        if fittest < self.fittest:
            if (fittest[0], fittest[1] * (1 + self.notable / 100)) < self.fittest:
                self.improved_at = self.watch.iteration
            self.fittest = fittest
            self._unsettled = space.schedules(population[best])
            if self._is_optimal(fittest):
                self._settle_at = 0
        if self.schedules is None:
            # Pins clash in all that was tried, so any individual that settles is progress.
            self._keep_if_better(space.schedules(population[self.watch.iteration % len(population)]))
        if self._unsettled is not None and self.watch.iteration >= self._settle_at:
            self._settle()
        elif self.watch.seconds >= self._report_at:
            self._report()

    def stop_reason(self, stall: int, with_limits: bool = False) -> str:
        """Why the search ends, if it does. A limit replaces the stop on `stall`, unless `with_limits`."""
        if self.optimal:
            return "optimal"
        settings = self.watch.settings
        applies = with_limits or (settings.time_limit is None and settings.iterations is None)
        stalled = applies and self.watch.iteration - self.improved_at >= stall
        return self.watch.stop_reason() or ("no improvement" if stalled else "")

    def found(self, stopped_by: str, made: Pots | None = None) -> Found:
        self._settle()
        return Found(self.schedules, self.rank, "optimal" if self.optimal else stopped_by, made)

    def _is_optimal(self, rank: Rank) -> bool:
        return is_optimal(self.problem.instance, rank[1], rank[0], self.bound)

    def _settle(self) -> None:
        if self._unsettled is not None:
            self._keep_if_better(self._unsettled)
        self._unsettled, self._settle_at = None, self.watch.iteration * SETTLE_GROWTH
        self._report()

    def _keep_if_better(self, schedules: Ints) -> None:
        settled = settle(self.problem, schedules)
        rank = rank_of(self.problem, settled)
        if rank is not None and rank < self.rank:
            self.schedules, self.rank, self.optimal = settled, rank, self._is_optimal(rank)

    def _report(self) -> None:
        self._report_at = self.watch.seconds + REPORT_SECONDS
        record_rank(self.watch, self.rank, self.bound)
