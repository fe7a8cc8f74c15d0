"""Column management: how many schedules pricing looks for, which are kept, and which the master holds."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Master
from bdrp_tools.colgen.pricing.interface import Priced
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.compiled.problem import Bools, Ints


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


class OneColumn:
    """The paper's: a subproblem gives its best legal schedule if that improves, and the master holds all."""

    keeps_all = False

    def to_find(self, master: Master, branch: Branch) -> Ints:
        return np.ones(master.problem.classes, np.int32)

    def candidates(self, priced: Priced) -> Ints:
        return priced.legal

    def for_master(self, master: Master, branch: Branch, among: Bools) -> np.ndarray:
        return np.flatnonzero(among)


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
        return np.ceil(each * branch.in_use).clip(1).astype(np.int32)

    def candidates(self, priced: Priced) -> Ints:
        """With the relaxed schedule, the master can come down to pricing's bound."""
        return np.concatenate([priced.relaxed, priced.legal])

    def for_master(self, master: Master, branch: Branch, among: Bools) -> np.ndarray:
        """Those in use, and those with the least reduced cost at the centre or at the last prices."""
        rows = len(master.cover.need) + master.problem.classes
        most = self.tuning.master_columns_per_row * rows + self.tuning.master_extra_columns
        if among.sum() <= most or branch.class_bounds is None:
            return np.flatnonzero(among)
        classes, last = master.columns.driver_class, branch.solution
        reduced = master.net_costs(branch.centre) - branch.class_bounds[classes]
        if last is not None:
            reduced = np.minimum(reduced, master.net_costs(last.prices) - last.class_prices[classes])
            reduced[last.chosen[last.weights > NEGLIGIBLE]] = -np.inf
        return np.sort(np.argsort(np.where(among, reduced, np.inf), kind="stable")[:most])
