"""The general kinds of rule, of which a depot may have any number. Each is hard or soft."""

from dataclasses import dataclass
from typing import Literal

WORK_DAY, DAY_OFF = "work", "off"  # in a set of days, beside the names of types
USUAL_TYPES = ("early", "middle", "late", "split")
EVERY_WEEKDAY = frozenset(range(7))
HOLIDAY = 7  # in a rule's `on`, beside the weekdays

DaySet = frozenset[str]
ANY_WORK: DaySet = frozenset({WORK_DAY})


def usual_type(start: int, unpaid: int) -> str:
    """The type of a duty that the depot has given none."""
    if unpaid >= 2 * 60:
        return "split"
    return "early" if start < 8 * 60 else "middle" if start < 12 * 60 else "late"


def is_among(duty_type: str | None, days: DaySet) -> bool:
    """Whether a day is in the set. A day off has no type."""
    return DAY_OFF in days if duty_type is None else WORK_DAY in days or duty_type in days


@dataclass(frozen=True, kw_only=True)
class Pattern:
    """What all kinds share."""

    weight: float | None = None  # for each day, minute or occurrence too many or too few; None is hard
    name: str = ""
    drivers: frozenset[str] | None = None  # drivers and groups; None means all


@dataclass(frozen=True, kw_only=True)
class RunRule(Pattern):
    """The length of every unbroken run of such days."""

    of: DaySet
    min: int = 0
    max: int | None = None


@dataclass(frozen=True, kw_only=True)
class SequenceRule(Pattern):
    """Successive days that may not occur."""

    forbid: tuple[DaySet, ...]


@dataclass(frozen=True, kw_only=True)
class TotalRule(Pattern):
    """A sum within each span: the period, each week, or every `window` of successive days or whole weeks."""

    measure: Literal["days", "work", "driving", "weekends"]
    of: DaySet = ANY_WORK
    on: frozenset[int] = EVERY_WEEKDAY  # Monday is 0. It may hold HOLIDAY too
    per: Literal["period", "week", "window", "weeks"] = "period"
    window: int = 0  # its days
    min: int = 0
    max: int | None = None
    over: tuple[tuple[str, int], ...] = ()  # only a duty with more of each counts: driving, work or spread


@dataclass(frozen=True, kw_only=True)
class FairRule(Pattern):
    """Each driver gets about their share of a sum over the horizon."""

    measure: Literal["days", "work", "driving"]
    of: DaySet = ANY_WORK
    on: frozenset[int] = EVERY_WEEKDAY
    tolerance: int = 0

    @property
    def subject(self) -> str:
        """What is shared out, as the key under which a driver's surplus passes to the next period."""
        return f"{self.measure} of {'|'.join(sorted(self.of))} on {''.join(map(str, sorted(self.on)))}"


@dataclass(frozen=True, kw_only=True)
class ShortRestRule(Pattern):
    """How often a rest may be shorter than `below`."""

    below: int
    max: int
    reset: int | None = None  # a rest this long ends a count. Without it, each week has one
    within: int | None = None  # only so long after the duty's start counts as rest


@dataclass(frozen=True, kw_only=True)
class LongRestRule(Pattern):
    """A rest of `length` within every so many `weeks`, or else at most `apart` from the last."""

    length: int
    weeks: int = 0
    apart: int = 0
    regular: int = 0  # for reports: a weekly rest under this is owed, within `make_up_weeks` after its own
    make_up_weeks: int = 0


@dataclass(frozen=True, kw_only=True)
class WeeksRule(Pattern):
    """Each of a driver's weeks is of one kind, and holds only such duties."""

    kinds: tuple[tuple[str, DaySet], ...]
    order: tuple[str, ...] = ()

    @property
    def places(self) -> tuple[str, ...]:
        """The kinds that a week may have, in their order if there is one."""
        return self.order or tuple(name for name, _ in self.kinds)

    @property
    def subject(self) -> str:
        """The key under which a driver's place in the order passes to the next period."""
        return ", ".join(self.order)

    def fits(self, place: int, duty_type: str) -> bool:
        return is_among(duty_type, dict(self.kinds)[self.places[place]])


RestRule = ShortRestRule | LongRestRule


def day_sets(rule: Pattern) -> tuple[DaySet, ...]:
    if isinstance(rule, WeeksRule):
        return tuple(days for _, days in rule.kinds)
    return rule.forbid if isinstance(rule, SequenceRule) else (getattr(rule, "of", ANY_WORK),)


def types_named(rule: Pattern) -> frozenset[str]:
    return frozenset().union(*day_sets(rule)) - {WORK_DAY, DAY_OFF}
