"""The state of column generation, and the steps of a round."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.bound import Bounds
from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.convergence import Convergence
from bdrp_tools.colgen.effort import Effort
from bdrp_tools.colgen.master.linear import Method
from bdrp_tools.colgen.master.restricted import Master, Solution
from bdrp_tools.colgen.parts.management import Management
from bdrp_tools.colgen.parts.selection import Selection
from bdrp_tools.colgen.parts.stabilisation import Stabilisation
from bdrp_tools.colgen.pricing.interface import ColumnRequest, Pricer, Prices, price_classes, stacked
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.control import Watch
from bdrp_tools.model.stopping import Stop

RESERVED_SOLVES = 2.5  # of the master: a round's own, one for the LP solution, and a half to spare


class Parts(NamedTuple):
    stabilisation: Stabilisation
    smoothing: float  # how far the prices for pricing stay at the centre, from the master's
    selection: Selection
    management: Management
    method: Method  # of solving the master
    convergence: Convergence


class ColumnGeneration:
    def __init__(
        self, master: Master, pricer: Pricer, bounds: Bounds, parts: Parts, tuning: Tuning, watch: Watch
    ) -> None:
        self.master, self.pricer, self.bounds = master, pricer, bounds
        self.parts, self.tuning, self.watch = parts, tuning, watch
        self.problem, self.columns = master.problem, master.columns
        self.effort = Effort(self.problem, tuning)
        any_number, everyone = range(self.problem.drivers + 1), self.problem.class_size.astype(float)
        self.branches = [Branch(any_number, Prices.zero(self.problem), master.penalty, everyone)]
        self.has_lp_failed = False
        self.spared_seconds = 0.0  # of a time limit, for what follows the rounds
        self._first_round = int(self.columns.round.max(initial=-1)) + 1
        self._master_seconds = 0.0

    @property
    def round(self) -> int:
        """What new columns are marked with."""
        return self._first_round + self.watch.iteration

    @property
    def seconds_left(self) -> float:
        """For rounds."""
        return self.watch.seconds_left - self.spared_seconds

    def out_of_time(self) -> Stop | None:
        is_late = self.seconds_left < RESERVED_SOLVES * self._master_seconds
        return self.watch.cut_short() or (Stop.TIME_LIMIT if is_late else None)

    def weakest_branch(self) -> Branch:
        return min(reversed(self.branches), key=self.bound_of)

    def bound_of(self, branch: Branch) -> float:
        return self.bounds.over(branch.driver_counts)

    def split(self, branch: Branch) -> list[Branch]:
        """Puts the branch's children in its place, if it has any, and returns them."""
        if children := branch.children(self.tuning.least_fraction):
            place = self.branches.index(branch)
            self.branches[place : place + 1] = children
        return children

    def reopen_branches(self) -> None:
        for branch in self.branches:
            branch.is_solved = False

    def solve_master(self, branch: Branch) -> Solution | None:
        master, parts, effort, began = self.master, self.parts, self.effort, self.watch.seconds
        if parts.convergence.mispricings and parts.selection.keeps_prices:
            return branch.solution
        chosen = parts.management.for_master(master, branch, np.ones(len(self.columns), bool))
        box = parts.stabilisation.box(branch)
        solution = master.solve(
            chosen, self.watch.seconds_left, driver_counts=branch.driver_counts, box=box, method=parts.method
        )
        self._master_seconds = self.watch.seconds - began
        if solution is None:
            self.has_lp_failed = True
            return None
        warm, cold = (
            effort.of_simplex(len(chosen), solution.pivots),
            effort.of_master(len(master.cover.need), len(chosen)),
        )
        effort.done += warm if parts.method is Method.SIMPLEX else cold
        branch.solution = solution
        if solution.artificial < 1:
            branch.set_usage(master.usage(solution))
        return solution

    def smoothed_prices(self, branch: Branch, solution: Solution) -> Prices:
        """Smoothed prices may find no column that the master lacks. Its own then must, or it is optimal."""
        smoothing = 0 if self.parts.convergence.mispricings else self.parts.smoothing
        return solution.prices.towards(branch.centre, smoothing)

    def price(self, branch: Branch, prices: Prices, solution: Solution | None = None) -> bool:
        """Solves the round's subproblems and adds columns. Says whether a new one improves the solution."""
        watch, selection, management = self.watch, self.parts.selection, self.parts.management
        priced, request = selection.to_price(watch.iteration), self._request(branch)
        threads = watch.settings.threads
        results = price_classes(
            self.pricer, priced, prices, request, threads=threads, give_up=watch.cut_short
        )
        if results is None:
            return False
        expected = self.effort.of_pricing(len(priced))
        self.effort.done += max(expected, sum(result.work for result in results))
        classes, schedules = stacked(priced, [management.candidates(result) for result in results])
        if solution is not None and not management.keeps_all:
            improves = self.master.improves(solution, classes, schedules)
            enters = improves & selection.may_add(watch.iteration, classes)
            classes, schedules = classes[enters], schedules[enters]
        new = slice(len(self.columns), None)
        self.columns.add(classes, schedules, self.round)
        if len(priced) == self.problem.classes:
            self._raise_bound(prices, np.array([result.lower_bound for result in results]))
        classes, schedules = self.columns.driver_class[new], self.columns.schedules[new]
        return solution is not None and bool(self.master.improves(solution, classes, schedules).any())

    def close_round(self, branch: Branch, solution: Solution, *, improves: bool, has_moved: bool) -> None:
        """Adjusts the stabilisation, and notes whether the branch has no more to give."""
        convergence, stabilisation = self.parts.convergence, self.parts.stabilisation
        bound = min(map(self.bound_of, self.branches))
        convergence.note_round(bound, solution.value, has_improving_column=improves)
        is_optimal = convergence.is_optimal(solution.value, self.bound_of(branch))
        is_optimal |= convergence.has_levelled(is_folded=self.master.cover.is_folded)
        is_done = is_optimal and not stabilisation.binds(branch, solution)
        stabilisation.adjust(branch, solution, is_optimal=is_optimal, has_moved=has_moved)
        convergence.has_stalled = not is_done and convergence.is_tailing_off()
        branch.is_solved = is_done or convergence.has_stalled
        self.watch.record(bound=self.bounds.proven, master=solution.value)

    def _request(self, branch: Branch) -> ColumnRequest:
        count = self.parts.management.to_find(self.master, branch)
        repeat_penalty = self.tuning.repeat_penalty * self.parts.stabilisation.price_scale(branch)
        seed = (self.watch.settings.seed * 1_000_003 + self.round) % 2**62
        return ColumnRequest(count, self.master.cover.row, repeat_penalty, seed)

    def _raise_bound(self, prices: Prices, class_bounds: np.ndarray) -> None:
        by_count = self.bounds.update(prices, class_bounds)
        for branch in self.branches:
            branch.offer_centre(prices, class_bounds, by_count)
