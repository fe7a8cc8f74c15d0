"""One annealing of a whole roster, as spells of teams that run side by side."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from bdrp_tools.lanes import LANES
from bdrp_tools.model.compiled.problem import Ints, Problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.board import FORBIDDEN, NOBODY, Board
from bdrp_tools.search.anneal.kernel import Heat
from bdrp_tools.search.decode import rank_of
from bdrp_tools.search.fitness import Rank
from bdrp_tools.search.incumbent import WORST

# Temperatures and weights are in units of a typical gain.
HOT, WARM, COLD = 0.1, 0.03, 0.003
FIRST_WEIGHT, LEAST_WEIGHT, MOST_WEIGHT = 1.0, 0.5, FORBIDDEN / 10
RISE, FADE, MOVES_PER_REVIEW = 1.2, 0.995, 10
FIRM_FROM = 0.85  # of the way: from here on weights no longer fade, so the rules come to hold
OVERTIME = 0.4  # the further share of moves for teams that still break a rule
TEAM, LARGEST_TEAM = 2 * LANES, 3 * LANES
MIXING = 0.25  # how far teams stray from the order of cost, as a share of all places
SPELL = 1000  # moves


@dataclass
class Cooling:
    """Keeps the best legal roster that it sees."""

    board: Board
    rng: Generator
    pool: Executor
    on_better: Callable[[Rank], None]
    best: Ints | None = None  # [driver, day]
    rank: Rank = WORST

    def run(
        self, first: float, moves: int, hurry: Callable[[], float], is_done: Callable[[Rank], bool]
    ) -> None:
        """`hurry` says how far along the clock wants it to be, where 1 is the end."""
        spell = max(1, min(SPELL, moves // 20))
        along, stride = 0.0, spell / moves
        while along < 1 + OVERTIME * (self.best is None) and not is_done(self.rank):
            now, next_ = (first * (COLD / first) ** min(1, at) for at in (along, along + stride))
            fade = FADE if along < FIRM_FROM else 1.0
            heat = Heat(now, next_, RISE, fade, LEAST_WEIGHT, MOST_WEIGHT, MOVES_PER_REVIEW)
            self._spell(heat, spell, only_troubled=along >= 1)
            along = max(along + stride, hurry())

    def quench(self, spells: int) -> None:
        """The quickest way to a legal roster: weights shoot up, whatever it costs."""
        heat = Heat(WARM, WARM, 2.0, 1.0, LEAST_WEIGHT, MOST_WEIGHT, 1 + self.board.ground.problem.days // 10)
        for _ in range(spells):
            if self.best is None or self.rank[0]:
                self._spell(heat, 8 * self.board.ground.problem.days, only_troubled=self.best is None)

    def _teams(self) -> list[Ints]:
        """Drivers of like cost have most to exchange, but all must meet now and then."""
        board, places = self.board, len(self.board.driver)
        if places <= LARGEST_TEAM:
            return [np.arange(places, dtype=np.int32)]
        by_cost = np.lexsort((self.rng.random(places), board.ground.mean_cost[board.kind])).argsort() / places
        position = np.where(board.driver == NOBODY, self.rng.random(places), by_cost)
        order = np.argsort(position + self.rng.normal(scale=MIXING, size=places)).astype(np.int32)
        return np.array_split(order, -(-places // TEAM))

    def _spell(self, heat: Heat, moves: int, *, only_troubled: bool) -> None:
        board, teams = self.board, self._teams()
        if only_troubled and (is_troubled := board.breaks_rules()).any():
            teams = [team for team in teams if is_troubled[team].any()]
        seeds = self.rng.integers(2**62, size=len(teams)).tolist()
        # Many teams are seldom all legal at once, so towards the end each holds on to its best.
        keeps = heat.fade == 1 and len(board.driver) > LARGEST_TEAM

        def anneal(team: Ints, seed: int) -> Ints | None:
            return board.anneal(team, heat, moves, seed, keep_best=keeps)

        legal = [best for best in self.pool.map(anneal, teams, seeds) if best is not None]
        if teams and len(legal) == len(teams):
            # No two teams share a duty, so their best states make a roster.
            held = board.schedules.copy()
            held[np.concatenate(teams)] = np.concatenate(legal)
            self.offer(board.by_driver(held))

    def offer(self, schedules: Ints) -> None:
        rank = rank_of(self.board.ground.problem, schedules)
        if rank is not None and rank < self.rank:
            self.best, self.rank = schedules, rank
            self.on_better(rank)


def stripped(problem: Problem, schedules: Ints) -> Ints:
    """[driver, day], where each driver who breaks a rule loses the shortest run of days that mends it."""
    schedules, days = schedules.copy(), np.arange(problem.days)
    for length in (1, 2, 3, 5, 8, 14, problem.days // 2, problem.days):
        broken = np.flatnonzero(np.isinf(problem.schedule_costs(problem.class_of, schedules)))
        firsts = np.arange(0, problem.days - length + 1, 1 + length // 4)
        runs = (firsts[:, None] <= days) & (days < firsts[:, None] + length)
        for driver in broken if len(firsts) else ():
            kinds = np.full(len(runs), problem.class_of[driver])
            options = np.where(runs & np.isfinite(problem.off_cost[kinds]), OFF, schedules[driver])
            is_legal = np.isfinite(problem.schedule_costs(kinds, options))
            kept = np.where(is_legal, (options != OFF).sum(axis=1), -1)
            if kept.max() >= 0:
                schedules[driver] = options[kept.argmax()]
    return schedules
