"""The flow: how many lines of each column a rota has.

    minimise    the lines' costs, and the prices of empty places, extra drivers and excess
    such that   each duty has its lines
                as many lines start from each ending as reach it
                each budget over several lines holds on average
                each kind of line has its number

It is a relaxation: the lines may form several cycles, and a budget that holds on average need not hold
from every line. At any prices within the rows' limits, no rota costs less than the price of all that the
first three sorts of row need, plus for each line the least value of its kind.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.problem import NEVER, Floats, Ints
from bdrp_tools.model.compiled.rota.problem import Sums
from bdrp_tools.rota.flow.columns import LineColumns, Prices
from bdrp_tools.rota.flow.pricing import Pricer


class Rows(NamedTuple):
    """A row's price lies from minus the cost of a unit too many up to the cost of a unit too few."""

    need: Floats
    least_price: Floats
    most_price: Floats
    unit: Floats  # how much of it is as much as one duty


class Entries(NamedTuple):
    """[column, entry]. A column may name a row twice, or with a coefficient of 0."""

    row: Ints
    coefficient: Floats


class Sides(NamedTuple):
    """The caps and floors of the budgets over several lines. On average, `terms @ totals <= limit`."""

    terms: Floats  # [side, measure]
    limit: Floats
    price: Floats
    unit: Floats


def _sides(sums: Sums) -> Sides:
    table = []
    for budget in range(sums.within_line, len(sums.length)):
        length, price = sums.length[budget], sums.price[budget]
        measures = np.bincount(sums.measures[budget, :length], minlength=len(sums.value))
        for sign, limit in (1, sums.cap[budget]), (-1, sums.floor[budget]):
            if price and (limit < NEVER if sign > 0 else limit > 0):
                table.append([*(sign * measures), sign * limit, price, sums.unit[budget] * length])
    sides = np.array(table, float).reshape(-1, len(sums.value) + 3)
    return Sides(sides[:, :-3], *sides[:, -3:].T)


class Master:
    """For a number of lines within `lines`. With several kinds of line, that is one number.

    The rows are the choices, the endings, the sides, and for each kind its least and its most lines.
    """

    def __init__(self, pricer: Pricer, lines: range) -> None:
        self.problem, self.lines, choices = pricer.problem, lines, pricer.problem.week.choices
        times = np.column_stack([choices.begin, choices.finish])
        self.same_times = np.unique(times, axis=0, return_inverse=True)[1].ravel()  # [choice]
        self.sides, cover, kinds = _sides(self.problem.week.sums), self.problem.week.cover, pricer.kinds
        self.counts = np.bincount(kinds.of_line) if len(kinds.allowed) > 1 else np.array([lines.start])
        endings = np.zeros(max(1, len(pricer.endings.key)))
        parts: list[tuple[np.ndarray | float, ...]] = [
            (cover.need, -cover.extra_cost, cover.open_cost, np.sqrt(cover.need.clip(1))),
            (endings, -np.inf, np.inf, 1),
            (0 * self.sides.limit, -self.sides.price, 0, self.sides.unit),
            (self.counts, 0, np.inf, 1),
            (self.counts + len(lines) - 1, -np.inf, 0, 1),
        ]
        self.rows = Rows(*np.hstack([np.array(np.broadcast_arrays(*part), float) for part in parts]))
        ends = np.cumsum([0, *(np.size(part[0]) for part in parts)]).tolist()
        self.duty_rows, self.ending_rows, self.side_rows, self.least_rows, self.most_rows = map(
            slice, ends, ends[1:]
        )

    def entries(self, columns: LineColumns) -> Entries:
        sides, kind = np.arange(self.side_rows.start, self.side_rows.stop), columns.kind[:, None]
        is_open = columns.ends[:, :1] != columns.ends[:, 1:]
        parts = [
            (columns.cells, self.problem.is_duty[columns.cells]),
            (self.ending_rows.start + columns.ends, is_open * np.array([-1, 1])),
            (sides, columns.totals @ self.sides.terms.T - self.sides.limit),
            (np.hstack([self.least_rows.start + kind, self.most_rows.start + kind]), 1),
        ]
        row, coefficient = (
            np.hstack(each) for each in zip(*(np.broadcast_arrays(*p) for p in parts), strict=True)
        )
        return Entries(np.ascontiguousarray(row, np.int32), np.ascontiguousarray(coefficient, float))

    def use(self, columns: LineColumns, amounts: NDArray[np.number] | float = 1.0) -> Floats:
        """[row]: what so many lines of each column add."""
        row, coefficient = self.entries(columns)
        return np.bincount(row.ravel(), (coefficient.T * amounts).T.ravel(), len(self.rows.need)).astype(
            float
        )

    def prices(self, duals: Floats) -> Prices:
        return Prices(
            duals[self.duty_rows], -duals[self.side_rows] @ self.sides.terms, duals[self.ending_rows]
        )

    def _to_reduced_cost(self, duals: Floats) -> float:
        return self.problem.line_cost + float(duals[self.side_rows] @ self.sides.limit)

    def ceilings(self, duals: Floats) -> Floats:
        """[kind]: the value below which a line improves the flow."""
        return duals[self.least_rows] + duals[self.most_rows] - self._to_reduced_cost(duals)

    def bound(self, duals: Floats, least_values: Floats) -> float:
        line_cost, of_places = self.problem.line_cost, duals[self.duty_rows] @ self.problem.week.cover.need
        each = least_values + self._to_reduced_cost(duals)
        if len(self.lines) == 1 or each[0] >= 0:
            return float(of_places + self.counts @ each)
        # No rota has more lines than its cost pays for.
        by_cost = of_places / (1 - each[0] / line_cost) if line_cost else -np.inf
        return float(max(of_places + self.lines[-1] * each[0], by_cost))
