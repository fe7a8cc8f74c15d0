"""The master that a dive rounds: the pools' prices as costs, and a price on straying from their solution.

Linear costs do not care on which of several like days the cheap drivers work, nor which of them works
a day less. Real costs do, as each day has only a few long duties, and each driver only so many hours.
"""

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.scale import forbidden
from bdrp_tools.colgen.work_days.master import ROUNDING, Extension, WorkDayMaster
from bdrp_tools.colgen.work_days.pools import Pools
from bdrp_tools.model.compiled.forms import Bools, Floats


def rounding_master(pools: Pools, drivers: int, *, caps_dear_drivers: bool) -> tuple[WorkDayMaster, float]:
    """For the pools' present solution, and with its columns. The number is its unit of cost."""
    solved, tuning = pools.master, pools.master.context.tuning
    is_in, steps = _tiers(pools, tuning.most_tiers)
    unit = float(steps.min()) if len(steps) else pools.problem.cost_unit
    costs = pools.net_costs(pools.prices())._replace(spare=unit * strays(pools))
    rows = _even_days(pools, is_in, tuning.uneven_day * steps)
    master = WorkDayMaster(solved.context, costs, _with_caps(rows, pools) if caps_dear_drivers else rows)
    master.require(drivers)
    master.add(solved.columns.take(solved.weights > ROUNDING))
    return master, unit


def _tiers(pools: Pools, most: int) -> tuple[Bools, Floats]:
    """[tier, class]: whether it is in that tier or a cheaper one. [tier]: what a duty costs the next more."""
    common = pools.typical[:, np.isfinite(pools.typical).all(axis=0)]
    dearness = common.mean(axis=1) if common.size else pools.problem.mean_duty_cost
    levels = _levels(dearness, most)
    return dearness <= levels[:-1, None], np.diff(levels)


def _levels(costs: Floats, most: int) -> Floats:
    return np.unique(np.quantile(np.unique(costs), np.linspace(0, 1, most), method="nearest"))


def _even_days(pools: Pools, is_in: Bools, prices: Floats) -> Extension:
    """A row for each tier and day, which asks for the tier's mean over like days, in whole drivers."""
    solved, days = pools.master, pools.problem.days
    counts = (is_in[:, solved.columns.driver_class] * solved.weights) @ solved.columns.works  # [tier, day]
    for alike in pools.like_days:
        so_far = counts[:, alike].mean(axis=1, keepdims=True) * np.arange(len(alike) + 1)
        counts[:, alike] = np.diff(so_far.round())
    rows = sp.eye_array(counts.size)
    return Extension(
        cost=np.tile(prices.repeat(days), 2),
        variables=sp.hstack([rows, -rows]),
        drivers=sp.kron(sp.csr_array(1.0 * is_in), sp.eye_array(days, days + 1)),
        right=counts.ravel(),
        equalities=counts.size,
    )


def _with_caps(rows: Extension, pools: Pools) -> Extension:
    """More rows: above each level of cost, no more drivers are in use than the pools have, rounded up.

    Else a dive's last steps take a full-timer for a part-timer, to fill a gap that mending fills for free.
    """
    solved, problem = pools.master, pools.problem
    hiring = problem.use_cost - problem.idle_cost.clip(max=forbidden(problem))
    is_dear = hiring > _levels(hiring, solved.context.tuning.most_tiers)[:-1, None]  # [level, class]
    caps = np.ceil(is_dear[:, solved.columns.driver_class] @ solved.weights - ROUNDING)
    in_use = sp.kron(sp.csr_array(1.0 * is_dear), sp.eye_array(1, problem.days + 1, k=problem.days))
    return Extension(
        cost=np.append(rows.cost, np.full(len(caps), forbidden(problem) / 2)),  # the count comes first
        variables=sp.block_diag([rows.variables, -sp.eye_array(len(caps))]),
        drivers=sp.vstack([rows.drivers, in_use]),
        right=np.append(rows.right, caps),
        equalities=rows.equalities,
    )


def strays(pools: Pools) -> Floats:
    """[class, spare days]: the square of their distance from the mean of its pool."""
    solved, most = pools.master, pools.master.context.tuning.most_spare_days
    pool, count = pools.pool[solved.columns.driver_class], pools.pool.max() + 1
    spare = np.bincount(pool, solved.weights * solved.spare_days(solved.columns), count)
    mean = spare / np.bincount(pool, solved.weights, count).clip(ROUNDING)
    return (np.arange(most + 1) - mean.clip(max=most)[pools.pool, None]) ** 2
