"""All that bears on one driver's schedule, as the rules are compiled."""

from dataclasses import dataclass
from typing import NamedTuple

from bdrp_tools.model.compiled.forms import NEVER
from bdrp_tools.model.instance import Driver, Duty, Instance, PastDuty, Request
from bdrp_tools.model.rules import Rules


class WorkedDay(NamedTuple):
    """A day worked before the planned days. Its `finish` is -NEVER where it is not known."""

    finish: int = -NEVER
    duties: tuple[Duty | PastDuty, ...] = ()  # a planner's own table may hold two


@dataclass(frozen=True)
class Terms:
    instance: Instance
    driver: Driver
    rules: Rules
    past: dict[int, WorkedDay]  # by day, before the planned days
    requests: list[Request]  # with a repair's old duties, as wishes that cost a change
    has_patterns: bool  # then the automaton holds the named rules on runs of days too

    @property
    def first_day(self) -> int:
        return self.instance.first_day_of(self.driver)

    @property
    def planned(self) -> range:
        return range(self.first_day, self.instance.horizon.days)

    @property
    def days_away(self) -> list[int]:
        """In the horizon, and on the days beside it that the rules can see."""
        driver, days = self.driver, self.instance.horizon.days
        return [day for day in range(-max(1, driver.history_days), days + 2) if driver.is_away(day)]


def has_patterns(instance: Instance) -> bool:
    """Whether it needs more than choices, and hard rests and caps, for duties that take one driver each."""
    depot = instance.rules
    own = [instance.rules_of(driver) for driver in instance.drivers]
    return bool(
        depot.runs
        or depot.sequences
        or depot.fair
        or depot.weeks
        or any(rule.weight is not None for rule in depot.rests)
        or any(rule.weight is not None or rule.min or rule.measure == "weekends" for rule in depot.totals)
        or any(rules.use_all or rules.contract_week is not None for rules in own)
        or instance.start_change_cost
        or instance.duty_change_cost
        or any((d.count, d.uncovered_cost, d.extra_cost) != (1, None, None) for d in instance.duties)
        or any(d.day == instance.first_day and not instance.is_planned(d) for d in instance.duties)
        or any(pin.weight is None and (pin.type or pin.negated) for pin in instance.requests)
    )
