"""The plain checker of one driver's duties under the named rules.

It reads the rules by name and shares no logic with the compiled forms, so it can catch their
mistakes. History uses up limits, but only a duty that is still to be planned can break a rule.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.model.check.violation import Violation, against_limit
from bdrp_tools.model.instance import DAY, Driver, Duty, Instance
from bdrp_tools.model.presence import creditable_leave
from bdrp_tools.model.rules import Rules, Unit


class Shift(NamedTuple):
    """A day worked, in the horizon or before it. Of some past days only the date is known."""

    day: int
    start: int | None
    end: int | None
    work: int
    driving: int


@dataclass(frozen=True)
class Case:
    """One driver's duties, with all that the rules ask about them."""

    instance: Instance
    driver: Driver
    rules: Rules
    planned: list[Duty]
    shifts: list[Shift]

    def is_planned(self, day: int) -> bool:
        return day >= self.instance.first_day_of(self.driver)

    def broken(self, rule: str, first_day: int, last_day: int, what: str) -> Violation:
        return Violation(rule, self.driver.name, first_day, last_day, what)

    def measured(
        self, rule: str, days: Sequence[int], value: int, limit: int, unit: Unit, of: str
    ) -> Violation:
        what = against_limit(value, limit, unit, of)
        last_day = min(days[-1], self.instance.horizon.days - 1)
        return Violation(rule, self.driver.name, days[0], last_day, what, value, limit, unit)

    def over(
        self,
        rule: str,
        days: Sequence[int],
        amount: Callable[[Shift], int],
        limit: int | None,
        unit: Unit,
        of: str,
        credit: int = 0,
    ) -> Iterator[Violation]:
        """The violation, if the total over `days` is above the limit and a planned duty adds to it."""
        if limit is None:
            return
        inside = [shift for shift in self.shifts if shift.day in days]
        total = credit + sum(map(amount, inside))
        if total > limit and any(amount(shift) for shift in inside if self.is_planned(shift.day)):
            yield self.measured(rule, days, total, limit, unit, of)


def credited_leave_days(instance: Instance, driver: Driver, worked: Iterable[int]) -> int:
    """How many days of leave count as work days under `leave_credit`."""
    rules = instance.rules_of(driver)
    if rules.leave_credit is None:
        return 0
    taken = set(creditable_leave(instance, driver)).difference(worked)
    most = 7 - (rules.min_days_off_per_week or 0)
    return sum(min(most, len(taken.intersection(week))) for week in instance.horizon.weeks())


