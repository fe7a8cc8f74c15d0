"""The facts about one file that all formats share, each worked out once."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.accepted import still_accepted
from bdrp_tools.model.check.verdict import Verdict, is_met, judge
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import PastBreaches, broken_when_worked
from bdrp_tools.model.gap import gap_percent, is_optimal
from bdrp_tools.model.instance import Duty, Repair, Request
from bdrp_tools.model.journal import Accepted
from bdrp_tools.model.patterns import types_named
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.shortage.proofs import Shortages, find_shortages
from bdrp_tools.model.wording import date_span, named_date
from bdrp_tools.report.facts.breaches import (
    DriverBreaches,
    RuleCost,
    breaches_by_driver,
    costs_by_rule,
    soft_rules,
)
from bdrp_tools.report.facts.changes import Change, find_changes, since_published
from bdrp_tools.report.facts.duty_types import Look, looks_of
from bdrp_tools.report.facts.feel import Feel, feel_of
from bdrp_tools.report.facts.lines import LEAVE, NOT_EMPLOYED, DriverLine, line_of
from bdrp_tools.report.facts.rests import DriverRests, rests_of
from bdrp_tools.report.facts.shares import Shares, find_shares


class DayCover(NamedTuple):
    """One day's places and drivers. The lists name a duty once for each place, and a past day has none."""

    day: int
    duties: int  # a duty for three drivers counts three times
    covered: int
    uncovered: list[Duty]
    open: list[Duty]
    extra: list[Duty]
    on_leave: int
    off: int


class BrokenCounts(NamedTuple):
    """How many hard rules are broken, whether or not the view may name them."""

    planned: int
    worked: int
    accepted: int


class Wish(NamedTuple):
    driver: str
    request: Request
    duty: Duty | None
    met: bool


