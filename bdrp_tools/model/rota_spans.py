"""A rota's rules as dated instances of one plain driver, so that none is stated again for rotas.

Each rule falls in one span. The checker judges, and the solver compiles, each span from every line.
"""

from dataclasses import replace
from itertools import product
from math import lcm
from typing import Any, NamedTuple

from bdrp_tools.model.instance import DAY, Driver, Duty, Horizon, Instance, Opening
from bdrp_tools.model.rota import WEEK, week_duties
from bdrp_tools.model.rules import Rules

WEEKLY_RULES = ("min_days_off_per_week", "max_week_work", "contract_week")
PERIOD_RULES = ("min_sundays_off", "max_period_work", "max_work_days", "min_work_days", "max_period_overtime")
ENDLESS_RUN = 1_000_000  # the days that a run counts as, if it fills its whole cycle


class Span(NamedTuple):
    """A dated instance without duties, which begins `first_day` days into a line."""

    instance: Instance
    first_day: int = 0

    def dated(self, duty: Duty, day: int) -> Duty:
        """A line takes any duty, so skills do not bind."""
        return replace(duty, day=day, skill="")

    def with_duties(self, week: tuple[Duty, ...]) -> Instance:
        days = range(self.instance.horizon.days)
        on_weekday = [[duty for duty in week if duty.day == day] for day in range(WEEK)]
        duties = (self.dated(duty, day) for day in days for duty in on_weekday[(self.first_day + day) % WEEK])
        return replace(self.instance, duties=tuple(duties))


def _span(instance: Instance, rules: Rules, days: int, first_day: int = 0) -> Span:
    horizon = Horizon(instance.horizon.date(first_day), days)
    rules = replace(rules, use_all=True, contract_day=instance.rules.contract_day)
    line = Instance(instance.name, horizon, rules, instance.driver_cost, (), (Driver("line"),))
    weekdays = frozenset(instance.horizon.weekday(duty.day) for duty in week_duties(instance))
    return Span(replace(line, stated_opening=Opening(weekdays)), first_day)


def _totals(instance: Instance, names: tuple[str, ...], *per: str) -> Rules:
    totals = tuple(rule for rule in instance.rules.for_all.totals if rule.per in per)
    return Rules(totals=totals, **{name: getattr(instance.rules, name) for name in names})


def week_span(instance: Instance) -> Span:
    """With `week_start`, a week begins in one line and ends in the next."""
    first_day = instance.horizon.weeks()[0].start % WEEK
    return _span(instance, _totals(instance, WEEKLY_RULES, "week"), WEEK, first_day)


def period_span(instance: Instance) -> Span:
    return _span(instance, _totals(instance, PERIOD_RULES, "period"), instance.horizon.days)


def fair_span(instance: Instance, lines: int) -> Span:
    """One line among so many. A second driver stands for the others, and the duties are what is shared."""
    span = _span(instance, Rules(fair=instance.rules.for_all.fair), WEEK)
    # Only their ratio counts. Both are below full time, at which a claim stops growing.
    drivers = (Driver("line", fte=1 / 10_000), Driver("other lines", fte=(lines - 1) / 10_000))
    return Span(replace(span.with_duties(week_duties(instance)), drivers=drivers))


def running_span(instance: Instance, weeks: int) -> Span:
    """All other rules. They run on from line to line."""
    elsewhere: dict[str, Any] = dict.fromkeys((*WEEKLY_RULES, *PERIOD_RULES))
    totals = _totals(instance, (), "window", "weeks").totals
    line = _span(instance, replace(instance.rules.for_all, totals=totals, fair=(), **elsewhere), weeks * WEEK)
    prices: dict[str, Any] = {
        name: getattr(instance, name) for name in ("start_change_cost", "duty_change_cost")
    }
    horizon = replace(line.instance.horizon, week_start=instance.horizon.week_start)
    return Span(replace(line.instance, horizon=horizon, **prices))


def at_every_place(span: Span) -> Span:
    """With a driver for each way in which the orders of weeks can begin."""
    orders = dict.fromkeys(
        (rule.subject, len(rule.order)) for rule in span.instance.rules.weeks if rule.order
    )
    ways = product(*([(subject, place) for place in range(size)] for subject, size in orders))
    return Span(replace(span.instance, drivers=tuple(Driver(f"line {way}", places=way) for way in ways)))


def lines_in_a_round(instance: Instance) -> int:
    """A cycle's lines are a multiple of this, so that the kinds of week keep their order."""
    return lcm(*(len(rule.order) for rule in instance.rules.for_all.weeks if rule.order))


def weeks_in_view(instance: Instance) -> int:
    """Whole weeks that hold more days than any rule of the running span can see at once."""
    rules = running_span(instance, 1).instance.rules
    lengths = [
        rules.max_consecutive_work_days or 0,
        *(max(rule.min, rule.max or 0) for rule in rules.runs),
        *(len(rule.forbid) for rule in rules.sequences),
        *(rule.window for rule in rules.totals),
        *(window.days for window in rules.windows),
        *(WEEK + max(rule.below, rule.reset or 0) // DAY for rule in rules.short_rests),
        *(WEEK * (rule.weeks + 1) + (rule.apart + rule.length) // DAY for rule in rules.long_rests),
    ]
    return max(lengths) // WEEK + 1
