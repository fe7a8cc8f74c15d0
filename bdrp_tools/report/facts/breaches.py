"""The breaches of soft rules, summed by rule and gathered by driver."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.wording import rule_name

START_CHANGE, DUTY_CHANGE = "start_change", "duty_change"
CHANGES = (START_CHANGE, DUTY_CHANGE)  # reports count these, as there are too many to list


class RuleCost(NamedTuple):
    rule: str
    breaches: int
    drivers: int
    cost: float


class DriverBreaches(NamedTuple):
    driver: str
    cost: float
    listed: list[Violation]  # by date, without the changes
    changes: list[RuleCost]


def _cost(breaches: Iterable[Violation]) -> float:
    return sum((breach.cost or 0.0 for breach in breaches), 0.0)


def soft_rules(instance: Instance) -> list[str]:
    """Their names, with those of the two prices of change where they are set."""
    names = [rule_name(rule) for rule in instance.rules.patterns if rule.weight is not None]
    prices = {START_CHANGE: instance.start_change_cost, DUTY_CHANGE: instance.duty_change_cost}
    return list(dict.fromkeys([*names, *(name for name, price in prices.items() if price)]))


def costs_by_rule(breaches: Iterable[Violation], rules: Sequence[str] = ()) -> list[RuleCost]:
    """The dearest first. Each of `rules` is there even without a breach."""
    by_rule: dict[str, list[Violation]] = {rule: [] for rule in rules}
    for breach in breaches:
        by_rule.setdefault(breach.rule, []).append(breach)
    costs = [
        RuleCost(rule, len(found), len({breach.driver for breach in found}), _cost(found))
        for rule, found in by_rule.items()
    ]
    return sorted(costs, key=lambda row: -row.cost)


def breaches_by_driver(breaches: Iterable[Violation]) -> list[DriverBreaches]:
    by_driver = defaultdict(list)
    for breach in breaches:
        by_driver[breach.driver].append(breach)
    return [
        DriverBreaches(
            driver,
            _cost(found),
            sorted((each for each in found if each.rule not in CHANGES), key=lambda each: each.last_day),
            costs_by_rule(each for each in found if each.rule in CHANGES),
        )
        for driver, found in by_driver.items()
    ]
