"""A depot's problem. Days count from the horizon's start, and times are minutes from a day's midnight."""

import datetime as dt
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from bdrp_tools.model.journal import PLAIN_LEAVE, Accepted, EnteredDay, LogEntry, Published
from bdrp_tools.model.notation import Notation
from bdrp_tools.model.patterns import EVERY_WEEKDAY, HOLIDAY, FairRule, Pattern, TotalRule, usual_type
from bdrp_tools.model.rules import Rules

DAY = 24 * 60
MONDAY, SATURDAY, SUNDAY = 0, 5, 6


@dataclass(frozen=True)
class Horizon:
    start: dt.date
    days: int
    timezone: str | None = None
    holidays: tuple[dt.date, ...] = ()  # already applied to the duties; kept for rules and reports
    week_start: int | None = None  # Monday is 0; None means the weekday of `start`

    def date(self, day: int) -> dt.date:
        return self.start + dt.timedelta(days=day)

    def day(self, date: dt.date) -> int:
        return (date - self.start).days

    def weekday(self, day: int) -> int:
        """Monday is 0."""
        return (self.start.weekday() + day) % 7

    def is_on(self, on: frozenset[int], day: int) -> bool:
        """Whether a rule's `on` allows the day."""
        return self.weekday(day) in on or (HOLIDAY in on and self.date(day) in self.holidays)

    @property
    def first_weekday(self) -> int:
        """The one on which a week begins."""
        return self.start.weekday() if self.week_start is None else self.week_start

    def weeks(self) -> list[range]:
        """Whole weeks that touch the horizon: the first may begin before it, the last end after it."""
        days_before = (self.start.weekday() - self.first_weekday) % 7
        return [range(first, first + 7) for first in range(-days_before, self.days, 7)]

    def sundays(self) -> list[int]:
        return [day for day in range(self.days) if self.weekday(day) == SUNDAY]

    def elapsed(self, day: int, clock: int, *, is_end: bool) -> int:
        """Real minutes from the horizon's first midnight to a clock time on a service day.

        A time that a clock change repeats or skips is read in the way that shortens the rest.
        """
        wall = day * DAY + clock
        if self.timezone is None:
            return wall
        return _readings(self.start, self.timezone, wall)[is_end]


@lru_cache(maxsize=2**16)
def _readings(start: dt.date, timezone: str, wall: int) -> list[int]:
    """The least and the most real minutes that a time on the wall clock may mean."""
    midnight = dt.datetime.combine(start, dt.time(), ZoneInfo(timezone))
    moment = midnight + dt.timedelta(minutes=wall)
    return sorted(
        round((moment.replace(fold=fold).timestamp() - midnight.timestamp()) / 60) for fold in (0, 1)
    )


@dataclass(frozen=True)
class Opening:
    """When the depot runs duties."""

    weekdays: frozenset[int]
    shut: frozenset[int] = frozenset()  # the days on which no duty at all runs


def skills_in(joined: str) -> frozenset[str]:
    return frozenset(joined.split("|")) - {""}


@dataclass(frozen=True)
class Duty:
    """A duty on one date."""

    name: str
    day: int
    start: int
    end: int
    work: int
    driving: int
    skill: str = ""  # several are sorted, and joined by "|"
    service_id: str = ""  # this and the next are set for duties from a TODS feed
    run_id: str = ""
    type: str = ""  # the depot's own; see `type_name`
    count: int = 1  # how many drivers it takes
    uncovered_cost: float | None = None  # of each place left open; None puts cover before all cost
    extra_cost: float | None = None  # of each driver beyond `count`; None allows none
    # These three are only for the driver to read.
    place: str = field(default="", compare=False)  # where they sign on
    breaks: str = field(default="", compare=False)
    notes: str = field(default="", compare=False)

    @property
    def takes_one(self) -> bool:
        return self.count == 1 and self.extra_cost is None

    @property
    def type_name(self) -> str:
        return self.type or usual_type(self.start, self.end - self.start - self.work)

    @property
    def skills(self) -> frozenset[str]:
        """The driver must hold them all."""
        return skills_in(self.skill)


@dataclass(frozen=True)
class PastDuty:
    """What the rules need to know of a duty before the horizon, so `day` is negative."""

    day: int
    end: int
    work: int
    driving: int
    start: int | None = None  # this and the next two are kept only within a driver's `history_days`
    name: str = ""
    type_name: str = ""


