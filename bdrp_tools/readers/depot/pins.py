"""Pins that no roster can honour are refused. What further duties could cure is left to the solvers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bdrp_tools.model.check.checker import broken_rules, credited_leave_days
from bdrp_tools.model.check.verdict import is_met
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Duty, Instance, Request
from bdrp_tools.model.shortage.patterns import lasting_breaches
from bdrp_tools.model.wording import request_in_words
from bdrp_tools.readers.depot.requests import Asked
from bdrp_tools.readers.faults import Findings, some

# Only working every day between the two duties cures these, as any day off left would be a shorter gap.
_GAP_RULES = ("min_consecutive_days_off", "min_rest_over_day_off")
_CURABLE = (*_GAP_RULES, "min_work_days")
_MOST_TRIALS = 2000


def _given_duty(pin: Request) -> int | None:
    """The duty that a pin gives its driver, if it leaves no choice."""
    return None if pin.negated else pin.duty


def _is_for_day_off(pin: Request) -> bool:
    return pin.duty is None and not pin.type and not pin.negated


class _Pinned:
    """One driver's pins, and their duties of a repair's `past`. `free` has each day's unpinned duties."""

    def __init__(
        self, instance: Instance, pins: list[Asked], past: list[Duty], free: dict[int, list[int]]
    ) -> None:
        self.instance, self.free = instance, free
        self.driver = instance.drivers[pins[0].request.driver]
        wanted = {_given_duty(pin.request) for pin in pins}
        self.duties = past + [instance.duties[duty] for duty in wanted if duty is not None]
        self.pins = defaultdict[int, list[Request]](list)
        for pin, _ in pins:
            self.pins[pin.day].append(pin)
        self.trials = 0

    def grants(self, day: int, duties: list[int]) -> bool:
        return all(is_met(self.instance, pin, duties) for pin in self.pins.get(day, ()))

    def choices(self, day: int) -> set[Duty]:
        """The different duties that the driver could add on a day."""
        free = self.free.get(day, []) if self.instance.is_available(self.driver, day) else []
        duties = (self.instance.duties[duty] for duty in free if self.grants(day, [duty]))
        skilled = (duty for duty in duties if duty.skills <= self.driver.skills_on(day))
        return {replace(duty, name="", skill="", service_id="", run_id="") for duty in skilled}

    def unworkable(self) -> Iterator[Violation]:
        """The days that a pin fills with work, such as of a type, but on which no duty fits."""
        fixed = {duty.day for duty in self.duties}
        days = [day for day in sorted(self.pins) if day not in fixed and not self.grants(day, [])]
        what = "no such duty is free that the driver's leave, skills and rules allow"
        alone = [day for day in days if not self.can_add(self.duties, [day])]
        yield from (Violation("", self.driver.name, day, day, what) for day in alone)
        if not alone and not self.can_add(self.duties, days):
            yield Violation(
                "", self.driver.name, days[0], days[-1], "the rules allow no such duties together"
            )

    def can_add(self, duties: list[Duty], days: Sequence[int]) -> bool:
        """Whether a duty fits on each of these days. In doubt, it does."""
        if not days:
            return True
        for duty in sorted(
            self.choices(days[0]), key=lambda duty: (duty.work, duty.start, duty.end, duty.driving)
        ):
            self.trials += 1
            if self.trials > _MOST_TRIALS:
                return True
            broken = broken_rules(self.instance, self.driver, [*duties, duty])
            if all(each.rule in _CURABLE for each in broken) and self.can_add([*duties, duty], days[1:]):
                return True
        return False

    def most_work_days(self) -> int:
        """By counting: the days that could be worked, under the caps on days."""
        horizon, rules = self.instance.horizon, self.instance.rules_of(self.driver)
        worked = {duty.day for duty in self.duties}
        possible = {
            day for day in range(horizon.days) if day not in worked and self.can_add(self.duties, [day])
        }
        each_week = 7 - (rules.min_days_off_per_week or 0)
        most = len(worked) + credited_leave_days(self.instance, self.driver, worked)
        for week in horizon.weeks():
            most += min(len(possible.intersection(week)), max(0, each_week - len(worked.intersection(week))))
        return most if rules.max_work_days is None else min(most, rules.max_work_days)

    def incurable(self) -> Iterator[Violation]:
        broken = broken_rules(self.instance, self.driver, self.duties)
        certain = [each for each in broken if each.rule not in _CURABLE]
        certain += lasting_breaches(self.instance, self.driver, self.duties)
        if certain := certain or list(self.unworkable()):
            yield from certain
            return
        gaps = [each for each in broken if each.rule in _GAP_RULES]
        between = sorted({day for gap in gaps for day in range(gap.first_day + 1, gap.last_day)})
        if not self.can_add(self.duties, between):
            yield from (
                replace(gap, what=f"{gap.what}, and the days between cannot be worked") for gap in gaps
            )
        for each in broken:
            if each.rule == "min_work_days" and (most := self.most_work_days()) < (each.limit or 0):
                yield replace(
                    each, what=f"at most {most} work days are possible, at least {each.limit} needed"
                )


