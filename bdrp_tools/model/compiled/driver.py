"""Compiles one driver's rules into the forms, less what their past has used."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.alphabet import Alphabet
from bdrp_tools.model.compiled.automaton import Start
from bdrp_tools.model.compiled.budgets import BUDGET_RULES, Amount, Budget, weekly_overtime
from bdrp_tools.model.compiled.choices import choice_costs, rest_between
from bdrp_tools.model.compiled.duties import DutyArrays
from bdrp_tools.model.compiled.forms import NEVER, Floats
from bdrp_tools.model.compiled.locks import requests_in_force, rules_to_keep, with_room
from bdrp_tools.model.compiled.machines import start_of
from bdrp_tools.model.compiled.rests import State, first_state, form_of
from bdrp_tools.model.compiled.terms import Terms, WorkedDay, has_patterns
from bdrp_tools.model.instance import Instance, Request

BudgetKey = tuple[Amount, tuple[int, ...]]  # with its days
OtherKey = tuple[Amount, tuple[int, ...], bool, int]  # also `by_weekend`, and a number among its like


class Compiled(NamedTuple):
    """One driver in the forms."""

    duty_cost: Floats
    off_cost: Floats
    use_cost: float
    is_always_used: bool
    rest: tuple[int, ...]
    last_duty: tuple[int, int]  # its day and finish
    start_tolerance: int
    start: Start
    rests: tuple[int, tuple[State | None, ...]]  # the first day, and the state under each rule that binds
    leave: frozenset[int]  # where the automaton reads it
    limits: dict[BudgetKey, tuple[int, int]]  # floor and cap
    other_limits: dict[OtherKey, tuple[int, int, float]]  # and price

    def signature(self) -> tuple[object, ...]:
        limits = frozenset(self.limits.items()), frozenset(self.other_limits.items())
        return self.duty_cost.tobytes(), self.off_cost.tobytes(), *self[2:-2], *limits


class Compiler:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.duties = instance, DutyArrays(instance)
        self.has_patterns, self.alphabet = has_patterns(instance), Alphabet(instance, self.duties)
        self.planned = range(instance.first_day, instance.horizon.days)
        self.requests: dict[int, list[Request]] = defaultdict(list)
        self.worked: dict[int, list[int]] = defaultdict(list)
        for request in requests_in_force(instance):
            self.requests[request.driver].append(request)
        for driver, duty in instance.repair.held if instance.repair else ():
            if self.duties.is_planned[duty]:
                day = instance.duties[duty].day
                self.requests[driver].append(Request(driver, day, duty, instance.cost_of_change))
            else:
                self.worked[driver].append(duty)
        if repair := instance.repair:
            for driver, day in repair.rest_days:
                self.requests[driver].append(Request(driver, day, None, repair.rest_day_cost))

    def terms(self, index: int) -> Terms:
        instance, driver = self.instance, self.instance.drivers[index]
        requests = [request for request in self.requests[index] if instance.binds(request)]
        return Terms(
            instance, driver, rules_to_keep(instance, index), self._past(index), requests, self.has_patterns
        )

    def _past(self, index: int) -> dict[int, WorkedDay]:
        driver, horizon = self.instance.drivers[index], self.instance.horizon
        past = dict.fromkeys(range(-driver.days_worked_before, 0), WorkedDay())
        if driver.last_end is not None:
            past[-1] = WorkedDay(horizon.elapsed(-1, driver.last_end, is_end=True))
        earlier = sorted((self.instance.duties[d] for d in self.worked[index]), key=lambda duty: duty.start)
        for duty in driver.history:
            past[duty.day] = WorkedDay(horizon.elapsed(duty.day, duty.end, is_end=True), (duty,))
        for shift in earlier:
            same_day = past.get(shift.day, WorkedDay())
            finish = horizon.elapsed(shift.day, shift.end, is_end=True)
            past[shift.day] = WorkedDay(finish, (*same_day.duties, shift))
        return past

    def past_cost(self, index: int) -> float:
        """What a repair's past days cost: pay, and the wishes that they left unmet."""
        if not self.instance.repair:
            return 0.0
        terms, worked = self.terms(index), self.worked[index]
        duties = [self.instance.duties[duty] for duty in worked]
        overtime = sum(terms.rules.overtime(duty.work) for duty in duties)
        for week in weekly_overtime(terms):
            spent = {day: week.amount.of_day(terms.past[day]) for day in week.days if day in terms.past}
            before_the_horizon = sum(minutes for day, minutes in spent.items() if day < 0)
            overtime += max(0, sum(spent.values()) - max(week.cap or 0, before_the_horizon))
        cost = terms.driver.overtime_rate * overtime + (
            self.instance.cost_of(terms.driver) if worked else 0.0
        )
        for wish in (wish for wish in self.requests[index] if not self.instance.binds(wish)):
            types = [duty.type_name for duty in duties if duty.day == wish.day]
            matches = wish.duty in worked if wish.duty is not None else wish.type in (types or [""])
            cost += (wish.weight or 0.0) * (matches == wish.negated)
        return cost

    def _succession(self, terms: Terms) -> tuple[tuple[int, ...], tuple[int, int]]:
        """The rest owed by days apart, as far as it can bind, and the last past duty if that can."""
        days = self.instance.horizon.days
        last_day = max(terms.past, default=-NEVER)
        last_duty, reach = (-NEVER, -NEVER), 1
        for apart in range(2, days):
            if self.duties.least_rest[apart] < rest_between(terms, apart):
                reach = apart
        for day in terms.planned if terms.past else ():
            owed, finish = rest_between(terms, day - last_day), terms.past[last_day].finish
            if owed == NEVER or self.duties.earliest[day] - finish < owed:
                # An unknown finish becomes one long ago, which only NEVER can reach.
                last_duty, reach = (last_day, max(finish, -NEVER // 2)), max(reach, day - last_day)
        return (0, *(rest_between(terms, apart) for apart in range(1, reach + 1))), last_duty

    def _budgets(self, terms: Terms) -> Iterator[Budget]:
        """Over the planned days, less what the past has used. Those that cannot bind go."""
        weekday, planned = self.instance.horizon.weekday, terms.planned
        for budget in with_room(terms, (budget for rule in BUDGET_RULES for budget in rule(terms))):
            days = [day for day in budget.days if day in planned]
            spent = {day: budget.amount.of_day(terms.past[day]) for day in budget.days if day in terms.past}
            used = sum(spent.values())
            if budget.by_weekend:
                mondays = {day - weekday(day) for day in spent if spent[day]}
                used, days = len(mondays), [day for day in days if day - weekday(day) not in mondays]
            most = self.duties.amount(budget.amount)[1]
            cap = NEVER if budget.cap is None else max(0, budget.cap - used)
            if cap >= sum(most[day] for day in days):
                cap = NEVER
            floor = max(0, budget.floor - used)
            if (floor or cap < NEVER) and budget.price:
                yield budget._replace(days=tuple(days), floor=floor, cap=cap)

    def _rests(self, terms: Terms, index: int) -> tuple[int, tuple[State | None, ...]]:
        instance, driver = self.instance, terms.driver
        worked = [instance.duties[duty] for duty in self.worked[index]]
        kept = [
            rule if driver.is_under(rule) and rule in terms.rules.rests else None
            for rule in instance.rules.rests
        ]
        states = (first_state(instance, driver, form_of(rule), worked) if rule else None for rule in kept)
        return terms.first_day * any(kept), tuple(states)

    def driver(self, index: int) -> Compiled:
        terms = self.terms(index)
        duty_cost, off_cost = choice_costs(terms, self.duties)
        limits: dict[BudgetKey, tuple[int, int]] = {}
        other_limits: dict[OtherKey, tuple[int, int, float]] = {}
        alike: Counter[tuple[object, ...]] = Counter()
        for budget in self._budgets(terms):
            key, floor, cap = (budget.amount, tuple(budget.days)), budget.floor, budget.cap or 0
            if budget.by_weekend or budget.price < math.inf:
                alike[key] += 1
                other_limits[*key, budget.by_weekend, alike[key]] = floor, cap, budget.price
            elif budget.amount.is_of_some and not cap and not floor:
                is_counted = self.duties.amount(budget.amount)[0] > 0
                duty_cost[is_counted & np.isin(self.duties.day_of, budget.days)] = np.inf
            else:
                old_floor, old_cap = limits.get(key, (0, NEVER))
                limits[key] = max(floor, old_floor), min(cap, old_cap)
        rest, last_duty = self._succession(terms)
        return Compiled(
            duty_cost=duty_cost,
            off_cost=off_cost,
            use_cost=0.0 if self.worked[index] else self.instance.cost_of(terms.driver),
            is_always_used=self.instance.is_always_used(terms.driver),
            rest=rest,
            last_duty=last_duty,
            start_tolerance=(terms.rules.start_tolerance or 0) if self.instance.start_change_cost else 0,
            start=start_of(terms),
            rests=self._rests(terms, index),
            leave=frozenset(terms.days_away).intersection(terms.planned if self.has_patterns else ()),
            limits=limits,
            other_limits=other_limits,
        )
