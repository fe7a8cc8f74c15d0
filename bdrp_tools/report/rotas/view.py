"""The facts about a rota that all formats share.

To the parts of a roster's reports, a rota is one week in which each line is a driver.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import LineViolation, RotaVerdict, judge_rota, place_in_words, several_rounds
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Driver, Duty, Instance
from bdrp_tools.model.journal import Accepted
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import WEEK, Rota, RotaShortages, week_duties
from bdrp_tools.model.shortage.proofs import Shortages
from bdrp_tools.model.wording import weekday
from bdrp_tools.report.facts.feel import Feel, feel_of_cycles
from bdrp_tools.report.facts.rests import DriverRests, rests_of
from bdrp_tools.report.facts.view import View


class RotaLine(NamedTuple):
    name: str
    days: list[Duty | None]
    work: int
    overtime: int
    soft_cost: float  # of the breaches that begin in it
    driver: str  # who works it in the horizon's first week, if that is known

    @property
    def skills(self) -> list[str]:
        return sorted(frozenset[str]().union(*(duty.skills for duty in self.days if duty)))

    @property
    def work_days(self) -> int:
        return sum(map(bool, self.days))


def _one_week(depot: Instance, rota: Rota) -> Instance:
    return replace(
        depot,
        horizon=replace(depot.horizon, days=WEEK),
        rules=replace(depot.rules.for_all, use_all=True),
        duties=week_duties(depot),
        drivers=tuple(Driver(f"line {rota.name_of(line)}") for line in range(len(rota.lines))),
        requests=(),
        repair=None,
    )


class RotaView(View):
    """`beside` is another rota, which the report of this one compares it with."""

    is_rota = True
    holder = "line"

    def __init__(self, bundle: Bundle, name: str = "", beside: "RotaView | None" = None) -> None:
        assert bundle.rota is not None
        self.depot, self.rota, self.beside = bundle.instance, bundle.rota, beside
        self.proven = bundle.rota_shortages or RotaShortages()
        held = (
            (line, duty) for line, days in enumerate(self.rota.lines) for duty in days if duty is not None
        )
        super().__init__(
            replace(bundle, instance=_one_week(self.depot, self.rota), roster=Roster.of(held)), name
        )
        self.weekdays = [self.day_name(day) for day in range(WEEK)]

    @cached_property
    def verdict(self) -> RotaVerdict:
        return judge_rota(self.depot, self.rota)

    @cached_property
    def accepted(self) -> list[Accepted]:
        return list(self.depot.accepted)

    @cached_property
    def shortages(self) -> Shortages:
        return Shortages(self.proven.reasons, max(0, (self.proven.least_lines or 0) - len(self.rota.lines)))

    @cached_property
    def feel(self) -> Feel:
        cycles = (
            [duty for line in cycle for duty in self.rota_lines[line].days] for cycle in self.rota.cycles()
        )
        return feel_of_cycles(cycles, self.horizon.weekday(0), self.depot.horizon.days)

    @cached_property
    def rests(self) -> dict[str, DriverRests]:
        """Each line has the week in which it begins, and the marks of its own days."""
        by_line = {}
        for cycle in self.rota.cycles() if self.instance.rules.rests or self.instance.rules.weeks else ():
            span, duties, margin = several_rounds(self.depot, self.rota, cycle)
            weeks, marks = rests_of(span.instance, span.instance.drivers[0], duties)
            for week, line in enumerate(cycle, margin):
                own = {day: marks.get(WEEK * week + day, []) for day in range(WEEK)}
                by_line[self.instance.drivers[line].name] = DriverRests([weeks[week]], own)
        return by_line

    def _drivers(self) -> Sequence[str]:
        """Who starts on each line, by the depot's table, unless that names a line that is not here."""
        named = {self.rota.line_numbered(d.line): d for d in self.depot.drivers if d.line is not None}
        if not named or None in named:
            return self.rota.drivers or [""] * len(self.rota.lines)
        shown = {line: f"{driver.name} {driver.label}".strip() for line, driver in named.items()}
        return [shown.get(line, "") for line in range(len(self.rota.lines))]

    @cached_property
    def rota_lines(self) -> list[RotaLine]:
        soft, duties = [0.0] * len(self.rota.lines), self.instance.duties
        for breach in self.verdict.breaches:
            soft[breach.line] += breach.cost or 0.0
        parts = zip(self.rota.lines, self.verdict.hours, soft, self._drivers(), strict=True)
        return [
            RotaLine(
                self.rota.name_of(line), [None if d is None else duties[d] for d in days], *hours, cost, who
            )
            for line, (days, hours, cost, who) in enumerate(parts)
        ]

    def lines_by_week(self, line: int, weeks: int) -> list[str]:
        """Of the driver who starts on this one."""
        return [self.rota.name_of(self.rota.line_after(line, week)) for week in range(weeks)]

    def weeks_shown(self, most: int) -> int:
        """Those of the horizon, or of the longest cycle if that is longer. 0 if no line changes hands."""
        longest = max(map(len, self.rota.cycles()))
        return 0 if longest == 1 else min(most, max(longest, self.depot.horizon.days // WEEK))

    def day_name(self, day: int) -> str:
        return weekday(self.horizon, day)

    def place_of(self, found: Violation | Accepted) -> str:
        if isinstance(found, LineViolation):
            return place_in_words(self.depot, found, self.rota)
        return f"{found.driver} {self.day_name(found.first_day)}"


def view_of(bundle: Bundle, name: str = "") -> View:
    """Of a file of any kind."""
    return RotaView(bundle, name) if bundle.kind == "rota" and bundle.rota else View(bundle, name)
