"""What a Parquet file keeps through a repair or into the next period, whatever the depot's tables say."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bdrp_tools.model.check.accepted import hard_breaches, settled
from bdrp_tools.model.check.verdict import unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.compiled.locks import requests_in_force
from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.journal import REPAIRED, LogEntry, now
from bdrp_tools.model.locks import OF_ONE_DAY, days_of, locked_days
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.wording import date_span, dates_in_brief, named_date
from bdrp_tools.readers.depot.leave.time_away import with_entered
from bdrp_tools.readers.depot.requests import Asked
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.rosters.old_roster import OldRoster


def _with_past_leave(instance: Instance, driver: Driver, was: Driver) -> Driver:
    """Rows for the days gone by may have been cleared from the table, and pay still depends on them."""
    entered = {each.day for each in was.entered if not each.was_leave}
    gone = was.leave.intersection(range(instance.first_day)) - entered - driver.leave
    kinds = dict(driver.leave_kinds) | {day: kind for day, kind in was.leave_kinds if day in gone}
    free = was.free_weekdays if driver.has_left else driver.free_weekdays
    return replace(
        driver, leave=driver.leave | gone, leave_kinds=tuple(sorted(kinds.items())), free_weekdays=free
    )


def with_absences_of(instance: Instance, old: Instance) -> Instance:
    shift, drivers = instance.horizon.day(old.horizon.start), list(instance.drivers)
    for was in old.drivers:
        if (at := instance.driver_index.get(was.name)) is not None:
            driver = drivers[at] if shift else _with_past_leave(instance, drivers[at], was)
            drivers[at] = with_entered(instance, driver, {it.day + shift: it.kind for it in was.entered})
    return replace(instance, drivers=tuple(drivers))


def not_overruled(instance: Instance, asked: Sequence[Asked], olds: Sequence[OldRoster]) -> list[Asked]:
    """Without the requests of a day on which a pin is accepted as broken."""
    overruled = {
        (instance.driver_index.get(each.driver), instance.horizon.day(old.horizon.date(each.first_day)))
        for old in (old.instance for old in olds[-1:] if old.instance)
        for each in old.accepted
        if each.rule == "pin"
    }
    return [each for each in asked if (each.request.driver, each.request.day) not in overruled]


def logged(instance: Instance, old: Instance) -> Instance:
    """A repair goes on with the log, if there is one."""
    entry = LogEntry(now(), f"{REPAIRED} {named_date(instance.horizon, instance.first_day)}")
    return replace(instance, log=old.log and (*old.log, entry), published=old.published)


def with_locks_of(instance: Instance, old: OldRoster, findings: Findings) -> Instance:
    """With the old roster's locks, and the breaches accepted in it that reach the last week or later."""
    if (was := old.instance) is None or not (was.accepted or any(driver.locked for driver in was.drivers)):
        return instance
    shift, index = instance.horizon.day(was.horizon.start), instance.driver_index
    locked = {d.name: frozenset(day + shift for day in d.locked if day + shift >= 0) for d in was.drivers}
    accepted = (
        replace(each, first_day=each.first_day + shift, last_day=each.last_day + shift)
        for each in was.accepted
        if each.driver in index and each.last_day + shift >= -WEEK
    )
    instance = replace(
        instance,
        drivers=tuple(replace(d, locked=locked.get(d.name, frozenset())) for d in instance.drivers),
        accepted=tuple(accepted),
    )
    pairs = ((name, instance.duty_index.get((day, entry.duty))) for name, day, entry in old.worked())
    roster = Roster.of((index[name], duty) for name, duty in pairs if name in index and duty is not None)
    return with_locks_that_hold(instance, roster, findings)


def with_locks_that_hold(instance: Instance, roster: Roster, findings: Findings) -> Instance:
    """A lock gives way where it would force a breach that nobody has accepted."""
    duties_of = {
        position: duties
        for position, duties in enumerate(roster.by_driver(len(instance.drivers)))
        if instance.drivers[position].locked or instance.accepted_of(instance.drivers[position].name)
    }
    records, instance = instance.accepted, settled(instance, duties_of)
    for position, duties in duties_of.items():
        locked, barred = locked_days(instance, position), _barred(instance, position, duties)
        for day in sorted(locked.intersection(barred)):
            findings.note(_gives_way(instance, position, [day], barred[day]))
        duties = [duty for duty in duties if instance.duties[duty].day not in barred]
        instance = settled(_unlocked(instance, position, set(barred)), {position: duties})
        while found := _forced(instance, position, duties):
            days = locked_days(instance, position).intersection(range(found.first_day, found.last_day + 1))
            findings.note(_gives_way(instance, position, sorted(days), f"{found.what} ({found.rule})"))
            own = instance.accepted_of(found.driver)
            ended = [each for each in own if not days.isdisjoint(days_of(instance, each, duties))]
            instance = replace(instance, accepted=tuple(it for it in instance.accepted if it not in ended))
            instance = settled(_unlocked(instance, position, days), {position: duties})
    for old in (old for old in records if old.last_day >= instance.first_day):
        kept = (each for each in instance.accepted_of(old.driver) if each.rule == old.rule)
        if not any(each.first_day <= old.last_day and old.first_day <= each.last_day for each in kept):
            findings.note(
                f"the breach that was accepted for {old.driver} has ended, as duties, leave or rules have "
                f"changed: {old.what}, {date_span(instance.horizon, old.first_day, old.last_day)}."
            )
    return instance


def _gives_way(instance: Instance, position: int, days: list[int], why: str) -> str:
    dates = dates_in_brief(instance.horizon, days)
    return f"the lock of {instance.drivers[position].name} on {dates} gives way: {why}."


def _unlocked(instance: Instance, position: int, days: set[int]) -> Instance:
    drivers = list(instance.drivers)
    if drivers[position].locked.isdisjoint(days):
        return instance
    drivers[position] = replace(drivers[position], locked=drivers[position].locked - days)
    return replace(instance, drivers=tuple(drivers))


def _barred(instance: Instance, position: int, duties: Sequence[int]) -> dict[int, str]:
    """The planned days on which the driver can no longer have what they had, and why."""
    found = unaccepted(instance, hard_breaches(instance, position, duties))
    barred = {each.first_day: each.what for each in found if each.rule in OF_ONE_DAY}
    pins = {(r.driver, r.duty) for r in requests_in_force(instance) if r.weight is None and not r.negated}
    taken = Counter(duty for driver, duty in pins if driver != position)
    for index in duties:
        duty = instance.duties[index]
        if instance.is_planned(duty) and duty.extra_cost is None and taken[index] >= duty.count:
            barred[duty.day] = f"{duty.name} has no place left"
    cancelled = instance.repair.cancelled if instance.repair else ()
    return barred | {old.day: f"{old.name} is cancelled" for old in cancelled if old.driver == position}


def _forced(instance: Instance, position: int, duties: Sequence[int]) -> Violation | None:
    """A breach that no change of the other days would mend."""
    locked, first = locked_days(instance, position), instance.first_day_of(instance.drivers[position])
    fixed = [duty for duty in duties if (day := instance.duties[duty].day) in locked or day < first]
    alone = unaccepted(instance, hard_breaches(instance, position, fixed))
    exceeded = {each.rule for each in alone if each.limit is None or (each.value or 0) > each.limit}
    for found in unaccepted(instance, hard_breaches(instance, position, duties)):
        days = set(range(max(first, found.first_day), found.last_day + 1))
        if days & locked and (days <= locked or found.rule in exceeded):
            return found
    return None
