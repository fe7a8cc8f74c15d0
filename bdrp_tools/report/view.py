"""The facts about one file that all formats share, each worked out once."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.checker import credited_leave_days
from bdrp_tools.model.check.verdict import Verdict, judge
from bdrp_tools.model.gap import gap_percent, is_optimal
from bdrp_tools.model.instance import Driver, Duty
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import Rules
from bdrp_tools.model.shortage.proofs import Shortages, find_shortages
from bdrp_tools.report.changes import Change, find_changes


class Line(NamedTuple):
    """One driver's line of the roster. Totals are minutes or days, without the credit for leave."""

    driver: Driver
    rules: Rules
    days: list[list[Duty]]  # more than one a day only in a planner's own table
    work_days: int
    work: int
    overtime: int
    busiest_week: int
    credited_leave: int  # days
    cost: float  # the driver's own, and overtime


class Cover(NamedTuple):
    """One day's duties and drivers. Nothing is `uncovered` on a repair's past days."""

    day: int
    duties: int
    covered: int
    uncovered: list[Duty]
    on_leave: int
    off: int


class Wish(NamedTuple):
    driver: str
    day: int
    duty: Duty | None  # None is the day off
    weight: float | None  # None is a pin
    met: bool


class View:
    """A file under the name that the user gave it. With no roster in it, no duty has a driver."""

    def __init__(self, bundle: Bundle, name: str = "") -> None:
        self.bundle, self.name = bundle, name or bundle.instance.name
        self.instance, self.horizon = bundle.instance, bundle.instance.horizon
        self.has_roster = bundle.roster is not None
        self.roster = bundle.roster or Roster(())

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self.instance, self.roster)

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
    def lines(self) -> list[Line]:
        drivers = self.instance.drivers
        return list(map(self._line, drivers, self.roster.by_driver(len(drivers))))

    def _line(self, driver: Driver, indices: list[int]) -> Line:
        rules, duties = self.instance.rules_of(driver), [self.instance.duties[index] for index in indices]
        days: list[list[Duty]] = [[] for _ in range(self.horizon.days)]
        for duty in duties:
            days[duty.day].append(duty)
        work = {day: sum(duty.work for duty in today) for day, today in enumerate(days) if today}
        by_day = {past.day: past.work for past in driver.history} | work
        overtime = sum(rules.overtime(duty.work) for duty in duties)
        return Line(
            driver=driver,
            rules=rules,
            days=days,
            work_days=len(work),
            work=sum(work.values()),
            overtime=overtime,
            busiest_week=max(sum(by_day.get(day, 0) for day in week) for week in self.horizon.weeks()),
            credited_leave=credited_leave_days(self.instance, driver, work),
            cost=self.instance.cost_of(driver) + driver.overtime_rate * overtime if duties else 0.0,
        )

    @property
    def spare(self) -> list[str]:
        return [line.driver.name for line in self.lines if not line.work_days and not line.driver.has_left]

    @cached_property
    def cover(self) -> list[Cover]:
        holders_on: dict[int, list[tuple[Duty, list[str]]]] = defaultdict(list)
        for duty, holders in zip(self.instance.duties, self.holders, strict=True):
            holders_on[duty.day].append((duty, holders))
        cover = []
        for day in range(self.horizon.days):
            duties = len(holders_on[day])
            unstaffed = [duty for duty, holders in holders_on[day] if not holders]
            uncovered = unstaffed if self.has_roster and day >= self.instance.first_day else []
            idle = [line.driver for line in self.lines if not line.days[day] and not line.driver.has_left]
            on_leave = sum(day in driver.leave for driver in idle)
            cover.append(
                Cover(day, duties, duties - len(unstaffed), uncovered, on_leave, len(idle) - on_leave)
            )
        return cover

    @cached_property
    def wishes(self) -> list[Wish]:
        wishes = []
        for request in sorted(self.instance.requests, key=lambda request: (request.driver, request.day)):
            line = self.lines[request.driver]
            duty = None if request.duty is None else self.instance.duties[request.duty]
            met = duty in line.days[request.day] if duty else not line.days[request.day]
            wishes.append(Wish(line.driver.name, request.day, duty, request.weight, met))
        return wishes if self.has_roster else []

    @cached_property
    def changes(self) -> list[Change]:
        return find_changes(self.instance, self.roster) if self.has_roster else []
