"""The forms, with all that the solvers derive from them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.costing import schedule_costs, sums
from bdrp_tools.model.compiled.forms import NEVER, Bools, Budgets, Floats, Forms, Ints
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.roster import Roster

# The solvers' tolerances suit a dearest duty within these costs. Others are scaled, to about the last.
LEAST_USUAL_COST, MOST_USUAL_COST, SCALED_COST = 1, 2**16, 2**14
USUAL_DRIVER_COST = 20  # at most, as a multiple of the dearest choice


def _dearest(costs: Floats) -> float:
    return float(np.max(costs, where=np.isfinite(costs), initial=0))


BY_CLASS = (
    *("duty_cost", "off_cost", "use_cost", "is_always_used", "rest", "last_day", "last_finish"),
    *("caps", "floors", "off_symbol", "first_state"),
)


@dataclass(frozen=True, eq=False)
class Problem(Forms):
    @property
    def classes(self) -> int:
        return len(self.members)

    @property
    def drivers(self) -> int:
        return len(self.instance.drivers)

    @property
    def first_duty(self) -> int:
        """Duties from this one on are to be planned."""
        return int(self.day_start[self.first_day])

    @cached_property
    def is_planned(self) -> Bools:
        """[duty]. Some from `first_duty` on may have begun, and those have no place."""
        return np.array([self.instance.is_planned(duty) for duty in self.instance.duties], bool)

    @cached_property
    def required(self) -> Ints:
        """[duty]: its places that have no price, and so are uncovered if empty."""
        return np.where(np.isinf(self.places.open_cost), self.places.need, 0).astype(np.int32)

    @cached_property
    def most_cover(self) -> Ints:
        """[duty]: the most drivers that it may have."""
        return np.where(np.isinf(self.places.extra_cost), self.places.need, NEVER).astype(np.int32)

    @cached_property
    def to_cover(self) -> int:
        """How many places need cover."""
        return int(self.required.sum())

    @property
    def has_work(self) -> bool:
        return self.duties > self.first_duty

    @cached_property
    def daily_need(self) -> Ints:
        """[day]: how many drivers must work."""
        return np.bincount(self.duty_day, self.required, self.days).astype(np.int32)

    @property
    def busiest_day(self) -> int:
        """The most drivers that one day needs."""
        return int(self.daily_need.max(initial=0))

    @property
    def has_runs_off(self) -> bool:
        """Whether succession makes days off come together."""
        return bool((self.rest == NEVER).any())

    @cached_property
    def duty_day(self) -> Ints:
        return np.repeat(np.arange(self.days, dtype=np.int32), np.diff(self.day_start))

    @cached_property
    def class_size(self) -> Ints:
        return np.array([len(drivers) for drivers in self.members], np.int32)

    @cached_property
    def class_of(self) -> Ints:
        classes = np.zeros(self.drivers, np.int32)
        for index, drivers in enumerate(self.members):
            classes[list(drivers)] = index
        return classes

    @cached_property
    def idle_cost(self) -> Floats:
        """[class]: the cost of the empty schedule. A pin, or a rule of one always used, makes it infinite."""
        return self.schedule_costs(np.arange(self.classes), np.full((self.classes, self.days), OFF, np.int32))

    @cached_property
    def must_be_in_use(self) -> Bools:
        """[class]: by a pin, or because it is always used."""
        return np.isinf(self.idle_cost) | self.is_always_used

    @cached_property
    def mean_duty_cost(self) -> Floats:
        """[class]: of the duties that it may take."""
        allowed = np.isfinite(self.duty_cost)
        return np.where(allowed, self.duty_cost, 0).sum(axis=1) / allowed.sum(axis=1).clip(1)

    @cached_property
    def dearest_duty(self) -> float:
        """The most that it can cost to bring in a driver for one duty, apart from patterns."""
        return _dearest(self.use_cost) + _dearest(self.duty_cost)

    @cached_property
    def dearest_breach(self) -> float:
        """The highest price of one unit of a soft rule, of a change, or of an open or extra place."""
        changes = np.array([self.changes.start_price, self.changes.name_price])
        places = self.places.open_cost, self.places.extra_cost
        prices = self.automaton.cost, self.other_budgets.price, self.rests.price, changes
        return max(map(_dearest, (*prices, *places)))

    @cached_property
    def cost_unit(self) -> float:
        """What to divide costs by where a tolerance is absolute. It is a power of two, so that is exact."""
        dearest = self.dearest_duty or max(_dearest(self.off_cost), self.dearest_breach)
        if not dearest or LEAST_USUAL_COST <= dearest <= MOST_USUAL_COST:
            return 1.0
        return 2.0 ** max(math.ceil(math.log2(dearest)) - math.log2(SCALED_COST), -1000)

    @cached_property
    def gap_scale(self) -> float:
        """Narrows a stop on the gap where the drivers' cost is so high that it would hide all other costs."""
        others = max(_dearest(self.duty_cost), _dearest(self.off_cost), self.dearest_breach)
        driver = _dearest(self.use_cost)
        return min(1.0, USUAL_DRIVER_COST * others / driver) if others and driver else 1.0

    @cached_property
    def all_budgets(self) -> Budgets:
        """The hard and plain ones first, in their order."""
        unjoined, hard = np.zeros_like(self.budget_days), np.full(self.caps.shape, np.inf)
        other = self.other_budgets
        return Budgets(
            np.concatenate([self.budget_amount, other.amount]),
            np.vstack([self.budget_days, other.days]),
            np.vstack([unjoined, other.joined]),
            np.hstack([self.caps, other.caps]),
            np.hstack([self.floors, other.floors]),
            np.hstack([hard, other.price]),
        )

    def without_rests(self) -> "Problem":
        rests = self.rests
        none: dict[str, Any] = {"binds": rests.binds[:, :0], "first_state": rests.first_state[:, :0]}
        return replace(self, rests=rests._replace(forms=rests.forms[:0], price=rests.price[:0], **none))

    def per_driver(self) -> "Problem":
        """The same problem with a class for each driver."""
        return self._with_classes(tuple((driver,) for driver in range(self.drivers)))

    def regrouped(self) -> "Problem":
        """The same problem with one class for those that a relaxation has made alike."""
        assert not self.has_rests
        other = self.other_budgets
        arrays = [getattr(self, name) for name in BY_CLASS]
        traits = np.column_stack([*arrays, self.changes.tolerance, other.caps, other.floors, other.price])
        kind = np.unique(traits, axis=0, return_inverse=True)[1].ravel()[self.class_of]
        return self._with_classes(tuple(tuple(np.flatnonzero(kind == k).tolist()) for k in np.unique(kind)))

    def _with_classes(self, members: tuple[tuple[int, ...], ...]) -> "Problem":
        own, other = self.class_of[[drivers[0] for drivers in members]], self.other_budgets
        return replace(
            self,
            members=members,
            rests=self.rests.of_classes(own),
            changes=self.changes._replace(tolerance=self.changes.tolerance[own]),
            other_budgets=other._replace(
                caps=other.caps[own], floors=other.floors[own], price=other.price[own]
            ),
            **{name: getattr(self, name)[own] for name in BY_CLASS},
        )

    def schedule_costs(self, classes: NDArray[np.integer], schedules: Ints) -> Floats:
        """The cost of each schedule [schedule, day] for its class, or infinity if it is illegal."""
        return schedule_costs(self, classes, schedules)

    def budget_sums(self, schedules: Ints) -> Floats:
        """[schedule, budget]: what each schedule spends of the hard, plain budgets."""
        return sums(self.amounts, self.budget_amount, self.budget_days, schedules)

    def cover(self, schedules: Ints) -> Ints:
        """[duty]: how many of the schedules have it."""
        return np.bincount(schedules[schedules != OFF], minlength=self.duties).astype(np.int32)

    def cover_rank(self, cover: NDArray[np.integer]) -> tuple[int, float]:
        """For so many drivers on each duty: the uncovered places, and the cost of the open and extra ones.

        That cost is infinite if a duty has more drivers than it allows.
        """
        need, open_cost, extra_cost = self.places
        empty, extra = (need - cover).clip(0), (cover - need).clip(0)
        is_open = np.isfinite(open_cost)
        cost = empty[is_open] @ open_cost[is_open] + extra[extra > 0] @ extra_cost[extra > 0]
        return int(empty[~is_open].sum()), float(cost)

    def roster_of(self, schedules: Ints) -> Roster:
        """The roster of one schedule for each driver [driver, day], with a repair's past days."""
        held = self.instance.repair.held if self.instance.repair else ()
        past = [(driver, duty) for driver, duty in held if not self.is_planned[duty]]
        drivers, days = np.nonzero(schedules != OFF)
        return Roster.of([*past, *zip(drivers.tolist(), schedules[drivers, days].tolist(), strict=True)])

    def schedules_of(self, roster: Roster) -> Ints:
        """The planned days of a roster, as [driver, day]."""
        schedules = np.full((self.drivers, self.days), OFF, np.int32)
        for driver, duty in roster.assignments:
            if self.is_planned[duty]:
                schedules[driver, self.duty_day[duty]] = duty
        return schedules
