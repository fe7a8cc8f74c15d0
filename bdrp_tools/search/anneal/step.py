"""Annealing as an improvement step: each individual is made a roster, annealed, and put back as genes."""

import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit.lanes import LANES
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.mending import drop_until_legal
from bdrp_tools.model.compiled.rank import Rank, rank_of, uncovered_in
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.annealing import Annealing
from bdrp_tools.search.anneal.kernel.moves import months
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.tasks import Outcome, Task, TaskSetter
from bdrp_tools.search.anneal.work_days import with_firm_days
from bdrp_tools.search.anneal.working import WorkingRoster
from bdrp_tools.search.space import Space


def _given_up(task: Task) -> Outcome:
    return Outcome(np.full_like(task.schedules, OFF), np.inf, 0)


class AnnealingStep:
    """`moves` is the length of an annealing, for each day of the period and team of drivers."""

    def __init__(
        self,
        space: Space,
        scaled: ScaledProblem,
        start: Incumbent,
        watch: Watch,
        rng: Generator,
        *,
        moves: int,
    ) -> None:
        """`start` is the search's own incumbent, which other steps may better between two calls."""
        self.problem, self.scaled, self.watch = space.problem, scaled, watch
        self.moves, self.tuning, self._start = moves, scaled.tuning, start
        self._setter = TaskSetter(space, scaled, watch, rng)
        # `best` changes between generations. `_shown` follows the threads' pace, so nothing is decided by it.
        self.best = Incumbent(start.instance, start.bound, start.rank)
        self._shown = Incumbent(start.instance, start.bound, start.rank, lambda _: self._shown.record(watch))
        self._optimal: list[int] = []  # the individuals whose annealings met the bound
        # Once all drivers together have failed, weights are slow. If that fails too, dummy drivers help.
        self._is_tight, self._dummies = False, 0
        # Without patterns, rests make a move several times slower, and they seldom cost anything.
        self._rests_can_wait = self.problem.has_rests and not self.problem.has_patterns
        self._rests_bind: list[int] = []  # the individuals for which they did
        if start.schedules is not None and not start.rank.uncovered:
            size = self._setter.crews.size_of((start.schedules != OFF).any(axis=1))
            self._setter.learn(size, Outcome(start.schedules, start.rank.cost, 0))

    def __call__(self, space: Space, population: Ints, seconds: float = np.inf) -> tuple[Space, Ints]:
        """The space with the new schedules in its pots, and the improved population."""
        self.best.offer(self._start.rank)
        self._shown.offer(self._start.rank)
        deadline = time.monotonic() + min(seconds, self.watch.seconds_left - self._kept_back)
        tasks = self._setter.tasks(
            space, population, self.best.rank.cost if self._has_full_roster else np.inf
        )
        threads = self.watch.settings.threads
        together = max(2, threads)
        with ThreadPoolExecutor(threads) as cores, ThreadPoolExecutor(together) as individuals:
            waves = (-(-(len(tasks) - task.individual) // together) for task in tasks)
            outcomes = list(
                individuals.map(lambda task, left: self._improve(task, cores, left, deadline), tasks, waves)
            )
        # How far the later ones had got depends on the threads' pace, so nothing of them is kept.
        outcomes = [_given_up(task) if self._is_beaten(task) else outcomes[task.individual] for task in tasks]
        for task, outcome in zip(tasks, outcomes, strict=True):
            self._learn(task, outcome)
        self._learn_from_failures(tasks, outcomes)
        self._rests_can_wait &= not self._rests_bind
        return space.grown(np.array([outcome.schedules for outcome in outcomes]))

    @property
    def _has_full_roster(self) -> bool:
        return not self.best.rank.uncovered

    def _is_beaten(self, task: Task) -> bool:
        """Whether an earlier individual has proven optimal."""
        return any(individual < task.individual for individual in self._optimal)

    @property
    def _kept_back(self) -> float:
        """The seconds that the first generation leaves to those that follow."""
        watch, limit = self.watch, self.watch.settings.time_limit
        if limit is None or watch.iteration or watch.settings.iterations == 0:
            return 0
        return (1 - self.tuning.cooling.first_time_share) * limit

    def _learn(self, task: Task, outcome: Outcome) -> None:
        self._setter.learn(task.crew_size, outcome)
        self.best.offer(rank_of(self.problem, outcome.schedules))

    def _learn_from_failures(self, tasks: list[Task], outcomes: list[Outcome]) -> None:
        failed = [it for task, it in zip(tasks, outcomes, strict=True) if it.short and self._needs_all(task)]
        if failed:
            self._is_tight = not (self._is_tight or self._dummies) and self.best.bound is not None
            self._dummies = 0 if self._is_tight else self._dummies_for(failed[-1].schedules)

    def _needs_all(self, task: Task) -> bool:
        """Whether no full roster is known, and no driver is left to try."""
        return not self._has_full_roster and len(task.crew) == self.problem.drivers

    def _moves_for(self, crew: Ints) -> int:
        """Few drivers have few arrangements to try, and a large team tries many in one move."""
        cooling, teams, generation = self.tuning.cooling, self.tuning.neighbourhood, self.watch.iteration
        growth = cooling.length * min(cooling.growth ** min(generation, 99), cooling.most_growth)
        if generation:
            growth *= cooling.child_length
        else:
            growth *= max(1, cooling.first_length * min(1, len(crew) / (2 * LANES)))
            if cooling.fills_first_share and self.watch.settings.time_limit is not None:
                growth *= cooling.most_growth
        growth *= months(self.problem) ** -cooling.long_period_saving
        by_size = min(1, (len(crew) + 2) / LANES) ** 2 * teams.share_of_moves(len(crew))
        return max(1, int(self.moves * (self.problem.days - self.problem.first_day) * growth * by_size))

    def _dummies_for(self, schedules: Ints) -> int:
        lacking = self.problem.daily_need - (schedules != OFF).sum(axis=0)
        return int(lacking.max()) + self.tuning.crews.spare_dummies

    def _improve(self, task: Task, cores: Executor, waves_left: int, deadline: float) -> Outcome:
        watch, cooling, has_roster = self.watch, self.tuning.cooling, self._has_full_roster
        if watch.cut_short() and (has_roster or task.individual > 0):
            return _given_up(task)
        share = cooling.time_share if has_roster else cooling.time_share_without_roster
        began = time.monotonic()
        seconds = max(share * (deadline - began) / waves_left, 1e-9)

        def time_used() -> float:
            return (
                np.inf if watch.cut_short() or self._is_beaten(task) else (time.monotonic() - began) / seconds
            )

        annealing = self._annealing(task, self._dummies * self._needs_all(task), cores)
        if self._is_tight and self._needs_all(task):
            annealing.persist(self._moves_for(task.crew), time_used)
        can_wait = self._rests_can_wait and not (self._dummies or self._is_tight)
        if not (can_wait and self._with_rests_last(task, annealing, time_used)):
            annealing.run(task.temperature, self._moves_for(task.crew), time_used)
        best = annealing.best
        if best.is_optimal:
            self._optimal.append(task.individual)
        if self._is_beaten(task):
            return _given_up(task)
        if best.schedules is not None:
            return Outcome(best.schedules, best.rank.cost, best.rank.uncovered)
        return self._fall_back(task, annealing.roster, cores)

    def _with_rests_last(self, task: Task, annealing: Annealing, time_used: Callable[[], float]) -> bool:
        """Anneals without the rests, and then briefly with them. Says whether that will do."""
        cooling, moves = self.tuning.cooling, self._moves_for(task.crew)
        roster, scaled = annealing.roster, annealing.roster.scaled
        roster.scaled = replace(scaled, problem=self.problem.without_rests())
        free = replace(annealing, best=Incumbent(self.best.instance, self.best.bound))
        free.run(
            task.temperature,
            1 + int(cooling.moves_without_rests * moves),
            lambda: time_used() / cooling.time_without_rests,
        )
        roster.scaled = scaled
        if free.best.schedules is None:
            return True
        annealing.run(cooling.mild, 1 + int(cooling.moves_for_rests * moves), time_used)
        if annealing.best.rank <= Rank(0, free.best.rank.cost * (1 + cooling.loss_to_rests)):
            return True
        self._rests_bind.append(task.individual)
        return False

    def _fall_back(self, task: Task, roster: WorkingRoster, cores: Executor) -> Outcome:
        """A legal roster from an annealing that never found one, with the help of all drivers."""
        legal = drop_until_legal(self.problem, roster.by_driver(roster.schedules))
        short = int(uncovered_in(self.problem, legal).sum())
        everyone = np.arange(self.problem.drivers, dtype=np.int32)
        with_all = task._replace(schedules=legal, crew=everyone, are_days_firm=False, are_days_fixed=False)
        annealing = self._annealing(with_all, self._dummies_for(legal), cores)
        if not self._has_full_roster:
            annealing.quench()
        annealing.offer(legal)
        best = annealing.best
        return Outcome(legal if best.schedules is None else best.schedules, best.rank.cost, max(1, short))

    def _annealing(self, task: Task, dummies: int, cores: Executor) -> Annealing:
        scaled = with_firm_days(self.scaled) if task.are_days_firm else self.scaled
        scaled = scaled.with_slow_weights() if self._is_tight and not dummies else scaled
        roster = WorkingRoster.of(scaled, task.schedules, task.crew, dummies, task.rng)
        roster.are_days_fixed = task.are_days_fixed
        best = Incumbent(self.best.instance, self.best.bound, on_better=self._shown.offer)
        return Annealing(roster, best, task.rng, cores)
