"""The plain checker's verdict on a whole roster: its cost, its gaps in cover, and its broken rules."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from bdrp_tools.model.check.checker import Violation, broken_rules
from bdrp_tools.model.gap import comparable
from bdrp_tools.model.instance import Instance, Request
from bdrp_tools.model.roster import Roster


@dataclass(frozen=True)
class Verdict:
    driver_cost: float
    overtime_cost: float
    wish_cost: float
    change_cost: float
    drivers_used: int
    uncovered: tuple[int, ...]  # duties; those of a repair's past days need no cover
    violations: tuple[Violation, ...]
    unmet: tuple[Request, ...]  # wishes
    changed: tuple[tuple[int, int], ...]  # (driver, duty): taken from the driver who had it

    @property
    def cost(self) -> float:
        return self.driver_cost + self.overtime_cost + self.wish_cost + self.change_cost

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: fewer uncovered duties always beats lower cost."""
        return len(self.uncovered), comparable(self.cost)


def _is_met(instance: Instance, request: Request, duties: list[int]) -> bool:
    if request.duty is not None:
        return request.duty in duties
    return all(instance.duties[duty].day != request.day for duty in duties)


def _broken_pin(instance: Instance, pin: Request) -> Violation:
    wanted = "the day off" if pin.duty is None else instance.duties[pin.duty].name
    return Violation("pin", instance.drivers[pin.driver].name, pin.day, pin.day, f"is pinned to {wanted}")


def _shared_duties(instance: Instance, roster: Roster) -> Iterator[Violation]:
    holders = defaultdict(list)
    for driver, index in roster.assignments:
        holders[index].append(instance.drivers[driver].name)
    for index, names in holders.items():
        duty = instance.duties[index]
        if len(names) > 1 and duty.day >= instance.first_day:
            what = f"{duty.name} is also given to {', '.join(names[1:])}"
            yield Violation("one_driver_a_duty", names[0], duty.day, duty.day, what, len(names), 1)


def _rewritten_history(instance: Instance, roster: Roster) -> Iterator[Violation]:
    held = instance.repair.held if instance.repair else ()
    for driver, index in sorted(set(held).symmetric_difference(roster.assignments)):
        duty = instance.duties[index]
        if duty.day < instance.first_day:
            what = f"{duty.name} is before the repair's first date, and must stay as it was"
            yield Violation("history", instance.drivers[driver].name, duty.day, duty.day, what)


def judge(instance: Instance, roster: Roster) -> Verdict:
    duties_of = roster.by_driver(len(instance.drivers))
    violations = [*_shared_duties(instance, roster), *_rewritten_history(instance, roster)]
    driver_cost = overtime_cost = 0.0
    for driver, indices in zip(instance.drivers, duties_of, strict=True):
        if duties := [instance.duties[index] for index in indices]:
            rules = instance.rules_of(driver)
            violations += broken_rules(instance, driver, duties)
            driver_cost += instance.cost_of(driver)
            overtime_cost += driver.overtime_rate * sum(rules.overtime(duty.work) for duty in duties)

    unmet = [r for r in instance.requests if not _is_met(instance, r, duties_of[r.driver])]
    violations += [
        _broken_pin(instance, r) for r in unmet if r.weight is None and r.day >= instance.first_day
    ]
    planned = {index for index, duty in enumerate(instance.duties) if duty.day >= instance.first_day}
    lost = set(instance.repair.held if instance.repair else ()).difference(roster.assignments)
    changed = sorted((driver, duty) for driver, duty in lost if duty in planned)
    return Verdict(
        driver_cost=driver_cost,
        overtime_cost=overtime_cost,
        wish_cost=sum(request.weight or 0.0 for request in unmet),
        change_cost=instance.cost_of_change * len(changed),
        drivers_used=sum(map(bool, duties_of)),
        uncovered=tuple(sorted(planned.difference(duty for _, duty in roster.assignments))),
        violations=tuple(violations),
        unmet=tuple(request for request in unmet if request.weight is not None),
        changed=tuple(changed),
    )
