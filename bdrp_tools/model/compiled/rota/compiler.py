"""Builds a `RotaProblem` from the compiled forms of a rota's spans. It knows no rule by its name."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.driver import Compiler
from bdrp_tools.model.compiled.forms import NEVER, Bools, Floats, Ints
from bdrp_tools.model.compiled.machines import RunMachine
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.relaxing import relaxed
from bdrp_tools.model.compiled.rota.budgets import LineBudget, as_sums, line_budgets
from bdrp_tools.model.compiled.rota.problem import (
    CycleAutomaton,
    LineRests,
    RotaProblem,
    WeekChoices,
    WeekForms,
    WeekPlaces,
)
from bdrp_tools.model.compiled.size import refuse_too_many_sums_for_a_rota
from bdrp_tools.model.instance import DAY, SUNDAY, Instance
from bdrp_tools.model.rota import WEEK, RotaPattern, week_duties
from bdrp_tools.model.rota_spans import (
    ENDLESS_RUN,
    Span,
    at_every_place,
    fair_span,
    lines_in_a_round,
    period_span,
    running_span,
    week_span,
    weeks_in_view,
)

# In a longer cycle the solver overlooks the price of a run that never ends. That only lowers its bound.
LONGEST_CYCLE_OF_ONE_RUN = 8


class RotaCompiler:
    """Compiles once all that holds for any number of lines."""

    def __init__(self, instance: Instance, *, is_fixed: bool, pattern: RotaPattern | None = None) -> None:
        refuse_too_many_sums_for_a_rota(instance)
        self.instance, self.is_fixed, self.pattern = instance, is_fixed, pattern
        self.duties = week_duties(instance)
        days = np.array([duty.day for duty in self.duties], np.int32)
        self.first = (np.searchsorted(days, np.arange(WEEK + 1)) + np.arange(WEEK + 1)).astype(np.int32)
        self.choice_of = (np.arange(len(days)) + days + 1).astype(np.int32)  # [duty]
        self.day_of = np.repeat(np.arange(WEEK, dtype=np.int32), np.diff(self.first))

        margin = weeks_in_view(instance)
        self.running, is_open, self.budgets = self._compiled(
            at_every_place(running_span(instance, 2 * margin + 1)), margin
        )
        for span in week_span(instance), period_span(instance):
            _, is_open_too, budgets = self._compiled(span)
            is_open, self.budgets = is_open & is_open_too, self.budgets + budgets
        self.is_open, self.choices = is_open, self._choices(self.running)
        self.allowed = (
            self._allowed(pattern) if pattern else np.ones((1, len(is_open)), bool)
        )  # [row, choice]
        compiler = Compiler(self.running.instance)
        machines, self._letters = compiler.driver(0).start.machines, compiler.alphabet.letters
        self.runs = [machine for machine in machines if isinstance(machine, RunMachine)]

    def _compiled(self, span: Span, only_week: int | None = None) -> tuple[Problem, Bools, list[LineBudget]]:
        """With the choices that it leaves open, and its budgets."""
        problem = compile_problem(span.with_duties(self.duties))
        weekdays = (span.first_day + problem.duty_day) % WEEK
        choice_of = self.first[weekdays] + 1 + np.arange(problem.duties) - problem.day_start[problem.duty_day]
        is_open = np.ones(len(self.day_of), bool)
        is_open[choice_of[np.isinf(problem.duty_cost[problem.class_of[0]])]] = False
        return (
            problem,
            is_open,
            list(line_budgets(problem, choice_of, len(is_open), span.first_day, only_week)),
        )

    def _by_choice(self, by_duty: np.ndarray, day_off: float) -> Any:
        table = np.full(len(self.day_of), day_off, by_duty.dtype)
        table[self.choice_of] = by_duty[: len(self.duties)]
        return table

    def _symbols(self, problem: Problem) -> Ints:
        symbols: Ints = self._by_choice(problem.symbol, 0)
        symbols[self.first[:WEEK]] = problem.off_symbol[0, :WEEK]
        return symbols

    @cached_property
    def _relaxed(self) -> Problem:
        return relaxed(self.running)

    def _choices(self, problem: Problem) -> WeekChoices:
        midnight = (DAY * problem.duty_day).astype(np.int32)
        return WeekChoices(
            first=self.first,
            cost=self._by_choice(np.nan_to_num(problem.duty_cost[0], posinf=0), 0),
            symbol=self._symbols(problem),
            begin=self._by_choice(problem.begin - midnight, NEVER),
            finish=self._by_choice(problem.finish - midnight, -NEVER),
            rest=np.ascontiguousarray(problem.rest[0]),
            change=self._changes(problem),
        )

    def _changes(self, problem: Problem) -> Floats:
        table = np.zeros((len(self.day_of), np.diff(self.first).max()))
        for day in range(WEEK):
            today, next_day = (
                np.arange(*problem.day_start[d : d + 2], dtype=np.int32) for d in (day, day + 1)
            )
            prices = problem.changes.between(0, today[:, None], next_day[None])
            table[self.choice_of[today], 1 : 1 + len(next_day)] = prices
        return table

    def _endless_runs(self, cycle: int) -> Iterator[LineBudget]:
        """The automaton charges a run that fills its cycle for one round. These floors charge the rest."""
        for run in self.runs:
            if run.weight and run.most is not None:
                ends_it = np.array(
                    [not self._letters[at].is_among(run.of) for at in self.choices.symbol], np.int32
                )
                price = run.weight * (ENDLESS_RUN - run.most - WEEK * cycle) / cycle
                every_day = np.ones((cycle, WEEK), np.int32)
                yield LineBudget(ends_it, every_day, 0 * every_day, 1, NEVER, price)

    def _allowed(self, pattern: RotaPattern) -> Bools:
        duty_of: dict[int, int] = dict(zip(self.choice_of.tolist(), range(len(self.duties)), strict=True))
        days = list(enumerate(self.day_of.tolist()))
        by_cells = {
            row: [row[day].allows(self.instance, duty_of.get(choice)) for choice, day in days]
            for row in set(pattern.rows)
        }
        return np.array([by_cells[row] for row in pattern.rows])

    def problem(self, lines: int | None, *, is_relaxed: bool = False) -> RotaProblem:
        """A flow takes the relaxed one, as it reads no rests."""
        is_open, budgets = self.is_open, list(self.budgets)
        cycle = 1 if self.is_fixed else lines
        if cycle is not None and cycle <= LONGEST_CYCLE_OF_ONE_RUN:
            budgets += self._endless_runs(cycle)
        if lines is not None and self.instance.rules.fair:
            _, is_fair, shares = self._compiled(fair_span(self.instance, lines))
            is_open, budgets = is_open & is_fair, budgets + shares
        if cycle == 1:
            budgets = [budget.on_one_line() for budget in budgets]
        running = self._relaxed if is_relaxed else self.running
        automaton, places, rests = running.automaton, running.places, running.rests
        week = WeekForms(
            self.choices._replace(symbol=self._symbols(running)),
            CycleAutomaton(*map(np.ascontiguousarray, (automaton.next, automaton.cost, automaton.broken))),
            as_sums(budgets, self.day_of, (SUNDAY - self.instance.horizon.weekday(0)) % WEEK),
            WeekPlaces(*(self._by_choice(column, 0) for column in places)),
            LineRests(
                rests.forms[rests.binds[0]], rests.price[rests.binds[0]], rests.days[:WEEK], cycle or 0
            ),
        )
        for budget in budgets:
            if np.isinf(budget.price):
                is_open = is_open & (budget.amount * budget.counted.max(axis=0)[self.day_of] <= budget.cap)
        allowed = is_open[None] if lines is None else is_open & self.allowed
        return RotaProblem(
            week,
            lines,
            cycle == 1,
            float(self.instance.driver_cost),
            allowed,
            running.first_state,
            lines_in_a_round(self.instance),
        )
