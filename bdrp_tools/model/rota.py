"""A rota: one week's duties on numbered lines, with no names or dates.

The week is the instance's first seven days, so day 0 of a line is the weekday of `horizon.start`. Lines
count from 0 here, and from 1 wherever a user sees them.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.patterns import DaySet, is_among
from bdrp_tools.model.wording import named_date
from bdrp_tools.support.errors import InputError

WEEK = 7
MOST_LINES = 5_000

Line = tuple[int | None, ...]  # [day]: a duty's position in the instance, or None for a day off


@dataclass(frozen=True)
class Rota:
    """Each driver moves down one line a week, and from the last to the first, unless the lines are fixed."""

    lines: tuple[Line, ...]
    is_fixed: bool = False
    # Only a depot's own table has these three, and no Parquet file keeps them.
    names: tuple[str, ...] = ()  # what it calls its lines
    breaks: tuple[int, ...] = ()  # each line that begins a further cycle, with drivers of its own
    drivers: tuple[str, ...] = field(default=(), compare=False)  # who is named beside each line, if anybody

    def name_of(self, line: int) -> str:
        return self.names[line] if self.names else str(line + 1)

    @cached_property
    def _numbers(self) -> list[int]:
        is_numbered = self.names and all(map(str.isdecimal, self.names))
        return list(map(int, self.names) if is_numbered else range(1, len(self.lines) + 1))

    def number_of(self, line: int) -> int:
        """As a driver's `line` has it: the line's name if all are numbers, or else its place from 1."""
        return self._numbers[line]

    def line_numbered(self, number: int | None) -> int | None:
        return self._numbers.index(number) if number in self._numbers else None

    def cycles(self) -> list[range]:
        """The lines that a driver works in turn, for ever."""
        firsts = range(len(self.lines)) if self.is_fixed else (0, *self.breaks)
        return [range(*ends) for ends in pairwise([*firsts, len(self.lines)])]

    def line_after(self, line: int, weeks: int) -> int:
        if self.is_fixed:
            return line
        cycle = next(cycle for cycle in self.cycles() if line in cycle)
        return cycle[(line - cycle.start + weeks) % len(cycle)]

    def cover(self) -> Counter[int]:
        """How many lines hold each duty."""
        return Counter(duty for line in self.lines for duty in line if duty is not None)


@dataclass(frozen=True)
class PatternCell:
    """What a pattern fixes on one day of one line. With nothing given, the day is free."""

    days: DaySet | None = None  # as a rule's `of`: off, work, or some types
    duty: int | None = None  # a position in the instance, of a duty on that day

    def allows(self, instance: Instance, duty: int | None) -> bool:
        if self.duty is not None:
            return duty == self.duty
        duty_type = None if duty is None else instance.duties[duty].type_name
        return self.days is None or is_among(duty_type, self.days)


@dataclass(frozen=True)
class RotaPattern:
    """An agreed grid that a rota must keep. With more lines than rows, it repeats."""

    rows: tuple[tuple[PatternCell, ...], ...]  # [row, day]

    def row_of(self, line: int) -> tuple[PatternCell, ...]:
        return self.rows[line % len(self.rows)]


@dataclass(frozen=True)
class RotaShortages:
    """What is proven of a rota that leaves duties uncovered."""

    reasons: tuple[str, ...] = ()  # whole sentences; none means that nothing is proven
    least_lines: int | None = None  # no fewer lines can cover every duty


def week_duties(instance: Instance) -> tuple[Duty, ...]:
    """They come first in the instance, so they keep their positions."""
    return tuple(duty for duty in instance.duties if duty.day < WEEK)


def require_whole_weeks(instance: Instance) -> None:
    if (days := instance.horizon.days) % WEEK:
        raise InputError(
            f"{instance.name}: a rota needs a horizon of whole weeks, and horizon.days is {days}."
            f" Set it to {-(-days // WEEK) * WEEK}"
        )


def _usual_day(horizon: Horizon, on_day: Sequence[Sequence[Duty]], day: int) -> int:
    """The first of its weekday that is no holiday, and has the duties that most such days have."""
    days = [each for each in range(day, horizon.days, WEEK) if horizon.date(each) not in horizon.holidays]
    if not days:
        raise InputError(
            f"{named_date(horizon, day)} is a holiday, and a rota repeats its week for ever. Set"
            f" horizon.start to an ordinary week, as with --set horizon.start={horizon.date(horizon.days)}"
        )
    work = {each: frozenset(replace(d, day=0, service_id="") for d in on_day[each]) for each in days}
    times = Counter(work.values())
    return max(days, key=lambda each: times[work[each]])


def with_usual_week(instance: Instance, warn: Callable[[str], None]) -> Instance:
    """The instance for a rota, in whose first week a holiday or another exception has the usual duties."""
    require_whole_weeks(instance)
    if instance.log:  # these are of another roster or rota
        instance = replace(instance, accepted=(), log=(), published=None)
    horizon = instance.horizon
    on_day: list[list[Duty]] = [[] for _ in range(horizon.days)]
    for duty in instance.duties:
        on_day[duty.day].append(duty)
    usual = {day: other for day in range(WEEK) if (other := _usual_day(horizon, on_day, day)) != day}
    if not usual:
        return instance
    for day, other in usual.items():
        what = "is a holiday" if horizon.date(day) in horizon.holidays else "differs from most weeks"
        warn(f"{named_date(horizon, day)} {what}, so the rota has the duties of {named_date(horizon, other)}")
        on_day[day] = [replace(duty, day=day) for duty in on_day[other]]
    holidays = tuple(date for date in horizon.holidays if horizon.day(date) not in usual)
    return replace(
        instance,
        horizon=replace(horizon, holidays=holidays),
        duties=tuple(duty for today in on_day for duty in today),
        requests=(),  # this and the next name duties by their positions
        repair=None,
    )
