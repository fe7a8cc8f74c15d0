"""What has changed for each driver: the duties lost, gained, cancelled and retimed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bdrp_tools.model.instance import Duty, Instance, OldDuty, Repair
from bdrp_tools.model.roster import Roster
from bdrp_tools.report.facts.lines import absence_on


class Handover(NamedTuple):
    """A duty, with the driver at the other end of the change, if there is one."""

    duty: Duty
    other: str | None


class Retiming(NamedTuple):
    was: Duty
    now: Duty


@dataclass
class Change:
    """What a repair does to one driver's day. A lost duty has the times that the driver knew."""

    driver: str
    day: int
    idle: str  # the word for this day, if it has no duty
    lost: list[Handover] = field(default_factory=list)
    gained: list[Handover] = field(default_factory=list)
    cancelled: list[OldDuty] = field(default_factory=list)
    retimed: list[Retiming] = field(default_factory=list)  # and still this driver's


def _as_it_was(duty: Duty, old: OldDuty | None) -> Duty:
    return replace(duty, start=old.times[0], end=old.times[1]) if old and old.times else duty


def _names_by_duty(instance: Instance, pairs: set[tuple[int, int]]) -> dict[int, Iterator[str]]:
    """Each name is taken once, which pairs off those who leave a duty with those who join it."""
    names = defaultdict(list)
    for driver, duty in sorted(pairs):
        names[duty].append(instance.drivers[driver].name)
    return defaultdict(lambda: iter(()), {duty: iter(drivers) for duty, drivers in names.items()})


def since_published(instance: Instance) -> Repair | None:
    """What the drivers have been told, as the old roster of a repair."""
    if instance.published is None:
        return None
    held, cancelled, retimed = [], [], []
    for name, day, duty, *times in instance.published.duties:
        if name not in instance.driver_index:
            continue
        old = OldDuty(instance.driver_index[name], day, duty, (times[0], times[1]))
        if (index := instance.duty_index.get((day, duty))) is not None:
            held.append((old.driver, index))
            retimed += [old] * (old.times != (instance.duties[index].start, instance.duties[index].end))
        elif instance.first_day <= day < instance.horizon.days:
            cancelled.append(old)
    return Repair(instance.first_day, tuple(held), tuple(cancelled), tuple(retimed))


def find_changes(instance: Instance, roster: Roster, repair: Repair | None) -> list[Change]:
    """By driver, then by day. Some cost nothing, such as a duty that nobody had before."""
    if repair is None:
        return []
    changes: dict[tuple[int, int], Change] = {}

    def change(position: int, day: int) -> Change:
        driver = instance.drivers[position]
        idle = "off (has left)" if driver.has_left else absence_on(instance, driver, day) or "off"
        return changes.setdefault((position, day), Change(driver.name, day, idle))

    before, after = set(repair.held), set(roster.assignments)
    left, joined = _names_by_duty(instance, before - after), _names_by_duty(instance, after - before)
    retimed = {(old.driver, old.day, old.name): old for old in repair.retimed}
    for driver, index in sorted(before | after):
        duty = instance.duties[index]
        if not instance.is_planned(duty):
            continue
        was = _as_it_was(duty, retimed.get((driver, duty.day, duty.name)))
        if (driver, index) not in before:
            change(driver, duty.day).gained.append(Handover(duty, next(left[index], None)))
        elif (driver, index) not in after:
            change(driver, duty.day).lost.append(Handover(was, next(joined[index], None)))
        elif was != duty:
            change(driver, duty.day).retimed.append(Retiming(was, duty))
    for old in repair.cancelled:
        change(old.driver, old.day).cancelled.append(old)
    return [changes[key] for key in sorted(changes)]
