"""Gives each of a class's limits its place: in the states, on the axis, or under a multiplier."""

import math

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import build_axis, choose_spans
from bdrp_tools.colgen.pricing.daily.choices import Choices, choice_costs, of_choices
from bdrp_tools.colgen.pricing.daily.graph import Steps, build_graph
from bdrp_tools.colgen.pricing.daily.layout import Layout, find_reach, lay_out
from bdrp_tools.colgen.pricing.daily.limits import ledger_of, limits_of
from bdrp_tools.colgen.pricing.daily.links import Links
from bdrp_tools.colgen.pricing.daily.multipliers import new_multipliers
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.model.compiled.problem import Bools, Problem


def _steps(problem: Problem, choices: Choices, driver_class: int, allowed: Bools) -> Steps:
    automaton, planned = problem.automaton, slice(problem.first_day, None)
    symbol = of_choices(choices.duty, problem.symbol)
    symbol[choices.day_start[:-1]] = problem.off_symbol[driver_class, planned]
    return Steps(
        first_state=int(problem.first_state[driver_class]),
        next=np.ascontiguousarray(automaton.next),
        cost=np.ascontiguousarray(np.where(automaton.broken, np.inf, automaton.cost / problem.cost_unit)),
        end_cost=np.where(automaton.end_broken, np.inf, automaton.end_cost / problem.cost_unit),
        symbol=symbol,
        allowed=allowed,
        is_eve=np.append(problem.all_budgets.joined[:, planned].any(axis=0)[1:], False),
    )


class Plan:
    """One class's subproblem. It learns from each call, so only one thread may price a class at a time."""

    def __init__(
        self, problem: Problem, choices: Choices, links: Links, driver_class: int, tuning: DailyTuning
    ) -> None:
        self.choices, self.links, self.tuning = choices, links, tuning
        self.work = tuning.round_work / problem.classes
        self.costs = choice_costs(problem, choices, driver_class)
        allowed = np.isfinite(self.costs)
        self.limits, lost = limits, _ = limits_of(problem, choices, driver_class, allowed)
        past = problem.off_cost[driver_class, : problem.first_day].sum()
        self.constant = float(problem.use_cost[driver_class] + past + lost * problem.cost_unit)
        self.steps = _steps(problem, choices, driver_class, allowed)
        self.scale = choices.amounts.max(axis=0)[limits.amount].astype(float)
        self.multipliers = new_multipliers(limits, self.scale)

        is_short = (limits.last - limits.first < tuning.short_span) | (limits.bound == -1)
        for is_counted, has_axis in ((True, True), (True, False), (False, True), (False, False)):
            self.counted = (self.scale == 1) & is_short & is_counted
            self.spans = choose_spans(choices, limits, allowed, is_wanted=has_axis)
            if subproblem := self._build(self.counted, must_fit=is_counted or has_axis):
                self.subproblem = subproblem
                break
        self.is_refused = self.scale > 1

    def count_one_more(self) -> None:
        """Moves the count with the highest multiplier into the states, if the table can afford it."""
        wanted = self.multipliers.value * ~self.counted * ~self.is_refused
        if not wanted.any():
            return
        counted = self.counted.copy()
        counted[wanted.argmax()] = self.is_refused[wanted.argmax()] = True
        subproblem = self._build(counted, must_fit=True)
        if subproblem and subproblem.layout.work <= self.work:
            self.counted, self.subproblem = counted, subproblem
            self.multipliers.value[counted] = 0

    def _build(self, counted: Bools, *, must_fit: bool) -> Subproblem | None:
        choices, limits, spans, tuning = self.choices, self.limits, self.spans, self.tuning
        most_states = tuning.most_states if counted.any() else math.inf
        graph = build_graph(choices, self.steps, ledger_of(limits, counted, spans.holds), most_states)
        if graph is None:
            return None
        reach = find_reach(choices, self.links, graph, spans)
        resolution, layout = 1, lay_out(choices, graph, reach, 1)
        while resolution < spans.coarsest and (over := self._oversize(layout)) > 1:
            resolution = min(math.ceil(resolution * over), spans.coarsest)
            layout = lay_out(choices, graph, reach, resolution)
        if must_fit and layout.cells > tuning.most_cells:
            return None
        multipliers = self.multipliers._replace(most=np.where(counted | spans.holds, 0, limits.price))
        ledger = ledger_of(limits, ~counted, spans.holds)
        return Subproblem(
            choices, self.links, graph, build_axis(spans, resolution), layout, ledger, multipliers
        )

    def _oversize(self, layout: Layout) -> float:
        return max(layout.work / self.work, layout.cells / self.tuning.most_cells)
