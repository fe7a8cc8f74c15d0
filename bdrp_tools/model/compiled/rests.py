"""The rules on short and long rests, each as a machine that reads the times of a driver's days.

Its state is three numbers. `step` and `shifted` are plain Python that numba can compile too, so the
automaton, the costing and both annealers follow one statement.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.patterns import RestRule, ShortRestRule
from bdrp_tools.model.shifts import midnight, timed_duties

ENDLESS = 1 << 29  # minutes
NO_DUTY = ENDLESS  # as a day's `begin`
SHORT, IN_WEEKS, APART = range(3)

# By the rule's form:
#   SHORT     until when the next duty makes the rest short; from when it starts a new count; the count
#   IN_WEEKS  the last finish; the weeks since one held the rest; a bit for each week's end that is excused
#   APART     the last finish; by when the next long rest must begin; whether missing that has been paid for
State = tuple[int, int, int]


class Form(NamedTuple):
    kind: int
    length: int  # of the rest
    limit: int  # the short rests, the weeks, or the minutes apart
    reset: int  # of a count. It is 0 where each week has one
    within: int
    is_hard: int


class DayTimes(NamedTuple):
    """Real minutes, on any one clock."""

    begin: int
    finish: int
    week_begins: int
    week_ends: int
    is_weeks_last: int


def form_of(rule: RestRule) -> Form:
    is_hard = int(rule.weight is None)
    if isinstance(rule, ShortRestRule):
        return Form(SHORT, rule.below, rule.max, rule.reset or 0, rule.within or ENDLESS, is_hard)
    return Form(IN_WEEKS if rule.weeks else APART, rule.length, rule.weeks or rule.apart, 0, 0, is_hard)


def step(form: Form, state: State, day: DayTimes) -> tuple[State, int]:
    """The next state, and the occurrences to pay for."""
    works, units = day.begin != NO_DUTY, 0
    if form.kind == SHORT:
        short_until, fresh_from, count = state
        if works:
            count += day.begin < short_until
            units, count = int(count > form.limit), 0 if day.begin >= fresh_from else min(count, form.limit)
            short_until, fresh_from = (
                day.finish + form.length,
                day.finish + form.reset if form.reset else ENDLESS,
            )
            if short_until > day.begin + form.within:  # whatever follows
                units, count = units + (count == form.limit), min(count + 1, form.limit)
                short_until = -ENDLESS
        return (short_until, -ENDLESS if day.is_weeks_last and not form.reset else fresh_from, count), units
    if form.kind == IN_WEEKS:
        since, weeks, excused = state
        coming = form.limit  # what a rest that reaches into the next week is worth there
        if works:
            if min(day.begin, day.week_ends) - since >= form.length:
                weeks = min(weeks, int(min(day.begin, day.week_ends) - form.length < day.week_begins))
            if day.begin - max(since, day.week_ends) >= form.length:
                coming = 0
            elif day.begin - max(since, day.week_begins) >= form.length:
                coming = 1
            since = day.finish
        if day.is_weeks_last:
            weeks = 0 if day.week_ends - since >= form.length else weeks
            units = int(weeks >= form.limit and not excused & 1)
            weeks, excused = min(weeks + 1, coming), excused >> 1
        return (since, weeks, excused), units
    since, deadline, is_paid = state
    if works:
        if day.begin - since >= form.length:
            deadline, is_paid = day.begin + form.limit, 0
        units = int(day.finish > deadline and not is_paid)
        since, is_paid = day.finish, is_paid | (units > form.is_hard)
    return (since, deadline, is_paid), units


def shifted(form: Form, state: State, minutes: int, earliest: int) -> State:
    """On a clock that begins so much later. Times that no longer matter become alike.

    A deadline is kept back to `earliest`, which is at most 0.
    """
    first, second, third = state
    if form.kind == SHORT:
        return max(0, first - minutes), second if second == ENDLESS else max(0, second - minutes), third
    since = max(-form.length, first - minutes)
    if form.kind == IN_WEEKS:
        return since, second, third
    return (since, 0, 0) if since == -form.length else (since, max(earliest, second - minutes), third)


def calendar(horizon: Horizon, days: range) -> list[DayTimes]:
    """Those days, as days off."""
    start = horizon.weeks()[0].start
    firsts = {day: day - (day - start) % 7 for day in days}
    edges = {day: midnight(horizon, day) for first in set(firsts.values()) for day in (first, first + 7)}
    return [DayTimes(NO_DUTY, 0, edges[at], edges[at + 7], int(day == at + 6)) for day, at in firsts.items()]


def first_state(instance: Instance, driver: Driver, form: Form, worked: list[Duty]) -> State:
    """After the driver's history, and what they have `worked` of a repair."""
    horizon, first_day, known_from = instance.horizon, instance.first_day_of(driver), -driver.history_days
    past = timed_duties(horizon, driver, worked)
    days = range(min(known_from, past[0].day if past else 0), first_day + 7 * 3)
    state, days_off = (-ENDLESS, -ENDLESS if form.kind == SHORT else 0, 0), calendar(horizon, days)
    for number, off in zip(range(days.start, first_day + 1), days_off, strict=False):
        if form.kind == IN_WEEKS and number == known_from:  # a week that is known only in part passes
            state = state[0], int(off.week_begins == midnight(horizon, number)), 0
        today = [off._replace(begin=each.begin, finish=each.finish) for each in past if each.day == number]
        for day in [each._replace(is_weeks_last=0) for each in today[:-1]] + [[off, *today][-1]]:
            state = step(form, state, day)[0] if number < first_day else state
    if form.kind == SHORT:
        return state
    idle, excused = state, list[int]()
    for off in days_off[first_day - days.start :] if form.kind == IN_WEEKS else ():
        idle, units = step(form, idle, off)
        excused += [units] * off.is_weeks_last
    return state[0], state[1], sum(units << week for week, units in enumerate(excused))


class Rests(NamedTuple):
    """The rules of all classes. Times count from the horizon's first midnight."""

    forms: NDArray[np.int64]  # [rule, field of Form]
    price: NDArray[np.float64]  # [rule], or 0 if it is hard
    days: NDArray[np.int64]  # [day, field of Day]
    binds: NDArray[np.bool_]  # [class, rule]
    first_day: NDArray[np.int64]  # [class]
    first_state: NDArray[np.int64]  # [class, rule, 3]

    @classmethod
    def of(cls, instance: Instance, starts: list[tuple[int, tuple[State | None, ...]]]) -> "Rests":
        """From each class's first day, and its state under each rule that binds it."""
        rules, shape = instance.rules.rests, (len(starts), len(instance.rules.rests))
        states = [state for _, own in starts for state in own]
        return cls(
            np.array(list(map(form_of, rules)), np.int64).reshape(-1, len(Form._fields)),
            np.array([rule.weight or 0.0 for rule in rules], float),
            np.array(calendar(instance.horizon, range(instance.horizon.days)), np.int64),
            np.array([state is not None for state in states], bool).reshape(shape),
            np.array([first_day for first_day, _ in starts], np.int64),
            np.array([state or (0, 0, 0) for state in states], np.int64).reshape(*shape, 3),
        )

    def of_classes(self, classes: np.ndarray) -> "Rests":
        own = ("binds", "first_day", "first_state")
        return self._replace(**{name: getattr(self, name)[classes] for name in own})
