"""The most that a depot's drivers can give, each taken alone. `proofs.py` sets it against the duties."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.budgets import WORK_DAYS, Amount
from bdrp_tools.model.compiled.driver import BudgetKey, Compiled, Compiler
from bdrp_tools.model.compiled.problem import NEVER, Bools
from bdrp_tools.model.instance import Driver, Instance

Counts = NDArray[np.int64]


class Supply:
    """Read from the compiled rules. Arrays over drivers have one more at the end: a newcomer."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.newcomer = Driver("", skills=frozenset(duty.skill for duty in instance.duties))
        self._compiler = compiler = Compiler(replace(instance, drivers=(*instance.drivers, self.newcomer)))
        self.planned, self.day_of = compiler.planned, compiler.duties.day_of
        self.begin, self.finish = compiler.duties.begin, compiler.duties.finish
        self.skill_of = compiler.duties.skills[compiler.duties.skill_of]

        drivers = len(instance.drivers) + 1
        self.can_take = np.zeros((drivers, len(instance.duties)), bool)
        self.least_rest = NEVER
        caps: dict[BudgetKey, Counts] = {}
        for alike in self._alike_drivers():
            compiled = compiler.driver(alike[0])
            self.can_take[alike] = self._possible_duties(compiled)
            self.least_rest = min(self.least_rest, compiled.rest[1])
            for budget, (_, cap) in compiled.limits.items():
                if budget not in caps:
                    caps[budget] = np.full(drivers, NEVER, np.int64)
                caps[budget][alike] = cap

        self.amounts = list(dict.fromkeys([WORK_DAYS, *(amount for amount, _ in caps)]))
        self._caps = {
            amount: [cap for key, cap in caps.items() if key[0] == amount] for amount in self.amounts
        }
        self._budget_days = {amount: self._days_of_budgets(amount, list(caps)) for amount in self.amounts}

    def _alike_drivers(self) -> list[list[int]]:
        compiler = self._compiler
        alike: dict[object, list[int]] = {}
        for index, driver in enumerate(compiler.instance.drivers):
            is_special = compiler.requests[index] or compiler.worked[index]
            alike.setdefault(index if is_special else replace(driver, name=""), []).append(index)
        return list(alike.values())

    def _days_of_budgets(self, amount: Amount, budgets: list[BudgetKey]) -> Bools:
        spans = [days for of, days in budgets if of == amount]
        table = np.zeros((len(spans), self.instance.horizon.days), bool)
        for row, days in zip(table, spans, strict=True):
            row[list(days)] = True
        return table

    def _possible_duties(self, compiled: Compiled) -> Bools:
        """Leaves out a duty only if no legal schedule of this driver holds it."""
        possible = np.isfinite(compiled.duty_cost)
        last_day, last_finish = compiled.last_duty
        rest = self.begin - last_finish
        possible &= rest >= compiled.rest[1]
        # A longer rest is certain only on the first day: later, another duty may come between.
        if (apart := self.planned.start - last_day) < len(compiled.rest):
            possible &= (self.day_of != self.planned.start) | (rest >= compiled.rest[apart])
        for (amount, days), (floor, cap) in compiled.limits.items():
            values, daily_most = self._compiler.duties.amount(amount)
            if days and cap < max(daily_most[day] for day in days):
                possible &= (values <= cap) | ~np.isin(self.day_of, days)
            if floor:
                open_days = set(np.flatnonzero(np.bincount(self.day_of[possible])).tolist())
                possible &= floor <= min(cap, sum(daily_most[day] for day in days if day in open_days))
        return possible

    def available(self, duties: NDArray[np.intp]) -> Bools:
        """[driver, day]: whether the driver can take any of these duties."""
        days, firsts = np.unique(self.day_of[duties], return_index=True)
        available = np.zeros((len(self.can_take), self.instance.horizon.days), bool)
        available[:, days] = np.logical_or.reduceat(self.can_take.take(duties, axis=1), firsts, axis=1)
        return available

    def by_day(self, amount: Amount, duties: NDArray[np.intp]) -> tuple[Counts, Counts]:
        """Each day's total of an amount over these duties, and its largest in one of them."""
        total, largest = np.zeros((2, self.instance.horizon.days), np.int64)
        values = self._compiler.duties.amount(amount)[0][duties]
        np.add.at(total, self.day_of[duties], values)
        np.maximum.at(largest, self.day_of[duties], values)
        return total, largest

    def spans(self, amount: Amount, *, rolling: bool) -> Iterator[list[int]]:
        """The sets of days worth a count: the period, the weeks, the Sundays, and perhaps every budget's."""
        horizon = self.instance.horizon
        spans = [self.planned, *horizon.weeks(), horizon.sundays()]
        spans += [np.flatnonzero(days).tolist() for days in self._budget_days[amount] if rolling]
        for days in dict.fromkeys(tuple(day for day in span if day in self.planned) for span in spans):
            if len(days) > 1:
                yield list(days)

    def most_over(self, amount: Amount, days: list[int], daily_most: Counts) -> Counts:
        """[driver]: a ceiling on the amount over `days`, by the tightest chain of budgets across them."""
        inside = self._budget_days[amount][:, days]
        first, after = inside.argmax(axis=1), len(days) - inside[:, ::-1].argmax(axis=1)
        unbroken = inside.sum(axis=1) == after - first
        ceiling = np.zeros((len(days) + 1, len(daily_most)), np.int64)  # over the first so many days
        for count, day in enumerate(days, 1):
            ceiling[count] = ceiling[count - 1] + daily_most[:, day]
            for budget in np.flatnonzero(unbroken & inside[:, count - 1]):
                caps = self._caps[amount][budget]
                np.minimum(ceiling[count], ceiling[first[budget]] + caps, out=ceiling[count])
        return ceiling[-1]


def crowded_duties(can_take: Bools) -> tuple[list[int], int]:
    """From [driver, duty], the duties that most outnumber the drivers who can take them, and how many can.

    By Hall's theorem, they are those that a largest matching reaches from the duties that it leaves over.
    """
    if (np.sort(can_take.sum(axis=0)) > np.arange(can_take.shape[1])).all():
        return [], 0  # each duty in turn finds a free driver, so most depots need not wait for SciPy to load
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    duty_of = maximum_bipartite_matching(csr_array(can_take), perm_type="column")  # [driver], or -1
    crowded = ~np.isin(np.arange(can_take.shape[1]), duty_of)
    reached, newest = np.zeros(len(can_take), bool), np.flatnonzero(crowded)
    while len(newest):
        drivers = can_take[:, newest].any(axis=1) & ~reached
        reached |= drivers
        newest = duty_of[drivers]
        crowded[newest] = True
    return np.flatnonzero(crowded).tolist(), int(reached.sum())