def _availability(case: Case) -> Iterator[Violation]:
    for duty in case.planned:
        if case.driver.has_left:
            yield case.broken("has_left", duty.day, duty.day, f"has left, but is given {duty.name}")
        if duty.day in case.driver.leave:
            yield case.broken("leave", duty.day, duty.day, f"is on leave, but is given {duty.name}")
        if not case.driver.is_employed(duty.day):
            yield case.broken(
                "not_employed", duty.day, duty.day, f"is not employed, but is given {duty.name}"
            )
        if case.instance.horizon.weekday(duty.day) in case.driver.free_weekdays:
            yield case.broken("free_day", duty.day, duty.day, f"has a free day, but is given {duty.name}")
        for skill in sorted(duty.skills - case.driver.skills_on(duty.day)):
            expired = ", which has expired" if skill in case.driver.skills else ""
            yield case.broken("skill", duty.day, duty.day, f"{duty.name} needs the skill {skill}{expired}")
        begins, ends = duty.day * DAY + duty.start, duty.day * DAY + duty.end
        if any(begins < until and since < ends for since, until in case.driver.absences):
            yield case.broken("leave", duty.day, duty.day, f"is away for part of {duty.name}")
        reached = set(range(begins // DAY, (ends - 1) // DAY + 1)) - {duty.day}
        if case.rules.leave_from_midnight and any(map(case.driver.is_away, reached)):
            day_away = "a day of leave" if reached & case.driver.leave else "a day outside the contract"
            what = f"{duty.name} reaches into {day_away}"
            yield case.broken("leave_from_midnight", duty.day, duty.day, what)
    for day, count in Counter(shift.day for shift in case.shifts).items():
        if count > 1 and any(duty.day == day for duty in case.planned):
            yield case.measured("one_duty_a_day", [day], count, 1, "days", "duties on one day")


def _rest(case: Case) -> Iterator[Violation]:
    rules, horizon = case.rules, case.instance.horizon
    for before, after in pairwise(case.shifts):
        if not case.is_planned(after.day) or before.day == after.day:
            continue
        days = [before.day, after.day]
        days_off = after.day - before.day - 1
        if 0 < days_off < (least_off := rules.min_consecutive_days_off or 0):
            yield case.measured("min_consecutive_days_off", days, days_off, least_off, "days", "off in a row")
        if before.end is None or after.start is None:
            continue
        ended = horizon.elapsed(before.day, before.end, is_end=True)
        rest = horizon.elapsed(after.day, after.start, is_end=False) - ended
        # Even with the rule off, nobody works two duties at once.
        if rest < (least := rules.min_rest or 0):
            yield case.measured("min_rest", days, rest, least, "minutes", "of rest")
        if days_off and (long_rest := rules.min_rest_over_day_off) is not None and rest < long_rest:
            yield case.measured("min_rest_over_day_off", days, rest, long_rest, "minutes", "of rest")


def _days_in_a_row(case: Case) -> Iterator[Violation]:
    limit = case.rules.max_consecutive_work_days
    if limit is None:
        return
    worked = {shift.day for shift in case.shifts if shift.day >= -case.driver.days_worked_before}
    for last in sorted(day for day in worked if day + 1 not in worked and case.is_planned(day)):
        first = last
        while first - 1 in worked:
            first -= 1
        if (run := last - first + 1) > limit:
            yield case.measured(
                "max_consecutive_work_days", [first, last], run, limit, "days", "days in a row"
            )


def _weeks(case: Case) -> Iterator[Violation]:
    rules = case.rules
    for week in case.instance.horizon.weeks():
        worked = {shift.day for shift in case.shifts if shift.day in week}
        least_off = rules.min_days_off_per_week or 0
        if 7 - len(worked) < least_off and any(map(case.is_planned, worked)):
            yield case.measured(
                "min_days_off_per_week", week, 7 - len(worked), least_off, "days", "off in the week"
            )
        yield from case.over(
            "max_week_work", week, lambda s: s.work, rules.max_week_work, "minutes", "of work"
        )


def _sundays(case: Case) -> Iterator[Violation]:
    sundays = case.instance.horizon.sundays()
    worked = {shift.day for shift in case.shifts}.intersection(sundays)
    off, least = len(sundays) - len(worked), case.rules.min_sundays_off or 0
    if off < least and any(map(case.is_planned, worked)):
        yield case.measured("min_sundays_off", sundays, off, least, "days", "Sundays off")


def _period(case: Case) -> Iterator[Violation]:
    rules, days = case.rules, range(case.instance.horizon.days)
    worked = {shift.day for shift in case.shifts if shift.day in days}
    leave = credited_leave_days(case.instance, case.driver, worked)
    hours = leave * (rules.leave_credit or 0)
    note = ", leave included" if leave else ""
    if case.planned and (most := rules.max_work_days) is not None and len(worked) + leave > most:
        yield case.measured("max_work_days", days, len(worked) + leave, most, "days", f"work days{note}")
    yield from case.over(
        "max_period_work", days, lambda s: s.work, rules.max_period_work, "minutes", f"of work{note}", hours
    )
    yield from case.over(
        "max_period_overtime",
        days,
        lambda s: rules.overtime(s.work),
        rules.max_period_overtime,
        "minutes",
        "of overtime",
    )
    is_in_use = case.planned or case.instance.is_always_used(case.driver)
    if is_in_use and len(worked) + leave < (least := rules.min_work_days or 0):
        yield case.measured("min_work_days", days, len(worked) + leave, least, "days", f"work days{note}")


def _windows(case: Case) -> Iterator[Violation]:
    for window in case.rules.windows:
        amount = (lambda s: s.work) if window.of == "work" else (lambda s: s.driving)
        of = f"of {window.of} in {window.days} days"
        # A run that ends on a day off holds no more than the one that ends a day earlier.
        for last in sorted({duty.day for duty in case.planned}):
            days = range(last - window.days + 1, last + 1)
            yield from case.over("window", days, amount, window.max, "minutes", of)


CHECKS: tuple[Callable[[Case], Iterator[Violation]], ...] = (
    _availability,
    _rest,
    _days_in_a_row,
    _weeks,
    _sundays,
    _period,
    _windows,
)


def _past_shifts(driver: Driver) -> list[Shift]:
    past = {day: Shift(day, None, None, 0, 0) for day in range(-driver.days_worked_before, 0)}
    if driver.last_end is not None:
        past[-1] = Shift(-1, None, driver.last_end, 0, 0)
    past |= {duty.day: Shift(duty.day, None, duty.end, duty.work, duty.driving) for duty in driver.history}
    return [past[day] for day in sorted(past)]


def broken_rules(instance: Instance, driver: Driver, duties: Iterable[Duty]) -> list[Violation]:
    """The named rules that these duties break. In a repair, `duties` includes those of the past days."""
    ordered = sorted(duties, key=lambda duty: (duty.day, duty.start))
    shifts = _past_shifts(driver) + [Shift(d.day, d.start, d.end, d.work, d.driving) for d in ordered]
    planned = [duty for duty in ordered if instance.is_planned(duty)]
    case = Case(instance, driver, instance.rules_of(driver), planned, shifts)
    return [violation for check in CHECKS for violation in check(case)]
