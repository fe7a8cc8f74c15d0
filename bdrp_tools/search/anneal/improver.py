"""The improvement step: each individual is made a whole roster, annealed, and put back as genes."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.model.gap import is_optimal
from bdrp_tools.model.instance import smallest_instance
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.board import Board, Ground
from bdrp_tools.search.anneal.cooling import COLD, FIRST_WEIGHT, HOT, TEAM, WARM, Cooling, stripped
from bdrp_tools.search.anneal.crews import Crews
from bdrp_tools.search.anneal.kernel import Heat
from bdrp_tools.search.decode import cover_of
from bdrp_tools.search.fitness import Rank
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.incumbent import Incumbent, record_rank
from bdrp_tools.search.space import Space

LENGTHENING, LONGEST = 1.15, 12  # of the annealings, from one generation to the next
QUENCH_SPELLS = 12
SPARE_PLACES = 2  # for uncovered duties, beyond those that a day is known to need


class Task(NamedTuple):
    schedules: Ints  # [driver, day], which may cover a duty twice or not at all
    size: int
    drivers: Ints
    temperature: float
    place: int  # in the population
    rng: Generator


class Outcome(NamedTuple):
    schedules: Ints
    cost: float
    short: int  # the duties that the task's drivers could not take


class Improver:
    def __init__(self, space: Space, incumbent: Incumbent, settings: GaSettings, rng: Generator) -> None:
        self.problem, self.settings, self.rng = space.problem, settings, rng
        self.bound, self.watch = incumbent.bound, incumbent.watch
        self.ground, self.crews = Ground.of(space.problem, rng), Crews(space.problem, space.crews)
        self.best = self._shown = incumbent.rank
        self._showing = threading.Lock()
        self._spare = 0  # places for uncovered duties, once all drivers together have failed
        if incumbent.schedules is not None and self.best[0] == 0:
            self.crews.note(self.crews.size_of((incumbent.schedules != OFF).any(axis=1)), self.best[1], 0)

    def __call__(self, space: Space, population: Ints) -> tuple[Space, Ints]:
        """The space with the new schedules in its pots, and the improved population."""
        sizes = self.crews.sizes(len(population), self.best[1] if self.best[0] == 0 else np.inf)
        tasks = [
            self._task(space, genes, size, place)
            for place, (genes, size) in enumerate(zip(population, sizes, strict=True))
        ]
        together = max(2, self.settings.threads)
        with ThreadPoolExecutor(self.settings.threads) as cores, ThreadPoolExecutor(together) as individuals:
            waves = (-(-(len(tasks) - place) // together) for place in range(len(tasks)))
            outcomes = list(
                individuals.map(lambda task, left: self._improve(task, cores, left), tasks, waves)
            )
        for task, outcome in zip(tasks, outcomes, strict=True):
            self.crews.note(task.size, outcome.cost, outcome.short)
            uncovered = cover_of(self.problem, outcome.schedules)[:-1] == 0
            uncovered[: self.problem.first_duty] = False
            self.best = min(self.best, (int(uncovered.sum()), outcome.cost))
            if uncovered.any() and len(task.drivers) == self.problem.drivers:
                self._spare = self._spare_for(outcome.schedules)
        return space.grown(np.array([outcome.schedules for outcome in outcomes]))

    def _task(self, space: Space, genes: Ints, size: int, place: int) -> Task:
        schedules, rng = space.schedules(genes), self.rng.spawn(1)[0]
        in_use = (schedules != OFF).any(axis=1)
        if np.isfinite(self.crews.reached[size]) and (self.watch.iteration or place == 0):
            return Task(schedules, size, self.crews.drivers(size, in_use, rng), WARM, place, rng)
        drivers = self.crews.drivers(size, None, rng if self.crews.failures[size] or place > 1 else None)
        return Task(schedules, size, drivers, HOT, place, rng)

    def _moves(self, drivers: int) -> int:
        """Few drivers have few arrangements to try."""
        growth = min(LENGTHENING ** min(self.watch.iteration, 99), LONGEST)
        days = self.problem.days - self.problem.first_day
        return max(1, int(self.settings.moves * days * growth * min(1, (drivers + 2) / (TEAM / 2)) ** 2))

    def _spare_for(self, schedules: Ints) -> int:
        held = (schedules != OFF).sum(axis=0)
        return int((np.diff(self.problem.day_start) - held)[self.problem.first_day :].max()) + SPARE_PLACES

    def _improve(self, task: Task, cores: ThreadPoolExecutor, waves_left: int) -> Outcome:
        problem, watch = self.problem, self.watch
        if watch.cut_short() and (self.best[0] == 0 or task.place > 0):
            return Outcome(np.full_like(task.schedules, OFF), np.inf, 0)
        began, seconds = time.monotonic(), watch.seconds_left / waves_left

        def hurry() -> float:
            # A share of the time is kept for the overtime, unless there is a roster to fall back on.
            share = 0.98 if self.best[0] == 0 else 0.85
            return np.inf if watch.cut_short() else (time.monotonic() - began) / max(share * seconds, 1e-9)

        spare = self._spare if self.best[0] and len(task.drivers) == problem.drivers else 0
        cooling = self._cooling(task, task.schedules, task.drivers, spare, cores)
        cooling.run(task.temperature, self._moves(len(task.drivers)), hurry, self._is_optimal)
        if cooling.best is not None:
            return Outcome(cooling.best, cooling.rank[1], cooling.rank[0])
        return self._rescue(task, cooling.board, cores)

    def _rescue(self, task: Task, board: Board, cores: ThreadPoolExecutor) -> Outcome:
        """A legal roster from an annealing that never found one, with the help of all drivers."""
        problem = self.problem
        legal = stripped(problem, board.by_driver(board.schedules))
        short = problem.duties - problem.first_duty - int((legal != OFF).sum())
        rescue = self._cooling(
            task, legal, np.arange(problem.drivers, dtype=np.int32), self._spare_for(legal), cores
        )
        if self.best[0]:
            rescue.quench(QUENCH_SPELLS)
        rescue.offer(legal)
        return Outcome(legal if rescue.best is None else rescue.best, rescue.rank[1], max(1, short))

    def _cooling(
        self, task: Task, schedules: Ints, drivers: Ints, spare: int, cores: ThreadPoolExecutor
    ) -> Cooling:
        board = Board.deal(self.ground, schedules, drivers, spare, FIRST_WEIGHT, task.rng)
        return Cooling(board, task.rng, cores, self._show)

    def _show(self, rank: Rank) -> None:
        """Progress within a generation. Nothing is decided by it, as it depends on the threads' pace."""
        with self._showing:
            if rank < self._shown:
                self._shown = rank
                record_rank(self.watch, rank, self.bound)

    def _is_optimal(self, rank: Rank) -> bool:
        return is_optimal(self.problem.instance, rank[1], rank[0], self.bound)


@cache
def warm_up() -> None:
    rng, one = np.random.default_rng(0), np.zeros(1, np.int32)
    ground = Ground.of(compile_problem(smallest_instance()), rng)
    board = Board.deal(ground, one[None], one, 0, FIRST_WEIGHT, rng)
    board.anneal(one, Heat(HOT, COLD, 1.0, 1.0, 1.0, 1.0, 1), 1, 0, keep_best=False)
