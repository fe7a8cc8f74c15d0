"""One driver's line of the roster, with its totals."""

from dataclasses import replace
from typing import NamedTuple

from bdrp_tools.model.check.checker import credited_leave_days
from bdrp_tools.model.check.overtime import weekly_overtime
from bdrp_tools.model.instance import Driver, Duty, Instance
from bdrp_tools.model.rules import Rules

LEAVE, NOT_EMPLOYED = "leave", "not employed"


def absence_on(instance: Instance, driver: Driver, day: int) -> str:
    """Why the driver is away, if they are. A free day is a day off, even in the midst of leave."""
    if not driver.is_employed(day):
        return NOT_EMPLOYED
    return LEAVE if day in driver.leave and instance.horizon.weekday(day) not in driver.free_weekdays else ""


class DriverLine(NamedTuple):
    """Totals are minutes or days, without the credit for leave."""

    driver: Driver
    rules: Rules
    days: list[list[Duty]]  # more than one a day only in a planner's own table
    absences: list[str]  # by day
    is_used: bool  # has a duty, or is paid without one
    work_days: int
    work: int
    overtime: int  # by the day, which is what `max_period_overtime` limits
    weekly_overtime: dict[Duty, int]  # by the duty in which it is worked
    busiest_week: int
    credited_leave: int  # days
    cost: float  # the driver's own, and all overtime

    @property
    def duties(self) -> list[Duty]:
        return [duty for today in self.days for duty in today]

    @property
    def plain_days(self) -> list[Duty | None]:
        """Two duties on one day are as one."""
        return [_as_one(today) if today else None for today in self.days]


def _as_one(duties: list[Duty]) -> Duty:
    if len(duties) == 1:
        return duties[0]
    return replace(min(duties, key=lambda duty: duty.start), work=sum(duty.work for duty in duties))


def line_of(instance: Instance, driver: Driver, indices: list[int]) -> DriverLine:
    horizon, rules = instance.horizon, instance.rules_of(driver)
    duties = [instance.duties[index] for index in indices]
    days: list[list[Duty]] = [[] for _ in range(horizon.days)]
    for duty in duties:
        days[duty.day].append(duty)
    work = {day: sum(duty.work for duty in today) for day, today in enumerate(days) if today}
    by_day = {past.day: past.work for past in driver.history} | work
    overtime = sum(rules.overtime(duty.work) for duty in duties)
    weekly = weekly_overtime(instance, driver, duties)
    is_used = bool(duties) or instance.is_always_used(driver)
    cost = instance.cost_of(driver) + driver.overtime_rate * (overtime + sum(weekly.values()))
    return DriverLine(
        driver=driver,
        rules=rules,
        days=days,
        absences=[absence_on(instance, driver, day) for day in range(horizon.days)],
        is_used=is_used,
        work_days=len(work),
        work=sum(work.values()),
        overtime=overtime,
        weekly_overtime=weekly,
        busiest_week=max(sum(by_day.get(day, 0) for day in week) for week in horizon.weeks()),
        credited_leave=credited_leave_days(instance, driver, work),
        cost=cost if is_used else 0.0,
    )