@dataclass(frozen=True)
class Driver:
    name: str
    overtime_rate: float = 1.0
    skills: frozenset[str] = frozenset()
    days_worked_before: int = 0
    last_end: int | None = None  # of the duty on day -1
    leave: frozenset[int] = frozenset()
    cost: float | None = None  # None means the instance's `driver_cost`
    own_rules: tuple[tuple[str, int | None], ...] = ()  # by rule name, sorted
    history: tuple[PastDuty, ...] = ()  # from the previous roster, by day
    has_left: bool = False  # in a repair: kept for the days worked, and given no more
    label: str = ""  # a name for reports, where `name` is a staff number
    absences: tuple[tuple[int, int], ...] = ()  # leave for some hours, on the first day's clock
    group: str = ""
    fte: float = 1.0  # the size of their fair share
    line: int | None = None  # of a rota, in the horizon's first week
    history_days: int = 0  # so many days before the horizon are known to patterns: `history`, or else off
    surplus: tuple[tuple[str, float], ...] = ()  # above their last fair share, by the rule's subject, sorted
    free_weekdays: frozenset[int] = frozenset()  # never worked, and no leave. Monday is 0
    employed_from: int | None = None  # this and the next are days, and both are included
    employed_until: int | None = None
    skills_until: tuple[tuple[str, int], ...] = ()  # those of `skills` that expire, with the last day, sorted
    locked: frozenset[int] = frozenset()  # by the planner; see `locks.py`
    leave_kinds: tuple[tuple[int, str], ...] = ()  # by day, where the depot's table states one
    entered: tuple[EnteredDay, ...] = ()  # by day. Those that the rules can see are in `leave` too
    left_on: int | None = None  # the first day of the repair that first found them gone

    def kind_of_leave(self, day: int) -> str:
        kinds = dict(self.leave_kinds) | {each.day: each.kind for each in self.entered}
        return kinds.get(day, PLAIN_LEAVE)

    places: tuple[tuple[str, int], ...] = ()  # of the first week, in each order of weeks by its subject

    def is_employed(self, day: int) -> bool:
        first, last = self.employed_from, self.employed_until
        return (first is None or first <= day) and (last is None or day <= last)

    def is_away(self, day: int) -> bool:
        return day in self.leave or not self.is_employed(day)

    def skills_on(self, day: int) -> frozenset[str]:
        return self.skills.difference(skill for skill, last in self.skills_until if last < day)

    def is_under(self, rule: Pattern) -> bool:
        return rule.drivers is None or self.name in rule.drivers or self.group in rule.drivers


@dataclass(frozen=True)
class Request:
    """A wish, or with no weight a pin. `driver` and `duty` are positions in the instance."""

    driver: int
    day: int
    duty: int | None  # None asks for a duty of `type`, or without one for the day off
    weight: float | None
    type: str = ""
    negated: bool = False  # asks for anything else
    is_lock: bool = False  # a pin that `locks.py` has made, and not the depot


@dataclass(frozen=True)
class OldDuty:
    """A duty as the old roster gave it to `driver`, a position. A planner's grid states no times."""

    driver: int
    day: int
    name: str
    times: tuple[int, int] | None = None  # start and end


@dataclass(frozen=True)
class Repair:
    """The old roster as (driver, duty) positions. It is history before `first_day`."""

    first_day: int
    held: tuple[tuple[int, int], ...]
    cancelled: tuple[OldDuty, ...] = ()  # this and the next bear on no rule or cost; they are for reports
    retimed: tuple[OldDuty, ...] = ()
    of: Literal["roster", "rota", "rolled-out roster"] = "roster"
    rest_days: tuple[tuple[int, int], ...] = ()  # (driver, day): planned days off that a rota gives
    rest_day_cost: float = 0.0  # of work on one of them, which counts as a change
    clock: int | None = None  # the duties of `first_day` that start by this time are history too

    @cached_property
    def held_by(self) -> dict[int, list[int]]:
        """The duties of each driver who has any."""
        return _by_driver(self.held)

    @cached_property
    def rest_days_of(self) -> dict[int, list[int]]:
        return _by_driver(self.rest_days)


def _by_driver(pairs: tuple[tuple[int, int], ...]) -> dict[int, list[int]]:
    grouped: dict[int, list[int]] = {}
    for driver, value in pairs:
        grouped.setdefault(driver, []).append(value)
    return grouped


