"""What each driver has of the work, against their fair share."""

from dataclasses import replace
from typing import NamedTuple

from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.instance import SATURDAY, SUNDAY, Instance
from bdrp_tools.model.patterns import FairRule
from bdrp_tools.model.rules import Unit
from bdrp_tools.model.shares import fair_band, fair_rules, fair_share
from bdrp_tools.model.wording import rule_name
from bdrp_tools.report.facts.lines import DriverLine

USUAL_SHARES = (
    FairRule(name="hours", measure="work"),
    FairRule(name="weekend days", measure="days", on=frozenset({SATURDAY, SUNDAY})),
)


class Share(NamedTuple):
    value: int
    fair: float
    band: tuple[int, int] | None  # the least and the most that a rule lets pass

    @property
    def is_outside(self) -> bool:
        return self.band is not None and not self.band[0] <= self.value <= self.band[1]


class Shares(NamedTuple):
    """How one sum is shared out."""

    rule: str
    unit: Unit
    by_driver: dict[str, Share]

    @property
    def reach(self) -> float:
        """The furthest that a value, or the end of a band, lies from its fair share."""
        shares = self.by_driver.values()
        return max(abs(end - share.fair) for share in shares for end in (share.value, *(share.band or ())))


def _shares(instance: Instance, rule: FairRule, lines: list[DriverLine], *, is_a_rule: bool) -> Shares:
    by_driver = {}
    for line in lines:
        if rule in fair_rules(instance, line.driver):
            value = PatternChecker(instance, line.driver, line.duties).measure(
                rule, range(instance.horizon.days)
            )
            fair = fair_share(instance, rule, line.driver)
            band = fair_band(fair, rule.tolerance) if is_a_rule else None
            by_driver[line.driver.name] = Share(value, float(fair), band)
    return Shares(rule_name(rule), "days" if rule.measure == "days" else "minutes", by_driver)


def find_shares(instance: Instance, lines: list[DriverLine]) -> list[Shares]:
    """Under each fair rule. Without any, hours and weekend days are shared among the drivers in use."""
    used, is_a_rule = [line for line in lines if line.is_used], bool(instance.rules.fair)
    if not is_a_rule:
        drivers = tuple(line.driver if line.is_used else replace(line.driver, fte=0) for line in lines)
        instance = replace(instance, rules=replace(instance.rules, fair=USUAL_SHARES), drivers=drivers)
    found = [_shares(instance, rule, used, is_a_rule=is_a_rule) for rule in instance.rules.fair]
    return [shares for shares in found if shares.by_driver]
