"""A dive: the master's heavy columns are fixed, and columns are generated again for what is left."""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.bound import worth_of_places
from bdrp_tools.colgen.diving.context import DiveContext, Progress
from bdrp_tools.colgen.diving.remainder import Remainder
from bdrp_tools.colgen.master.cover import dated_cover
from bdrp_tools.colgen.master.linear import Method
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Master, Solution
from bdrp_tools.colgen.pricing.interface import stacked
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints


class Dive:
    """It has its own master and columns, for the free drivers and the duties that are open to them."""

    def __init__(self, context: DiveContext, roster: Ints, is_free: Bools, prices: Floats) -> None:
        """The free drivers' schedules in the roster [driver, day] are its first columns."""
        self.context, self.tuning, self.problem = context, context.tuning.dive, context.problem
        self.left = left = Remainder(self.problem, roster, is_free)
        self.prices = prices  # [duty]: the stability centre. A duty that closes keeps its last
        self.columns = Columns(self.problem, idle=False)
        self.columns.add(self.problem.class_of[is_free], roster[is_free])
        self.used = np.zeros(0, np.intp)  # the columns that had a weight at some fixing
        self._master = Master(self.columns, dated_cover(self.problem, left.is_open), left.drivers)
        self._chosen, self._drivers = np.arange(len(self.columns)), left.free
        self._value = -np.inf  # of the LP at the last fixing

    def draw_from(self, pool: Columns) -> None:
        """Takes the pool's columns that fit and have the least reduced cost."""
        fitting = np.flatnonzero(self.left.fits(pool))
        classes, least = pool.driver_class[fitting], np.full(self.problem.classes, np.inf)
        net = pool.cost[fitting] - sum_over(pool.schedules[fitting], self.prices)
        np.minimum.at(least, classes, net)
        best = fitting[np.argsort(net - least[classes], kind="stable")[: self._room // 2]]
        self.columns.add(pool.driver_class[best], pool.schedules[best])
        self._chosen = np.arange(len(self.columns))

    def run(self, progress: Progress, cutoff: float = np.inf) -> bool:
        """Says whether it reached the bottom. It gives up once all rosters below cost over `cutoff`."""
        left, rounds = self.left, self.tuning.first_rounds
        while left.free and left.is_open.any():
            if (solution := self._generate(rounds, progress, cutoff)) is None:
                return False
            self.used = np.union1d(self.used, solution.chosen[solution.weights > NEGLIGIBLE])
            self._value, rounds = solution.value + left.cost, self.tuning.rounds_per_fixing
            if not left.fix_heaviest(self.columns, solution, max(1, self._overdue(progress))):
                break
        return True

    @property
    def _room(self) -> int:
        """For columns in the master."""
        return self.tuning.columns_per_row * (self._master.cover.rows + self.left.free)

    def _overdue(self, progress: Progress) -> int:
        """How many fixings it lacks to end in time. The first share of the time is for the root."""
        root = self.tuning.root_share
        due = np.ceil((progress() - root) / (1 - root) * self._drivers)
        return int(min(due, self._drivers)) - (self._drivers - self.left.free)

    def _generate(self, rounds: int, progress: Progress, cutoff: float) -> Solution | None:
        """Column generation for the free drivers. None if the dive is to end here."""
        master, tuning, bound, smoothing = self._master, self.tuning, -np.inf, self.tuning.smoothing
        master.cover, master.drivers = replace(master.cover, places=self.left.empty), self.left.drivers
        self._chosen = self._chosen[self.left.fits(self.columns, self._chosen)]
        for done in range(rounds + 1):
            if (solution := self._solve()) is None:
                return None
            value = solution.value + self.left.cost
            is_optimal = value - max(bound, self._value) <= tuning.gap * abs(value)
            if is_optimal or done == rounds or (done and self._overdue(progress) > 0):
                break
            prices = solution.prices.duty + smoothing * (self.prices - solution.prices.duty)
            if (proven := self._price(prices)) is None or proven > cutoff:
                return None
            if proven > bound:
                bound, self.prices = proven, np.where(self.left.is_open, prices, self.prices)
            has_joined = self._choose_columns(solution)
            if not has_joined and not smoothing:
                break
            smoothing = tuning.smoothing if has_joined else 0
        return solution

    def _solve(self) -> Solution | None:
        context, master = self.context, self._master
        if context.watch.stop_reason():
            return None
        solution = master.solve(self._chosen, context.watch.seconds_left, method=Method.SIMPLEX)
        if solution is not None:
            context.effort.done += context.effort.of_simplex(len(self._chosen), solution.pivots)
            context.count_iteration()
        return solution

    def _price(self, prices: Floats) -> float | None:
        """Adds columns. Returns a bound on any roster below, or None if the work must end."""
        problem, left, classes = self.problem, self.left, np.flatnonzero(self.left.drivers).tolist()
        barred = np.where(left.is_open, prices, -np.inf)
        count = max(self.tuning.columns_per_class, left.free // len(classes))
        repeat_penalty = self.tuning.repeat_penalty * float(np.abs(prices[left.is_open]).mean())
        if (results := self.context.price(classes, [barred] * len(classes), count, repeat_penalty)) is None:
            return None
        self.columns.add(*stacked(classes, [priced.legal for priced in results]))
        net = np.minimum([priced.lower_bound for priced in results], problem.idle_cost[classes])
        places = worth_of_places(problem, prices, left.empty)[left.is_open].sum()
        return problem.past_cost + left.cost + float(places + net @ left.drivers[classes])

    def _choose_columns(self, solution: Solution) -> bool:
        """Those that improve the master join it, and the worst leave if it is full. Says if any joined."""
        master, stays = self._master, self._chosen
        reduced = master.reduced_costs(solution)
        joins = np.setdiff1d(np.flatnonzero(reduced < -master.tolerance), stays)
        joins = joins[self.left.fits(self.columns, joins)]
        if len(stays) > self._room:
            stays = stays[np.argsort(reduced[stays], kind="stable")[: self._room * 3 // 4]]
        self._chosen = np.union1d(stays, joins)
        return bool(len(joins))
