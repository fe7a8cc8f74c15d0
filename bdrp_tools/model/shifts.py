"""A driver's duties in real time, as the rules on rests and the filters of totals see them."""

from collections.abc import Iterable
from typing import NamedTuple

from bdrp_tools.model.instance import Driver, Duty, Horizon, PastDuty

# A past day whose times are not known. An early start is the safe side of the time between weekly rests.
UNKNOWN_START, UNKNOWN_END = 4 * 60, 12 * 60


class TimedDuty(NamedTuple):
    """Times are real minutes from the horizon's first midnight."""

    day: int
    begin: int
    finish: int


def midnight(horizon: Horizon, day: int) -> int:
    return horizon.elapsed(day, 0, is_end=False)


def timed_duties(horizon: Horizon, driver: Driver, duties: Iterable[Duty]) -> list[TimedDuty]:
    """In order, after all that is known of the days before the horizon."""
    past = {day: PastDuty(day, 0, 0, 0) for day in range(-driver.days_worked_before, 0)}
    if driver.last_end is not None:
        past[-1] = PastDuty(-1, driver.last_end, 0, 0)
    past |= {duty.day: duty for duty in driver.history}
    worked: list[Duty | PastDuty] = [*past.values(), *duties]
    timed = []
    for duty in worked:
        end = duty.end or UNKNOWN_END
        start = max(0, end - UNKNOWN_END + UNKNOWN_START) if duty.start is None else duty.start
        times = horizon.elapsed(duty.day, start, is_end=False), horizon.elapsed(duty.day, end, is_end=True)
        timed.append(TimedDuty(duty.day, *times))
    return sorted(timed)


def is_over(duty: Duty | PastDuty, sizes: Iterable[tuple[str, int]]) -> bool:
    """Whether it has more of each of these: driving, work, or spread from start to end."""
    spread = duty.work if duty.start is None else duty.end - duty.start
    return all((spread if size == "spread" else getattr(duty, size)) > most for size, most in sizes)
