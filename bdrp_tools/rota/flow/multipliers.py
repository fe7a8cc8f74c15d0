"""Solves the flow's linear program roughly, by the method of multipliers.

A row's price is its last price, plus a stiffness times what the row lacks. Each column in turn takes
the amount that is best at those prices. So the prices move smoothly, and a solution starts from the last.
The flow is too degenerate for a simplex basis to help in that way. Any prices give a true bound.
"""

from typing import NamedTuple

from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.problem import Floats
from bdrp_tools.rota.flow.master import Entries, Rows


class Point(NamedTuple):
    amounts: Floats  # [column]
    lacking: Floats  # [row]: its need, less what the amounts add
    centre: Floats  # [row]: its last price
    stiffness: Floats  # [row]
    duals: Floats  # [row]


@lean_step
def price_of(rows: Rows, point: Point, row: int) -> float:
    price = point.centre[row] + point.stiffness[row] * point.lacking[row]
    return min(max(price, rows.least_price[row]), rows.most_price[row])


@kernel
def sweep(rows: Rows, entries: Entries, cost: Floats, point: Point, sweeps: int, full_every: int) -> int:
    """Most sweeps pass over the columns that are not in use. Returns how many columns it has read."""
    amounts, lacking, _, stiffness, duals = point
    row_of, coefficient, read = entries.row, entries.coefficient, 0
    for row in range(len(duals)):
        duals[row] = price_of(rows, point, row)
    for number in range(sweeps):
        is_full = number % full_every == 0
        for column in range(len(cost)):
            if not (is_full or amounts[column]):
                continue
            read += 1
            reduced_cost, curvature = cost[column], 0.0
            for entry in range(row_of.shape[1]):
                reduced_cost -= coefficient[column, entry] * duals[row_of[column, entry]]
            if reduced_cost >= 0 and not amounts[column]:
                continue
            for entry in range(row_of.shape[1]):
                curvature += coefficient[column, entry] ** 2 * stiffness[row_of[column, entry]]
            more = max(-reduced_cost / curvature, -amounts[column])
            amounts[column] += more
            for entry in range(row_of.shape[1]):
                row = row_of[column, entry]
                lacking[row] -= more * coefficient[column, entry]
                duals[row] = price_of(rows, point, row)
    return read
