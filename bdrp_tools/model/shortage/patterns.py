"""What the hard patterns tell about one driver, whatever the others do."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.compiled.automaton import Start, build_automaton
from bdrp_tools.model.compiled.budgets import amount_of
from bdrp_tools.model.compiled.driver import BudgetKey, Compiled, Compiler
from bdrp_tools.model.compiled.forms import NEVER, Bools
from bdrp_tools.model.instance import SATURDAY, SUNDAY, Driver, Duty, Instance
from bdrp_tools.model.patterns import ANY_WORK, DAY_OFF, RunRule, TotalRule


def lasting_breaches(instance: Instance, driver: Driver, duties: Sequence[Duty]) -> Iterator[Violation]:
    """The hard patterns that these duties break, whatever is done on the other days."""
    rules = instance.rules
    if not rules.patterns or not any(map(instance.is_planned, duties)):
        return
    lasting = replace(
        rules,
        runs=tuple(rule for rule in rules.runs if DAY_OFF not in rule.of),
        sequences=tuple(r for r in rules.sequences if all(DAY_OFF not in days for days in r.forbid)),
        totals=tuple(rule for rule in rules.totals if rule.weight is None),
        fair=tuple(rule for rule in rules.fair if rule.weight is None),
    )
    for each in PatternChecker(replace(instance, rules=lasting), driver, duties).breaches():
        if each.cost is None and (each.limit is None or (each.value or 0) > each.limit):
            yield each


def implied_caps(instance: Instance, driver: Driver, compiled: Compiled) -> Iterator[tuple[BudgetKey, int]]:
    """The plain caps that follow from the longest runs, and from the most weekends."""
    horizon, runs = instance.horizon, list(filter(driver.is_under, instance.rules.runs))
    for run in [*runs, RunRule(of=ANY_WORK, max=instance.rules_of(driver).max_consecutive_work_days)]:
        if run.weight is None and run.max is not None and DAY_OFF not in run.of:
            amount = amount_of(TotalRule(measure="days", of=run.of))
            for first in range(instance.first_day, horizon.days - run.max):
                yield (amount, tuple(range(first, first + run.max + 1))), run.max
    for (amount, days, by_weekend, _), (_, cap, price) in compiled.other_limits.items():
        if by_weekend and price == math.inf and cap < NEVER:
            for weekday in (SATURDAY, SUNDAY):
                yield (amount, tuple(day for day in days if horizon.weekday(day) == weekday)), cap


def _hard(start: Start) -> Start:
    kept = [at for at, machine in enumerate(start.machines) if machine.weight is None]
    machines, states = tuple(start.machines[at] for at in kept), tuple(start.states[at] for at in kept)
    return start._replace(machines=machines, states=states)


class ReachableStates:
    """Follows the hard runs and sequences through every choice that a driver has, day by day."""

    def __init__(self, compiler: Compiler, starts: Sequence[Start]) -> None:
        self._compiler, hard = compiler, list(map(_hard, starts))
        self._automaton, firsts = build_automaton(hard, compiler.alphabet.letters)
        self._first = dict(zip(starts, firsts.tolist(), strict=True))
        self._symbol = compiler.alphabet.of_duty
        self._steps: dict[tuple[tuple[int, ...], bytes], tuple[tuple[int, ...], Bools]] = {}

    def _step(self, states: tuple[int, ...], offered: Bools) -> tuple[tuple[int, ...], Bools]:
        """The states after a day, and the symbols that lead to any."""
        key = states, offered.tobytes()
        if key not in self._steps:
            is_legal = (self._automaton.broken[list(states)] == 0) & offered
            reached = np.unique(self._automaton.next[list(states)][is_legal])
            self._steps[key] = tuple(reached.tolist()), is_legal.any(axis=0)
        return self._steps[key]

    def follow(self, compiled: Compiled, possible: Bools) -> tuple[Bools, int | None]:
        """Those of the `possible` duties that can be reached, and the day on which every way ends, if any."""
        compiler, day_of = self._compiler, self._compiler.duties.day_of
        offered = np.zeros((compiler.planned.stop, len(compiler.alphabet.letters)), bool)
        offered[day_of[possible], self._symbol[possible]] = True
        states: tuple[int, ...] = (self._first[compiled.start],)
        for day in compiler.planned:
            day_off = compiler.alphabet.of_day_off[day, int(day in compiled.leave)]
            offered[day, day_off] = compiled.off_cost[day] < np.inf
            states, offered[day] = self._step(states, offered[day])
            if not states:
                return np.zeros_like(possible), day
        if self._automaton.end_broken[list(states)].all():
            return np.zeros_like(possible), compiler.planned[-1]
        return possible & offered[day_of, self._symbol], None
