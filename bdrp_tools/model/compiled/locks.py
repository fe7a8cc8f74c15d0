"""Makes room for the accepted breaches, whose days are locked, and for no other."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from typing import Any

from bdrp_tools.model.compiled.budgets import Budget
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.terms import Terms, WorkedDay
from bdrp_tools.model.instance import Instance, Request
from bdrp_tools.model.locks import OF_REST, locked_days
from bdrp_tools.model.rules import RULE_UNITS, Rules, Window


def requests_in_force(instance: Instance) -> list[Request]:
    """On a locked day, the depot's own pins are either kept or accepted as broken."""
    locked = {(each.driver, each.day) for each in instance.requests if each.is_lock}
    return [
        r for r in instance.requests if r.is_lock or r.weight is not None or (r.driver, r.day) not in locked
    ]


def locked_duties(requests: Iterable[Request]) -> list[int]:
    return [each.duty for each in requests if each.is_lock and each.duty is not None]


def _only_prices(rules: Rules) -> Rules:
    changes: dict[str, Any] = {name: None for name in RULE_UNITS if name.startswith(("min_", "max_"))}
    for field in fields(rules):
        if isinstance(listed := getattr(rules, field.name), tuple):
            changes[field.name] = tuple(rule for rule in listed if getattr(rule, "weight", None) is not None)
    return replace(rules, **changes)


def rules_to_keep(instance: Instance, position: int) -> Rules:
    driver = instance.drivers[position]
    rules, accepted = instance.rules_of(driver), instance.accepted_of(driver.name)
    if not accepted:
        return rules
    if len(locked_days(instance, position)) == instance.horizon.days - instance.first_day_of(driver):
        return _only_prices(rules)
    most = rules.max_consecutive_work_days
    if most is not None and any(each.rule == "max_consecutive_work_days" for each in accepted):
        # A budget can make room on some days, and the automaton cannot.
        in_a_row = Window(most + 1, most, "days")  # type: ignore[arg-type]
        return replace(rules, max_consecutive_work_days=None, windows=(*rules.windows, in_a_row))
    return rules


def with_room(terms: Terms, budgets: Iterable[Budget]) -> Iterator[Budget]:
    """Locked days use up a hard limit as history does: where they exceed it, no other day may add to it."""
    instance, locked = terms.instance, {each.day for each in terms.requests if each.is_lock}
    duties = (instance.duties[duty] for duty in locked_duties(terms.requests))
    fixed = terms.past | {duty.day: WorkedDay(duties=(duty,)) for duty in duties}
    for budget in budgets:
        if not locked or budget.price < math.inf:
            yield budget
        elif not locked.issuperset(day for day in budget.days if day in terms.planned):
            used = budget.used_by(fixed, instance.horizon)
            yield budget._replace(cap=None if budget.cap is None else max(budget.cap, used))


def after_accepted_rests(instance: Instance, begin: Ints) -> Ints:
    """A duty that only its locked driver can have seems to begin late enough."""
    later = begin.copy()
    for breach in (each for each in instance.accepted if each.rule in OF_REST):
        for duty in locked_duties(instance.requests_of[instance.driver_index[breach.driver]]):
            if instance.duties[duty].day == breach.last_day and instance.duties[duty].takes_one:
                later[duty] = max(later[duty], begin[duty] + (breach.limit or 0) - (breach.value or 0))
    return later
