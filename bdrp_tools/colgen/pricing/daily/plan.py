"""Gives each of a class's limits its place: in the states, on the axis, or under a multiplier."""

import math
import threading

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import build_axis, choose_spans
from bdrp_tools.colgen.pricing.daily.choices import Choices, choice_costs
from bdrp_tools.colgen.pricing.daily.graph import build_graph, steps_of
from bdrp_tools.colgen.pricing.daily.layout import TableLayout, find_reach, lay_out
from bdrp_tools.colgen.pricing.daily.limits import LimitTable, open_limits, resource_windows
from bdrp_tools.colgen.pricing.daily.links import Links
from bdrp_tools.colgen.pricing.daily.memory import PathMemory
from bdrp_tools.colgen.pricing.daily.multipliers import Multipliers
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.colgen.pricing.daily.tuning import DailyTuning
from bdrp_tools.model.compiled.forms import Bools
from bdrp_tools.model.compiled.problem import Problem

ROUNDING = 2.0**-24  # of one operation on 32-bit floats, as a share of its result
CONVERSIONS = 6  # those of all the terms of a path, to 32 bits, lose less than so many additions


def _widths(most: float, tuning: DailyTuning) -> list[int]:
    """Of the searches after the first."""
    widths, most = [tuning.first_width], min(most, tuning.most_width)
    while 2 * widths[-1] <= most:
        widths.append(int(min(widths[-1] * tuning.growth, most)))
    return widths[1:]


class Plan:
    """One class's subproblem. It learns from each call, so a thread must hold its `lock`."""

    def __init__(
        self,
        problem: Problem,
        choices: Choices,
        links: Links,
        table: LimitTable,
        driver_class: int,
        tuning: DailyTuning,
    ) -> None:
        self.choices, self.links, self.tuning, self.lock = choices, links, tuning, threading.Lock()
        self._classes = problem.classes
        self.costs = choice_costs(problem, choices, driver_class)
        allowed, days = np.isfinite(self.costs), len(choices.day_start) - 1
        own = table.limits(choices, table.bound[driver_class], table.price[driver_class], allowed)
        limits, lost = open_limits(own)
        self.limits = limits
        past = problem.off_cost[driver_class, : problem.first_day].sum()
        self.constant = float(problem.use_cost[driver_class] + past + lost * problem.cost_unit)
        self.steps = steps_of(problem, choices, driver_class, allowed, range(days))
        self.multipliers = Multipliers(limits, choices.amounts.max(axis=0)[limits.amount].astype(float))
        self.memory = PathMemory(tuning.remembered, days)
        self.dearest_start = 2 * links.start_price * float(np.abs(choices.start).max() + links.tolerance)

        self._may_count = self.multipliers.scale == 1
        # A floor of one, such as asks for a duty at all, adds few states however long its span.
        is_short = (limits.last - limits.first < tuning.short_span) | (limits.bound == -1)
        for has_counts, has_axis in ((True, True), (True, False), (False, True), (False, False)):
            self.spans = choose_spans(choices, limits, allowed, is_wanted=has_axis)
            counted = self._may_count & is_short & has_counts
            subproblem = self._build(counted, self.spans.coarsest)
            if subproblem and (subproblem.layout.cells <= tuning.most_cells or not (has_counts or has_axis)):
                self._adopt(counted, subproblem)
                break
        additions = days * (4 if links.start_price or links.name_price else 1) + len(self.spans.costs)
        self.rounding = ROUNDING * (additions + CONVERSIONS)

    @property
    def work(self) -> float:
        return self.tuning.round_work / self._classes

    @property
    def fills(self) -> int:
        affordable = int(self.work / max(1, self.subproblem.layout.work))
        return min(max(self.tuning.least_fills, affordable), self.tuning.most_fills)

    @property
    def relaxed_widths(self) -> tuple[int, ...]:
        if self.subproblem.axis.resolution == 1:
            return (1,)
        return self.tuning.first_width, *self.widths[-1:]

    def count_one_more(self, work: float) -> None:
        """Moves the count with the highest multiplier into the states, if the table can afford it."""
        limits, coarsest = self.limits, self.spans.coarsest
        slacks = 1 + np.minimum(np.abs(limits.bound), limits.ahead[:, 0] - np.abs(limits.bound)).clip(0)
        least_work = self.subproblem.layout.work * min(1, self.subproblem.axis.resolution / coarsest)
        wanted = self.multipliers.value * self._may_count * (least_work * slacks / 2 <= work)
        if not wanted.any():
            return
        counted = self.counted.copy()
        counted[wanted.argmax()], self._may_count[wanted.argmax()] = True, False
        subproblem = self._build(counted, coarsest)
        allowed = self.work * (self.tuning.overdraft if coarsest > 1 else 1)
        if subproblem and self._oversize(subproblem.layout, allowed) <= 1:
            self._adopt(counted, subproblem)

    def _adopt(self, counted: Bools, subproblem: Subproblem) -> None:
        self.counted, self.subproblem, holds = counted, subproblem, self.spans.holds
        self.relaxed = subproblem._replace(windows=resource_windows(self.limits, holds, holds))
        self.multipliers.leave_to_table(counted | holds)
        labels = self.tuning.round_labels / self._classes
        if subproblem.axis.resolution > 1:
            labels = max(labels, subproblem.layout.work / self.tuning.label_work)
        self.widths = _widths(labels / len(self.costs), self.tuning)
        # [day, slot]: the whole span's size, over that of what is left of it
        limit, left = subproblem.windows["limit"], subproblem.windows["most"] - subproblem.windows["least"]
        self.urgency = self.limits.ahead[limit, 0] / np.where(left, left, np.inf)

    def _build(self, counted: Bools, coarsest: int) -> Subproblem | None:
        choices, limits, spans = self.choices, self.limits, self.spans
        most_states = self.tuning.most_states if counted.any() else math.inf
        graph = build_graph(choices, self.steps, resource_windows(limits, counted, spans.holds), most_states)
        if graph is None:
            return None
        reach = find_reach(choices, self.links, graph, spans, np.array([[0, self.links.root]]))
        resolution, layout = 1, lay_out(choices, graph, reach, 1)
        fine = min(coarsest, math.ceil(self.tuning.fine_share * spans.coarsest))
        for most, work in ((fine, self.work), (coarsest, self.tuning.overdraft * self.work)):
            while resolution < most and (over := self._oversize(layout, work)) > 1:
                resolution = min(math.ceil(resolution * over), most)
                layout = lay_out(choices, graph, reach, resolution)
        windows = resource_windows(limits, ~counted, spans.holds)
        return Subproblem(choices, self.links, graph, build_axis(spans, resolution), layout, windows)

    def _oversize(self, layout: TableLayout, work: float) -> float:
        return max(layout.work / work, layout.cells / self.tuning.most_cells)
