"""One annealing of a whole roster, as epochs in which teams of drivers run side by side."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import MINUTES, Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.rank import rank_of
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.kernel.epoch import Epoch
from bdrp_tools.search.anneal.kernel.moves import months
from bdrp_tools.search.anneal.working import DUMMY, WorkingRoster


@dataclass
class Annealing:
    """It offers each legal roster that it sees to `best`."""

    roster: WorkingRoster
    best: Incumbent
    rng: Generator
    cores: Executor

    def run(self, temperature: float, moves: int, time_used: Callable[[], float]) -> None:
        """Cools from this temperature. It skips ahead where the share of time used exceeds that of moves."""
        cooling = self.roster.scaled.tuning.cooling
        share_of_moves = self.roster.scaled.tuning.neighbourhood.share_of_moves(len(self.roster.driver))
        longest = int(cooling.epoch_moves * months(self.roster.scaled.problem) * share_of_moves)
        longest *= cooling.one_team_epochs if self._is_one_team else 1
        longest = max(1, min(longest, moves // cooling.least_epochs))
        shortest = min(longest, cooling.first_epoch_moves)
        progress, epoch_moves, used = 0.0, shortest, time_used()
        while progress < 1 + cooling.extension * (self.best.schedules is None) and not self.best.is_optimal:
            stride = epoch_moves / moves
            first, last = (
                temperature * (cooling.cold / temperature) ** min(1, at)
                for at in (progress, progress + stride)
            )
            fade = cooling.penalties.fade if progress < cooling.fading_ends else 1.0
            rise = cooling.penalties.rise if progress < 1 else cooling.extension_rise
            epoch = Epoch(epoch_moves, first, last, cooling.penalties._replace(rise=rise, fade=fade))
            self.roster.are_days_fixed &= progress < cooling.fixed_share
            if first > cooling.squeeze_above:
                self._squeeze(epoch)
            self._run_epoch(epoch, only_illegal_teams=progress >= 1)
            before, used = used, time_used()
            progress = max(progress + stride, used)
            in_time = epoch_moves / ((used - before) * cooling.least_epochs) if used > before else longest
            epoch_moves = int(min(max(in_time, shortest), longest))

    def persist(self, moves: int, time_used: Callable[[], float]) -> None:
        """Looks for any legal roster, at one temperature, for as long as ever fewer drivers break a rule."""
        cooling = self.roster.scaled.tuning.cooling
        length = min(moves, cooling.epoch_moves * months(self.roster.scaled.problem))
        epoch = Epoch(length, cooling.hot, cooling.hot, cooling.penalties._replace(fade=1.0))
        fewest, in_vain = np.inf, 0
        while self.best.schedules is None and in_vain < cooling.patience * moves and time_used() < 1:
            self._run_epoch(epoch, only_illegal_teams=True)
            illegal = int(self.roster.breaks_rules().sum())
            fewest, in_vain = (illegal, 0) if illegal < fewest else (fewest, in_vain + length)

    def quench(self) -> None:
        """The quickest way to a legal roster: weights shoot up, whatever it costs."""
        cooling, days = self.roster.scaled.tuning.cooling, self.roster.scaled.problem.days
        steep = cooling.penalties._replace(
            rise=cooling.quench_rise, fade=1.0, moves_per_review=1 + days // 10
        )
        epoch = Epoch(cooling.quench_moves_a_day * days, cooling.warm, cooling.warm, steep)
        for _ in range(cooling.quench_epochs):
            if self.best.rank.uncovered:
                self._run_epoch(epoch, only_illegal_teams=self.best.schedules is None)

    def offer(self, schedules: Ints) -> None:
        self.best.offer(rank_of(self.roster.scaled.problem, schedules), schedules)

    @property
    def _is_one_team(self) -> bool:
        return len(self.roster.driver) <= self.roster.scaled.tuning.neighbourhood.largest_team

    def _likeness(self) -> np.ndarray:
        """[line]: the mean start where a change of start has a price, and otherwise the mean cost."""
        roster, changes = self.roster, self.roster.scaled.problem.changes
        if not changes.start_price:
            return roster.scaled.mean_cost[roster.driver_class]
        works = roster.schedules != OFF
        return changes.start[roster.schedules].sum(axis=1, where=works) / works.sum(axis=1).clip(1)

    def _teams(self) -> list[Ints]:
        """Like drivers have most to exchange, but all must meet now and then."""
        roster, lines, tuning = self.roster, len(self.roster.driver), self.roster.scaled.tuning.neighbourhood
        if self._is_one_team:
            return [np.arange(lines, dtype=np.int32)]
        in_order = np.lexsort((self.rng.random(lines), self._likeness())).argsort() / lines
        position = np.where(roster.driver == DUMMY, self.rng.random(lines), in_order)
        order = np.argsort(position + self.rng.normal(scale=tuning.mixing, size=lines)).astype(np.int32)
        return np.array_split(order, -(-lines // tuning.team))

    def _squeeze(self, epoch: Epoch) -> None:
        """A cheap driver at the cap on work gains by giving up a day for longer duties on the others.

        The day costs at once and the gain comes in many steps, so no move finds that. A lower cap at a light
        weight does: dropping a day is then the cheapest way to meet it. In one month there is little to gain.
        """
        roster, scaled = self.roster, self.roster.scaled
        problem, rows, cooling = scaled.problem, scaled.rows, scaled.tuning.cooling
        if (
            problem.has_patterns
            or months(problem) == 1
            or roster.are_days_fixed
            or not rows.is_period_work.any()
        ):
            return
        less = round(cooling.squeeze * problem.amounts[MINUTES].mean()) * rows.is_period_work
        squeezed = replace(
            roster,
            scaled=replace(scaled, rows=rows._replace(caps=rows.caps - less.astype(np.float32))),
            weight=np.where(rows.is_period_work, cooling.penalties.least / rows.unit, roster.weight),
        )
        steady = epoch.penalties._replace(rise=1.0, fade=1.0)
        brief = epoch._replace(moves=int(cooling.squeeze_moves * epoch.moves), penalties=steady)
        self._anneal_teams(squeezed, self._teams(), brief, keep_best=False)

    def _anneal_teams(
        self, roster: WorkingRoster, teams: list[Ints], epoch: Epoch, *, keep_best: bool
    ) -> list[Ints]:
        """The best legal state of each team that had one."""
        seeds = self.rng.integers(2**62, size=len(teams)).tolist()

        def anneal(team: Ints, seed: int) -> Ints | None:
            return roster.anneal(team, epoch, seed, keep_best=keep_best)

        return [best for best in self.cores.map(anneal, teams, seeds) if best is not None]

    def _run_epoch(self, epoch: Epoch, *, only_illegal_teams: bool) -> None:
        self.roster.deal_places(self.rng)
        roster, teams = self.roster, self._teams()
        if only_illegal_teams and (is_illegal := roster.breaks_rules()).any():
            teams = [team for team in teams if is_illegal[team].any()]
        # Many teams are seldom all legal at once, so towards the end each holds on to its best.
        keep_best = epoch.penalties.fade == 1 and not self._is_one_team
        legal = self._anneal_teams(roster, teams, epoch, keep_best=keep_best)
        if teams and len(legal) == len(teams):
            # Teams exchange nothing within an epoch, so their best states make a roster.
            held = roster.schedules.copy()
            held[np.concatenate(teams)] = np.concatenate(legal)
            self.offer(roster.by_driver(held))
