"""One side of the branch on the number of drivers in use, with its best prices so far."""

from dataclasses import dataclass, replace

import numpy as np

from bdrp_tools.colgen.master.restricted import Solution
from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.twins import Twins
from bdrp_tools.model.pots import Crew


@dataclass(eq=False)
class Branch:
    driver_counts: range  # the numbers of drivers in use that it allows
    centre: Prices  # the stability centre: the prices that gave the best bound
    radius: float  # of the box round the centre
    in_use: Floats  # [class]: how many of its drivers work, by the best LP so far
    centre_bound: float = -np.inf
    class_bounds: Floats | None = None  # [class]: pricing's lower bounds at the centre
    solution: Solution | None = None  # the last
    has_lp_usage: bool = False  # whether `in_use` comes from an LP at all
    is_solved: bool = False  # on the present rows

    @property
    def crew_size(self) -> int:
        return min(max(round(self.in_use.sum()), self.driver_counts.start), self.driver_counts.stop - 1)

    def offer_centre(self, prices: Prices, class_bounds: Floats, by_count: Floats) -> None:
        """Moves the centre to these prices if their bounds [number of drivers] are better."""
        bound = float(by_count[self.driver_counts].min())
        if bound > self.centre_bound:
            self.centre, self.class_bounds, self.centre_bound = prices, class_bounds, bound

    def set_usage(self, in_use: Floats) -> None:
        self.in_use, self.has_lp_usage = in_use, True

    def children(self, least_fraction: float) -> list["Branch"]:
        """The two sides of a fractional number of drivers, or nothing."""
        count, allowed = float(self.in_use.sum()), self.driver_counts
        edge = int(count) + 1
        if abs(count - round(count)) < least_fraction or not allowed.start < edge < allowed.stop:
            return []
        sides = range(allowed.start, edge), range(edge, allowed.stop)
        return [replace(self, driver_counts=side, is_solved=False) for side in sides]

    def crew(self, problem: Problem, bound: float) -> Crew:
        """Drivers rank by how much of them the LP uses, then by what using them adds."""
        share = np.zeros(problem.drivers)
        for in_use, drivers in zip(self.in_use, problem.members, strict=True):
            share[list(drivers)] = np.clip(in_use - np.arange(len(drivers)), 0, 1).round(2)
        net_cost = np.zeros(problem.classes) if self.class_bounds is None else self.class_bounds
        is_in = problem.must_be_in_use
        adds = net_cost - np.where(is_in, 0, problem.idle_cost)
        order = np.lexsort((adds[problem.class_of], -share, ~is_in[problem.class_of]))
        # The LP often does not care which of two twins it uses, where a roster does.
        order = Twins(problem).cheapest_first(order)
        return Crew(self.crew_size, bound, tuple(order.tolist()))
