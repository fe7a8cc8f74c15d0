"""The rules that compile to budgets. The named ones on weeks, Sundays and the period are totals."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bdrp_tools.model.compiled.forms import NEVER
from bdrp_tools.model.compiled.terms import Terms, WorkedDay
from bdrp_tools.model.instance import SATURDAY, SUNDAY, Duty, Horizon, PastDuty
from bdrp_tools.model.patterns import EVERY_WEEKDAY, WORK_DAY, FairRule, TotalRule
from bdrp_tools.model.presence import creditable_leave, least_total
from bdrp_tools.model.shares import fair_band, fair_rules, fair_share
from bdrp_tools.model.shifts import is_over


class Amount(NamedTuple):
    """What a budget sums: a duty's `days` (one), `work` or `driving`, from `beyond` to `up_to`."""

    of: str
    beyond: int = 0
    up_to: int = NEVER
    types: tuple[str, ...] = ()  # if any are given, other duties add nothing
    over: tuple[tuple[str, int], ...] = ()  # nor do those that are not over these sizes

    @property
    def is_of_some(self) -> bool:
        return bool(self.types or self.over)

    def of_duty(self, duty: Duty | PastDuty) -> int:
        if (self.types and duty.type_name not in self.types) or (self.over and not is_over(duty, self.over)):
            return 0
        return 1 if self.of == "days" else max(0, min(int(getattr(duty, self.of)), self.up_to) - self.beyond)

    def of_day(self, day: WorkedDay) -> int:
        total = sum(map(self.of_duty, day.duties))
        return total if self.of != "days" else min(total, 1) if self.is_of_some else 1


class Budget(NamedTuple):
    """Over `days`, which may reach into the past, the amount's sum lies between `floor` and `cap`."""

    amount: Amount
    days: Sequence[int]
    cap: int | None
    floor: int = 0
    price: float = math.inf  # of each unit outside
    by_weekend: bool = False  # a Saturday and its Sunday count once

    def used_by(self, past: dict[int, WorkedDay], horizon: Horizon) -> int:
        spent = {day: self.amount.of_day(past[day]) for day in self.days if day in past}
        mondays = {day - horizon.weekday(day) for day in spent if spent[day]}
        return len(mondays) if self.by_weekend else sum(spent.values())


WORK_DAYS, WORK = Amount("days"), Amount("work")


def amount_of(rule: TotalRule | FairRule) -> Amount:
    types = () if WORK_DAY in rule.of else tuple(sorted(rule.of))
    over = rule.over if isinstance(rule, TotalRule) else ()
    return Amount("days" if rule.measure == "weekends" else rule.measure, types=types, over=over)


def _sum_over(terms: Terms, rule: TotalRule | FairRule, span: range, floor: int, cap: int | None) -> Budget:
    by_weekend, horizon = rule.measure == "weekends", terms.instance.horizon
    days = span if rule.on >= EVERY_WEEKDAY else [day for day in span if horizon.is_on(rule.on, day)]
    return Budget(
        amount_of(rule),
        [day for day in days if horizon.weekday(day) >= SATURDAY] if by_weekend else days,
        cap,
        floor,
        math.inf if rule.weight is None else rule.weight,
        by_weekend,
    )


def _floor(terms: Terms, rule: TotalRule, span: range) -> int:
    """Less what the period before has counted as short, in a week that it shares."""
    instance, before = terms.instance, range(span.start, 0)
    if not (floor := least_total(instance, terms.driver, rule, span)) or not before:
        return floor
    worked = _sum_over(terms, rule, before, 0, None).used_by(terms.past, instance.horizon)
    return floor - max(0, least_total(instance, terms.driver, rule, before) - worked)


