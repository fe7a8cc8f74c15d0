"""The state of column generation, and the steps of a round."""

import numpy as np

from bdrp_tools.colgen import effort
from bdrp_tools.colgen.bound import Bounds
from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.estimate import Estimator, dates_matter
from bdrp_tools.colgen.folding import dated_cover, folded_cover
from bdrp_tools.colgen.master import Master, Solution
from bdrp_tools.colgen.pricing.pricer import Pricer, Prices, Wanted, stacked
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.problem import Floats, Problem
from bdrp_tools.model.control import Watch

DEFAULT_GAP, FINEST_GAP = 0.005, 0.0005  # percent; the second when a limit replaces the default stop
FIRST_LEVELS, FINEST_LEVELS = 4, 32  # of finishes, in the pricing tables
FIRST_MARGIN = 0.1  # of the mean price
SPREAD = 0.05  # of the margin
PATIENCE = 30  # rounds in which the bound must rise by the gap, in the default stop
DIVES_PER_ROW, DIVES_PER_DRIVER = 0.25, 0.5  # the lesser holds
ROUNDS_TO_GAIN = 40  # on finer rows
NEGLIGIBLE = 1e-3


class Generation:
    def __init__(self, problem: Problem, bundle: Bundle, settings: CgSettings, watch: Watch) -> None:
        self.problem, self.settings, self.watch = problem, settings, watch
        self.columns, self.bounds = Columns(problem, idle=False, illegal=True), Bounds(problem, bundle.bound)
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
        everyone = problem.class_size.astype(float)
        self.branches = [Branch(range(problem.drivers + 1), no_prices, self.master.penalty, everyone)]

        has_limit = (settings.time_limit, settings.iterations, settings.gap) != (None, None, None)
        self.work_left = np.inf if has_limit else settings.effort * effort.allowance(problem, cover.rows)
        self.gap = max(settings.gap or 0, FINEST_GAP) if has_limit else DEFAULT_GAP
        self._master_seconds, self._failure = 0.0, ""
        self.has_stalled = False
        self._history: list[float] = []  # the bound after each round on the present rows
        self._fruitless = 0  # rounds in a row without a new column

    @property
    def bound(self) -> float | None:
        return self.bounds.proven

    def weakest_branch(self) -> Branch:
        return min(reversed(self.branches), key=lambda branch: self.bounds.over(branch.counts))

    def is_out_of_time(self) -> bool:
        """A round must leave room for one more solve of the master, for the LP solution."""
        return bool(self.watch.cut_short()) or self.watch.seconds_left < 2.5 * self._master_seconds

    def stop_reason(self) -> str:
        if not self.problem.has_work:
            return "converged"
        if self.bounds.rules_out_full_cover and self.settings.seeding:
            return "no roster covers every duty"
        if self.is_out_of_time():
            return self.watch.cut_short() or "time limit"
        return self.watch.stop_reason() or self._failure or ("effort" if self.work_left <= 0 else "")

    def seed(self) -> None:
        """First prices for each side of the branch, from the estimate."""
        if not self.settings.seeding or self.stop_reason() in ("converged", "interrupt", "time limit"):
            return
        cover = self.dated if dates_matter(self.problem, self.master.cover) else self.master.cover
        estimator = Estimator(self.problem, cover, self.pricer.capacity, self.master.penalty)
        if (whole := estimator.solve(None, self.watch.seconds_left)) is None:
            return
        root = self.branches[0]
        root.centre = whole.prices
        root.advise(whole.in_use)
        typical = np.minimum(np.abs(whole.prices.duty[self.problem.first_duty :]), self.master.penalty / 10)
        root.margin = FIRST_MARGIN * max(float(typical.mean()), NEGLIGIBLE * self.master.penalty)
        self.learn(root, whole.prices)
        for branch in reversed(self._split(root)):
            count = branch.crew(self.problem, 0).size
            if not self.watch.cut_short() and (side := estimator.solve(count, self.watch.seconds_left)):
                branch.advise(side.in_use)
                self.learn(branch, side.prices)
        self.watch.record(bound=self.bound)

    def promising(self, branch: Branch, among: np.ndarray) -> np.ndarray:
        """The columns for the master: those in use, and those with the least reduced cost."""
        most = effort.COLUMNS_PER_ROW * (len(self.master.cover.need) + self.problem.classes) + 200
        if not self.settings.bulk or among.sum() <= most or branch.floors is None:
            return np.flatnonzero(among)
        classes, last = self.columns.driver_class, branch.solution
        reduced = self.master.net_costs(branch.centre) - branch.floors[classes]
        if last is not None:
            reduced = np.minimum(reduced, self.master.net_costs(last.prices) - last.class_prices[classes])
            reduced[last.chosen[last.weights > NEGLIGIBLE]] = -np.inf
        return np.sort(np.argsort(np.where(among, reduced, np.inf), kind="stable")[:most])

    def solve_master(self, branch: Branch) -> Solution | None:
        self.watch.iteration += 1
        if self._fruitless and self.settings.in_turn:
            return branch.solution
        began, chosen = self.watch.seconds, self.promising(branch, np.ones(len(self.columns), bool))
        box = (branch.centre.duty, branch.margin) if self.settings.seeding else None
        solution = self.master.solve(chosen, self.watch.seconds_left, counts=branch.counts, box=box)
        self._master_seconds = self.watch.seconds - began
        self.work_left -= effort.of_master(len(self.master.cover.need) + self.problem.classes, len(chosen))
        if solution is None:
            self._failure = self.watch.cut_short() or "the LP solver gave up"
            return None
        branch.solution = solution
        if solution.artificial < 1:
            in_use = np.bincount(self.columns.driver_class[chosen], solution.weights, self.problem.classes)
            branch.advise(in_use.astype(float))
        return solution

    def price(self, branch: Branch, solution: Solution) -> None:
        """Adds columns, raises the bound, and notes when the branch has no more to give."""
        # Smoothed prices may find no column that the master lacks. Its own then must, or it is optimal.
        smoothing = 0 if self._fruitless else self.settings.smoothing
        before, first_new = branch.value, len(self.columns)
        self.learn(branch, solution.prices.towards(branch.centre, smoothing), solution)
        of_class = solution.class_prices[self.columns.driver_class[first_new:]]
        any_enters = (
            self.master.net_costs(solution.prices, first_new) - of_class < -self.master.tolerance
        ).any()
        self._fruitless = 0 if any_enters else self._fruitless + 1

        is_close = solution.value - self.bounds.over(branch.counts) <= self.gap / 100 * abs(solution.value)
        is_optimal = is_close or self._fruitless > (self.problem.classes if self.settings.in_turn else 2)
        is_boxed_in = solution.artificial > NEGLIGIBLE and branch.margin < self.master.penalty
        if self.settings.seeding:
            branch.resize_box(is_boxed_in, is_optimal, branch.value > before, widest=self.master.penalty)
        is_done = is_optimal and not is_boxed_in
        self._history.append(self.bounds.over(range(self.problem.drivers + 1)))
        self.has_stalled = not is_done and self._is_stalling()
        branch.is_solved = is_done or self.has_stalled
        self.watch.record(bound=self.bound, master=solution.value)

    def refine(self, branch: Branch) -> bool:
        """Takes the first step from coarse to fine that is left. Returns whether there is more to do."""
        self._history, self._fruitless = [], 0
        if self.settings.gap is None and self._split(branch):
            return True
        is_finer = self.settings.gap is None and self.settings.bulk and self._make_finer(branch)
        for each in self.branches:
            each.is_solved = False
        # A limit replaces the default stop, so a stall alone does not end the work.
        has_limit = self.settings.time_limit is not None or self.settings.iterations is not None
        return is_finer or (self.has_stalled and has_limit)

    def _make_finer(self, branch: Branch) -> bool:
        if branch.solution and self.master.hold_broken_budgets(branch.solution):
            return True
        if ROUNDS_TO_GAIN * effort.of_round(self.problem, self.dated.rows) > self.work_left:
            return False
        if self.pricer.levels < FINEST_LEVELS:
            self.pricer = Pricer(self.problem, FINEST_LEVELS, self.settings.threads)
        elif self.master.cover.is_folded:
            self.master.cover = self.dated
        else:
            return False
        return True

    def _split(self, branch: Branch) -> list[Branch]:
        halves = branch.halves() if self.settings.branching else []
        if halves:
            place = self.branches.index(branch)
            self.branches[place : place + 1] = halves
        return halves

    def _is_stalling(self) -> bool:
        if not self.settings.seeding or len(self._history) <= PATIENCE:
            return False
        return self._history[-1] - self._history[-1 - PATIENCE] < self.gap / 100 * abs(self._history[-1])

    def _wanted(self, branch: Branch) -> Wanted:
        dives = np.ones(self.problem.classes)
        if self.settings.bulk and (in_use := branch.in_use.sum()) > 0:
            each = min(DIVES_PER_ROW * self.master.cover.rows / in_use, DIVES_PER_DRIVER)
            dives = np.ceil(each * branch.in_use).clip(1)
        spread = SPREAD * (branch.margin if self.settings.seeding else NEGLIGIBLE * self.master.penalty)
        seed = (self.settings.seed * 1_000_003 + self.first_round + self.watch.iteration) % 2**62
        return Wanted(dives.astype(np.int32), self.master.cover.row, spread, seed)

    def learn(self, branch: Branch, prices: Prices, solution: Solution | None = None) -> None:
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
        classes, schedules = stacked(solved, results, relaxed=self.settings.bulk)
        if not self.settings.bulk and solution is not None:
            net = self.master.net_costs_of(solution.prices, classes, schedules)
            reduced = net - solution.class_prices[classes]
            enters = (reduced < -self.master.tolerance) & ((classes == turn) | (not self.settings.in_turn))
            classes, schedules = classes[enters], schedules[enters]
        self.columns.add(classes, schedules, self.first_round + self.watch.iteration)
