"""The master's columns. A line's entries are its days' choices, its two nodes, its kind, and its sums."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import kernel
from bdrp_tools.model.compiled.forms import Floats, Ints

DAYS_OF_A_LINE = 7
ENTRY, EXIT, KIND, SUMS = range(DAYS_OF_A_LINE, DAYS_OF_A_LINE + 4)
NO_ROW = 0  # the row of an entry that is not used. Its price is always 0


@kernel
def _reduced_costs(rows: Ints, terms: Floats, cost: Floats, prices: Floats) -> Floats:
    reduced = cost.copy()
    for column in range(len(cost)):
        for entry in range(rows.shape[1]):
            reduced[column] -= terms[column, entry] * prices[np.uintp(rows[column, entry])]
    return reduced


class LineColumns(NamedTuple):
    """No array is changed in place, so a dive can go back to any earlier state."""

    rows: Ints  # [column, entry]
    terms: Floats  # [column, entry]
    cost: Floats
    weight: Floats  # in the master's solution

    @classmethod
    def of(cls, rows: np.ndarray, terms: np.ndarray, cost: np.ndarray, width: int) -> "LineColumns":
        columns = cls(
            np.zeros((len(cost), width), np.int32),
            np.zeros((len(cost), width)),
            cost.astype(float),
            np.zeros(len(cost)),
        )
        columns.rows[:, : rows.shape[1]], columns.terms[:, : rows.shape[1]] = rows, terms * (rows != NO_ROW)
        return columns

    @classmethod
    def none(cls, width: int) -> "LineColumns":
        return cls.of(np.zeros((0, 1)), np.zeros((0, 1)), np.zeros(0), width)

    def take(self, chosen: np.ndarray | slice) -> "LineColumns":
        return LineColumns._make(field[chosen] for field in self)

    def reduced_costs(self, prices: Floats) -> Floats:
        return _reduced_costs(self.rows, self.terms, self.cost, prices)

    def use(self, rows: int) -> Floats:
        """[row]: what one of each column adds."""
        return np.bincount(self.rows.ravel(), self.terms.ravel(), rows).astype(float)


def joined(parts: Sequence[LineColumns]) -> LineColumns:
    return LineColumns._make(map(np.concatenate, zip(*parts, strict=True)))
