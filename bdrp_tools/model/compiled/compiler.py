"""Builds the solvers' `Problem`: compiles each driver's rules, and groups the drivers who are alike."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bdrp_tools.errors import InputError
from bdrp_tools.model.compiled.forms import (
    BUDGET_RULES,
    WORK,
    WORK_DAYS,
    Amount,
    Terms,
    Worked,
    choice_costs,
    hours_away,
    rest_between,
)
from bdrp_tools.model.compiled.problem import NEVER, Floats, Ints, Problem
from bdrp_tools.model.instance import DAY, Instance, Request, skills_in

MOST_CHOICES = 100_000_000  # classes times duties; the solvers need about 60 bytes for each

BudgetKey = tuple[Amount, tuple[int, ...]]


class Compiled(NamedTuple):
    """One driver in the three forms."""

    duty_cost: Floats
    off_cost: Floats
    use_cost: float
    rest: tuple[int, ...]
    last_duty: tuple[int, int]  # its day and finish
    limits: dict[BudgetKey, tuple[int, int]]  # floor and cap

    def signature(self) -> tuple[object, ...]:
        costs = self.duty_cost.tobytes(), self.off_cost.tobytes(), self.use_cost
        return *costs, self.rest, self.last_duty, frozenset(self.limits.items())


class Compiler:
    """The duties as arrays, against which each driver's rules are compiled."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        horizon, duties = instance.horizon, instance.duties
        self.planned = range(instance.first_day, horizon.days)
        self.day_of = np.array([duty.day for duty in duties], np.int32)
        self.day_start = np.searchsorted(self.day_of, np.arange(horizon.days + 1)).astype(np.int32)
        self.begin = np.array([horizon.elapsed(d.day, d.start, is_end=False) for d in duties], np.int32)
        self.finish = np.array([horizon.elapsed(d.day, d.end, is_end=True) for d in duties], np.int32)
        self.clock_start = np.array([duty.day * DAY + duty.start for duty in duties], np.int32)
        self.clock_end = np.array([duty.day * DAY + duty.end for duty in duties], np.int32)
        self.earliest = -self.daily_most(-self.begin, -NEVER)
        latest = self.daily_most(self.finish, -NEVER)
        self.least_rest = {
            apart: int((self.earliest[apart:] - latest[:-apart]).min()) for apart in range(1, horizon.days)
        }
        self.skills, self.skill_of = np.unique([duty.skill for duty in duties], return_inverse=True)
        self.pinned_to = np.full(len(duties), -1)
        self.requests: dict[int, list[Request]] = defaultdict(list)
        self.worked: dict[int, list[int]] = defaultdict(list)
        self._amounts: dict[Amount, tuple[Ints, list[int]]] = {}
        for request in instance.requests:
            self.requests[request.driver].append(request)
            if request.weight is None and request.duty is not None:
                self.pinned_to[request.duty] = request.driver
        for driver, duty in instance.repair.held if instance.repair else ():
            if duties[duty].day in self.planned:
                self.requests[driver].append(Request(driver, duties[duty].day, duty, instance.cost_of_change))
            else:
                self.worked[driver].append(duty)

    def daily_most(self, values: Ints, initial: int) -> Ints:
        most = np.full(self.instance.horizon.days, initial, np.int32)
        np.maximum.at(most, self.day_of, values)
        return most

    def amount(self, amount: Amount) -> tuple[Ints, list[int]]:
        """The amount of each duty, and the most that each day can add."""
        if amount not in self._amounts:
            values = np.array([_measure(amount, duty) for duty in self.instance.duties], np.int32)
            self._amounts[amount] = values, self.daily_most(values, 0).tolist()
        return self._amounts[amount]

    def past(self, index: int) -> dict[int, Worked]:
        driver, horizon = self.instance.drivers[index], self.instance.horizon
        past = dict.fromkeys(range(-driver.days_worked_before, 0), Worked())
        if driver.last_end is not None:
            past[-1] = Worked(horizon.elapsed(-1, driver.last_end, is_end=True))
        earlier = sorted((self.instance.duties[d] for d in self.worked[index]), key=lambda duty: duty.start)
        for duty in driver.history:
            past[duty.day] = Worked(horizon.elapsed(duty.day, duty.end, is_end=True), (duty,))
        for shift in earlier:
            same_day = past.get(shift.day, Worked())
            finish = horizon.elapsed(shift.day, shift.end, is_end=True)
            past[shift.day] = Worked(finish, (*same_day.duties, shift))
        return past

    def past_cost(self, index: int) -> float:
        driver, worked = self.instance.drivers[index], self.worked[index]
        duties = [self.instance.duties[duty] for duty in worked]
        overtime = sum(self.instance.rules_of(driver).overtime(duty.work) for duty in duties)
        cost = driver.overtime_rate * overtime + (self.instance.cost_of(driver) if worked else 0.0)
        for wish in self.requests[index]:
            met = wish.duty in worked if wish.duty is not None else all(d.day != wish.day for d in duties)
            if wish.day not in self.planned and not met:
                cost += wish.weight or 0.0
        return cost

    def succession(self, terms: Terms) -> tuple[tuple[int, ...], tuple[int, int]]:
        """The rest owed by days apart, as far as it can bind, and the last past duty if that can."""
        days = self.instance.horizon.days
        last_day = max(terms.past, default=-NEVER)
        last_duty, reach = (-NEVER, -NEVER), 1
        for apart in range(2, days):
            if self.least_rest[apart] < rest_between(terms, apart):
                reach = apart
        for day in self.planned if terms.past else ():
            owed, finish = rest_between(terms, day - last_day), terms.past[last_day].finish
            if owed == NEVER or self.earliest[day] - finish < owed:
                # An unknown finish becomes one long ago, which only NEVER can reach.
                last_duty, reach = (last_day, max(finish, -NEVER // 2)), max(reach, day - last_day)
        return (0, *(rest_between(terms, apart) for apart in range(1, reach + 1))), last_duty

    def limits(self, terms: Terms) -> dict[BudgetKey, tuple[int, int]]:
        """The budgets over the planned days, less what the past has used. Those that cannot bind go."""
        limits: dict[BudgetKey, tuple[int, int]] = {}
        for budget in (budget for rule in BUDGET_RULES for budget in rule(terms)):
            days = tuple(day for day in budget.days if day in self.planned)
            used = sum(_spent(budget.amount, terms.past[day]) for day in budget.days if day in terms.past)
            most = self.amount(budget.amount)[1]
            cap = NEVER if budget.cap is None else max(0, budget.cap - used)
            if cap >= sum(most[day] for day in days):
                cap = NEVER
            floor = max(0, budget.floor - used)
            if floor or cap < NEVER:
                old_floor, old_cap = limits.get((budget.amount, days), (0, NEVER))
                limits[budget.amount, days] = max(floor, old_floor), min(cap, old_cap)
        return limits

    def driver(self, index: int) -> Compiled:
        instance, driver = self.instance, self.instance.drivers[index]
        requests = [request for request in self.requests[index] if request.day in self.planned]
        terms = Terms(instance, driver, instance.rules_of(driver), self.past(index), requests)
        is_able = np.array([skills_in(skill) <= driver.skills for skill in self.skills], bool)[self.skill_of]
        for since, until in hours_away(terms):
            is_able &= (self.clock_end <= since) | (until <= self.clock_start)
        duty_cost, off_cost = choice_costs(terms, self.day_of, self.amount(WORK)[0], is_able)
        duty_cost[(self.day_of < instance.first_day) | ~np.isin(self.pinned_to, (-1, index))] = np.inf
        use_cost = 0.0 if self.worked[index] else instance.cost_of(driver)
        return Compiled(duty_cost, off_cost, use_cost, *self.succession(terms), self.limits(terms))


def _measure(amount: Amount, duty: object) -> int:
    return 1 if amount == WORK_DAYS else max(0, int(getattr(duty, amount.of)) - amount.beyond)


def _spent(amount: Amount, day: Worked) -> int:
    return 1 if amount == WORK_DAYS else sum(_measure(amount, duty) for duty in day.duties)


def _rest_table(classes: list[Compiled]) -> Ints:
    table = np.full((len(classes), max((len(c.rest) for c in classes), default=2)), -NEVER, np.int32)
    for row, compiled in zip(table, classes, strict=True):
        row[: len(compiled.rest)] = compiled.rest
    return table


def compile_problem(instance: Instance) -> Problem:
    compiler = Compiler(instance)
    alike: dict[tuple[object, ...], tuple[Compiled, list[int]]] = {}
    for index in range(len(instance.drivers)):
        compiled = compiler.driver(index)
        alike.setdefault(compiled.signature(), (compiled, []))[1].append(index)
        if len(alike) * len(instance.duties) > MOST_CHOICES:
            raise InputError(
                f"{instance.name} is too large to solve: its kinds of driver times its duties are over"
                f" {MOST_CHOICES:,}. Plan a shorter period, and the next with --previous"
            )
    classes = [compiled for compiled, _ in alike.values()]

    budgets = sorted({key for compiled in classes for key in compiled.limits})
    amounts = list(dict.fromkeys([WORK_DAYS, WORK, *(amount for amount, _ in budgets)]))
    days = instance.horizon.days
    budget_days = np.zeros((len(budgets), days), bool)
    for row, (_, spanned) in zip(budget_days, budgets, strict=True):
        row[list(spanned)] = True
    limits = np.array([[c.limits.get(key, (0, NEVER)) for key in budgets] for c in classes], np.int32)
    limits = limits.reshape(len(classes), len(budgets), 2)
    return Problem(
        instance=instance,
        members=tuple(tuple(drivers) for _, drivers in alike.values()),
        day_start=compiler.day_start,
        begin=compiler.begin,
        finish=compiler.finish,
        duty_cost=np.array([c.duty_cost for c in classes]).reshape(len(classes), len(instance.duties)),
        off_cost=np.array([c.off_cost for c in classes]).reshape(len(classes), days),
        use_cost=np.array([c.use_cost for c in classes], float),
        past_cost=sum(compiler.past_cost(index) for index in range(len(instance.drivers))),
        rest=_rest_table(classes),
        last_day=np.array([c.last_duty[0] for c in classes], np.int32),
        last_finish=np.array([c.last_duty[1] for c in classes], np.int32),
        amounts=np.array([compiler.amount(amount)[0] for amount in amounts], np.int32),
        budget_amount=np.array([amounts.index(amount) for amount, _ in budgets], np.int32),
        budget_days=budget_days,
        caps=np.ascontiguousarray(limits[:, :, 1]),
        floors=np.ascontiguousarray(limits[:, :, 0]),
    )
