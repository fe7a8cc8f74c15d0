"""The days that no solver may change. They reach the solvers and the checker as pins."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

from bdrp_tools.model.instance import Instance, Request
from bdrp_tools.model.journal import Accepted
from bdrp_tools.model.wording import rule_name

OF_ONE_DAY = ("has_left", "leave", "not_employed", "free_day", "skill", "leave_from_midnight", "pin")
OF_REST = ("min_rest", "min_rest_over_day_off")
_OF_SUMS = ("max_consecutive_work_days", "min_days_off_per_week", "max_week_work")
_BLIND_TO_RESTS = frozenset({"windows", "runs", "sequences", "totals", "fair"})  # of the lists of rules


def days_of(instance: Instance, breach: Accepted, duties: Sequence[int]) -> range:
    """The days that it locks: its own where `compiled/locks.py` can excuse just those, or else all."""
    rules, driver = instance.rules, instance.drivers[instance.driver_index[breach.driver]]
    if breach.last_day < instance.first_day_of(driver):
        return range(0)
    if breach.rule in OF_REST:
        own = (instance.duties[duty] for duty in duties)
        others = (name for name, listed in vars(rules).items() if isinstance(listed, tuple) and listed)
        is_apart = all(duty.takes_one for duty in own if duty.day == breach.last_day)
        is_apart &= _BLIND_TO_RESTS.issuperset(others)
    else:
        shared = [rule_name(rule) for rule in rules.patterns if rule not in rules.totals]
        totals = set(map(rule_name, rules.totals)).difference(shared)
        is_apart = breach.rule in (*OF_ONE_DAY, *_OF_SUMS, *totals)
    return range(breach.first_day, breach.last_day + 1) if is_apart else range(instance.horizon.days)


def locked_days(instance: Instance, position: int) -> set[int]:
    """By the planner, or by an accepted breach. History needs no lock."""
    return {each.day for each in instance.requests_of[position] if each.is_lock}


def amended(instance: Instance, **changes: Any) -> Instance:
    """As `replace`, but it keeps what is slow to work out. So the dates, duties and names must stay."""
    new = copy(instance)
    vars(new).update(changes)
    if "requests" in changes:
        vars(new).pop("requests_of", None)
    if any(
        one.leave != other.leave
        for one, other in zip(instance.drivers, new.drivers, strict=True)
        if one is not other
    ):
        vars(new).pop("share_rates", None)
    return new


def with_locks(instance: Instance, duties_of: Mapping[int, Sequence[int]]) -> Instance:
    """With these drivers pinned to these duties, or to a day off, on their locked days."""
    requests = [each for each in instance.requests if not (each.is_lock and each.driver in duties_of)]
    for position, duties in sorted(duties_of.items()):
        driver, on_day = instance.drivers[position], {instance.duties[duty].day: duty for duty in duties}
        spans = (days_of(instance, each, duties) for each in instance.accepted_of(driver.name))
        planned = range(instance.first_day_of(driver), instance.horizon.days)
        days = driver.locked.union(*spans).intersection(planned)
        requests += [Request(position, day, on_day.get(day), None, is_lock=True) for day in days]
    requests.sort(key=lambda each: (each.driver, each.day) if each.is_lock else (-1, -1))
    return amended(instance, requests=tuple(requests))
