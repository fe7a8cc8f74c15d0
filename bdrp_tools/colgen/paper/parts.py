"""The paper's parts of a round. `colgen/parts/` has their protocols, and our default's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Master, Solution
from bdrp_tools.colgen.parts.management import least_of, ranking, room_in
from bdrp_tools.colgen.pricing.interface import Priced
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.compiled.forms import Bools, Ints


def cold_start(state: ColumnGeneration) -> None:
    """The first master has only the artificial variables and the empty schedules."""


@dataclass(frozen=True)
class NoBox:
    """Only M limits the master's prices."""

    penalty: float

    def box(self, branch: Branch) -> None:
        return None

    def price_scale(self, branch: Branch) -> float:
        return NEGLIGIBLE * self.penalty

    def binds(self, branch: Branch, solution: Solution) -> bool:
        return False

    def adjust(self, branch: Branch, solution: Solution, *, is_optimal: bool, has_moved: bool) -> None:
        pass


@dataclass(frozen=True)
class InTurn:
    """Partial pricing, as in GA2. The first class's turn prices them all, for a bound."""

    classes: int
    keeps_prices: ClassVar[bool] = True

    @property
    def mispricings(self) -> int:
        return self.classes

    def to_price(self, iteration: int) -> Sequence[int]:
        return [turn] if (turn := self._turn(iteration)) else range(self.classes)

    def may_add(self, iteration: int, classes: Ints) -> Bools:
        return np.equal(classes, self._turn(iteration))

    def _turn(self, iteration: int) -> int:
        return (iteration - 1) % self.classes


@dataclass(frozen=True)
class OneColumn:
    """A subproblem gives its best legal schedule if that improves.

    Columns whose reduced cost is far from 0 wait outside the master, and come back when it falls.
    """

    tuning: Tuning
    keeps_all: ClassVar[bool] = False

    def to_find(self, master: Master, branch: Branch) -> Ints:
        return np.ones(master.problem.classes, np.int32)

    def candidates(self, priced: Priced) -> Ints:
        return priced.legal

    def for_master(self, master: Master, branch: Branch, among: Bools) -> np.ndarray:
        room, last = room_in(master, self.tuning), branch.solution
        if among.sum() <= room or last is None:
            return np.flatnonzero(among)
        new = np.arange(last.chosen.max(initial=-1) + 1, len(among))
        if len(last.chosen) + len(new) <= room * self.tuning.overflow:
            return np.concatenate([last.chosen[among[last.chosen]], new[among[new]]])
        return least_of(ranking(master, last), among, room)
