"""The labour rules, by name. Durations are minutes, and None switches a rule off."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

from bdrp_tools.model.patterns import FairRule, Pattern, RunRule, SequenceRule, TotalRule

Unit = Literal["minutes", "days"]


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

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return *self.runs, *self.sequences, *self.totals, *self.fair

    def overtime(self, work: int) -> int:
        return 0 if self.contract_day is None else max(0, work - self.contract_day)


# Readers, files and reports work from this table, so a new field above needs no change in them.
RULE_UNITS: dict[str, Unit] = {rule.name: rule.metadata["unit"] for rule in fields(Rules) if rule.metadata}
RULE_SWITCHES = tuple(rule.name for rule in fields(Rules) if rule.type is bool)  # a driver's own is 0 or 1


def format_minutes(minutes: int) -> str:
    """`H:MM`, as durations are written in the input."""
    return f"{'-' if minutes < 0 else ''}{abs(minutes) // 60}:{abs(minutes) % 60:02d}"
