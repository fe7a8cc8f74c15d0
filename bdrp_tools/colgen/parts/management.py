"""Column management: how many schedules pricing looks for, which are kept, and which the master holds."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Master, Solution
from bdrp_tools.colgen.pricing.interface import Priced
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints


def room_in(master: Master, tuning: Tuning) -> int:
    rows = len(master.cover.need) + master.problem.classes
    return tuning.master_columns_per_row * rows + tuning.master_extra_columns


def ranking(master: Master, solution: Solution) -> Floats:
    """[column]: its reduced cost, or minus infinity for those in use."""
    reduced = master.reduced_costs(solution)
    reduced[solution.chosen[solution.weights > NEGLIGIBLE]] = -np.inf
    return reduced


def least_of(values: Floats, among: Bools, count: int) -> np.ndarray:
    return np.sort(np.argsort(np.where(among, values, np.inf), kind="stable")[:count])


class Management(Protocol):
    @property
    def keeps_all(self) -> bool:
        """Whether a schedule is kept even if it does not improve the master."""

    def to_find(self, master: Master, branch: Branch) -> Ints:
        """[class]: how many legal schedules to look for."""

    def candidates(self, priced: Priced) -> Ints:
        """The schedules of one subproblem that may become columns."""

    def for_master(self, master: Master, branch: Branch, among: Bools) -> np.ndarray:
        """The positions of the columns to solve the master over."""


@dataclass(frozen=True)
class ColumnPool:
    """A subproblem gives many schedules. All are kept, and the master holds the most promising."""

    tuning: Tuning
    keeps_all: ClassVar[bool] = True

    def to_find(self, master: Master, branch: Branch) -> Ints:
        if (in_use := branch.in_use.sum()) <= 0:
            return np.ones(master.problem.classes, np.int32)
        by_rows = self.tuning.new_columns_per_row * master.cover.rows / in_use
        each = min(by_rows, self.tuning.new_columns_per_driver)
        each *= self.tuning.patterns.columns if master.problem.has_patterns else 1
        return np.ceil(each * branch.in_use).clip(1).astype(np.int32)

    def candidates(self, priced: Priced) -> Ints:
        """With the relaxed schedule, the master can come down to pricing's bound."""
        return np.concatenate([priced.relaxed, priced.legal])

    def for_master(self, master: Master, branch: Branch, among: Bools) -> np.ndarray:
        """Those in use, and those with the least reduced cost at the centre or at the last prices."""
        room = room_in(master, self.tuning)
        if among.sum() <= room or branch.class_bounds is None:
            return np.flatnonzero(among)
        reduced = master.net_costs(branch.centre) - branch.class_bounds[master.columns.driver_class]
        if branch.solution is not None:
            reduced = np.minimum(reduced, ranking(master, branch.solution))
        return least_of(reduced, among, room)
