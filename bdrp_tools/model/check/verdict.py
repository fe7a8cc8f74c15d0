"""The plain checker's verdict on a whole roster: its cost, its gaps in cover, and its broken rules."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.cover import CoverGaps, cover_gaps
from bdrp_tools.model.check.overtime import weekly_overtime
from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.gap import comparable, is_optimal
from bdrp_tools.model.instance import Instance, Request
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.wording import request_in_words

Found = TypeVar("Found", bound=Violation)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """`uncovered`, `open` and `extra` are as in `CoverGaps`. A repair's past days have none."""

    driver_cost: float
    overtime_cost: float
    wish_cost: float = 0.0
    change_cost: float = 0.0
    cover_cost: float
    drivers_used: int
    uncovered: tuple[int, ...]
    open: tuple[int, ...]
    extra: tuple[int, ...]
    violations: tuple[Violation, ...]  # without the accepted ones
    breaches: tuple[Violation, ...]  # of soft rules, and the changes of start and duty
    changed: tuple[tuple[int, int], ...] = ()  # (driver, duty): taken from the driver who had it

    @property
    def rule_cost(self) -> float:
        return sum((breach.cost or 0.0 for breach in self.breaches), 0.0)

    @property
    def pay(self) -> float:
        return self.driver_cost + self.overtime_cost

    @property
    def soft_cost(self) -> float:
        """All that is not pay."""
        return self.wish_cost + self.change_cost + self.rule_cost + self.cover_cost

    @property
    def cost(self) -> float:
        return self.pay + self.wish_cost + self.change_cost + self.rule_cost + self.cover_cost

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: fewer uncovered duties always beats lower cost."""
        return len(self.uncovered), comparable(self.cost)


class DriverVerdict(NamedTuple):
    """One driver's part of a verdict. It depends on no other driver's duties."""

    violations: list[Violation]  # with the accepted ones
    breaches: list[Violation]
    is_used: bool
    driver_cost: float
    overtime_cost: float
    change_cost: float
    unmet: list[Request]  # wishes
    lost: list[int]  # the duties that a repair takes from the driver

    @property
    def cost(self) -> float:
        soft = sum(each.cost or 0.0 for each in self.breaches) + sum(r.weight or 0.0 for r in self.unmet)
        return self.driver_cost + self.overtime_cost + self.change_cost + soft


def is_met(instance: Instance, request: Request, duties: Sequence[int]) -> bool:
    """Whether a driver's duties, by position, grant their request."""
    today = [duty for duty in duties if instance.duties[duty].day == request.day]
    if request.duty is not None:
        matches = request.duty in today
    elif request.type:
        matches = any(instance.duties[duty].type_name == request.type for duty in today)
    else:
        matches = not today
    return matches != request.negated


def _broken_pin(instance: Instance, pin: Request) -> Violation:
    what = f"is {'locked' if pin.is_lock else 'pinned'} to {request_in_words(instance, pin)}"
    return Violation(
        "lock" if pin.is_lock else "pin", instance.drivers[pin.driver].name, pin.day, pin.day, what
    )


def overstaffed(instance: Instance, roster: Roster) -> Iterator[Violation]:
    holders = defaultdict(list)
    for driver, index in roster.assignments:
        holders[index].append(instance.drivers[driver].name)
    for index, names in holders.items():
        duty = instance.duties[index]
        if len(names) > duty.count and duty.extra_cost is None and instance.is_planned(duty):
            rule, what = "one_driver_a_duty", f"{duty.name} is also given to {', '.join(names[1:])}"
            if duty.count != 1:
                rule, what = "count", f"{duty.name} takes {duty.count}, but is given to {', '.join(names)}"
            yield Violation(rule, names[0], duty.day, duty.day, what, len(names), duty.count)


