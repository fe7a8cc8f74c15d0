"""An instance as the solvers see it: five forms of rule, for classes of interchangeable drivers.

1. Choices: each duty, and each day off, has a cost for each class. Infinity forbids it.
2. Succession: the least rest between two successive duties, by the days from one to the other, and
   for those on successive days the prices of a change.
3. Budgets: over a set of days, the sum of an amount of each duty lies between a floor and a cap, or
   pays a price for each unit outside.
4. An automaton, which reads the symbol of each day.
5. Rests: small machines, which read the times of each day.

No solver knows a rule by its name. `choices.py`, `budgets.py`, `machines.py` and `rests.py` turn
the names into these forms.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.automaton import Automaton
from bdrp_tools.model.compiled.rests import Rests
from bdrp_tools.model.instance import Instance

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

NEVER = 4_000_000  # minutes or days beyond any horizon, yet exact in a 32-bit float
DAYS = 0  # the amount that is 1 for every duty
MINUTES = 1  # the amount that is a duty's working time


class Budgets(NamedTuple):
    """Budgets of any sort. A floor binds only a driver in use."""

    amount: Ints  # [budget]
    days: Bools  # [budget, day]; it may have none
    joined: Bools  # [budget, day]: a Sunday that adds nothing if its Saturday did, as both are one weekend
    caps: Ints  # [class, budget]; NEVER where the class has no such cap
    floors: Ints  # [class, budget]
    price: Floats  # [class, budget], of each unit outside; infinity makes it hard


class Changes(NamedTuple):
    """The prices of a change between duties on successive days."""

    start: Ints  # [duty]: minutes from its own day's midnight
    name: Ints  # [duty]: the same number for the same name
    start_price: float
    name_price: float
    tolerance: Ints  # [class]: the minutes by which the start may move for free

    def between(self, classes: NDArray[np.integer] | int, before: Ints, after: Ints) -> Floats:
        moved = np.abs(self.start[after] - self.start[before]) - self.tolerance[classes]
        return self.start_price * moved.clip(0) + self.name_price * (self.name[before] != self.name[after])


class Places(NamedTuple):
    """How many drivers each duty takes. A repair's past days take none."""

    need: Ints  # [duty]
    open_cost: Floats  # [duty], of each empty place; infinity puts cover before all cost
    extra_cost: Floats  # [duty], of each driver beyond `need`; infinity allows none


@dataclass(frozen=True, eq=False)
class Forms:
    """Days and duties keep their positions in the instance. A repair's past days allow no duty.

    A driver is in use with any duty, or if always used. Only then do `use_cost` and the forms 2 to 5 hold.
    """

    instance: Instance
    members: tuple[tuple[int, ...], ...]  # [class]: its drivers
    day_start: Ints  # [day + 1]: the duties of a day are day_start[day] to day_start[day + 1]
    begin: Ints  # [duty]: real minutes since the horizon's first midnight
    finish: Ints  # [duty]

    duty_cost: Floats  # [class, duty]
    off_cost: Floats  # [class, day]
    use_cost: Floats  # [class]
    past_cost: float  # what a repair's past days cost, whatever the roster

    rest: Ints  # [class, days apart]; NEVER forbids, and duties further apart than the table are free
    last_day: Ints  # [class]: of the last duty before the planned days, or -NEVER
    last_finish: Ints  # [class]
    rests: Rests

    # The budgets that are hard, and plain sums.
    amounts: Ints  # [amount, duty], never negative
    budget_amount: Ints  # [budget]
    budget_days: Bools  # [budget, day]
    caps: Ints  # [class, budget]; NEVER where the class has no such cap
    floors: Ints  # [class, budget]

    # Without patterns all below is void, and each duty takes one driver. Quicker solvers then apply.
    has_patterns: bool
    places: Places
    is_always_used: Bools  # [class]
    changes: Changes
    other_budgets: Budgets  # those that are soft, or count weekends
    automaton: Automaton
    symbol: Ints  # [duty]
    off_symbol: Ints  # [class, day]
    first_state: Ints  # [class], before the first planned day

    @property
    def days(self) -> int:
        return self.instance.horizon.days

    @property
    def first_day(self) -> int:
        return self.instance.first_day

    @property
    def duties(self) -> int:
        return len(self.begin)

    @property
    def reach(self) -> int:
        """The most days apart at which one duty can bar another."""
        return int(self.rest.shape[1]) - 1

    @property
    def has_rests(self) -> bool:
        return bool(self.rests.binds.any())