@dataclass(frozen=True)
class Instance:
    name: str
    horizon: Horizon
    rules: Rules
    driver_cost: float
    duties: tuple[Duty, ...]  # sorted by day, then name
    drivers: tuple[Driver, ...]
    requests: tuple[Request, ...] = ()
    change_cost: float | None = None  # None means `driver_cost`
    repair: Repair | None = None
    note: str = ""  # shown beside the name, such as "synthetic"
    notation: Notation | None = None
    start_change_cost: float = 0.0  # of each minute by which the starts of successive days differ
    duty_change_cost: float = 0.0  # of their duties' names differing
    stated_opening: Opening | None = None  # where the duties do not show it
    roster_faults: tuple[str, ...] = ()  # why these drivers can have no roster. A rota can still be made
    accepted: tuple[Accepted, ...] = ()
    log: tuple[LogEntry, ...] = ()
    published: Published | None = None

    @property
    def first_day(self) -> int:
        """The first day that is still to be planned."""
        return self.repair.first_day if self.repair else 0

    def is_planned(self, duty: Duty) -> bool:
        """Whether it is still to be planned, and not a repair's history."""
        if self.repair is None or duty.day != self.repair.first_day:
            return duty.day >= self.first_day
        return self.repair.clock is None or duty.start > self.repair.clock

    @cached_property
    def _at_work(self) -> frozenset[str]:
        """The drivers whose duty of a repair's first day has begun."""
        held = (
            ((self.drivers[driver], self.duties[duty]) for driver, duty in self.repair.held)
            if self.repair
            else ()
        )
        return frozenset(who.name for who, d in held if d.day == self.first_day and not self.is_planned(d))

    def first_day_of(self, driver: Driver) -> int:
        """The first day that is still to be planned for this driver."""
        return self.first_day + (driver.name in self._at_work)

    def binds(self, request: Request) -> bool:
        """Whether a roster can still grant it or refuse it."""
        is_past = request.duty is not None and not self.is_planned(self.duties[request.duty])
        return not is_past and request.day >= self.first_day_of(self.drivers[request.driver])

    def accepted_of(self, driver: str) -> list[Accepted]:
        return [each for each in self.accepted if each.driver == driver]

    @cached_property
    def requests_of(self) -> list[list[Request]]:
        """[driver]"""
        requests: list[list[Request]] = [[] for _ in self.drivers]
        for request in self.requests:
            requests[request.driver].append(request)
        return requests

    def is_available(self, driver: Driver, day: int) -> bool:
        """Whether the day is neither leave, nor a free day, nor outside the driver's contract."""
        return not driver.is_away(day) and self.horizon.weekday(day) not in driver.free_weekdays

    @cached_property
    def opening(self) -> Opening:
        """A weekday that a short horizon lacks counts as open."""
        if self.stated_opening:
            return self.stated_opening
        days, open_days = range(self.horizon.days), {duty.day for duty in self.duties}
        unseen = EVERY_WEEKDAY.difference(map(self.horizon.weekday, days))
        return Opening(unseen.union(map(self.horizon.weekday, open_days)), frozenset(days) - open_days)

    @property
    def counts_holidays(self) -> bool:
        sums: tuple[TotalRule | FairRule, ...] = (*self.rules.totals, *self.rules.fair)
        return any(HOLIDAY in rule.on for rule in sums)

    @cached_property
    def counts_leave(self) -> bool:
        """Whether a rule tells leave from another day off."""
        credits = any(self.rules_of(driver).leave_credit is not None for driver in self.drivers)
        return bool(credits or self.rules.fair or any(rule.min for rule in self.rules.totals))

    @property
    def cost_of_change(self) -> float:
        return self.driver_cost if self.change_cost is None else self.change_cost

    def cost_of(self, driver: Driver) -> float:
        return self.driver_cost if driver.cost is None else driver.cost

    def rules_of(self, driver: Driver) -> Rules:
        if not driver.own_rules:
            return self.rules
        return replace(self.rules, **dict(driver.own_rules))  # type: ignore[arg-type]

    def is_always_used(self, driver: Driver) -> bool:
        """Whether the driver is paid, and bound by every rule, even without a duty."""
        is_employed = any(map(driver.is_employed, range(self.horizon.days)))
        return bool(self.rules_of(driver).use_all) and is_employed and not driver.has_left

    @cached_property
    def has_priced_places(self) -> bool:
        return any((duty.uncovered_cost, duty.extra_cost) != (None, None) for duty in self.duties)

    @cached_property
    def share_rates(self) -> dict[FairRule, Fraction | None]:
        """Filled by `shares.py`, as each rate takes a pass over all drivers."""
        return {}

    @cached_property
    def sums_to_share(self) -> dict[FairRule, int]:
        """The same for the pass over all duties, which an absence leaves as it is."""
        return {}

    @cached_property
    def presences(self) -> dict[object, object]:
        """Filled by `presence.py`."""
        return {}

    @cached_property
    def duty_index(self) -> dict[tuple[int, str], int]:
        """Each duty's position, by its day and name."""
        return {(duty.day, duty.name): index for index, duty in enumerate(self.duties)}

    @cached_property
    def driver_index(self) -> dict[str, int]:
        return {driver.name: index for index, driver in enumerate(self.drivers)}


def smallest_instance() -> Instance:
    """One driver and one duty: enough to make a solver compile its kernels."""
    duty = Duty("duty", day=0, start=0, end=1, work=1, driving=1)
    return Instance("smallest", Horizon(dt.date(2001, 1, 1), 1), Rules(), 1.0, (duty,), (Driver("driver"),))
