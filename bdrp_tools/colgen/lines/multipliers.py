"""Solves the master roughly, by the method of multipliers.

A row's price is its last price, plus a stiffness times what the row lacks. Each column in turn takes the
weight that is best at those prices. So the prices move smoothly, and each solution starts from the last.
The master is too degenerate for a simplex basis to help in that way. Any prices give a true bound.
"""

import numpy as np

from bdrp_tools.colgen.lines.columns import LineColumns
from bdrp_tools.jit import kernel
from bdrp_tools.model.compiled.forms import Floats

OVERSTEP = 1.4  # times the best step for one column alone, which speeds up the whole


@kernel
def step(
    columns: LineColumns, lacking: Floats, prices: Floats, stiffness: Floats, passes: int, sweeps: int
) -> None:
    """Moves the weights and the prices. `lacking` goes from the rows' needs to what is left of them.

    Each pass reads all the columns, and then sweeps over those that are in use.
    """
    rows, terms, cost, weight = columns
    width, stride = rows.shape[1], np.zeros(len(cost))
    for each in range(len(cost)):
        curvature = 0.0
        for entry in range(width):
            row = np.uintp(rows[each, entry])
            curvature += terms[each, entry] ** 2 * stiffness[row]
            lacking[row] -= terms[each, entry] * weight[each]
        stride[each] = OVERSTEP / curvature if curvature else 0.0
    prices += stiffness * lacking
    first, in_use = weight.copy(), np.arange(len(cost))
    for _ in range(passes):
        count = len(cost)
        for sweep in range(sweeps):
            kept = 0
            for index in range(count):
                column = np.uintp(in_use[index] if sweep else index)
                reduced = cost[column]
                for entry in range(width):
                    reduced -= terms[column, entry] * prices[np.uintp(rows[column, entry])]
                more = max(-reduced * stride[column], -weight[column])
                if more < 0 or more > 0:
                    weight[column] += more
                    for entry in range(width):
                        row = np.uintp(rows[column, entry])
                        prices[row] -= more * terms[column, entry] * stiffness[row]
                elif not sweep:
                    continue
                in_use[kept] = column
                kept += 1
            count = kept
    for each in range(len(cost)):
        for entry in range(width):
            lacking[np.uintp(rows[each, entry])] -= terms[each, entry] * (weight[each] - first[each])
