"""The labour rules, by name. Durations are minutes, and None switches a rule off."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from bdrp_tools.model.patterns import (
    FairRule,
    LongRestRule,
    Pattern,
    RestRule,
    RunRule,
    SequenceRule,
    ShortRestRule,
    TotalRule,
    WeeksRule,
)

Unit = Literal["minutes", "days"]
_PATTERNS = ("runs", "sequences", "totals", "fair", "short_rests", "long_rests", "weeks")


def _rule(unit: Unit) -> Any:
    return field(default=None, metadata={"unit": unit})


@dataclass(frozen=True)
class Window:
    """A cap on the minutes of work or driving in every run of `days` days."""

    days: int
    max: int
    of: Literal["work", "driving"] = "work"


@dataclass(frozen=True)
class Rules:
    """Every rule is off unless it is given. The readers supply the defaults of `instance.toml`."""

    min_rest: int | None = _rule("minutes")
    max_consecutive_work_days: int | None = _rule("days")  # the paper's g
    min_days_off_per_week: int | None = _rule("days")  # d_w
    min_sundays_off: int | None = _rule("days")  # d_s
    max_week_work: int | None = _rule("minutes")  # b1
    max_period_work: int | None = _rule("minutes")  # b2
    max_work_days: int | None = _rule("days")  # q
    contract_day: int | None = _rule("minutes")
    min_rest_over_day_off: int | None = _rule("minutes")
    min_consecutive_days_off: int | None = _rule("days")
    min_work_days: int | None = _rule("days")
    leave_credit: int | None = _rule("minutes")
    max_period_overtime: int | None = _rule("minutes")
    windows: tuple[Window, ...] = ()
    leave_from_midnight: bool = False  # no duty of another day may reach into a day of leave
    use_all: bool = False  # a driver without duties is paid, and bound by every rule
    contract_week: int | None = _rule("minutes")
    start_tolerance: int | None = _rule("minutes")
    runs: tuple[RunRule, ...] = ()
    sequences: tuple[SequenceRule, ...] = ()
    totals: tuple[TotalRule, ...] = ()
    fair: tuple[FairRule, ...] = ()
    short_rests: tuple[ShortRestRule, ...] = ()
    long_rests: tuple[LongRestRule, ...] = ()
    weeks: tuple[WeeksRule, ...] = ()

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return tuple(rule for kind in _PATTERNS for rule in getattr(self, kind))

    @property
    def of_successive_days(self) -> tuple[Pattern, ...]:
        """Those that read only each day's type."""
        return *self.runs, *self.sequences, *self.weeks

    @property
    def rests(self) -> tuple[RestRule, ...]:
        return *self.short_rests, *self.long_rests

    def with_patterns(self, change: Callable[[Pattern], Pattern | None]) -> "Rules":
        """Each is changed, or left out for None."""
        kept: dict[str, Any] = {
            kind: tuple(filter(None, map(change, getattr(self, kind)))) for kind in _PATTERNS
        }
        return replace(self, **kept)

    @property
    def for_all(self) -> "Rules":
        """Without the patterns that name their drivers."""
        return self.with_patterns(lambda rule: rule if rule.drivers is None else None)

    def overtime(self, work: int) -> int:
        return 0 if self.contract_day is None else max(0, work - self.contract_day)


# Readers, files and reports work from this table, so a new field above needs no change in them.
RULE_UNITS: dict[str, Unit] = {rule.name: rule.metadata["unit"] for rule in fields(Rules) if rule.metadata}
RULE_SWITCHES = tuple(rule.name for rule in fields(Rules) if rule.type is bool)  # a driver's own is 0 or 1


def format_minutes(minutes: int) -> str:
    """`H:MM`, as durations are written in the input."""
    return f"{'-' if minutes < 0 else ''}{abs(minutes) // 60}:{abs(minutes) % 60:02d}"
