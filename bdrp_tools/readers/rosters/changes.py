"""What counts as a change from an old roster or a rota, and what one costs."""

import datetime as dt
import math
from collections.abc import Collection, Iterable
from dataclasses import replace

from bdrp_tools.model.instance import Duty, Instance, OldDuty, Repair
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import Findings


def _is_namesake(
    old: OldDuty, now: Duty, date: dt.date, timetable: Timetable, unusual: Collection[dt.date]
) -> bool:
    """Whether the date runs another day's service, whose duty has only the number of the old one."""
    weeks_around = (date + dt.timedelta(weeks=weeks) for weeks in (-2, -1, 1, 2))
    usual = [duty for day in weeks_around if day not in unusual and (duty := timetable(day).get(old.name))]
    is_other_service = date in unusual or all(duty.service_id != now.service_id for duty in usual)
    return is_other_service and any((duty.start, duty.end) == old.times for duty in usual)


def repair_of(
    instance: Instance, olds: Iterable[OldDuty], timetable: Timetable, unusual: Collection[dt.date]
) -> Repair:
    """Which old duties still run, are cancelled or are retimed. `unusual` dates run another day's duties."""
    held, cancelled, retimed = [], [], []
    for old in olds:
        if (index := instance.duty_index.get((old.day, old.name))) is None:
            cancelled.append(old)
            continue
        now = instance.duties[index]
        if old.times not in (None, (now.start, now.end)):
            if _is_namesake(old, now, instance.horizon.date(old.day), timetable, unusual):
                cancelled.append(old)
                continue
            retimed.append(old)
        held.append((old.driver, index))
    return Repair(0, tuple(sorted(held)), tuple(cancelled), tuple(retimed))


def _above_any_price(instance: Instance) -> float:
    """A round figure above what any one price can come to for one duty."""
    longest = max(duty.end - duty.start for duty in instance.duties)
    by_minute = [instance.start_change_cost, *(driver.overtime_rate for driver in instance.drivers)]
    prices = [instance.duty_change_cost, *(request.weight or 0.0 for request in instance.requests)]
    prices += map(instance.cost_of, instance.drivers)
    for rule in instance.rules.patterns:
        is_by_minute = getattr(rule, "measure", "") in ("work", "driving")
        (by_minute if is_by_minute else prices).append(rule.weight or 0.0)
    return 10.0 ** math.floor(1 + math.log10(max(*prices, longest * max(by_minute)) or 0.1))


def with_price_of_change(instance: Instance, findings: Findings) -> Instance:
    """By default a change costs as much as a driver, which must not make it free."""
    if instance.change_cost is not None or instance.driver_cost:
        return instance
    instance = replace(instance, change_cost=_above_any_price(instance))
    findings.news.append(f"took costs.change = {instance.change_cost:,.0f}, as costs.driver is 0.")
    return instance
