"""Counts, lists, dates and rules as a planner reads them. They do not depend on the locale."""

import re
from collections.abc import Sequence

from bdrp_tools.model.instance import Horizon, Instance, Request
from bdrp_tools.model.patterns import (
    DAY_OFF,
    EVERY_WEEKDAY,
    WORK_DAY,
    DaySet,
    FairRule,
    LongRestRule,
    Pattern,
    RunRule,
    SequenceRule,
    ShortRestRule,
    TotalRule,
    WeeksRule,
)
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.support.text import counted

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def count_of_duties(number: int) -> str:
    return counted(number, "duty", "duties")


def some_of(names: Sequence[str], most: int = 5) -> str:
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"


def weekday(horizon: Horizon, day: int) -> str:
    return WEEKDAYS[horizon.weekday(day)]


def named_date(horizon: Horizon, day: int) -> str:
    return f"{weekday(horizon, day)} {horizon.date(day)}"


def date_span(horizon: Horizon, first: int, last: int) -> str:
    return " to ".join(named_date(horizon, day) for day in sorted({first, last}))


def dates_in_brief(horizon: Horizon, days: Sequence[int]) -> str:
    return some_of([named_date(horizon, day) for day in days], most=3)


def request_in_words(instance: Instance, request: Request) -> str:
    if request.duty is not None:
        wanted = instance.duties[request.duty].name
    elif request.type:
        wanted = f"a duty of the type {request.type}"
    else:
        return "any duty" if request.negated else "the day off"
    return f"anything but {wanted}" if request.negated else wanted


def day_set_in_words(days: DaySet) -> str:
    return "days off" if days == {DAY_OFF} else f"{' or '.join(sorted(days))} days"


def singular(words: str) -> str:
    """What follows the figure 1, such as "night day" or "weekend worked"."""
    return re.sub(r"\b(day|weekend)s\b", r"\1", words, count=1)


def sizes_in_words(over: Sequence[tuple[str, int]]) -> str:
    """Such as " with over 9:00 of driving", or nothing."""
    sizes = " and ".join(f"{format_minutes(most)} of {size}" for size, most in over)
    return sizes and f" with over {sizes}"


def measure_in_words(rule: TotalRule | FairRule) -> str:
    """What follows the figure, as in 3 "night days on Sat, Sun" or 40:00 "of work"."""
    types = "" if WORK_DAY in rule.of else f" in {' or '.join(sorted(rule.of))} duties"
    words = {"days": day_set_in_words(rule.of), "weekends": f"weekends worked{types}"}
    weekdays = ", ".join((*WEEKDAYS, "holidays")[day] for day in sorted(rule.on))
    on = "" if rule.on == EVERY_WEEKDAY else f" on {weekdays}"
    over = sizes_in_words(rule.over) if isinstance(rule, TotalRule) else ""
    return words.get(rule.measure, f"of {rule.measure}{types}") + over + on


def span_in_words(rule: TotalRule) -> str:
    """Such as "week", or "9 days"."""
    return {"window": f"{rule.window} days", "weeks": f"{rule.window // 7} weeks"}.get(rule.per, rule.per)


def rule_name(rule: Pattern) -> str:
    """The depot's name for a rule, or else one that tells it from the others."""
    if rule.name:
        return rule.name
    if isinstance(rule, RunRule):
        return f"run of {'|'.join(sorted(rule.of))}"
    if isinstance(rule, SequenceRule):
        return f"sequence {', '.join('|'.join(sorted(days)) for days in rule.forbid)}"
    if isinstance(rule, ShortRestRule):
        return f"rests under {format_minutes(rule.below)}"
    if isinstance(rule, LongRestRule):
        return f"rest of {format_minutes(rule.length)}"
    if isinstance(rule, WeeksRule):
        return f"{' or '.join(name for name, _ in rule.kinds)} weeks"
    assert isinstance(rule, TotalRule | FairRule)
    subject = measure_in_words(rule).removeprefix("of ")
    if isinstance(rule, FairRule):
        return f"fair share of {subject}"
    return f"{subject} per {span_in_words(rule)}"
