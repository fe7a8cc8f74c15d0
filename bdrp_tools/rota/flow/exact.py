"""The flow as an integer program over every legal line, where those are few enough to list."""

from collections.abc import Callable
from contextlib import closing

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, LineColumns, joined
from bdrp_tools.model.stopping import Criterion, Stop
from bdrp_tools.rota.flow.network import RotaNetwork
from bdrp_tools.rota.flow.tours import tours
from bdrp_tools.rota.tuning import TUNING
from bdrp_tools.search.mip.process import solve_in_child
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.settings import MipSettings


def _program(network: RotaNetwork, lines: LineColumns) -> Program:
    """The lines come first among its variables."""
    columns = joined([lines, network.slacks.take(np.isfinite(network.slacks.cost)), network.more_lines])
    count, rows = len(columns.cost), np.setdiff1d(np.arange(1, network.spare_rows[0]), network.implied_rows)
    places = columns.rows.ravel(), np.arange(count).repeat(network.width)
    matrix = sp.csr_array((columns.terms.ravel(), places), (len(network.need), count))[rows]
    matrix.eliminate_zeros()
    upper = np.full(count, np.inf)
    upper[: len(lines.cost)], upper[count - len(network.more_lines.cost) :] = (
        network.numbers[-1],
        len(network.numbers) - 1,
    )
    return Program(columns.cost, np.zeros(count), upper, matrix, network.need[rows], len(rows))


def _without_tour(program: Program, columns: LineColumns, endings: np.ndarray, most_lines: int) -> Program:
    """A line leaves these endings, or none is among them, or all are. A new variable says that all are."""
    starts, ends = np.isin(columns.rows[:, [ENTRY, EXIT]], endings).T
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
    network: RotaNetwork,
    columns: LineColumns,
    cut_short: Criterion,
    is_enough: Callable[[LineColumns, float], bool],
) -> float:
    """A bound, which is infinite if no rota exists. `is_enough` gets each flow with the bound so far.

    While it says no and the flow falls into several tours, those are cut off and the program is solved again.
    """
    program, bound = _program(network, columns), -np.inf
    settings = MipSettings(iterations=TUNING.most_nodes, jobs=1)
    for _ in range(TUNING.most_cut_rounds):
        solution, ending = None, ""
        with closing(solve_in_child(program, settings, cut_short)) as reports:
            for report in reports:
                solution, ending = solution if report.solution is None else report.solution, report.ending
                bound = max(
                    bound,
                    np.inf if ending == Stop.INFEASIBLE else network.unit * (network.constant + report.bound),
                )
        if solution is None:
            break
        lines = columns.take(
            np.repeat(np.arange(len(columns.cost)), solution[: len(columns.cost)].astype(int))
        )
        runs = tours(lines)
        if is_enough(lines, bound) or ending != Stop.OPTIMAL or len(runs) == 1 or network.problem.is_fixed:
            break
        for run in runs:
            program = _without_tour(program, columns, lines.rows[run, ENTRY], network.numbers[-1])
    return float(bound)
