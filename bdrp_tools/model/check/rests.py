"""The plain checker of one driver's short rests and long rests."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Driver, Duty, Instance
from bdrp_tools.model.patterns import LongRestRule, RestRule, ShortRestRule
from bdrp_tools.model.rules import Unit, format_minutes
from bdrp_tools.model.shifts import TimedDuty, midnight, timed_duties
from bdrp_tools.model.wording import rule_name, weekday
from bdrp_tools.support.text import counted


class Rest(NamedTuple):
    """Between two duties. Those before the first and after the last are endless."""

    before: TimedDuty | None
    after: TimedDuty | None

    @property
    def start(self) -> float:
        return self.before.finish if self.before else -math.inf

    @property
    def end(self) -> float:
        return self.after.begin if self.after else math.inf

    @property
    def length(self) -> float:
        return self.end - self.start


class ShortRest(NamedTuple):
    day: int  # of the duty before it
    length: int  # as far as the rule counts it
    made_short_on: int  # the day of the next duty, or its own if that duty alone leaves too little


class ShortRestCount(NamedTuple):
    """The short rests that count together, of the duties on `days`."""

    days: range
    rests: list[ShortRest]


def _rests_between(duties: list[TimedDuty]) -> list[Rest]:
    return [Rest(*pair) for pair in pairwise([None, *duties, None])]


def _longest_within(rests: list[Rest], since: int, until: int) -> int:
    return int(max(0, *(min(rest.end, until) - max(rest.start, since) for rest in rests)))


class RestChecker:
    """History counts, but only a planned duty can break a rule."""

    def __init__(self, instance: Instance, driver: Driver, duties: Iterable[Duty]) -> None:
        self.horizon, self.driver, self.first_day = instance.horizon, driver, instance.first_day_of(driver)
        self.duties = timed_duties(self.horizon, driver, duties)
        self.rests, self._week_start = _rests_between(self.duties), self.horizon.weeks()[0].start

    def breaches(self, rule: RestRule) -> Iterator[Violation]:
        if isinstance(rule, ShortRestRule):
            return self._too_many_short(rule)
        return self._weeks_without(rule) if rule.weeks else self._too_far_apart(rule)

    def _broken(self, rule: RestRule, first: int, last: int, what: str, value: int, limit: int) -> Violation:
        unit: Unit | None = None if isinstance(rule, ShortRestRule) else "minutes"
        return Violation(
            rule_name(rule), self.driver.name, first, last, what, value, limit, unit, rule.weight
        )

    def counts(self, rule: ShortRestRule) -> Iterator[ShortRestCount]:
        """One for each week with a duty, or for each stretch of work between the rests that reset it."""
        first, shorts = None, list[ShortRest]()
        for rest in self.rests[1:]:
            assert rest.before
            (day, begin, _), next_day = rest.before, rest.after.day if rest.after else self.horizon.days
            first = day if first is None else first
            at_most = math.inf if rule.within is None else begin + rule.within - rest.start
            if (length := min(rest.length, at_most)) < rule.below:
                shorts.append(ShortRest(day, int(max(0, length)), day if at_most < rule.below else next_day))
            week_ends = day + 7 - (day - self._week_start) % 7
            if rule.reset is None and (next_day >= week_ends or not rest.after):
                yield ShortRestCount(range(week_ends - 7, week_ends), shorts)
            elif rule.reset is not None and rest.length >= rule.reset:
                yield ShortRestCount(range(first, day + 1), shorts)
            else:
                continue
            first, shorts = None, []

    def _too_many_short(self, rule: ShortRestRule) -> Iterator[Violation]:
        span = "in the week" if rule.reset is None else f"since one of {format_minutes(rule.reset)}"
        for _, shorts in self.counts(rule):
            for number, short in enumerate(shorts, 1):
                if number > rule.max and short.made_short_on >= self.first_day:
                    listed = (
                        f"{format_minutes(each.length)} after {weekday(self.horizon, each.day)}"
                        for each in shorts[number - rule.max - 1 : number]
                    )
                    what = f"{counted(number, 'rest')} under {format_minutes(rule.below)} {span}"
                    what += f", at most {rule.max}: {', '.join(listed)}"
                    yield self._broken(rule, short.day, short.made_short_on, what, number, rule.max)

    def _weeks_without(self, rule: LongRestRule) -> Iterator[Violation]:
        """Not where history alone leaves no room for the rest."""
        horizon, span = self.horizon, 7 * rule.weeks
        if_idle = _rests_between([duty for duty in self.duties if duty.day < self.first_day])
        for stop in (week.stop for week in horizon.weeks() if self.first_day < week.stop <= horizon.days):
            times = midnight(horizon, stop - span), midnight(horizon, stop)
            longest = _longest_within(self.rests, *times)
            is_known = stop - span >= -self.driver.history_days
            if is_known and longest < rule.length <= _longest_within(if_idle, *times):
                within = "the week" if rule.weeks == 1 else f"{rule.weeks} weeks"
                what = f"the longest rest in {within} is {format_minutes(longest)}"
                what += f", at least {format_minutes(rule.length)}"
                yield self._broken(rule, stop - span, stop - 1, what, longest, rule.length)

    def _too_far_apart(self, rule: LongRestRule) -> Iterator[Violation]:
        for earlier, later in pairwise(rest for rest in self.rests if rest.length >= rule.length):
            assert earlier.after and later.before
            apart = later.before.finish - earlier.after.begin
            if apart > rule.apart and later.before.day >= self.first_day:
                between = (rest.length for rest in self.rests if earlier.end < rest.start < later.start)
                what = f"{format_minutes(apart)} without a rest of {format_minutes(rule.length)}"
                what += f", at most {format_minutes(rule.apart)}"
                what += f": the longest is {format_minutes(int(max(between, default=0)))}"
                yield self._broken(rule, earlier.after.day, later.before.day, what, apart, rule.apart)
