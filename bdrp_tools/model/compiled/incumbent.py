"""The best roster so far and the best proven bound, for the dives and for every search."""

import threading
from collections.abc import Callable

from bdrp_tools.model.bundle import Point, Run
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.rank import WORST, Rank
from bdrp_tools.model.control import Watch
from bdrp_tools.model.gap import gap_percent, is_optimal
from bdrp_tools.model.instance import Instance


class Incumbent:
    """Any thread may offer. A caller that only follows other searches offers ranks without schedules."""

    def __init__(
        self,
        instance: Instance,
        bound: float | None,
        rank: Rank = WORST,
        on_better: Callable[[Rank], object] | None = None,
    ) -> None:
        self.instance, self.bound, self.rank = instance, bound, rank
        self.schedules: Ints | None = None  # [driver, day]
        self.is_optimal = self.is_proven(rank)
        self._on_better, self._lock = on_better, threading.Lock()

    @property
    def gap(self) -> float | None:
        return gap_percent(self.rank.cost, self.rank.uncovered, self.bound)

    def is_proven(self, rank: Rank) -> bool:
        """Whether the bound shows that no roster is better than one of this rank."""
        return is_optimal(self.instance, rank.cost, rank.uncovered, self.bound)

    def offer(self, rank: Rank, schedules: Ints | None = None) -> None:
        with self._lock:
            if rank < self.rank:
                self.rank, self.schedules, self.is_optimal = rank, schedules, self.is_proven(rank)
                if self._on_better is not None:
                    self._on_better(rank)

    def follow(self, progress: Point | Run) -> None:
        """Takes the rank that another search reports, if it has one."""
        if progress.uncovered is not None and progress.cost is not None:
            self.offer(Rank(progress.uncovered, progress.cost))

    def raise_bound(self, bound: float | None) -> None:
        with self._lock:
            if bound is not None and (self.bound is None or bound > self.bound):
                self.bound = bound
                self.is_optimal = self.is_proven(self.rank)

    def record(self, watch: Watch) -> None:
        uncovered, cost = self.rank if self.rank < WORST else (None, None)
        watch.record(uncovered=uncovered, cost=cost, bound=self.bound)
