"""The master as a linear program that lives from round to round, while its columns come and go."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.budget_rows import BudgetRows
from bdrp_tools.colgen.master.cover import CoverRows
from bdrp_tools.colgen.master.linear import LinearProgram
from bdrp_tools.model.compiled.columns import Columns
from bdrp_tools.model.compiled.forms import Floats

COUNT_ROWS = 2  # the most and the fewest idle drivers


class MasterSlacks(NamedTuple):
    """A number for each variable that is no column, in the program's order."""

    short: Floats  # [row]: the artificial variables of (29), for too little cover
    over: Floats  # [row]: and for too much
    open: Floats  # [duty with a price on an open place]
    extra: Floats  # [duty with a price on an extra driver]
    idle: Floats  # [class]
    miss: Floats  # [1]: of the limits on the drivers in use


class MasterProgram:
    """Its rows are (29), (30), the limits on idle drivers, and the budget rows."""

    def __init__(self, columns: Columns, cover: CoverRows, budget_rows: BudgetRows) -> None:
        problem, rows = columns.problem, len(cover.need)
        self._columns, self._cover, self._budget_rows = columns, cover, budget_rows
        self._budgets = len(budget_rows)
        self.open, self.extra = (cover.priced(cost) for cost in problem.places[1:])
        artificial, idle = sp.eye_array(rows), sp.eye_array(problem.classes)
        by_duty, may_idle = cover.matrix.tocsc(), 1.0 * ~problem.is_always_used
        blocks = [
            [artificial, -artificial, by_duty[:, self.open], -by_duty[:, self.extra], None, None],  # (29)
            [None, None, None, None, idle, None],  # (30)
            [None, None, None, None, sp.csr_array([may_idle, -may_idle]), sp.csr_array([[-1.0], [-1.0]])],
        ]
        matrix, equalities = sp.block_array(blocks, format="csr"), rows + problem.classes
        self._slacks, at_most = matrix.shape[1], matrix[equalities:]
        self._edges = np.cumsum([rows, rows, len(self.open), len(self.extra), problem.classes, 1])
        at_most.resize((COUNT_ROWS + self._budgets, self._slacks))
        equal = matrix[:equalities], np.concatenate([cover.need, problem.class_size])
        self.linear = LinearProgram(
            np.ones(self._slacks), equal, (at_most, np.zeros(at_most.shape[0])), problem.cost_unit
        )
        self.held = np.zeros(0, np.intp)  # the columns, in the program's order
        self._is_retired = np.zeros(0, bool)  # [held column]

    def fits(self, cover: CoverRows) -> bool:
        """Whether it still has the master's rows."""
        return cover.matrix is self._cover.matrix and len(self._budget_rows) == self._budgets

    def hold(self, chosen: np.ndarray) -> None:
        """Only these columns may have a weight from now on."""
        is_chosen = np.isin(self.held, chosen)
        self.linear.restore(self._slacks + np.flatnonzero(is_chosen & self._is_retired))
        stays = is_chosen.copy()
        stays[~is_chosen] = ~self.linear.retire(self._slacks + np.flatnonzero(~is_chosen))
        new = chosen[~np.isin(chosen, self.held)]
        self.held = np.concatenate([self.held[stays], new])
        self._is_retired = np.pad(~is_chosen[stays], (0, len(new)))
        if len(new):
            self.linear.add_variables(self._coefficients(new))

    def split(self, x: Floats, chosen: np.ndarray) -> tuple[MasterSlacks, Floats]:
        """A solution's slacks, and its weights [chosen column]."""
        *slacks, weights = np.split(x, self._edges)
        order = np.argsort(self.held)
        return MasterSlacks(*slacks), weights[order[np.searchsorted(self.held, chosen, sorter=order)]].clip(0)

    def _coefficients(self, new: np.ndarray) -> sp.csc_array:
        classes, schedules = self._columns.driver_class[new], self._columns.schedules[new]
        shape = self._columns.problem.classes + COUNT_ROWS, len(new)
        of_class = sp.csr_array((np.ones(len(new)), (classes, np.arange(len(new)))), shape)
        blocks = self._cover.of(schedules).tocsr(), of_class, self._budget_rows.of(classes, schedules)
        return sp.vstack(blocks, format="csr").tocsc()
