"""The flow as an integer program over every legal line, where those are few enough to list."""

from collections.abc import Callable
from contextlib import closing

import numpy as np
import scipy.sparse as sp

from bdrp_tools.model.stopping import Criterion, Stop
from bdrp_tools.rota.flow.columns import LineColumns, stacked
from bdrp_tools.rota.flow.master import Master
from bdrp_tools.rota.flow.pricing import Pricer
from bdrp_tools.rota.flow.tours import tours
from bdrp_tools.rota.flow.tuning import TUNING
from bdrp_tools.search.mip.process import solve_in_child
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.settings import MipSettings


def every_line(pricer: Pricer, *, has_memory: bool) -> LineColumns | None:
    """None if they are too many."""
    listed, room = [], TUNING.most_lines_listed_with_memory if has_memory else TUNING.most_lines_listed
    for kind in range(len(pricer.kinds.allowed)):
        priced = pricer.all_lines(kind, room)
        if not priced.is_whole or (room := room - len(priced.columns.cost)) <= 0:
            return None
        listed.append(priced.columns)
    return stacked(*listed)


def _program(master: Master, columns: LineColumns, unit: float) -> Program:
    """The columns, and then for each row a unit too few and a unit too many."""
    rows, (row, coefficient), count = master.rows, master.entries(columns), len(columns.cost)
    column = np.repeat(np.arange(count), row.shape[1])
    lines = sp.csr_array((coefficient.ravel(), (row.ravel(), column)), (len(rows.need), count))
    slack = sp.eye_array(len(rows.need))
    matrix = sp.csr_array(sp.hstack([lines, slack, -slack]))
    matrix.eliminate_zeros()
    cost = np.concatenate([columns.cost + master.problem.line_cost, rows.most_price, -rows.least_price])
    upper = np.where(np.isinf(cost), 0, np.inf)
    upper[:count] = master.lines[-1]
    cost = np.where(np.isinf(cost), 0, cost / unit)
    return Program(cost, 0 * cost, upper, matrix, rows.need, len(rows.need))


def _without_tour(program: Program, columns: LineColumns, endings: np.ndarray, most_lines: int) -> Program:
    """A line leaves these endings, or none is among them, or all are. A new variable says that all are."""
    starts, ends = np.isin(columns.ends, endings).T
    cuts = np.zeros((2, len(program.cost) + 1))
    cuts[0, : len(starts)], cuts[0, -1] = (starts & ends) - most_lines * (starts & ~ends), -most_lines
    cuts[1, : len(starts)], cuts[1, -1] = ~starts, most_lines
    wider = sp.hstack([program.matrix, sp.csr_array((len(program.limit), 1))])
    return program._replace(
        cost=np.append(program.cost, 0),
        lower=np.append(program.lower, 0),
        upper=np.append(program.upper, 1),
        matrix=sp.csr_array(sp.vstack([wider, sp.csr_array(cuts)])),
        limit=np.append(program.limit, [0, most_lines]),
    )


def solve_exactly(
    master: Master,
    columns: LineColumns,
    unit: float,
    cut_short: Criterion,
    is_enough: Callable[[LineColumns, float], bool],
) -> float:
    """A bound, which is infinite if no rota exists. `is_enough` gets each flow with the bound so far.

    While it says no and the flow falls into several tours, those are cut off and the program is solved again.
    """
    program, bound = _program(master, columns, unit), -np.inf
    settings = MipSettings(iterations=TUNING.most_nodes, jobs=1)
    for _ in range(TUNING.most_cut_rounds):
        solution, ending = None, ""
        with closing(solve_in_child(program, settings, cut_short)) as reports:
            for report in reports:
                solution, ending = solution if report.solution is None else report.solution, report.ending
                bound = max(bound, np.inf if ending == Stop.INFEASIBLE else unit * report.bound)
        if solution is None:
            break
        lines = columns.take(
            np.repeat(np.arange(len(columns.cost)), solution[: len(columns.cost)].astype(int))
        )
        runs = tours(lines)
        if is_enough(lines, bound) or ending != Stop.OPTIMAL or len(runs) == 1:
            break
        for run in runs:
            program = _without_tour(program, columns, lines.ends[run, 0], master.lines[-1])
    return float(bound)
