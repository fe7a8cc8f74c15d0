"""Legal lines, as the variables of the flow."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import Floats, Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import WEEK


class Prices(NamedTuple):
    """A line's value is its cost, less the prices of its duties, plus those of its measures and endings."""

    duty: Floats  # [choice]
    measure: Floats  # [measure]
    ending: Floats  # [ending]: paid by a line that starts from it, and earned by one that reaches it


class LineColumns(NamedTuple):
    cells: Ints  # [column, day]
    ends: Ints  # [column]: the ending before the line, and its own. Both are 0 for fixed lines
    totals: Ints  # [column, measure]
    cost: Floats  # [column], without that of having a line
    kind: Ints  # [column]: the kind of line that it is for

    def take(self, rows: np.ndarray) -> "LineColumns":
        return LineColumns._make(column[rows] for column in self)

    def values(self, prices: Prices) -> Floats:
        endings = prices.ending[self.ends[:, 0]] - prices.ending[self.ends[:, 1]]
        return self.cost - prices.duty[self.cells].sum(axis=1) + self.totals @ prices.measure + endings


def no_columns(problem: RotaProblem) -> LineColumns:
    cells, ends, totals = (
        np.zeros((0, width), np.int32) for width in (WEEK, 2, len(problem.week.sums.value))
    )
    return LineColumns(cells, ends, totals, np.zeros(0), np.zeros(0, np.int32))


def stacked(*several: LineColumns) -> LineColumns:
    return LineColumns._make(np.concatenate(parts) for parts in zip(*several, strict=True))


def joined(*several: LineColumns) -> LineColumns:
    """Each once, in their order."""
    every = stacked(*several)
    rows = np.column_stack([every.cells, every.ends, every.kind])
    _, first = np.unique(rows.view(f"V{rows.itemsize * rows.shape[1]}"), return_index=True)
    return every.take(np.sort(first))


class Kinds(NamedTuple):
    """Lines are of one kind if the pattern allows them the same. The flow overlooks their order."""

    allowed: np.ndarray  # [kind, choice]
    of_line: Ints  # [line]; empty if their number is free


def kinds_of(problem: RotaProblem) -> Kinds:
    allowed, of_row = np.unique(problem.allowed, axis=0, return_inverse=True)
    return Kinds(allowed, np.resize(of_row.ravel(), problem.lines or 0).astype(np.int32))
