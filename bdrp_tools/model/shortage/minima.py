"""Why no roster is legal at all, as far as counting proves it.

A cap is always kept by giving no duty. But a driver who must be in use is also owed each hard minimum.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.budgets import WORK_DAYS, Amount, amount_of
from bdrp_tools.model.compiled.terms import has_patterns
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.patterns import FairRule, Pattern, TotalRule
from bdrp_tools.model.shortage.supply import Counts, DriverSupply
from bdrp_tools.model.shortage.words import amount_in_words, days_in_words
from bdrp_tools.model.wording import named_date, some_of
from bdrp_tools.support.text import counted


class Impossibility(NamedTuple):
    """`rules` are the patterns at fault, and `named` the keys of [rules]."""

    rules: tuple[Pattern, ...]
    named: tuple[str, ...]
    why: str


def find_impossibilities(instance: Instance) -> list[Impossibility]:
    """One for each set of rules. Each is certain, and finding none proves nothing."""
    rules, own = instance.rules, map(instance.rules_of, instance.drivers)
    may_bind = any(rule.weight is None for rule in rules.patterns) or any(r.min_work_days for r in own)
    if not (may_bind and instance.duties and has_patterns(instance)):
        return []
    supply = DriverSupply(instance)
    first: dict[object, Impossibility] = {}
    for each in list(_dead_ends(supply)) or _unmet_floors(supply):
        first.setdefault(each[:2], each)
    return list(first.values())


def _dead_ends(supply: DriverSupply) -> Iterator[Impossibility]:
    instance = supply.instance
    for index, day in sorted(supply.dead_ends.items()):
        driver = instance.drivers[index]
        rules = (r for r in instance.rules.of_successive_days if driver.is_under(r))
        keys = ("max_consecutive_work_days", "min_consecutive_days_off")
        yield Impossibility(
            tuple(rule for rule in rules if rule.weight is None),
            tuple(key for key in keys if getattr(instance.rules_of(driver), key) is not None),
            f"whatever {driver.name} works, within their skills, leave and pins, such a rule is "
            f"broken by {named_date(instance.horizon, day)}",
        )


def _floors(supply: DriverSupply) -> Iterator[tuple[Amount, list[int], Counts]]:
    """Each budget's floors, and then the sums of those that share no day, such as each week's."""
    for amount in supply.amounts:
        own = [(list(days), floors) for (of, days), floors in supply.floors.items() if of == amount]
        covered, parts = set[int](), []
        for days, floors in sorted(own, key=lambda budget: len(budget[0])):
            yield amount, days, floors
            if covered.isdisjoint(days):
                covered.update(days)
                parts.append(floors)
        if len(parts) > 1:
            yield amount, sorted(covered), np.sum(parts, axis=0)


def _unmet_floors(supply: DriverSupply) -> Iterator[Impossibility]:
    instance = supply.instance
    for amount, days, floors in _floors(supply):
        owed, ceiling = np.flatnonzero(floors), supply.ceiling(amount, days)
        needed, offered = int(floors.sum()), supply.most_shared(amount, days, owed)
        if len(short := np.flatnonzero(floors > ceiling)):
            owed, first = short, short[0]
            name, *others = (instance.drivers[index].name for index in short)
            why = (
                f"{name} must have at least {amount_in_words(amount, int(floors[first]))}, and the duties, "
                f"leave and other rules allow at most {amount_in_words(amount, int(ceiling[first]))}"
            ) + (f". So it is for {some_of(others)}" if others else "")
        elif needed > offered:
            why = (
                f"{counted(len(owed), 'driver')} must have at least {amount_in_words(amount, needed)} "
                f"together, and the duties hold only {amount_in_words(amount, offered)}"
            )
        else:
            continue
        drivers = [instance.drivers[index] for index in owed]
        when = f"{days_in_words(instance.horizon, days)}, " if days else ""
        yield Impossibility(*_rules_behind(instance, amount, days, drivers), when + why)


def _rules_behind(
    instance: Instance, amount: Amount, days: list[int], drivers: list[Driver]
) -> tuple[tuple[Pattern, ...], tuple[str, ...]]:
    sums: list[TotalRule | FairRule] = [*(r for r in instance.rules.totals if r.min), *instance.rules.fair]
    rules = tuple(
        rule
        for rule in sums
        if rule.weight is None and rule.measure != "weekends" and amount_of(rule) == amount
        if any(driver.is_under(rule) for driver in drivers)
        if not days or any(instance.horizon.is_on(rule.on, day) for day in days)
    )
    is_named = amount == WORK_DAYS and any(instance.rules_of(driver).min_work_days for driver in drivers)
    return rules, ("min_work_days",) * is_named
