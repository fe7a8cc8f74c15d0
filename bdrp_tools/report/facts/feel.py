"""How a roster feels to those who work it, whatever its rules. It takes plain sequences of days."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from bdrp_tools.model.instance import SATURDAY, Duty

Days = Sequence[Duty | None]  # successive days, with None for each that has no duty
BIG_MOVE = 2 * 60


class Spread(NamedTuple):
    """The least and the most that one driver has."""

    least: int
    most: int


class Feel(NamedTuple):
    """Only drivers with a duty count. A measure is None where there is nothing to measure."""

    start_move: float | None  # mean minutes between the starts of successive work days
    big_moves_percent: float | None  # of those moves, the ones over two hours
    lone_days_off_percent: float | None  # of the breaks between two duties
    no_weekend_off_percent: float | None  # of the drivers
    work: Spread | None  # minutes
    weekend_days: Spread | None
    types: dict[str, Spread]  # days, from the type that starts earliest


def feel_of(schedules: Iterable[Days], first_weekday: int) -> Feel:
    """Each schedule is one driver's period, and all begin on the same weekday. Monday is 0."""
    worked = [days for days in schedules if any(days)]
    return _feel(worked, worked, first_weekday, max(map(len, worked), default=0))


def feel_of_cycles(cycles: Iterable[Days], first_weekday: int, period: int) -> Feel:
    """Each cycle is whole weeks that repeat for ever.

    Moves and breaks count once round. The rest is of drivers who each start on another of its weeks, and
    work for `period` days.
    """
    rounds: list[Days] = []
    periods: list[Days] = []
    for cycle in filter(any, cycles):
        endless = list(cycle) * (period // len(cycle) + 2)
        first = next(day for day, duty in enumerate(cycle) if duty)
        rounds.append(endless[first : first + len(cycle) + 1])
        # One day more, as a last Saturday's weekend depends on it.
        periods += [endless[day : day + period + 1] for day in range(0, len(cycle), 7)]
    return _feel(rounds, periods, first_weekday, period)


def _percent(cases: list[bool]) -> float | None:
    return 100 * fmean(cases) if cases else None


def _spread(totals: list[int]) -> Spread | None:
    return Spread(min(totals), max(totals)) if totals else None


def _moves_and_breaks(schedules: list[Days]) -> tuple[list[int], list[int]]:
    """The minutes by which each start moves, and the days of each break."""
    moves, breaks = [], []
    for days in schedules:
        worked = [(day, duty.start) for day, duty in enumerate(days) if duty]
        for (day, start), (next_day, next_start) in pairwise(worked):
            if next_day == day + 1:
                moves.append(abs(next_start - start))
            else:
                breaks.append(next_day - day - 1)
    return moves, breaks


def types_by_start(duties: Iterable[Duty]) -> dict[str, list[Duty]]:
    """Each type with its duties, in the order of their mean starts."""
    types: dict[str, list[Duty]] = {}
    for duty in duties:
        types.setdefault(duty.type_name, []).append(duty)
    return dict(sorted(types.items(), key=lambda item: (fmean(duty.start for duty in item[1]), item[0])))


def _type_spreads(duties_by_driver: list[list[Duty]]) -> dict[str, Spread]:
    counts = [Counter(duty.type_name for duty in duties) for duties in duties_by_driver]
    types = types_by_start(duty for duties in duties_by_driver for duty in duties)
    return {name: spread for name in types if (spread := _spread([count[name] for count in counts]))}


def _feel(successions: list[Days], periods: list[Days], first_weekday: int, length: int) -> Feel:
    moves, breaks = _moves_and_breaks(successions)
    weekend = [day for day in range(length) if (first_weekday + day) % 7 >= SATURDAY]
    saturdays = range((SATURDAY - first_weekday) % 7, length, 7)
    none_off = [all(any(days[day : day + 2]) for day in saturdays) for days in periods if saturdays]
    duties_by_driver = [[duty for duty in days[:length] if duty] for days in periods]
    return Feel(
        start_move=fmean(moves) if moves else None,
        big_moves_percent=_percent([move > BIG_MOVE for move in moves]),
        lone_days_off_percent=_percent([days == 1 for days in breaks]),
        no_weekend_off_percent=_percent(none_off),
        work=_spread([sum(duty.work for duty in duties) for duties in duties_by_driver]),
        weekend_days=_spread([sum(bool(days[day]) for day in weekend) for days in periods if weekend]),
        types=_type_spreads(duties_by_driver),
    )
