"""Keeps the accepted breaches true to a roster that changes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from bdrp_tools.model.check.verdict import DriverVerdict, judge_driver
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.journal import Accepted
from bdrp_tools.model.locks import amended, with_locks


def can_be_accepted(found: Violation) -> bool:
    """A schedule has one duty a day, and a duty no more drivers than it takes."""
    is_overlap = found.rule == "min_rest" and (found.value or 0) < 0
    return not is_overlap and found.rule not in ("one_duty_a_day", "one_driver_a_duty", "count")


def acceptance(found: Violation, reason: str) -> Accepted:
    return Accepted(
        found.rule,
        found.driver,
        found.first_day,
        found.last_day,
        found.what,
        reason,
        found.value,
        found.limit,
    )


def without_locks(verdict: DriverVerdict) -> list[Violation]:
    """Its hard breaches, accepted or not. A lock binds only the solvers."""
    return [found for found in verdict.violations if found.rule != "lock"]


def hard_breaches(instance: Instance, position: int, duties: Sequence[int]) -> list[Violation]:
    return without_locks(judge_driver(instance, position, duties))


def standing(records: Sequence[Accepted], found: Iterable[Violation]) -> list[Accepted]:
    """The records that still excuse something, each in today's words."""
    excused = ((each, next(filter(each.is_within, records), None)) for each in found)
    return list(dict.fromkeys(acceptance(each, record.reason) for each, record in excused if record))


def still_accepted(instance: Instance, position: int, duties: Sequence[int]) -> list[Accepted]:
    """One driver's accepted breaches that are still there: in the plan, in a repair's history, or before."""
    driver = instance.drivers[position]
    if not (records := instance.accepted_of(driver.name)):
        return []
    found, first_day = hard_breaches(instance, position, duties), instance.first_day_of(driver)
    # A run of past days may be too short only by what is planned next, which must then be locked.
    kept = [replace(each, last_day=max(each.last_day, first_day)) for each in standing(records, found)]
    if instance.repair:
        whole = replace(instance, repair=None, rules=replace(instance.rules, fair=()))
        worked = (
            each for each in hard_breaches(whole, position, duties) if not any(map(each.is_within, kept))
        )
        kept += standing(records, worked)
    earlier = (each for each in records if each.last_day < 0 and not any(it.is_within(each) for it in found))
    return [*earlier, *kept]


def settled(instance: Instance, duties_of: Mapping[int, Sequence[int]]) -> Instance:
    """With the accepted breaches and the locks that these drivers have under these duties."""
    names = {instance.drivers[position].name for position in duties_of}
    accepted = [each for each in instance.accepted if each.driver not in names]
    for position, duties in duties_of.items():
        accepted += still_accepted(instance, position, duties)
    accepted.sort(key=lambda each: (each.driver, each.first_day, each.rule))
    return with_locks(amended(instance, accepted=tuple(accepted)), duties_of)
