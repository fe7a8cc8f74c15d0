"""A roster by the alternating direction method of multipliers, which needs pricing but no LP.

In a sweep, each driver in turn takes their best schedule beside those of all the others. The cover
rows (29) enter as an augmented Lagrangian: a duty is worth its price, and half a penalty more if it
lacks a driver, or less if not. After a sweep the prices follow what is lacking, and the penalty rises.
"""

from collections.abc import Callable, Iterator

import numpy as np

from bdrp_tools.colgen.diving.context import DiveContext, Progress
from bdrp_tools.colgen.master.scale import penalty, usual_open_cost
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.pots import OFF

Worth = Callable[[Ints], Floats]  # [duty], to one more driver, from the places that the others leave empty


class Admm:
    def __init__(self, context: DiveContext, prices: Floats, start: Ints) -> None:
        """`start` is [driver, day]. It may be empty, break rules, and hold a duty too often."""
        self.context, self.problem, self.tuning = context, context.problem, context.tuning.admm
        self.prices, self.schedules = prices.copy(), start.copy()
        self.cost = self.problem.schedule_costs(self.problem.class_of, start)  # [driver]
        self.lacking = self.problem.places.need - self.problem.cover(start)  # [duty]
        self.seen = [self.schedules.copy()]  # the roster after each sweep
        self._penalty = 1.0
        self._big = penalty(self.problem)
        self._costs_of = Columns(self.problem).costs  # quick, for schedules that are known to be legal
        self._is_hard = np.isinf(self.problem.places[1:]).all(axis=0)  # [duty]: its places have no price

    def run(self, crew: np.ndarray, scale: float, sweeps: int, progress: Progress) -> None:
        """Only the `crew` moves, until the end. `scale` is what a place costs on average."""
        context, tuning, open_cost = self.context, self.tuning, usual_open_cost(self.problem)
        first = max(tuning.first_penalty * scale, tuning.first_open_penalty * open_cost)
        last = max(tuning.last_penalty * scale, tuning.last_open_penalty * open_cost)
        for sweep in range(sweeps):
            share = max(sweep / sweeps, progress())
            if (sweep and share >= 1) or context.watch.stop_reason():
                break
            self._penalty = first * (last / first) ** min(share, 1)
            self._sweep(context.rng.permutation(crew), self._augmented, until=self._is_covered)
            context.best.consider(self.schedules)
            context.count_iteration()
            if self._is_covered() or not self._move_prices():
                break
        self.settle()

    def settle(self) -> None:
        """At the true worth of each place: takes duties from drivers too many, and fills what it can."""
        hard_limit = np.isinf(self.problem.places.extra_cost)
        for driver in np.argsort(-self.cost, kind="stable"):
            if sum_over(self.schedules[[driver]], (hard_limit & (self.lacking < 0)).astype(float))[0]:
                self._respond([driver], self._true)
        is_idle = (self.schedules == OFF).all(axis=1)
        order = np.lexsort((self.problem.use_cost[self.problem.class_of], is_idle & np.isfinite(self.cost)))
        self._sweep(order, self._true, until=self._is_covered)
        self.context.best.consider(self.schedules)

    def _is_covered(self) -> bool:
        """Where no place has a price, nothing is left to weigh once all are filled."""
        return bool(self._is_hard.all() and self.lacking.max() <= 0 and self.cost.max() < np.inf)

    def _sweep(self, drivers: np.ndarray, worth: Worth, until: Callable[[], bool]) -> None:
        for together in self._batches(drivers.tolist()):
            if until() or self.context.watch.cut_short():
                break
            self._respond(together, worth)
        self.seen.append(self.schedules.copy())

    def _batches(self, drivers: list[int]) -> Iterator[list[int]]:
        """Drivers of different classes are priced at once. How many does not depend on the cores."""
        at_once = max(2, int(self.tuning.share_at_once * len(drivers)))
        while drivers:
            by_class: dict[int, int] = {}
            for driver in drivers:
                by_class.setdefault(self.problem.class_of[driver], driver)
                if len(by_class) == at_once:
                    break
            yield list(by_class.values())
            drivers = [driver for driver in drivers if driver not in by_class.values()]

    def _respond(self, drivers: list[int], worth: Worth) -> None:
        """Each keeps the best of their own schedule, a new one and the idle one, as things then stand."""
        problem, classes = self.problem, self.problem.class_of[drivers]
        results = self.context.price(classes.tolist(), [worth(self._left_to(each)) for each in drivers])
        if results is None:
            return
        found = np.full((len(drivers), problem.days), OFF, np.int32)
        for row, priced in zip(found, results, strict=True):
            row[:] = priced.legal[0] if len(priced.legal) else OFF
        paid = np.where([len(priced.legal) for priced in results], self._costs_of(classes, found), np.inf)
        for driver, new, cost in zip(drivers, found, paid, strict=True):
            left = self._left_to(driver)
            options = np.array([new, self.schedules[driver], np.full_like(new, OFF)])
            costs = np.array([cost, self.cost[driver], problem.idle_cost[problem.class_of[driver]]])
            net = costs - sum_over(options, worth(left))
            if worth != self._true:  # one who left the crew would never return for a single duty
                net -= problem.use_cost[problem.class_of[driver]] * (options != OFF).any(axis=1)
            if net[best := net.argmin()] < np.inf:
                self.schedules[driver], self.cost[driver] = options[best], costs[best]
                self.lacking = left - problem.cover(options[best])

    def _left_to(self, driver: int) -> Ints:
        return self.lacking + self.problem.cover(self.schedules[driver])

    def _augmented(self, left: Ints) -> Floats:
        """Each day's total is a row too, so that a free driver is drawn to a day that lacks one."""
        on_day = (self._of_day(left) - 0.5).clip(-2, 2)
        return self._within_limits(
            self.prices + self._penalty * (left - 0.5 + self.tuning.day_penalty * on_day)
        )

    def _true(self, left: Ints) -> Floats:
        _, open_cost, extra_cost = self.problem.places
        return np.where(left > 0, open_cost.clip(max=self._big), -extra_cost)

    def _move_prices(self) -> bool:
        """Says whether any has moved."""
        tuning, before = self.tuning, self.prices
        step = tuning.price_step * self.lacking + tuning.day_step * self._of_day(self.lacking).clip(-4, 4)
        step += tuning.total_step * self._of_all(self.lacking).clip(-1, 1)
        self.prices = self._within_limits(before + self._penalty * step)
        return bool((self.prices != before).any())

    def _of_day(self, by_duty: Ints) -> Floats:
        """[duty]: the sum over its day."""
        day = self.problem.duty_day
        return np.bincount(day, by_duty * self._is_hard)[day].astype(float) * self._is_hard

    def _of_all(self, by_duty: Ints) -> Floats:
        return by_duty[self._is_hard].sum() * self._is_hard

    def _within_limits(self, prices: Floats) -> Floats:
        return prices.clip(-self.problem.places.extra_cost, self.problem.places.open_cost)