class View:
    """A file under the name that the user gave it. With no roster in it, no duty has a driver."""

    is_private = True  # `public.py` makes the copy that is not
    is_rota = False
    holder = "driver"  # the word for what holds a duty

    def __init__(self, bundle: Bundle, name: str = "") -> None:
        self.bundle, self.name = bundle, name or bundle.instance.name
        self.instance, self.horizon = bundle.instance, bundle.instance.horizon
        self.has_roster = bundle.roster is not None
        self.roster = bundle.roster or Roster(())

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self.instance, self.roster)

    @cached_property
    def worked(self) -> PastBreaches:
        return broken_when_worked(self.instance, self.roster) if self.has_roster else PastBreaches()

    @cached_property
    def broken(self) -> BrokenCounts:
        planned = len(self.verdict.violations) if self.has_roster else 0
        return BrokenCounts(planned, len(self.worked.violations), len(self.accepted))

    @cached_property
    def accepted(self) -> list[Accepted]:
        """The accepted breaches, found afresh, as the roster may be a planner's table."""
        drivers = enumerate(self._duties_of if self.has_roster and self.instance.accepted else ())
        return [each for driver in drivers for each in still_accepted(self.instance, *driver)]

    @cached_property
    def labels(self) -> dict[str, str]:
        return {driver.name: driver.label for driver in self.instance.drivers if driver.label}

    def shown(self, driver: str) -> str:
        """A driver for people to read: a staff number has the name beside it."""
        return f"{driver} {self.labels[driver]}" if driver in self.labels else driver

    def day_name(self, day: int) -> str:
        return named_date(self.horizon, day)

    def place_of(self, found: Violation | Accepted) -> str:
        """Whose breach it is, and on which days."""
        return f"{self.shown(found.driver)}, {date_span(self.horizon, found.first_day, found.last_day)}"

    @cached_property
    def has_types(self) -> bool:
        """Whether the depot itself speaks of types."""
        instance = self.instance
        is_named = any(map(types_named, instance.rules.patterns)) or any(r.type for r in instance.requests)
        return is_named or any(duty.type for duty in instance.duties)

    @cached_property
    def looks(self) -> dict[str, Look]:
        return looks_of(self.instance.duties)

    @property
    def _is_legal_roster(self) -> bool:
        # The bound says nothing of a roster that breaks a rule.
        return self.has_roster and not self.verdict.violations

    @property
    def gap(self) -> float | None:
        if not self._is_legal_roster:
            return None
        return gap_percent(self.verdict.cost, len(self.verdict.uncovered), self.bundle.bound)

    @property
    def optimal(self) -> bool:
        return self._is_legal_roster and is_optimal(
            self.instance, self.verdict.cost, len(self.verdict.uncovered), self.bundle.bound
        )

    @property
    def seconds(self) -> float:
        return sum(stage.seconds for stage in self.bundle.stages)

    @cached_property
    def shortages(self) -> Shortages:
        if self._is_legal_roster and not self.verdict.uncovered:
            return Shortages()
        return find_shortages(self.instance)

    @cached_property
    def holders(self) -> list[list[str]]:
        """The names of each duty's drivers."""
        holders: list[list[str]] = [[] for _ in self.instance.duties]
        for driver, duty in self.roster.assignments:
            holders[duty].append(self.instance.drivers[driver].name)
        return holders

    @cached_property
    def lines(self) -> list[DriverLine]:
        return [
            line_of(self.instance, *each) for each in zip(self.instance.drivers, self._duties_of, strict=True)
        ]

    @cached_property
    def _duties_of(self) -> list[list[int]]:
        return self.roster.by_driver(len(self.instance.drivers))

    @property
    def spare(self) -> list[str]:
        idle = (line for line in self.lines if not line.is_used and not line.driver.has_left)
        return [line.driver.name for line in idle if set(line.absences) != {NOT_EMPLOYED}]

    @cached_property
    def has_contract_dates(self) -> bool:
        return any(NOT_EMPLOYED in line.absences for line in self.lines)

    def _by_day(self, places: tuple[int, ...]) -> list[list[Duty]]:
        days: list[list[Duty]] = [[] for _ in range(self.horizon.days)]
        for index in places if self.has_roster else ():
            days[self.instance.duties[index].day].append(self.instance.duties[index])
        return days

    @cached_property
    def cover(self) -> list[DayCover]:
        places, covered = Counter[int](), Counter[int]()
        for duty, holders in zip(self.instance.duties, self.holders, strict=True):
            places[duty.day] += duty.count
            covered[duty.day] += min(duty.count, len(holders))
        verdict, cover = self.verdict, []
        lists = zip(*map(self._by_day, (verdict.uncovered, verdict.open, verdict.extra)), strict=True)
        for day, (uncovered, left_open, extra) in enumerate(lists):
            idle = [it.absences[day] for it in self.lines if not it.days[day] and not it.driver.has_left]
            on_leave, off = idle.count(LEAVE), idle.count("")
            cover.append(DayCover(day, places[day], covered[day], uncovered, left_open, extra, on_leave, off))
        return cover

    @cached_property
    def wishes(self) -> list[Wish]:
        instance, wishes = self.instance, []
        asked = (request for request in instance.requests if not request.is_lock)
        for request in sorted(asked, key=lambda request: (request.driver, request.day)):
            duty = None if request.duty is None else instance.duties[request.duty]
            met = is_met(instance, request, self._duties_of[request.driver])
            wishes.append(Wish(instance.drivers[request.driver].name, request, duty, met))
        return wishes if self.has_roster else []

    @cached_property
    def feel(self) -> Feel:
        return feel_of((line.plain_days for line in self.lines), self.horizon.weekday(0))

    @cached_property
    def rule_costs(self) -> list[RuleCost]:
        return costs_by_rule(self.verdict.breaches, soft_rules(self.instance)) if self.has_roster else []

    @cached_property
    def breaches(self) -> list[DriverBreaches]:
        return breaches_by_driver(self.verdict.breaches) if self.has_roster else []

    @cached_property
    def shares(self) -> list[Shares]:
        return find_shares(self.instance, self.lines) if self.has_roster else []

    @cached_property
    def rests(self) -> dict[str, DriverRests]:
        """By driver, of those with a duty."""
        rules, lines = self.instance.rules, self.lines if self.has_roster else ()
        bound = (line for line in lines if line.duties and (rules.rests or rules.weeks))
        return {line.driver.name: rests_of(self.instance, line.driver, line.duties) for line in bound}

    @cached_property
    def told(self) -> Repair | None:
        """The roster that the drivers know: the published one, or else the one before a repair."""
        return since_published(self.instance) or self.instance.repair

    @cached_property
    def changes(self) -> list[Change]:
        return find_changes(self.instance, self.roster, self.told) if self.has_roster else []
