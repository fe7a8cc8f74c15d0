"""Time away, counted in working days: what it takes from a minimum, and from a claim to a fair share."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar, cast

from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.model.patterns import EVERY_WEEKDAY, TotalRule
from bdrp_tools.model.rules import Rules

P = ParamSpec("P")
T = TypeVar("T")


class WeekPresence(NamedTuple):
    workable: int  # days of the whole week
    usual: Fraction  # the part of them that lies in the span
    presence: Fraction  # that, less the days away


def workable_days(instance: Instance, driver: Driver, days: range, on: frozenset[int]) -> list[int]:
    """Those on whose weekday the depot runs duties, that `on` allows, and that are not free days."""
    horizon, weekdays = instance.horizon, instance.opening.weekdays - driver.free_weekdays
    return [day for day in days if horizon.weekday(day) in weekdays and horizon.is_on(on, day)]


def _working(rules: Rules, workable: int) -> int:
    return min(workable, 7 - (rules.min_days_off_per_week or 0))


def _weeks(
    instance: Instance, driver: Driver, span: range, on: frozenset[int]
) -> Iterator[tuple[range, WeekPresence]]:
    rules = instance.rules_of(driver)
    for week in instance.horizon.weeks():
        if week.stop <= span.start or span.stop <= week.start:
            continue
        workable = workable_days(instance, driver, week, on)
        if working := _working(rules, len(workable)):
            inside = [day for day in workable if day in span]
            away = sum(
                driver.is_away(day)
                or day in instance.opening.shut
                or (driver.has_left and day >= instance.first_day)
                for day in inside
            )
            usual = Fraction(len(inside), len(workable))
            lost = min(usual, Fraction(away, working))
            yield week, WeekPresence(len(workable), usual, usual - lost)


def _remembered(
    count: Callable[Concatenate[Instance, Driver, P], T],
) -> Callable[Concatenate[Instance, Driver, P], T]:
    """Fractions are slow, many drivers are alike, and an edit asks about the same ones again."""

    def remembered(instance: Instance, driver: Driver, /, *args: P.args, **keywords: P.kwargs) -> T:
        contract = driver.employed_from, driver.employed_until, driver.has_left, driver.fte, driver.own_rules
        key = count.__name__, driver.leave, driver.free_weekdays, contract, args, *keywords.items()
        if key not in instance.presences:
            instance.presences[key] = count(instance, driver, *args, **keywords)
        return cast(T, instance.presences[key])

    return remembered


@_remembered
def least_total(instance: Instance, driver: Driver, rule: TotalRule, span: range) -> int:
    """A total's `min` for one span, less its part for the days away and for a short week."""
    if not rule.min:
        return 0
    weeks = [each for _, each in _weeks(instance, driver, span, rule.on)]
    full = 1 if rule.per == "week" else sum(week.usual for week in weeks)
    return int(rule.min * sum(week.presence for week in weeks) // full) if full else 0


@_remembered
def claim(instance: Instance, driver: Driver, on: frozenset[int]) -> Fraction:
    """To a fair share: the working days for which the driver is there."""
    total, full_timer = Fraction(0), Driver("")
    for week, own in _weeks(instance, driver, range(instance.horizon.days), on):
        full_time = _working(instance.rules, len(workable_days(instance, full_timer, week, on)))
        total += own.presence * min(Fraction(own.workable), Fraction(str(driver.fte)) * full_time)
    return total


def creditable_leave(instance: Instance, driver: Driver) -> list[int]:
    """The days that can earn `leave_credit`."""
    days = workable_days(instance, driver, range(instance.horizon.days), EVERY_WEEKDAY)
    return [day for day in days if day in driver.leave and driver.is_employed(day)]
