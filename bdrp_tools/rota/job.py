"""One call of the solver: what its steps share, the best rota so far, and what is proven."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.control import Watch
from bdrp_tools.model.gap import comparable, cost_step, is_optimal, rounded_up
from bdrp_tools.model.instance import Driver
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal.annealing import LegalRota, MoveBudget
from bdrp_tools.rota.counting import Counts
from bdrp_tools.rota.settings import RotaSettings
from bdrp_tools.rota.tuning import TUNING, PerCell

Result = TypeVar("Result")


class RotaRank(NamedTuple):
    """Lower is better."""

    uncovered: float
    cost: float
    lines: int


NO_ROTA = RotaRank(np.inf, np.inf, 0)


class Job:
    def __init__(self, compiler: RotaCompiler, settings: RotaSettings, watch: Watch) -> None:
        self.compiler, self.settings, self.watch = compiler, settings, watch
        self.problem = cache(compiler.problem)
        self.relaxed = cache(partial(compiler.problem, is_relaxed=True))
        self.counts = Counts(self.problem(None), compiler.allowed)
        self.found: dict[int, LegalRota] = {}  # the best for each number of lines

        # By the number of lines. Counting starts these, and the flow raises them.
        self.least_uncovered = np.where(self.counts.is_legal, self.counts.uncovered, np.inf)
        self.least_cost = self.counts.cost.copy()
        self.is_candidate = self.counts.lines == settings.lines if settings.lines else self.counts.is_legal
        self.least_lines = self.counts.least_lines

        self._costed = replace(compiler.instance, drivers=(Driver("line"),), requests=(), repair=None)
        self._step, self._rng = cost_step(self._costed), np.random.default_rng(settings.seed)
        self._shown, self._showing = NO_ROTA, threading.Lock()

    def rank(self, found: LegalRota | None) -> RotaRank:
        if found is None:
            return NO_ROTA
        lines = len(found.cells)
        return RotaRank(
            found.uncovered, comparable(found.cost + self.compiler.instance.driver_cost * lines), lines
        )

    @property
    def best(self) -> LegalRota | None:
        return min(self.found.values(), key=self.rank, default=None)

    def offer(self, *several: LegalRota | None) -> None:
        for found in filter(None, several):
            if self.rank(found) < self.rank(self.found.get(len(found.cells))):
                self.found[len(found.cells)] = found
                self.show(found)

    def is_covered(self, lines: int) -> bool:
        """Whether a rota of so many lines holds every duty that any line can."""
        return self.rank(self.found.get(lines)).uncovered <= self.counts.barred

    def has_best_cover(self, lines: int) -> bool:
        return self.rank(self.found.get(lines)).uncovered <= self.least_uncovered[lines]

    def prove_cost(self, lines: range, bound: float) -> None:
        """Of the rotas with so many lines that cover every duty."""
        span = slice(lines.start, lines.stop)
        self.least_cost[span] = self.least_cost[span].clip(bound)

    def prove_uncovered(self, lines: range, least: float) -> None:
        """Infinity means that no rota is legal."""
        span = slice(lines.start, lines.stop)
        self.least_uncovered[span] = self.least_uncovered[span].clip(least)
        if least > self.counts.barred:
            self.prove_cost(lines, np.inf)

    @property
    def bound(self) -> float | None:
        least = self.least_cost[self.is_candidate].min(initial=np.inf)
        return None if self.counts.barred or np.isinf(least) else rounded_up(float(least), self._step)

    def settles(self, cost: float, bound: float) -> bool:
        """Whether no cost lies from the bound up to this one."""
        return bool(np.isinf(bound)) or is_optimal(
            self._costed, cost, 0, rounded_up(float(bound), self._step)
        )

    def rivals(self) -> Ints:
        """The numbers of lines that may yet have a better rota than the best, if that is full."""
        _, cost, lines = self.rank(self.best)
        rivals = np.flatnonzero(self.is_candidate & (self.least_cost <= cost * (1 + 1e-12)))
        limits = np.unique(self.least_cost[rivals])[::-1]
        beats = next((limit for limit in limits if not self.settles(cost, limit)), -np.inf)
        return rivals[(rivals < lines) | (self.least_cost[rivals] <= beats)].astype(np.int32)

    def seed(self) -> int:
        return int(self._rng.integers(2**62))

    def effort(self, moves: PerCell, lines: int, seed: int, times: int = 1) -> MoveBudget:
        """Under a time limit, it ends within a share of the time that is left."""
        watch, began = self.watch, self.watch.seconds
        allowed = max(1e-3, TUNING.annealing_time_share * watch.seconds_left)

        def time_used() -> float:
            return 1.0 if watch.cut_short() else (watch.seconds - began) / allowed

        return MoveBudget(times * moves.of(WEEK * lines), seed, time_used, self.show)

    def show(self, found: LegalRota | None = None) -> None:
        """Tells of progress, from any thread."""
        with self._showing:
            self._shown = shown = min(self._shown, self.rank(found))
            if shown != NO_ROTA:
                self.watch.record(cost=shown.cost, uncovered=int(shown.uncovered), bound=self.bound)

    def side_by_side(self, tasks: Sequence[Callable[[int], Result]]) -> list[Result]:
        """Each task gets a seed. None may read what another writes, so that the cores make no difference."""
        with ThreadPoolExecutor(self.settings.threads) as pool:
            return [future.result() for future in [pool.submit(task, self.seed()) for task in tasks]]
