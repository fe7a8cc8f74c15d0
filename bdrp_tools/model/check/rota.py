"""The plain checker's verdict on a rota. It unrolls each cycle to dates, and judges those as a roster's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.cover import cover_gaps
from bdrp_tools.model.check.overtime import weekly_overtime
from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.check.verdict import Verdict, unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.gap import comparable
from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.rota import WEEK, Rota, RotaPattern, require_whole_weeks, week_duties
from bdrp_tools.model.rota_spans import (
    ENDLESS_RUN,
    Span,
    fair_span,
    period_span,
    running_span,
    week_span,
    weeks_in_view,
)
from bdrp_tools.model.wording import rule_name, weekday
from bdrp_tools.support.text import counted


@dataclass(frozen=True, kw_only=True)
class LineViolation(Violation):
    """It runs from `first_day` of `line` to `last_day` of `last_line`. Both days are from 0 to 6."""

    line: int
    last_line: int

    def days_by_line(self, rota: Rota) -> Iterator[tuple[int, range]]:
        """Each line that it runs through, with its days there."""
        line, first = self.line, self.first_day
        while line != self.last_line or first > self.last_day:
            yield line, range(first, WEEK)
            line, first = rota.line_after(line, 1), 0
        yield line, range(first, self.last_day + 1)


class LineHours(NamedTuple):
    """In minutes. Weekly overtime belongs to the line in which its week begins."""

    work: int
    overtime: int


@dataclass(frozen=True, kw_only=True)
class RotaVerdict(Verdict):
    """Of one week of all lines, where each line counts as a driver."""

    violations: tuple[LineViolation, ...]
    breaches: tuple[LineViolation, ...]
    hours: tuple[LineHours, ...]  # [line]

    @property
    def rank(self) -> tuple[int, float, int]:  # type: ignore[override]
        """Lower is better: fewer uncovered duties, then lower cost, then fewer lines."""
        return *super().rank, self.drivers_used


def place_in_words(instance: Instance, found: LineViolation, rota: Rota | None = None) -> str:
    """Such as "line 3 Sat to line 4 Mon". With the rota, its lines have their own names."""
    name_of = (rota or Rota(())).name_of
    first, last = (weekday(instance.horizon, day) for day in (found.first_day, found.last_day))
    if found.line != found.last_line:
        return f"line {name_of(found.line)} {first} to line {name_of(found.last_line)} {last}"
    return f"line {name_of(found.line)} {first}" + ("" if first == last else f" to {last}")


def _unrolled(instance: Instance, rota: Rota, span: Span, line: int) -> list[Duty]:
    """What a driver works in a span that begins in this line."""
    duties = []
    for day in range(span.instance.horizon.days):
        weeks, day_of_line = divmod(span.first_day + day, WEEK)
        if (duty := rota.lines[rota.line_after(line, weeks)][day_of_line]) is not None:
            duties.append(span.dated(instance.duties[duty], day))
    return duties


def _found_in(span: Span, duties: list[Duty]) -> Iterator[Violation]:
    dated, driver = span.instance, span.instance.drivers[0]
    yield from broken_rules(dated, driver, duties)
    yield from PatternChecker(dated, driver, duties).breaches()


def _on_lines(rota: Rota, found: Violation, line: int, offset: int = 0) -> LineViolation:
    """Its days count from `offset` days into that line."""
    (weeks, first), (last_weeks, last) = (divmod(offset + d, WEEK) for d in (found.first_day, found.last_day))
    first_line, last_line = rota.line_after(line, weeks), rota.line_after(line, last_weeks)
    own = vars(replace(found, driver=f"line {rota.name_of(first_line)}", first_day=first, last_day=last))
    return LineViolation(**own, line=first_line, last_line=last_line)


def _in_spans(instance: Instance, rota: Rota) -> Iterator[LineViolation]:
    """The rules on a week, on the period and on fair shares, for a driver who starts on each line."""
    for span in week_span(instance), period_span(instance), fair_span(instance, len(rota.lines)):
        for line in range(len(rota.lines)):
            for found in _found_in(span, _unrolled(instance, rota, span, line)):
                if found.rule != "min_rest":  # two duties at once, which `_round_the_cycle` finds too
                    yield _on_lines(rota, found, line, span.first_day)


def _endless(run: Violation, cycle: range) -> Violation:
    assert run.value is not None and run.limit is not None
    cost = run.cost and comparable(run.cost / (run.value - run.limit)) * (ENDLESS_RUN - run.limit)
    what = f"a run that never ends, at most {run.limit} days"
    return replace(run, last_day=len(cycle) * WEEK - 1, what=what, value=ENDLESS_RUN, cost=cost)


def several_rounds(instance: Instance, rota: Rota, cycle: range) -> tuple[Span, list[Duty], int]:
    """A cycle's duties under the running rules, and the first week of a round clear of both ends."""
    # Where no rest resets it, a count of short rests may take a round to rise by one.
    counts = (rule.max for rule in instance.rules.short_rests if rule.reset is not None)
    margin = len(cycle) * max([-(-weeks_in_view(instance) // len(cycle)), *counts])
    span = running_span(instance, margin + len(cycle) + margin)
    return span, _unrolled(instance, rota, span, cycle.start), margin


def _round_the_cycle(instance: Instance, rota: Rota, cycle: range) -> Iterator[LineViolation]:
    """The rules on successive days. Of the breaches in several rounds, those of the middle one count."""
    span, duties, margin = several_rounds(instance, rota, cycle)
    for found in _found_in(span, duties):
        is_whole = found.first_day < WEEK and found.last_day >= span.instance.horizon.days - WEEK
        if is_whole and found.unit == "minutes":
            what = f"no rest in the cycle is long enough: {found.what.rpartition(': ')[2]}"
            whole = replace(found, first_day=0, last_day=len(cycle) * WEEK - 1, what=what)
            yield _on_lines(rota, whole, cycle.start)
        elif found.last_day - found.first_day + 1 == span.instance.horizon.days:
            yield _on_lines(rota, _endless(found, cycle), cycle.start)
        elif 0 <= found.first_day // WEEK - margin < len(cycle):
            yield _on_lines(rota, found, cycle.start)
    for rule in span.instance.rules.weeks:
        if rule.order and len(cycle) % len(rule.order):
            what = f"{counted(len(cycle), 'line')} cannot keep an order of {len(rule.order)} kinds of week"
            yield _on_lines(rota, Violation(rule_name(rule), "", 0, WEEK - 1, what), cycle.start)


def _overstaffed(instance: Instance, rota: Rota) -> Iterator[LineViolation]:
    for index, held in sorted(rota.cover().items()):
        duty = instance.duties[index]
        if held > duty.count and duty.extra_cost is None:
            lines = [number for number, line in enumerate(rota.lines) if line[duty.day] == index]
            what = f"{duty.name} takes {duty.count}, but is on lines {', '.join(map(rota.name_of, lines))}"
            rule = "one_driver_a_duty" if duty.count == 1 else "count"
            yield _on_lines(rota, Violation(rule, "", duty.day, duty.day, what, held, duty.count), lines[-1])


def _against_pattern(instance: Instance, rota: Rota, pattern: RotaPattern) -> Iterator[LineViolation]:
    for number, line in enumerate(rota.lines):
        for day, (cell, duty) in enumerate(zip(pattern.row_of(number), line, strict=True)):
            if not cell.allows(instance, duty):
                what = f"{'a day off' if duty is None else instance.duties[duty].name} is against the pattern"
                yield _on_lines(rota, Violation("pattern", "", day, day, what), number)


def _hours(instance: Instance, rota: Rota) -> Iterator[LineHours]:
    week = week_span(instance)
    for number, line in enumerate(rota.lines):
        work = [instance.duties[duty].work for duty in line if duty is not None]
        duties = _unrolled(instance, rota, week, number)
        weekly = weekly_overtime(week.instance, week.instance.drivers[0], duties)
        yield LineHours(sum(work), sum(map(instance.rules.overtime, work)) + sum(weekly.values()))


def judge_rota(instance: Instance, rota: Rota, pattern: RotaPattern | None = None) -> RotaVerdict:
    """The rota must have a line, and each duty must stand on its own day."""
    require_whole_weeks(instance)
    found = [*_overstaffed(instance, rota), *_in_spans(instance, rota)]
    found += [each for cycle in rota.cycles() for each in _round_the_cycle(instance, rota, cycle)]
    found += _against_pattern(instance, rota, pattern) if pattern else ()
    found.sort(key=lambda each: (each.line, each.first_day))
    week, hours = week_duties(instance), tuple(_hours(instance, rota))
    gaps = cover_gaps(week, range(len(week)), rota.cover())
    return RotaVerdict(
        driver_cost=float(instance.driver_cost * len(rota.lines)),
        overtime_cost=float(sum(line.overtime for line in hours)),
        cover_cost=gaps.cost,
        drivers_used=len(rota.lines),
        hours=hours,
        uncovered=gaps.uncovered,
        open=gaps.open,
        extra=gaps.extra,
        violations=unaccepted(instance, (each for each in found if each.cost is None)),
        breaches=tuple(each for each in found if each.cost is not None),
    )
