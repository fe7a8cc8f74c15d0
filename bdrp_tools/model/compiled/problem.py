"""An instance as the solvers see it: three forms of rule, for classes of interchangeable drivers.

1. Choices: each duty, and each day off, has a cost for each class. Infinity forbids it.
2. Succession: the least rest between two successive duties, by the days from one to the other.
3. Budgets: over a set of days, the sum of an amount of each duty lies between a floor and a cap.

No solver knows a rule by its name. `forms.py` turns the names into these forms.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.roster import Roster

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

NEVER = 4_000_000  # minutes or days beyond any horizon, yet exact in a 32-bit float
DAYS = 0  # the amount that is 1 for every duty
MINUTES = 1  # the amount that is a duty's working time

# The solvers' tolerances suit a dearest duty within these costs. Others are scaled, to about the last.
LEAST_USUAL_COST, MOST_USUAL_COST, SCALED_COST = 1, 2**16, 2**14
USUAL_DRIVER_COST = 20  # at most, as a multiple of the dearest choice


def _dearest(costs: Floats) -> float:
    return float(np.max(costs, where=np.isfinite(costs), initial=0))


@dataclass(frozen=True, eq=False)
class Problem:
    """Days and duties keep their positions in the instance. A repair's past days allow no duty."""

    instance: Instance
    members: tuple[tuple[int, ...], ...]  # [class]: its drivers
    day_start: Ints  # [day + 1]: the duties of a day are day_start[day] to day_start[day + 1]
    begin: Ints  # [duty]: real minutes since the horizon's first midnight
    finish: Ints  # [duty]

    duty_cost: Floats  # [class, duty]
    off_cost: Floats  # [class, day]
    use_cost: Floats  # [class]: paid once by a schedule with any duty
    past_cost: float  # what a repair's past days cost, whatever the roster

    rest: Ints  # [class, days apart]; NEVER forbids, and duties further apart than the table are free
    last_day: Ints  # [class]: of the last duty before the planned days, or -NEVER
    last_finish: Ints  # [class]

    amounts: Ints  # [amount, duty], never negative
    budget_amount: Ints  # [budget]
    budget_days: Bools  # [budget, day]
    caps: Ints  # [class, budget]; NEVER where the class has no such cap
    floors: Ints  # [class, budget]; they bind only a schedule with any duty

    @property
    def days(self) -> int:
        return self.instance.horizon.days

    @property
    def first_day(self) -> int:
        return self.instance.first_day

    @property
    def classes(self) -> int:
        return len(self.members)

    @property
    def drivers(self) -> int:
        return len(self.instance.drivers)

    @property
    def duties(self) -> int:
        return len(self.begin)

    @property
    def first_duty(self) -> int:
        """Duties from this one on need cover."""
        return int(self.day_start[self.first_day])

    @property
    def to_cover(self) -> int:
        """How many duties need cover."""
        return self.duties - self.first_duty

    @property
    def has_work(self) -> bool:
        return self.to_cover > 0

    @cached_property
    def daily_need(self) -> Ints:
        """[day]: how many drivers must work."""
        return np.diff(self.day_start.clip(self.first_duty))

    @property
    def busiest_day(self) -> int:
        """The most drivers that one day needs."""
        return int(self.daily_need.max(initial=0))

    @property
    def reach(self) -> int:
        """The most days apart at which one duty can bar another."""
        return int(self.rest.shape[1]) - 1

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
        """[class]: the cost of the empty schedule, which a pin makes infinite."""
        return self.off_cost.sum(axis=1)

    @cached_property
    def dearest_duty(self) -> float:
        """The most that it can cost to bring in a driver for one duty."""
        return _dearest(self.use_cost) + _dearest(self.duty_cost)

    @cached_property
    def cost_unit(self) -> float:
        """What to divide costs by where a tolerance is absolute. It is a power of two, so that is exact."""
        dearest = self.dearest_duty or _dearest(self.off_cost)
        if not dearest or LEAST_USUAL_COST <= dearest <= MOST_USUAL_COST:
            return 1.0
        return 2.0 ** max(math.ceil(math.log2(dearest)) - math.log2(SCALED_COST), -1000)

    @cached_property
    def gap_scale(self) -> float:
        """Narrows a stop on the gap where the drivers' cost is so high that it would hide all other costs."""
        others, driver = max(_dearest(self.duty_cost), _dearest(self.off_cost)), _dearest(self.use_cost)
        return min(1.0, USUAL_DRIVER_COST * others / driver) if others and driver else 1.0

    def per_driver(self) -> "Problem":
        """The same problem with a class for each driver."""
        by_class = ("duty_cost", "off_cost", "use_cost", "rest", "last_day", "last_finish", "caps", "floors")
        arrays = {name: getattr(self, name)[self.class_of] for name in by_class}
        return replace(self, members=tuple((driver,) for driver in range(self.drivers)), **arrays)

    def schedule_costs(self, classes: NDArray[np.integer], schedules: Ints) -> Floats:
        """The cost of each schedule [schedule, day] for its class, or infinity if it is illegal."""
        works = schedules != OFF
        used = works.any(axis=1)
        if not used.any():
            return self.idle_cost[classes]
        choices = np.where(works, self.duty_cost[classes[:, None], schedules], self.off_cost[classes])
        legal = self._rests_enough(classes, schedules)
        spent = self.budget_sums(schedules)
        legal &= (spent <= self.caps[classes]).all(axis=1)
        legal &= (spent >= self.floors[classes]).all(axis=1) | ~used
        return np.where(legal, choices.sum(axis=1) + used * self.use_cost[classes], np.inf)

    def budget_sums(self, schedules: Ints) -> Floats:
        """[schedule, budget]: what each schedule spends."""
        spent = np.zeros((len(schedules), len(self.budget_amount)))
        for amount in np.unique(self.budget_amount):
            budgets = self.budget_amount == amount
            spent[:, budgets] = np.append(self.amounts[amount], 0.0)[schedules] @ self.budget_days[budgets].T
        return spent

    def _rests_enough(self, classes: NDArray[np.integer], schedules: Ints) -> Bools:
        legal = np.ones(len(schedules), bool)
        last_day, last_finish = self.last_day[classes], self.last_finish[classes]
        for day in range(self.first_day, self.days):
            duties = schedules[:, day]
            works, apart = duties != OFF, day - last_day
            too_soon = self.begin[duties] - last_finish < self.rest[classes, np.minimum(apart, self.reach)]
            legal &= ~(works & too_soon & (apart <= self.reach))
            last_day = np.where(works, day, last_day)
            last_finish = np.where(works, self.finish[duties], last_finish)
        return legal

    def roster_of(self, schedules: Ints) -> Roster:
        """The roster of one schedule for each driver [driver, day], with a repair's past days."""
        held = self.instance.repair.held if self.instance.repair else ()
        past = [(driver, duty) for driver, duty in held if duty < self.first_duty]
        drivers, days = np.nonzero(schedules != OFF)
        return Roster.of([*past, *zip(drivers.tolist(), schedules[drivers, days].tolist(), strict=True)])

    def schedules_of(self, roster: Roster) -> Ints:
        """The planned days of a roster, as [driver, day]."""
        schedules = np.full((self.drivers, self.days), OFF, np.int32)
        for driver, duty in roster.assignments:
            if duty >= self.first_duty:
                schedules[driver, self.duty_day[duty]] = duty
        return schedules
