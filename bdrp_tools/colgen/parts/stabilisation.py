"""Stabilisation: what keeps the master's prices from swinging between rounds."""

from dataclasses import dataclass
from typing import Protocol

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Box, Solution
from bdrp_tools.colgen.tuning import Tuning


class Stabilisation(Protocol):
    def box(self, branch: Branch) -> Box | None:
        """The box that the master's prices must stay in, if any."""

    def price_scale(self, branch: Branch) -> float:
        """How large a difference between two prices matters at present."""

    def binds(self, branch: Branch, solution: Solution) -> bool:
        """Whether it held this solution back, which then says nothing of the master's own optimum."""

    def adjust(self, branch: Branch, solution: Solution, *, is_optimal: bool, has_moved: bool) -> None:
        """Learns from a round: whether pricing had nothing to add, and whether the centre moved."""


@dataclass(frozen=True)
class BoxStep:
    """A box round the stability centre. It widens while it holds back good prices, and otherwise narrows."""

    penalty: float  # a box of this radius is none
    tuning: Tuning

    def box(self, branch: Branch) -> Box:
        return Box(branch.centre.duty, branch.radius)

    def price_scale(self, branch: Branch) -> float:
        return branch.radius

    def binds(self, branch: Branch, solution: Solution) -> bool:
        return solution.artificial > NEGLIGIBLE and branch.radius < self.penalty

    def adjust(self, branch: Branch, solution: Solution, *, is_optimal: bool, has_moved: bool) -> None:
        if self.binds(branch, solution) and (is_optimal or has_moved):
            factor = self.tuning.radius_leap if is_optimal else self.tuning.radius_growth
            branch.radius = min(self.penalty, branch.radius * factor)
        else:
            branch.radius *= self.tuning.radius_decay