def _total(terms: Terms, rule: TotalRule, known_from: int) -> Iterator[Budget]:
    """The rule in each of its spans that has a planned day."""
    horizon, first_day = terms.instance.horizon, terms.first_day
    if rule.per == "week":
        weeks = (week for week in horizon.weeks() if week.stop > first_day)
        spans = [range(max(week.start, known_from), min(week.stop, horizon.days)) for week in weeks]
    elif rule.per == "weeks":
        stops = [week.stop for week in horizon.weeks() if week.stop > first_day]
        whole = [stop for stop in stops if stop - rule.window > known_from - 7] or stops[-1:]
        spans = [range(max(stop - rule.window, known_from), min(stop, horizon.days)) for stop in whole]
    elif rule.per == "window":
        length = min(rule.window, horizon.days - known_from)
        lasts = range(max(first_day, known_from + length - 1), horizon.days)
        spans = [range(last - length + 1, last + 1) for last in lasts]
    else:
        spans = [range(horizon.days)]
    for span in spans:
        yield _sum_over(terms, rule, span, _floor(terms, rule, span), rule.max)


def _named_totals(terms: Terms) -> Iterator[Budget]:
    """(8), (9), (10) and the rolling windows. To them, a past day that is not known was a day off."""
    rules, sundays = terms.rules, len(terms.instance.horizon.sundays())
    totals = [
        TotalRule(measure="days", per="week", max=7 - (rules.min_days_off_per_week or 0)),
        TotalRule(measure="days", on=frozenset({SUNDAY}), max=sundays - (rules.min_sundays_off or 0)),
        TotalRule(measure="work", per="week", max=rules.max_week_work),
        *(TotalRule(measure=each.of, per="window", window=each.days, max=each.max) for each in rules.windows),
    ]
    for rule in totals:
        yield from _total(terms, rule, -NEVER)


def _days_in_a_row(terms: Terms) -> Iterator[Budget]:
    """(6) and (7)."""
    most = terms.rules.max_consecutive_work_days
    if most is not None and not terms.has_patterns:
        for first in range(-min(most, terms.driver.days_worked_before), terms.instance.horizon.days - most):
            yield Budget(WORK_DAYS, range(first, first + most + 1), most)


def _credited_leave(terms: Terms) -> int:
    if terms.rules.leave_credit is None:
        return 0
    horizon = terms.instance.horizon
    worked = {*terms.past, *(each.day for each in terms.requests if each.is_lock and each.duty is not None)}
    leave = [day for day in creditable_leave(terms.instance, terms.driver) if day not in worked]
    each_week = 7 - (terms.rules.min_days_off_per_week or 0)
    return sum(min(each_week, sum(day in week for day in leave)) for week in horizon.weeks())


def _period(terms: Terms) -> Iterator[Budget]:
    """(11) and (12), the least number of work days, and the cap on overtime. Leave may count as work."""
    rules, days, leave = terms.rules, range(terms.instance.horizon.days), _credited_leave(terms)
    if rules.max_period_work is not None:
        yield Budget(WORK, days, rules.max_period_work - leave * (rules.leave_credit or 0))
    if rules.max_work_days is not None:
        yield Budget(WORK_DAYS, days, rules.max_work_days - leave)
    if rules.min_work_days is not None:
        yield Budget(WORK_DAYS, days, None, floor=rules.min_work_days - leave)
    if rules.contract_day is not None:
        yield Budget(Amount("work", beyond=rules.contract_day), days, rules.max_period_overtime)


def weekly_overtime(terms: Terms) -> Iterator[Budget]:
    """A soft cap on each week's work that is not overtime by the day, at the driver's rate."""
    rules, known_from = terms.rules, -terms.driver.history_days
    if rules.contract_week is not None:
        plain = WORK if rules.contract_day is None else Amount("work", up_to=rules.contract_day)
        for week in terms.instance.horizon.weeks():
            days = range(max(week.start, known_from), week.stop)
            yield Budget(plain, days, rules.contract_week, price=terms.driver.overtime_rate)


def _totals(terms: Terms) -> Iterator[Budget]:
    for rule in filter(terms.driver.is_under, terms.rules.totals):
        yield from _total(terms, rule, -terms.driver.history_days)


def _fair_shares(terms: Terms) -> Iterator[Budget]:
    for rule in fair_rules(terms.instance, terms.driver):
        band = fair_band(fair_share(terms.instance, rule, terms.driver), rule.tolerance)
        yield _sum_over(terms, rule, range(terms.instance.horizon.days), *band)


BUDGET_RULES: tuple[Callable[[Terms], Iterator[Budget]], ...] = (
    _days_in_a_row,
    _named_totals,
    _period,
    weekly_overtime,
    _totals,
    _fair_shares,
)
