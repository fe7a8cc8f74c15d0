"""One side of the branch on the number of drivers in use, with its best prices so far."""

from dataclasses import dataclass, replace

import numpy as np

from bdrp_tools.colgen.master import Solution
from bdrp_tools.colgen.pricing.pricer import Prices
from bdrp_tools.model.compiled.problem import Floats, Problem
from bdrp_tools.model.pots import Crew

LEAP, WIDEN, NARROW = 2.85, 1.3, 0.93
FRACTION = 0.01  # of a driver


@dataclass(eq=False)
class Branch:
    counts: range
    centre: Prices
    margin: float  # of the box round the centre
    in_use: Floats  # [class]: how many of its drivers work, by the best LP so far
    value: float = -np.inf  # the bound at the centre
    floors: Floats | None = None  # [class], at the centre
    solution: Solution | None = None  # the last
    is_advised: bool = False  # whether `in_use` comes from an LP at all
    is_solved: bool = False  # on the present rows

    def consider(self, prices: Prices, floors: Floats, bounds: Floats) -> bool:
        """Moves the centre to these prices if they are better."""
        value = float(bounds[self.counts].min())
        if value <= self.value:
            return False
        self.centre, self.floors, self.value = prices, floors, value
        return True

    def resize_box(self, is_boxed_in: bool, is_optimal: bool, has_moved: bool, widest: float) -> None:
        """The box widens while it holds back prices that are right, and otherwise narrows."""
        if is_boxed_in and (is_optimal or has_moved):
            self.margin = min(widest, self.margin * (LEAP if is_optimal else WIDEN))
        else:
            self.margin *= NARROW

    def advise(self, in_use: Floats) -> None:
        self.in_use, self.is_advised = in_use, True

    def halves(self) -> list["Branch"]:
        """The two sides of a fractional number of drivers, or nothing."""
        count = float(self.in_use.sum())
        edge = int(count) + 1
        if abs(count - round(count)) < FRACTION or not self.counts.start < edge < self.counts.stop:
            return []
        sides = range(self.counts.start, edge), range(edge, self.counts.stop)
        return [replace(self, counts=side, is_solved=False) for side in sides]

    def crew(self, problem: Problem, bound: float) -> Crew:
        """Drivers rank by how much of them the LP uses, then by what using them adds."""
        share = np.zeros(problem.drivers)
        for driver_class, drivers in enumerate(problem.members):
            share[list(drivers)] = np.clip(self.in_use[driver_class] - np.arange(len(drivers)), 0, 1).round(2)
        floors = np.zeros(problem.classes) if self.floors is None else self.floors
        is_pinned = np.isinf(problem.idle_cost)
        adds = floors - np.where(is_pinned, 0, problem.idle_cost)
        order = np.lexsort((adds[problem.class_of], -share, ~is_pinned[problem.class_of]))
        size = min(max(round(self.in_use.sum()), self.counts.start), self.counts.stop - 1)
        return Crew(size, bound, tuple(order.tolist()))
