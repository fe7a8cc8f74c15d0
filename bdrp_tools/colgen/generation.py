"""The state of column generation, and the steps of a round."""

import numpy as np

from bdrp_tools.colgen import effort
from bdrp_tools.colgen.bound import Bounds
from bdrp_tools.colgen.branch import NARROW, WIDEN, Branch
from bdrp_tools.colgen.columns import Columns
from bdrp_tools.colgen.estimate import Estimator, dates_matter
from bdrp_tools.colgen.folding import Cover, dated_cover, folded_cover
from bdrp_tools.colgen.master import Master, Solution
from bdrp_tools.colgen.pricing.pricer import Pricer, Prices, Wanted, stacked
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.control import Watch
from bdrp_tools.model.problem import Floats, Problem

DEFAULT_GAP, FINEST_GAP = 0.005, 0.0005  # percent; the second when a limit replaces the default stop
FIRST_LEVELS, FINEST_LEVELS = 4, 32  # of finishes, in the pricing tables
FIRST_MARGIN = 0.1  # of the mean price
SPREAD = 0.05  # of the margin
PATIENCE = 30  # rounds in which the bound must rise by the gap, in the default stop
COLUMNS_PER_ROW = 3
ROUNDS_TO_GAIN = 40  # on finer rows
NEGLIGIBLE = 1e-3


