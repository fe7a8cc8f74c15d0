"""The duties as arrays, against which each driver's rules are compiled."""

from collections import Counter

import numpy as np

from bdrp_tools.model.compiled.budgets import Amount
from bdrp_tools.model.compiled.forms import NEVER, Ints, Places
from bdrp_tools.model.compiled.locks import after_accepted_rests, requests_in_force
from bdrp_tools.model.instance import Instance


class DutyArrays:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        horizon, duties = instance.horizon, instance.duties
        self.day_of = np.array([duty.day for duty in duties], np.int32)
        self.day_start = np.searchsorted(self.day_of, np.arange(horizon.days + 1)).astype(np.int32)
        self.start = np.array([duty.start for duty in duties], np.int32)  # on its own day's clock
        self.end = np.array([duty.end for duty in duties], np.int32)
        self.begin = np.array([horizon.elapsed(d.day, d.start, is_end=False) for d in duties], np.int32)
        self.begin = after_accepted_rests(instance, self.begin)
        self.finish = np.array([horizon.elapsed(d.day, d.end, is_end=True) for d in duties], np.int32)
        self.earliest = -self.daily_most(-self.begin, -NEVER)
        latest = self.daily_most(self.finish, -NEVER)
        self.least_rest = {
            apart: int((self.earliest[apart:] - latest[:-apart]).min()) for apart in range(1, horizon.days)
        }
        self.names = np.array([duty.name for duty in duties], object)
        self.types = np.array([duty.type_name for duty in duties], object)
        self.skills, self.skill_of = np.unique([duty.skill for duty in duties], return_inverse=True)
        self.is_planned = np.array([instance.is_planned(duty) for duty in duties], bool)
        self.places = Places(
            np.array([duty.count for duty in duties], np.int32) * self.is_planned,
            np.array(
                [np.inf if duty.uncovered_cost is None else duty.uncovered_cost for duty in duties], float
            ),
            np.array([np.inf if duty.extra_cost is None else duty.extra_cost for duty in duties], float),
        )
        pins = {
            (pin.driver, pin.duty)
            for pin in requests_in_force(instance)
            if pin.weight is None and pin.duty is not None and not pin.negated
        }
        pinned = Counter(duty for _, duty in pins)
        self.is_full = np.array([pinned[index] >= duty.count for index, duty in enumerate(duties)], bool)
        self.is_full &= np.isinf(self.places.extra_cost)
        self._amounts: dict[Amount, tuple[Ints, list[int]]] = {}

    def of_day(self, day: int) -> slice:
        return slice(*np.searchsorted(self.day_of, [day, day + 1]))

    def daily_most(self, values: Ints, initial: int) -> Ints:
        most = np.full(self.instance.horizon.days, initial, np.int32)
        np.maximum.at(most, self.day_of, values)
        return most

    def amount(self, amount: Amount) -> tuple[Ints, list[int]]:
        """The amount of each duty, and the most that each day can add."""
        if amount not in self._amounts:
            values = np.array([amount.of_duty(duty) for duty in self.instance.duties], np.int32)
            self._amounts[amount] = values, self.daily_most(values, 0).tolist()
        return self._amounts[amount]