def _refuse(instance: Instance, pins: Sequence[Asked], why: str, findings: Findings) -> None:
    ordered = sorted(pins, key=lambda pin: (pin.request.day, pin.row.line.number))
    rows = some(map(str, sorted({pin.row.line.number for pin in pins})), 12)
    named = some(
        (
            f"{instance.drivers[request.driver].name} "
            f"{'off' if _is_for_day_off(request) else 'to ' + request_in_words(instance, request)} "
            f"on {instance.horizon.date(request.day)}"
            for request, _ in ordered
        ),
        12,
    )
    findings.fault(
        f"{pins[0].row.table.place}, {'rows' if ',' in rows else 'row'} {rows}",
        f"pinning {named} {why}. Remove a pin, or give it a weight.",
    )


def _overbooked(instance: Instance, pins: list[Asked]) -> Iterator[tuple[list[Asked], str]]:
    by_duty = defaultdict(list)
    for pin in pins:
        if (index := _given_duty(pin.request)) is not None:
            by_duty[index].append(pin)
    for index, group in by_duty.items():
        duty, drivers = instance.duties[index], len({pin.request.driver for pin in group})
        if drivers > duty.count and duty.extra_cost is None:
            many = f"gives a duty more drivers than its count, {duty.count}"
            yield group, "gives one duty to several drivers" if duty.count == 1 else many


def _contradictory(instance: Instance, pins: list[Asked]) -> Iterator[tuple[list[Asked], str]]:
    """Two duties on one day are left to the checker, which has a name for that."""
    by_day = defaultdict(list)
    for pin in pins:
        by_day[pin.request.driver, pin.request.day].append(pin)
    for group in by_day.values():
        requests = [pin.request for pin in group]
        given = [duty for duty in map(_given_duty, requests) if duty is not None]
        is_off = any(map(_is_for_day_off, requests))
        if is_off and (given or not all(is_met(instance, pin, []) for pin in requests)):
            yield group, "asks for a duty and for the day off"
        elif given and not all(is_met(instance, pin, given) for pin in requests):
            yield group, "asks for a duty and rules it out"


def refuse_broken_pins(instance: Instance, asked: Sequence[Asked], findings: Findings) -> None:
    pins = [each for each in asked if each.request.weight is None and instance.binds(each.request)]
    if not pins:
        return
    clashes = [*_overbooked(instance, pins), *_contradictory(instance, pins)]
    for group, why in clashes:
        _refuse(instance, group, why, findings)
    pinned = Counter(map(_given_duty, {pin.request for pin in pins}))
    free, past, by_driver = defaultdict(list), defaultdict(list), defaultdict(list)
    for index, duty in enumerate(instance.duties):
        if instance.is_planned(duty) and (pinned[index] < duty.count or duty.extra_cost is not None):
            free[duty.day].append(index)
    for driver, index in instance.repair.held if instance.repair else ():
        if not instance.is_planned(instance.duties[index]):
            past[driver].append(instance.duties[index])
    for pin in pins:
        by_driver[pin.request.driver].append(pin)
    for driver, own in by_driver.items():
        for broken in _Pinned(instance, own, past[driver], free).incurable():
            inside = [pin for pin in own if broken.first_day <= pin.request.day <= broken.last_day]
            to_blame = [pin for pin in inside if not _is_for_day_off(pin.request) or broken.rule in _CURABLE]
            if broken.rule:
                _refuse(instance, to_blame or own, f"breaks the rule {broken.rule} ({broken.what})", findings)
            elif not clashes:
                _refuse(instance, to_blame or own, f"fails, as {broken.what}", findings)
