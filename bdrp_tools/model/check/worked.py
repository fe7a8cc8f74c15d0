"""What a repair's past days broke. No roster can mend it, so it is shown apart, and adds to no cost."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.check.verdict import judge, unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Driver, Duty, Instance
from bdrp_tools.model.roster import Roster


class PastBreaches(NamedTuple):
    violations: tuple[Violation, ...] = ()
    breaches: tuple[Violation, ...] = ()  # of soft rules, each with the part of its price that is past


def has_history(instance: Instance) -> bool:
    repair = instance.repair
    return repair is not None and (repair.first_day > 0 or repair.clock is not None)


def _named_rules(instance: Instance, past: Roster) -> Iterator[Violation]:
    """The past duties alone break these, whatever follows. Only `min_work_days` can still be made up."""
    unrepaired = replace(
        instance,
        repair=None,
        rules=instance.rules.with_patterns(lambda _: None),
        drivers=tuple(replace(driver, has_left=False) for driver in instance.drivers),
        requests=tuple(request for request in instance.requests if not instance.binds(request)),
    )
    return (found for found in judge(unrepaired, past).violations if found.rule != "min_work_days")


def as_a_contract(instance: Instance, driver: Driver) -> Driver:
    """The driver with `has_left` turned into the last day of a contract, which holds outside a repair too."""
    if not driver.has_left:
        return driver
    until = min(instance.first_day, instance.first_day if driver.left_on is None else driver.left_on) - 1
    if driver.employed_until is not None:
        until = min(until, driver.employed_until)
    return replace(driver, has_left=False, employed_until=until)


def _identity(found: Violation) -> tuple[object, ...]:
    return found.rule, found.first_day, found.last_day, found.limit, found.cost is None


def _of_the_plan(instance: Instance, driver: Driver, duties: list[Duty]) -> Iterator[Violation]:
    """What the verdict counts. For a driver whom it does not bind, what a planned duty could still mend."""
    is_bound = instance.is_always_used(driver) or any(map(instance.is_planned, duties))
    for found in PatternChecker(instance, driver, duties).breaches():
        ahead = () if driver.has_left else range(instance.first_day_of(driver), found.last_day + 1)
        is_all_ahead = found.first_day >= instance.first_day_of(driver)
        if is_bound or is_all_ahead or any(instance.is_available(driver, day) for day in ahead):
            yield found


def _patterns(instance: Instance, roster: Roster) -> Iterator[Violation]:
    """What the whole period breaks, less the plan's part in it."""
    drivers = tuple(as_a_contract(instance, driver) for driver in instance.drivers)
    whole = replace(instance, repair=None, drivers=drivers, start_change_cost=0.0, duty_change_cost=0.0)
    were_in_use = {driver for driver, _ in instance.repair.held} if instance.repair else set()
    for position, indices in enumerate(roster.by_driver(len(drivers))):
        if position not in were_in_use and not whole.is_always_used(drivers[position]):
            continue
        duties = [instance.duties[index] for index in indices]
        planned = {
            _identity(it): it.cost for it in _of_the_plan(instance, instance.drivers[position], duties)
        }
        for found in PatternChecker(whole, drivers[position], duties).breaches():
            if _identity(found) not in planned:
                yield found
            elif (past_cost := (found.cost or 0) - (planned[_identity(found)] or 0)) > 0:
                yield replace(found, cost=past_cost)


def broken_when_worked(instance: Instance, roster: Roster) -> PastBreaches:
    """What `judge` leaves out as history, by driver and date."""
    if not has_history(instance):
        return PastBreaches()
    past = Roster.of(pair for pair in roster.assignments if not instance.is_planned(instance.duties[pair[1]]))
    found = [*_named_rules(instance, past), *_patterns(instance, roster)]
    found.sort(key=lambda each: (instance.driver_index[each.driver], each.last_day))
    return PastBreaches(
        violations=unaccepted(instance, (each for each in found if each.cost is None)),
        breaches=tuple(each for each in found if each.cost is not None),
    )
