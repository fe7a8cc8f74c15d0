"""The parts of a small relative of the compact LP: like drivers share a pool, held to totals only."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.cover import CoverRows
from bdrp_tools.model.compiled.capacity import build_capacity, workable_days
from bdrp_tools.model.compiled.forms import DAYS, MINUTES, Floats
from bdrp_tools.model.compiled.problem import Problem

Total = tuple[np.ndarray, np.ndarray]  # what each duty adds to it, and a driver's cap [class]


class PoolDuties(NamedTuple):
    """A variable for each pool and each row of duties that some of its drivers may take."""

    members: sp.csr_array  # [pool, class]: its drivers
    cost: Floats  # [variable]: the mean over those who may
    covers: sp.csr_array  # [row, variable]
    adds: sp.csc_array  # [(pool, total), variable]


def typical_costs(problem: Problem, cover: CoverRows) -> Floats:
    """[class, row]: the median over the dates allowed, so that single wishes do not split a pool."""
    off = np.where(np.isfinite(problem.off_cost), problem.off_cost, 0)
    typical = np.empty((problem.classes, cover.rows))
    for row, (first, last) in enumerate(pairwise(cover.matrix.indptr[: cover.rows + 1])):
        duties = cover.matrix.indices[first:last]
        costs = np.sort(problem.duty_cost[:, duties] - off[:, problem.duty_day[duties]], axis=1)
        typical[:, row] = costs[np.arange(problem.classes), np.isfinite(costs).sum(axis=1) // 2]
    return typical


def like_days(problem: Problem, cover: CoverRows) -> list[list[int]]:
    """The planned days, in groups whose duties have the same rows."""
    days_by_rows: dict[bytes, list[int]] = {}
    for day in range(problem.first_day, problem.days):
        rows = np.sort(cover.row[problem.day_start[day] : problem.day_start[day + 1]])
        days_by_rows.setdefault(rows.tobytes(), []).append(day)
    return list(days_by_rows.values())


def pooled(problem: Problem, costs: Floats, caps: Floats, most: int) -> np.ndarray:
    """[class]: its pool. Where there would be too many, like costs share one, and then near costs."""
    allowed = np.isfinite(costs)
    common = allowed.all(axis=0)
    order = costs[:, common].sum(axis=1), allowed.sum(axis=1)
    traits = [*order, problem.use_cost, problem.is_always_used, costs]
    for told_apart in ([*traits, caps], traits):
        pool = np.unique(np.column_stack(told_apart), axis=0, return_inverse=True)[1].ravel()
        if pool.max() < most:
            return pool
    return pool * most // (pool.max() + 1)


def hard_totals(problem: Problem, cover: CoverRows, budgets: np.ndarray) -> list[Total]:
    capacity = build_capacity(problem)
    workable, days, minutes = workable_days(problem), problem.amounts[DAYS], problem.amounts[MINUTES]
    in_weeks = np.minimum(capacity.week_minutes, capacity.week_days * minutes.max()).sum(axis=1)
    return [
        *(
            (
                problem.amounts[problem.budget_amount[b]] * problem.budget_days[b][problem.duty_day],
                problem.caps[:, b],
            )
            for b in budgets
        ),
        *(
            (np.isin(problem.duty_day, alike), workable[:, alike].sum(axis=1))
            for alike in like_days(problem, cover)
        ),
        (days, capacity.most_days),
        (-days, -capacity.least_days),
        (minutes, np.minimum(capacity.minutes, in_weeks)),
    ]


def pool_duties(
    problem: Problem, cover: CoverRows, pool: np.ndarray, costs: Floats, adds: Floats
) -> PoolDuties:
    """From each class's pool, its typical costs, and what each duty adds to each total [total, duty]."""
    members = sp.csr_array((problem.class_size * 1.0, (pool, np.arange(problem.classes))))
    allowed, rows = np.isfinite(costs), cover.matrix[: cover.rows]
    eligible = members @ allowed
    owner, row = np.nonzero(eligible)
    mean_adds = sp.csr_array((rows @ adds.T).T / rows.sum(axis=1))
    return PoolDuties(
        members,
        cost=(members @ np.where(allowed, costs, 0))[owner, row] / eligible[owner, row],
        covers=sp.csr_array((np.ones(len(row)), (row, np.arange(len(row)))), (cover.rows, len(row))),
        adds=sp.kron(sp.eye_array(len(eligible)), mean_adds, format="csc")[:, owner * cover.rows + row],
    )