class Generation:
    def __init__(self, problem: Problem, bundle: Bundle, settings: CgSettings, watch: Watch) -> None:
        self.problem, self.settings, self.watch = problem, settings, watch
        self.columns, self.bounds = Columns(problem), Bounds(problem, bundle.bound)
        if bundle.pots:
            self.columns.add_pots(bundle.pots)
        self.first_round = int(self.columns.round.max(initial=-1)) + 1
        self.dated = dated_cover(np.arange(problem.duties) >= problem.first_duty)
        cover = folded_cover(problem, day_totals=True) if settings.folding else self.dated
        self.master = Master(self.columns, cover, problem.class_size)
        if settings.bulk:
            self.master.hold_long_budgets()
        self.pricer = Pricer(problem, FIRST_LEVELS if settings.bulk else FINEST_LEVELS, settings.threads)
        no_prices = Prices(np.zeros(problem.duties), np.zeros(problem.caps.shape))
        self.branches = [
            Branch(range(problem.drivers + 1), no_prices, self.master.penalty, 1.0 * problem.class_size)
        ]

        has_limit = (settings.time_limit, settings.iterations, settings.gap) != (None, None, None)
        self.work_left = np.inf if has_limit else settings.effort * effort.allowance(problem)
        self.gap = max(settings.gap or 0, FINEST_GAP) if has_limit else DEFAULT_GAP
        self.master_seconds, self._failure = 0.0, ""
        self._history: list[float] = []  # the bound after each round on the present rows
        self._fruitless = 0  # rounds in a row without a new column

    @property
    def bound(self) -> float | None:
        return self.bounds.proven

    def weakest_branch(self) -> Branch:
        return min(reversed(self.branches), key=lambda branch: self.bounds.over(branch.counts))

    def stop_reason(self) -> str:
        if self.problem.duties == self.problem.first_duty:
            return "converged"
        if self.bounds.rules_out_full_cover and self.settings.seeding:
            return "no roster covers every duty"
        # One more solve of the master, for the LP solution, must fit too.
        if self.watch.seconds_left < 2.5 * self.master_seconds:
            return "time limit"
        return self.watch.stop_reason() or self._failure or ("effort" if self.work_left <= 0 else "")

    def seed(self) -> None:
        """First prices for each side of the branch, from the estimate."""
        if not self.settings.seeding or self.stop_reason() in ("converged", "interrupt", "time limit"):
            return
        cover = self.dated if dates_matter(self.problem, self.master.cover) else self.master.cover
        estimator = Estimator(self.problem, cover, self.pricer.limits, self.master.penalty)
        if (whole := estimator.solve(None, self.watch.seconds_left)) is None:
            return
        root = self.branches[0]
        root.in_use, root.centre = whole.in_use, whole.prices
        typical = np.minimum(np.abs(whole.prices.duty[self.problem.first_duty :]), self.master.penalty / 10)
        root.margin = FIRST_MARGIN * max(float(typical.mean()), NEGLIGIBLE * self.master.penalty)
        self._learn(root, whole.prices)
        for branch in reversed(self._split(root)):
            count = branch.crew(self.problem, 0).size
            if not self.watch.cut_short() and (side := estimator.solve(count, self.watch.seconds_left)):
                branch.in_use = side.in_use
                self._learn(branch, side.prices)
        self.watch.record(bound=self.bound)

    def promising(self, branch: Branch, among: np.ndarray) -> np.ndarray:
        """The columns for the master: those in use, and those with the least reduced cost."""
        most = COLUMNS_PER_ROW * (len(self.master.cover.need) + self.problem.classes) + 200
        if not self.settings.bulk or among.sum() <= most or branch.floors is None:
            return np.flatnonzero(among)
        kinds, last = self.columns.kind, branch.solution
        reduced = self.master.net_costs(branch.centre) - branch.floors[kinds]
        if last is not None:
            reduced = np.minimum(reduced, self.master.net_costs(last.prices) - last.class_prices[kinds])
            reduced[last.chosen[last.weights > NEGLIGIBLE]] = -np.inf
        return np.sort(np.argsort(np.where(among, reduced, np.inf), kind="stable")[:most])

    def solve_master(self, branch: Branch) -> Solution | None:
        self.watch.iteration += 1
        if self._fruitless and self.settings.in_turn:
            return branch.solution
        began, chosen = self.watch.seconds, self.promising(branch, np.ones(len(self.columns), bool))
        box = (branch.centre.duty, branch.margin) if self.settings.seeding else None
        solution = self.master.solve(chosen, self.watch.seconds_left, counts=branch.counts, box=box)
        self.master_seconds = self.watch.seconds - began
        self.work_left -= effort.of_master(len(self.master.cover.need) + self.problem.classes, len(chosen))
        if solution is None:
            self._failure = self.watch.cut_short() or "the LP solver gave up"
            return None
        branch.solution = solution
        if solution.artificial < 1:
            branch.in_use = np.bincount(self.columns.kind[chosen], solution.weights, self.problem.classes)
        return solution

    def price(self, branch: Branch, solution: Solution) -> None:
        """Adds columns, raises the bound, and notes when the branch has no more to give."""
        # Smoothed prices may find no column that the master lacks. Its own then must, or it is optimal.
        stay = 0 if self._fruitless else self.settings.smoothing
        prices = Prices(
            *(stay * old + (1 - stay) * new for old, new in zip(branch.centre, solution.prices, strict=True))
        )
        before, columns = branch.value, len(self.columns)
        self._learn(branch, prices, solution)
        reduced = (
            self.master.net_costs(solution.prices, columns)
            - solution.class_prices[self.columns.kind[columns:]]
        )
        self._fruitless = 0 if (reduced < -self.master.tolerance).any() else self._fruitless + 1

        is_close = solution.value - self.bounds.over(branch.counts) <= self.gap / 100 * abs(solution.value)
        is_optimal = is_close or self._fruitless > (self.problem.classes if self.settings.in_turn else 2)
        is_boxed_in = solution.artificial > NEGLIGIBLE and branch.margin < self.master.penalty
        factor = (
            WIDEN**4
            if is_optimal and is_boxed_in
            else WIDEN
            if branch.value > before and is_boxed_in
            else NARROW
        )
        branch.margin = (
            min(branch.margin * factor, self.master.penalty) if self.settings.seeding else branch.margin
        )
        self._history.append(self.bounds.over(branch.counts))
        branch.is_solved = (is_optimal and not is_boxed_in) or self._has_stalled()
        self.watch.record(bound=self.bound, master=solution.value)

    def refine(self, branch: Branch) -> bool:
        """Takes the first step from coarse to fine that is left, if there is one."""
        self._history, self._fruitless = [], 0
        if self.settings.gap is not None or not self.settings.bulk:
            return False
        if self._split(branch):
            return True
        if not (branch.solution and self.master.hold_broken_budgets(branch.solution)):
            if self.master.cover.is_folded and self._can_afford(self.dated):
                self.master.cover = self.dated
            elif self.pricer.levels < FINEST_LEVELS and self._can_afford(self.dated):
                self.pricer = Pricer(self.problem, FINEST_LEVELS, self.settings.threads)
            else:
                return False
        for each in self.branches:
            each.is_solved = False
        return True

    def _split(self, branch: Branch) -> list[Branch]:
        halves = branch.halves() if self.settings.branching else []
        if halves:
            place = self.branches.index(branch)
            self.branches[place : place + 1] = halves
        return halves

    def _can_afford(self, cover: Cover) -> bool:
        rows = len(cover.need) + self.problem.classes
        return ROUNDS_TO_GAIN * effort.of_master(rows, COLUMNS_PER_ROW * rows) < self.work_left

    def _has_stalled(self) -> bool:
        if self.work_left == np.inf or not self.settings.seeding or len(self._history) <= PATIENCE:
            return False
        return self._history[-1] - self._history[-1 - PATIENCE] < self.gap / 100 * abs(self._history[-1])

    def _wanted(self, branch: Branch) -> Wanted:
        dives = np.ones(self.problem.classes)
        if self.settings.bulk and (in_use := branch.in_use.sum()) > 0:
            dives = np.ceil(branch.in_use * min(self.master.cover.rows / 4 / in_use, 0.5)).clip(1)
        spread = SPREAD * (branch.margin if self.settings.seeding else NEGLIGIBLE * self.master.penalty)
        seed = (self.settings.seed * 1_000_003 + self.first_round + self.watch.iteration) % 2**62
        return Wanted(dives.astype(np.int32), self.master.cover.row, spread, seed)

    def _learn(self, branch: Branch, prices: Prices, solution: Solution | None = None) -> None:
        """Solves the round's subproblems. A round that solves them all also gives a bound."""
        everyone, wanted = range(self.problem.classes), self._wanted(branch)
        turn = (self.watch.iteration - 1) % len(everyone)
        solved = [turn] if self.settings.in_turn and turn else everyone
        if (results := self.pricer.price(solved, prices, wanted, self.watch.cut_short)) is None:
            return
        self.work_left -= effort.of_pricing(self.problem, len(solved), int(wanted.dives[solved].sum()))
        if len(solved) == len(everyone):
            floors: Floats = np.array([result.floor for result in results])
            bounds = self.bounds.update(prices, floors)
            for each in self.branches:
                each.consider(prices, floors, bounds)
        kinds, schedules = stacked(solved, results, relaxed=self.settings.bulk)
        if not self.settings.bulk and solution is not None:
            reduced = (
                self.master.net_costs_of(solution.prices, kinds, schedules) - solution.class_prices[kinds]
            )
            enters = (reduced < -self.master.tolerance) & ((kinds == turn) | (not self.settings.in_turn))
            kinds, schedules = kinds[enters], schedules[enters]
        self.columns.add(kinds, schedules, self.first_round + self.watch.iteration)
