"""The automaton's symbols: one for each sort of day that its rules tell apart."""

from collections.abc import Container
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.duties import DutyArrays
from bdrp_tools.model.compiled.rests import NO_DUTY, DayTimes, calendar
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.patterns import DaySet, day_sets, is_among
from bdrp_tools.model.shifts import midnight

UNKNOWN_TYPE = ""


class Letter(NamedTuple):
    """What a machine reads of a day."""

    type: str | None  # one that stands for all that no rule tells apart. A day off has none
    is_leave: bool = False
    is_weeks_last: bool = False
    times: DayTimes | None = None  # from the day's own midnight
    length: int = 0  # of the day, in minutes

    def is_among(self, days: DaySet) -> bool:
        return is_among(self.type, days)


class Alphabet:
    """The symbol of a letter is its position. Every day off comes before every duty."""

    def __init__(self, instance: Instance, duties: DutyArrays, *, is_timed: bool = False) -> None:
        rules, horizon, days = instance.rules, instance.horizon, range(instance.horizon.days)
        sets, alike = (
            [each for rule in rules.of_successive_days for each in day_sets(rule)],
            dict[object, str](),
        )
        like = {
            name: alike.setdefault(tuple(name in each for each in sets), name)
            for name in sorted(set(duties.types))
        }
        plain = [
            Letter(None, False, bool(rules.weeks and day.is_weeks_last)) for day in calendar(horizon, days)
        ]
        on_duty = [
            plain[day]._replace(type=like[name])
            for day, name in zip(duties.day_of, duties.types, strict=True)
        ]
        if is_timed:
            plain, on_duty = _timed(instance, duties, plain, on_duty)
        off = [letter._replace(is_leave=is_leave) for letter in plain for is_leave in (False, True)]
        self.letters = list(dict.fromkeys([*off, *on_duty]))
        symbol = {letter: number for number, letter in enumerate(self.letters)}
        self.of_duty = np.array([symbol[letter] for letter in on_duty], np.int32)
        self.of_day_off = np.array([symbol[letter] for letter in off], np.int32).reshape(
            -1, 2
        )  # [day, is_leave]

    def of_days_off(self, leave: Container[int]) -> NDArray[np.int32]:
        """[day]"""
        return np.array([symbols[int(day in leave)] for day, symbols in enumerate(self.of_day_off)], np.int32)


def _timed(
    instance: Instance, duties: DutyArrays, off: list[Letter], on_duty: list[Letter]
) -> tuple[list[Letter], list[Letter]]:
    horizon, rules = instance.horizon, instance.rules
    midnights = [midnight(horizon, day) for day in range(horizon.days + 1)]
    days = calendar(horizon, range(horizon.days))
    reads_weeks = any(rule.weeks for rule in rules.long_rests)
    reads_ends = reads_weeks or any(rule.reset is None for rule in rules.short_rests)

    def timed(letter: Letter, day: int, begin: int, finish: int) -> Letter:
        zero = midnights[day]
        week = ((edge - zero) * reads_weeks for edge in (days[day].week_begins, days[day].week_ends))
        times = (NO_DUTY, 0) if begin == NO_DUTY else (begin - zero, finish - zero)
        own = DayTimes._make([*times, *week, days[day].is_weeks_last * reads_ends])
        return letter._replace(times=own, length=midnights[day + 1] - zero)

    dated = duties.day_of.tolist(), duties.begin.tolist(), duties.finish.tolist()
    return [timed(letter, day, NO_DUTY, 0) for day, letter in enumerate(off)], list(
        map(timed, on_duty, *dated)
    )
