"""Each driver's short rests, weekly rests and kinds of week, for a planner to see at a glance."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.model.check.rests import Rest, RestChecker
from bdrp_tools.model.check.weeks import places_of_weeks
from bdrp_tools.model.instance import DAY, Driver, Duty, Instance
from bdrp_tools.model.patterns import LongRestRule, ShortRestRule
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.model.shifts import midnight

SHORT_REST, WEEKLY_REST = "short-rest", "weekly-rest"


class Owed(NamedTuple):
    """What a weekly rest lacks of a regular one."""

    day: int  # of the duty before it
    length: int
    minutes: int
    by_day: int


class RestWeek(NamedTuple):
    """One driver's week. `left` is of the rule that leaves the fewest short rests at its end."""

    days: range
    kind: str
    short: int
    left: int | None
    longest: int | None  # of the rests that reach into it, if the rules ask for long ones and it has an end
    owed: list[Owed]


class DriverRests(NamedTuple):
    weeks: list[RestWeek]
    marks: dict[int, list[tuple[str, str]]]  # by day: each mark's class, and what it says


def _left(checker: RestChecker, rule: ShortRestRule, week: range) -> int:
    """The short rests that are still allowed at the week's end. After a rest that resets them, all are."""
    for days, shorts in checker.counts(rule):
        if week.stop - 1 in days:
            return max(0, rule.max - sum(short.day < week.stop for short in shorts))
    return rule.max


def _weekly_rests(
    checker: RestChecker, rule: LongRestRule, weeks: list[range]
) -> Iterator[tuple[Rest, range]]:
    """One for each week, and any more that `apart` needs. A regular one is taken if there is one."""
    horizon, long = checker.horizon, [rest for rest in checker.rests if rest.length >= rule.length]
    taken: dict[Rest, range] = {}
    for week in weeks:
        since, until = midnight(horizon, week.start), midnight(horizon, week.stop)
        if free := [rest for rest in long if rest not in taken and rest.start < until and since < rest.end]:
            taken[max(free, key=lambda rest: min(rest.length, rule.regular))] = week
    yield from taken.items()
    for earlier, later in pairwise(sorted(taken, key=lambda rest: rest.start) if rule.apart else ()):
        between = [rest for rest in long if earlier.start < rest.start < later.start]
        while later.start - earlier.end > rule.apart and between:
            in_time = [rest for rest in between if rest.start - earlier.end <= rule.apart] or between[:1]
            earlier = max(reversed(in_time), key=lambda rest: min(rest.length, rule.regular))
            between = [rest for rest in between if rest.start > earlier.start]
            yield earlier, next((week for week in weeks if earlier.start // DAY < week.stop), weeks[-1])


def _owed(checker: RestChecker, rule: LongRestRule, weeks: list[range]) -> Iterator[tuple[range, Owed]]:
    for rest, week in _weekly_rests(checker, rule, weeks) if rule.regular else ():
        if rest.before and rest.length < rule.regular:
            length, by_day = int(rest.length), week.stop - 1 + 7 * rule.make_up_weeks
            yield week, Owed(rest.before.day, length, rule.regular - length, by_day)


def _marks(
    checker: RestChecker, short_days: dict[int, int], least_long: float
) -> dict[int, list[tuple[str, str]]]:
    """A long rest marks its days off, or without one the duty before it."""
    marks = defaultdict(list)
    for day, length in short_days.items():
        marks[day].append((SHORT_REST, f"then a short rest of {format_minutes(length)}"))
    for rest in checker.rests:
        if rest.before and rest.after and rest.length >= least_long:
            for day in range(rest.before.day + 1, rest.after.day) or [rest.before.day]:
                marks[day].append((WEEKLY_REST, f"a rest of {format_minutes(int(rest.length))}"))
    return dict(marks)


def rests_of(instance: Instance, driver: Driver, duties: list[Duty]) -> DriverRests:
    rules, horizon, checker = instance.rules, instance.horizon, RestChecker(instance, driver, duties)
    weeks = horizon.weeks()
    short_rules, long_rules = (
        list(filter(driver.is_under, rules.short_rests)),
        list(filter(driver.is_under, rules.long_rests)),
    )
    short_days = {
        s.day: s.length for rule in short_rules for count in checker.counts(rule) for s in count.rests
    }
    owed = [each for rule in long_rules for each in _owed(checker, rule, weeks)]
    kinds = [
        [rule.places[place] for place in places_of_weeks(instance, driver, rule, [*driver.history, *duties])]
        for rule in filter(driver.is_under, rules.weeks)
    ]

    def facts(number: int, week: range) -> RestWeek:
        since, until = midnight(horizon, week.start), midnight(horizon, week.stop)
        longest = max(
            (rest.length for rest in checker.rests if rest.start < until and since < rest.end), default=0
        )
        return RestWeek(
            days=week,
            kind=", ".join(own[number] for own in kinds),
            short=sum(day in week for day in short_days),
            left=min((_left(checker, rule, week) for rule in short_rules), default=None),
            longest=int(longest) if long_rules and longest < math.inf else None,
            owed=[each for own, each in owed if own == week],
        )

    least_long = min((rule.length for rule in long_rules), default=math.inf)
    return DriverRests([facts(*each) for each in enumerate(weeks)], _marks(checker, short_days, least_long))
