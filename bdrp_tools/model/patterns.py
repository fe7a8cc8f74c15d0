"""The four general kinds of rule: runs, sequences, totals and fair shares. Each is hard or soft."""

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
    """What the four kinds share."""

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
    """A sum within each span: the period, each week, or every `window` of successive days."""

    measure: Literal["days", "work", "driving", "weekends"]
    of: DaySet = ANY_WORK
    on: frozenset[int] = EVERY_WEEKDAY  # Monday is 0. It may hold HOLIDAY too
    per: Literal["period", "week", "window"] = "period"
    window: int = 0  # its days
    min: int = 0
    max: int | None = None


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


def types_named(rule: Pattern) -> frozenset[str]:
    sets = rule.forbid if isinstance(rule, SequenceRule) else (getattr(rule, "of", ANY_WORK),)
    return frozenset().union(*sets) - {WORK_DAY, DAY_OFF}
