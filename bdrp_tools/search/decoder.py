"""From the individuals of a search over pots to its incumbent, which is a legal roster."""

from typing import NamedTuple

from bdrp_tools.model import stopping
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.rank import WORST, Rank, rank_of
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import Pots
from bdrp_tools.model.stopping import Criterion, Stop
from bdrp_tools.search.fitness import Fitness
from bdrp_tools.search.overcover import drop_overcover_legally
from bdrp_tools.search.space import Space
from bdrp_tools.search.tuning import DECODING


class Found(NamedTuple):
    """What one run of a search returns."""

    schedules: Ints | None  # [driver, day] of its best legal roster, or at WORST of the nearest to one
    rank: Rank
    stopped_by: Stop
    made: Pots | None = None  # schedules that were not in the pots


class Decoder:
    """Holds the fittest individual, and now and then offers it to `best`, less its over-cover."""

    def __init__(self, space: Space, bound: float | None, watch: Watch, notable: float = 0.0) -> None:
        """Only a gain of `notable` percent or more counts against stagnation."""
        self.best = Incumbent(space.problem.instance, bound)
        self._problem, self._watch, self._notable = space.problem, watch, notable
        self._fittest, self._improved_at = WORST, 0
        self._pending: Ints | None = None
        self._nearest: Ints | None = None  # the fittest individual
        self._decode_at = self._report_at = 0.0
        self._decode(space.schedules(space.least_work() if space.start is None else space.start))

    def update(self, space: Space, population: Ints, fitness: Fitness) -> None:
        iteration, fittest = self._watch.iteration, fitness.best()
        rank = fitness.rank(fittest)
        if rank < self._fittest:
            if (rank.uncovered, rank.cost * (1 + self._notable / 100)) < self._fittest:
                self._improved_at = iteration
            self._fittest, self._pending = rank, space.schedules(population[fittest])
            self._nearest = self._pending
            if self.best.is_proven(rank):
                self._decode_at = 0
        if self.best.schedules is None:
            # Nothing legal is known, so any individual that decodes is progress.
            self._decode(space.schedules(population[iteration % len(population)]))
        if self._pending is not None and iteration >= self._decode_at:
            self._decode_pending()
        elif self._watch.seconds >= self._report_at:
            self._report()

    def criterion(self, stall: int | None) -> Criterion:
        """Stops at the optimum, at a limit, or after `stall` iterations without a notable gain, if given."""
        criteria = [stopping.optimal(lambda: self.best.is_optimal), self._watch.stop_reason]
        if stall is not None:
            criteria.append(stopping.stagnation(lambda: self._watch.iteration - self._improved_at, stall))
        return stopping.first_of(*criteria)

    def found(self, stopped_by: Stop, made: Pots | None = None) -> Found:
        self._decode_pending()
        best = self.best
        schedules = self._nearest if best.schedules is None else best.schedules
        return Found(schedules, best.rank, Stop.OPTIMAL if best.is_optimal else stopped_by, made)

    def _decode_pending(self) -> None:
        if self._pending is not None:
            self._decode(self._pending)
        self._pending, self._decode_at = None, self._watch.iteration * DECODING.growth
        self._report()

    def _decode(self, schedules: Ints) -> None:
        roster = drop_overcover_legally(self._problem, schedules)
        self.best.offer(rank_of(self._problem, roster), roster)

    def _report(self) -> None:
        self._report_at = self._watch.seconds + DECODING.report_seconds
        self.best.record(self._watch)