def _rewritten_history(instance: Instance, roster: Roster) -> Iterator[Violation]:
    held = instance.repair.held if instance.repair else ()
    for driver, index in sorted(set(held).symmetric_difference(roster.assignments)):
        duty = instance.duties[index]
        if not instance.is_planned(duty):
            what = f"{duty.name} is before the repair begins, and must stay as it was"
            yield Violation("history", instance.drivers[driver].name, duty.day, duty.day, what)


def roster_gaps(instance: Instance, roster: Roster) -> CoverGaps:
    planned = (index for index, duty in enumerate(instance.duties) if instance.is_planned(duty))
    return cover_gaps(instance.duties, planned, Counter(duty for _, duty in roster.assignments))


def judge_driver(instance: Instance, position: int, indices: Sequence[int]) -> DriverVerdict:
    driver, repair = instance.drivers[position], instance.repair
    rules = instance.rules_of(driver)
    duties = [instance.duties[index] for index in indices]
    is_used = bool(duties) or instance.is_always_used(driver)
    broken = broken_rules(instance, driver, duties) if is_used else []
    if instance.is_always_used(driver) or any(map(instance.is_planned, duties)):
        broken += PatternChecker(instance, driver, duties).breaches()
    unmet = [r for r in instance.requests_of[position] if not is_met(instance, r, indices)]
    broken += [_broken_pin(instance, r) for r in unmet if r.weight is None and instance.binds(r)]
    lost, change_cost = [], 0.0
    if repair:
        held = set(repair.held_by.get(position, ())).difference(indices)
        lost = sorted(index for index in held if instance.is_planned(instance.duties[index]))
        rest_days = {duty.day for duty in duties}.intersection(repair.rest_days_of.get(position, ()))
        change_cost = instance.cost_of_change * len(lost) + repair.rest_day_cost * len(rest_days)
    overtime = sum(rules.overtime(duty.work) for duty in duties)
    overtime += sum(weekly_overtime(instance, driver, duties).values())
    return DriverVerdict(
        is_used=is_used,
        driver_cost=instance.cost_of(driver) * is_used,
        overtime_cost=driver.overtime_rate * overtime * is_used,
        change_cost=change_cost,
        violations=[each for each in broken if each.cost is None],
        breaches=[each for each in broken if each.cost is not None],
        unmet=[request for request in unmet if request.weight is not None],
        lost=lost,
    )


def unaccepted(instance: Instance, violations: Iterable[Found]) -> tuple[Found, ...]:
    return tuple(found for found in violations if not any(map(found.is_within, instance.accepted)))


def judge(instance: Instance, roster: Roster) -> Verdict:
    duties_of = roster.by_driver(len(instance.drivers))
    parts = [judge_driver(instance, *each) for each in enumerate(duties_of)]
    broken = [*overstaffed(instance, roster), *_rewritten_history(instance, roster)]
    broken += unaccepted(instance, (found for part in parts for found in part.violations))
    gaps = roster_gaps(instance, roster)
    return Verdict(
        driver_cost=sum((part.driver_cost for part in parts), 0.0),
        overtime_cost=sum((part.overtime_cost for part in parts), 0.0),
        wish_cost=sum(request.weight or 0.0 for part in parts for request in part.unmet),
        change_cost=sum((part.change_cost for part in parts), 0.0),
        cover_cost=gaps.cost,
        drivers_used=sum(part.is_used for part in parts),
        uncovered=gaps.uncovered,
        open=gaps.open,
        extra=gaps.extra,
        violations=tuple(broken),
        breaches=tuple(found for part in parts for found in part.breaches),
        changed=tuple((driver, duty) for driver, part in enumerate(parts) for duty in part.lost),
    )


def is_proven_optimal(bundle: Bundle) -> bool:
    """Whether it has a roster that meets its bound."""
    if bundle.roster is None:
        return False
    verdict = judge(bundle.instance, bundle.roster)
    return is_optimal(bundle.instance, verdict.cost, len(verdict.uncovered), bundle.bound)
