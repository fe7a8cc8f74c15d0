"""The most that a depot's drivers can give, each taken alone. `proofs.py` sets it against the duties."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.budgets import WORK_DAYS, Amount
from bdrp_tools.model.compiled.driver import BudgetKey, Compiled, Compiler
from bdrp_tools.model.compiled.forms import NEVER, Bools
from bdrp_tools.model.compiled.machines import start_of
from bdrp_tools.model.instance import Driver, Instance, skills_in
from bdrp_tools.model.shortage.patterns import ReachableStates, implied_caps

Counts = NDArray[np.int64]


def _with_newcomer(instance: Instance, newcomer: Driver) -> Instance:
    """The newcomer takes no part in the fair shares, so the others' stay as they are."""
    everyone = frozenset(driver.name for driver in instance.drivers)
    fair = tuple(
        rule if rule.drivers is not None else replace(rule, drivers=everyone) for rule in instance.rules.fair
    )
    drivers = (*instance.drivers, replace(newcomer, fte=0.0))
    return replace(instance, drivers=drivers, rules=replace(instance.rules, fair=fair))


class DriverSupply:
    """Read from the compiled rules. Arrays over drivers have one more at the end: a newcomer."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.newcomer = Driver("", skills=skills_in("|".join({duty.skill for duty in instance.duties})))
        self.staffed = _with_newcomer(instance, self.newcomer)
        self._compiler = compiler = Compiler(self.staffed)
        self.planned, self.day_of = compiler.planned, compiler.duties.day_of
        self.begin, self.finish = compiler.duties.begin, compiler.duties.finish
        self.skill_of = compiler.duties.skills[compiler.duties.skill_of]
        places = compiler.duties.places
        self.needs = places.need.astype(np.int64) * np.isinf(places.open_cost)  # those without a price

        self.can_take = np.zeros((len(instance.drivers) + 1, len(instance.duties)), bool)
        self.least_rest = NEVER
        self.floors: dict[BudgetKey, Counts] = {}  # of the drivers who must be in use
        self.dead_ends: dict[int, int] = {}  # the day by which one of them breaks a run or a sequence
        caps = self._read_drivers()
        self.amounts = list(dict.fromkeys([WORK_DAYS, *(amount for amount, _ in caps)]))
        self._caps = {
            amount: [cap for key, cap in caps.items() if key[0] == amount] for amount in self.amounts
        }
        self._budget_days = {amount: self._days_of_budgets(amount, list(caps)) for amount in self.amounts}

    def _read_drivers(self) -> dict[BudgetKey, Counts]:
        """Fills in what each can take and must have, and returns their caps."""
        compiler, groups, size = self._compiler, self._alike_drivers(), len(self.can_take)
        caps = defaultdict[BudgetKey, Counts](lambda: np.full(size, NEVER, np.int64))
        walks = None
        if compiler.has_patterns:
            walks = ReachableStates(compiler, [start_of(compiler.terms(alike[0])) for alike in groups])
        for alike in groups:
            compiled, driver = compiler.driver(alike[0]), self.staffed.drivers[alike[0]]
            must_work = compiled.is_always_used or bool(np.isinf(compiled.off_cost).any())
            in_use = [index for index in alike if must_work and index < size - 1]
            # A further driver would lower the floors of fair shares, so then no floor bars anyone.
            possible = self._possible_duties(compiled, by_floors=not (must_work or self.instance.rules.fair))
            own = {budget: cap for budget, (_, cap) in compiled.limits.items()}
            if walks:
                possible, dead_end = walks.follow(compiled, possible)
                self.dead_ends |= {} if dead_end is None else dict.fromkeys(in_use, dead_end)
                for budget, cap in implied_caps(self.staffed, driver, compiled):
                    own[budget] = min(cap, own.get(budget, NEVER))
            self.can_take[alike] = possible
            self.least_rest = min(self.least_rest, compiled.rest[1])
            members = alike[0] if len(alike) == 1 else np.array(alike)
            for budget, cap in own.items():
                caps[budget][members] = cap
            for budget, (floor, _) in compiled.limits.items():
                if floor and in_use:
                    self.floors.setdefault(budget, np.zeros(size, np.int64))[in_use] = floor
        return caps

    def _alike_drivers(self) -> list[list[int]]:
        compiler, patterns = self._compiler, self.staffed.rules.patterns
        alike: dict[object, list[int]] = {}
        for index, driver in enumerate(self.staffed.drivers):
            is_special = compiler.requests[index] or compiler.worked[index]
            terms = replace(driver, name="", label=""), *map(driver.is_under, patterns)
            alike.setdefault(index if is_special else terms, []).append(index)
        return list(alike.values())

    def _days_of_budgets(self, amount: Amount, budgets: list[BudgetKey]) -> Bools:
        spans = [days for of, days in budgets if of == amount]
        table = np.zeros((len(spans), self.instance.horizon.days), bool)
        for row, days in zip(table, spans, strict=True):
            row[list(days)] = True
        return table

    def _possible_duties(self, compiled: Compiled, *, by_floors: bool) -> Bools:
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
            if floor and by_floors:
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
        """Each day's total of an amount over these duties' places, and its largest in one of them."""
        total, largest = np.zeros((2, self.instance.horizon.days), np.int64)
        values = self._compiler.duties.amount(amount)[0][duties]
        np.add.at(total, self.day_of[duties], values * self.needs[duties])
        np.maximum.at(largest, self.day_of[duties], values)
        return total, largest

    def adding_to(self, amount: Amount, duties: NDArray[np.intp]) -> NDArray[np.intp]:
        return duties[self._compiler.duties.amount(amount)[0][duties] > 0]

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

    def ceiling(self, amount: Amount, days: list[int]) -> Counts:
        """[driver]: as `most_over`, over all duties, and also by the caps on days and on work of any type."""
        duties = self.adding_to(amount, np.flatnonzero(np.isin(self.day_of, days)))
        if not len(duties):
            return np.zeros(len(self.can_take), np.int64)
        available, longest = self.available(duties), self.by_day(amount, duties)[1]
        wider = {amount, amount._replace(types=())}.intersection(self.amounts)
        by_days = self.most_over(WORK_DAYS, days, available * 1) * longest.max()
        return np.minimum.reduce(
            [by_days, *(self.most_over(each, days, available * longest) for each in wider)]
        )

    def most_shared(self, amount: Amount, days: list[int], drivers: NDArray[np.intp]) -> int:
        """The most that the duties of these days hold for these drivers together."""
        duties, takers = self._compiler.duties, self.can_take[drivers].sum(axis=0)
        places = np.where(np.isinf(duties.places.extra_cost), np.minimum(duties.places.need, takers), takers)
        return int((places * duties.amount(amount)[0])[np.isin(self.day_of, days)].sum())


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
