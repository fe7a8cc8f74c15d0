"""A bound from whole numbers: how many drivers of each class work, and how often they take each duty.

The LP can fill a class's hours to the minute with fractions of duties, and no roster can. This small
integer program keeps only each class's totals, with every term at its least, so it relaxes every roster.
"""

from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.budget_rows import long_budgets
from bdrp_tools.colgen.master.cover import CoverRows, folded_cover
from bdrp_tools.colgen.pooling import hard_totals
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.gap import SOLVER_MARGIN
from bdrp_tools.support.highs import run_alone, whole_numbers


def _least_of_each_row(by_duty: np.ndarray, cover: CoverRows) -> Floats:
    """From [..., duty] to [..., row]."""
    return np.minimum.reduceat(by_duty[:, cover.matrix.indices], cover.matrix.indptr[:-1], axis=1)


def count_duties(
    problem: Problem, drivers: int, to_beat: float, most_nodes: int, gives_up: Callable[[], object]
) -> float:
    """A bound for that many drivers in use, without patterns. It ends once it cannot beat the other."""
    cover, unit, classes = folded_cover(problem), problem.cost_unit, problem.classes
    off_cost = np.where(np.isfinite(problem.off_cost), problem.off_cost, 0)
    constant = problem.past_cost + float(off_cost.sum(axis=1) @ problem.class_size)
    costs = _least_of_each_row(problem.duty_cost - off_cost[:, problem.duty_day], cover).ravel()
    totals = hard_totals(problem, cover, np.flatnonzero(long_budgets(problem)))
    adds = _least_of_each_row(np.array([adds for adds, _ in totals], float), cover)
    caps = np.array([caps for _, caps in totals], float).T

    # The variables are each class's drivers in use, and then each class's count of each row.
    lower = np.append(problem.must_be_in_use * problem.class_size, np.zeros(len(costs)))
    upper = np.append(problem.class_size, np.tile(cover.need, classes) * np.isfinite(costs))
    x = cp.Variable(len(lower), integer=True, bounds=[lower, upper])
    covers = sp.hstack([sp.csr_array((cover.rows, classes)), *[sp.eye_array(cover.rows)] * classes])
    allowance = sp.block_diag([-own[:, None] for own in caps])
    within = sp.hstack([allowance, sp.kron(sp.eye_array(classes), sp.csr_array(adds))])
    cost = np.append(problem.use_cost, np.where(np.isfinite(costs), costs, 0)) / unit
    rows = [covers @ x == cover.need, cp.sum(x[:classes]) == drivers, within @ x <= 0]
    highs = whole_numbers(cp.Problem(cp.Minimize(cost @ x), rows))
    highs.setOptionValue("mip_max_nodes", most_nodes)

    def stop_when_in_vain(event: Any) -> None:
        if constant + unit * event.data_out.mip_primal_bound < to_beat or gives_up():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(stop_when_in_vain)
    run_alone(highs)
    status, least = highs.getModelStatus().name, unit * highs.getInfo().mip_dual_bound
    if status not in ("kOptimal", "kSolutionLimit", "kInterrupt") or not np.isfinite(least):
        return -np.inf
    return float(constant + least - SOLVER_MARGIN * max(unit, abs(least), constant + least))


def suits_counting(state: ColumnGeneration) -> bool:
    problem = state.problem
    if problem.has_patterns or not problem.has_work:
        return False
    return problem.classes * folded_cover(problem).rows <= state.tuning.most_counts


def raise_to_whole_duties(state: ColumnGeneration) -> None:
    """For the number of drivers whose bound is the least."""
    problem, tuning, bounds, watch = state.problem, state.tuning, state.bounds, state.watch
    if not suits_counting(state) or not np.isfinite(bounds.least) or watch.cut_short():
        return
    # Under a time limit the rounds use up their part of it, so counting has a share of its own.
    own_seconds = tuning.counting_share * (watch.settings.time_limit or 0)
    deadline = watch.seconds + max(state.seconds_left, own_seconds)

    def gives_up() -> bool:
        return watch.seconds >= deadline or bool(watch.cut_short())

    drivers = bounds.weakest_count
    bounds.know(drivers, count_duties(problem, drivers, bounds.least, tuning.counting_nodes, gives_up))
    watch.record(bound=bounds.proven)
