"""The plain checker of one driver's patterns, and of their changes from day to day.

History counts towards each, but only a planned day can break a rule or add to its price.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from bdrp_tools.model.check.rests import RestChecker
from bdrp_tools.model.check.violation import Violation, against_limit
from bdrp_tools.model.check.weeks import misfit_duties
from bdrp_tools.model.instance import SATURDAY, Driver, Duty, Instance, PastDuty
from bdrp_tools.model.patterns import DaySet, FairRule, Pattern, RunRule, SequenceRule, TotalRule, is_among
from bdrp_tools.model.presence import least_total
from bdrp_tools.model.rules import Unit, format_minutes
from bdrp_tools.model.shares import counted, fair_band, fair_rules, fair_share
from bdrp_tools.model.wording import day_set_in_words, measure_in_words, rule_name, singular


class PatternChecker:
    """Judges what one driver does on each day that is known, in the horizon or before it."""

    def __init__(self, instance: Instance, driver: Driver, duties: Iterable[Duty]) -> None:
        self.instance, self.driver, self.rules = instance, driver, instance.rules_of(driver)
        self.first_day = instance.first_day_of(driver)
        self.known = range(-driver.history_days, instance.horizon.days)
        self.on: dict[int, list[Duty | PastDuty]] = defaultdict(list)  # a planner's table may hold two
        self.of_type: dict[str, list[Duty | PastDuty]] = defaultdict(list)
        self.duties = sorted(duties, key=lambda duty: duty.start)
        self.worked: list[Duty | PastDuty] = [*driver.history, *self.duties]
        for duty in self.worked:
            if duty.day in self.known:
                self.on[duty.day].append(duty)
                self.of_type[duty.type_name].append(duty)
        self.types = {day: self.on[day][0].type_name if self.on[day] else None for day in self.known}

    def _days_among(self, days: DaySet) -> set[int]:
        fitting = {name for name in (None, *self.of_type) if is_among(name, days)}
        return {day for day, name in self.types.items() if name in fitting}

    def measure(self, rule: TotalRule | FairRule, days: range) -> int:
        added: Counter[int] = Counter()
        for duty in (duty for day in days for duty in self.on.get(day, ())):
            if is_among(duty.type_name, rule.of):
                added[duty.day] += counted(self.instance, rule, duty)
        if rule.measure == "weekends":
            weekday = self.instance.horizon.weekday
            return len({day - weekday(day) for day in added if added[day] and weekday(day) >= SATURDAY})
        return sum(map(bool, added.values())) if rule.measure == "days" else sum(added.values())

    def breaches(self) -> Iterator[Violation]:
        rules, driver = self.rules, self.driver
        for run in filter(driver.is_under, rules.runs):
            yield from self._runs(run)
        for sequence in filter(driver.is_under, rules.sequences):
            yield from self._sequences(sequence)
        for total in filter(driver.is_under, rules.totals):
            for span in self._spans(total):
                yield from self._outside(total, span, self._least(total, span), total.max)
        for fair in fair_rules(self.instance, driver):
            band = fair_band(fair_share(self.instance, fair, driver), fair.tolerance)
            yield from self._outside(fair, range(self.known.stop), *band)
        if on_rests := list(filter(driver.is_under, rules.rests)):
            yield from chain(*map(RestChecker(self.instance, driver, self.duties).breaches, on_rests))
        for weeks in filter(driver.is_under, rules.weeks):
            yield from misfit_duties(self.instance, driver, weeks, self.worked)
        yield from self._changes()

    def _missed(
        self, rule: Pattern, days: range, value: int, limit: int, excess: int, unit: Unit, of: str
    ) -> Iterator[Violation]:
        if excess > 0:
            cost = None if rule.weight is None else rule.weight * excess
            what = against_limit(value, limit, unit, singular(of) if (value, unit) == (1, "days") else of)
            yield Violation(
                rule_name(rule), self.driver.name, days[0], days[-1], what, value, limit, unit, cost
            )

    def _runs(self, rule: RunRule) -> Iterator[Violation]:
        first_day, of = self.first_day, f"{day_set_in_words(rule.of)} in a row"
        for is_inside, days in groupby(self.known, self._days_among(rule.of).__contains__):
            first, *others = days
            run = range(first, first + len(others) + 1)
            if not is_inside or run.stop < first_day:
                continue
            if self.known.start < run.start and run.stop < self.known.stop:
                yield from self._missed(rule, run, len(run), rule.min, rule.min - len(run), "days", of)
            holds_leave = any(self.driver.is_away(day) and not self.on[day] for day in run)
            if rule.max is not None and not holds_leave:
                excess = len(run) - max(rule.max, first_day - run.start)
                yield from self._missed(rule, run, len(run), rule.max, excess, "days", of)

    def _sequences(self, rule: SequenceRule) -> Iterator[Violation]:
        fitting = [self._days_among(step) for step in rule.forbid]
        for first in sorted(fitting[0]):
            days, last = range(first, first + len(fitting)), first + len(fitting) - 1
            if last >= self.first_day and all(map(set.__contains__, fitting, days)):
                what = ", then ".join(self.types[day] or "off" for day in days)
                yield Violation(rule_name(rule), self.driver.name, days[0], last, what, cost=rule.weight)

    def _spans(self, rule: TotalRule) -> Iterator[range]:
        """Each span that has a planned day."""
        known, first_day = self.known, self.first_day
        if rule.per == "period":
            yield range(known.stop)
        elif rule.per == "week":
            for week in self.instance.horizon.weeks():
                if week.stop > first_day:
                    yield range(max(week.start, known.start), min(week.stop, known.stop))
        elif rule.per == "weeks":
            weeks = self.instance.horizon.weeks()
            for week in weeks:
                first = week.stop - rule.window
                if week.stop > first_day and (first + 7 > known.start or week == weeks[-1]):
                    yield range(max(first, known.start), min(week.stop, known.stop))
        else:
            length = min(rule.window, len(known))
            for last in range(max(first_day, known.start + length - 1), known.stop):
                yield range(last - length + 1, last + 1)

    def _least(self, rule: TotalRule, span: range) -> int:
        """What a shared week lacked at the end of the period before was counted there."""
        least = least_total(self.instance, self.driver, rule, span)
        if least and (before := range(span.start, 0)):
            owed = least_total(self.instance, self.driver, rule, before)
            least -= max(0, owed - self.measure(rule, before))
        return least

    def _outside(
        self, rule: TotalRule | FairRule, span: range, least: int, most: int | None
    ) -> Iterator[Violation]:
        value, of = self.measure(rule, span), measure_in_words(rule)
        unit: Unit = "minutes" if rule.measure in ("work", "driving") else "days"
        yield from self._missed(rule, span, value, least, least - value, unit, of)
        if most is not None:
            past = self.measure(rule, range(span.start, self.first_day))
            yield from self._missed(rule, span, value, most, value - max(most, past), unit, of)

    def _changes(self) -> Iterator[Violation]:
        instance, name, tolerance = self.instance, self.driver.name, self.rules.start_tolerance or 0
        for day in range(self.first_day, self.known.stop):
            if not (self.on[day - 1] and self.on[day]):
                continue
            before, after = self.on[day - 1][-1], self.on[day][0]
            if before.start is None or after.start is None:
                continue
            moved = abs(after.start - before.start)
            if (cost := instance.start_change_cost * (moved - tolerance)) > 0:
                what = f"starts at {format_minutes(before.start)}, then at {format_minutes(after.start)}"
                yield Violation("start_change", name, day - 1, day, what, moved, tolerance, "minutes", cost)
            if instance.duty_change_cost and before.name != after.name:
                what = f"{before.name}, then {after.name}"
                yield Violation("duty_change", name, day - 1, day, what, cost=instance.duty_change_cost)
