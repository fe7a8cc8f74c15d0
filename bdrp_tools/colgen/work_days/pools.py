"""Pools of like drivers share out the duties of the days that they work, within their totals."""

from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.budget_rows import long_budgets
from bdrp_tools.colgen.master.cover import CoverRows, dated_cover, folded_cover, membership
from bdrp_tools.colgen.master.scale import penalty
from bdrp_tools.colgen.pooling import hard_totals, like_days, pool_duties, pooled, typical_costs
from bdrp_tools.colgen.work_days.context import WorkDayContext
from bdrp_tools.colgen.work_days.master import DayCosts, Extension, WorkDayMaster
from bdrp_tools.model.compiled.capacity import workable_days
from bdrp_tools.model.compiled.forms import Floats, Ints


class Pools:
    """The master that finds the crew and the prices. A row stands for a duty on all days of one kind."""

    def __init__(self, context: WorkDayContext, dated_pools: Ints | None = None) -> None:
        """With `dated_pools` [class], those are the pools, and each day is a kind of its own."""
        problem = self.problem = context.problem
        folded = folded_cover(problem) if dated_pools is None else dated_cover(problem)
        self.like_days = like_days(problem, folded)
        self.kind = np.zeros(problem.days, int)  # [day]
        for kind, days in enumerate(self.like_days):
            self.kind[days] = kind
        row, planned = folded.row.copy(), slice(problem.first_duty, None)
        keys = row * len(self.like_days) + self.kind[problem.duty_day]
        row[planned] = np.unique(keys[planned], return_inverse=True)[1]
        self.cover = CoverRows(row, membership(row), problem.places.need)

        # The work days keep the totals of days.
        totals = hard_totals(problem, self.cover, np.flatnonzero(long_budgets(problem)))
        totals = [(adds, caps) for adds, caps in totals if adds.max() > 1]
        self.adds = np.array([adds for adds, _ in totals], float).reshape(-1, problem.duties)
        self.caps = np.array([caps for _, caps in totals], float).reshape(-1, problem.classes).T
        self.typical = typical_costs(problem, self.cover)
        most = max(context.tuning.fewest_pools, context.tuning.variables // self.cover.rows)
        self.pool = pooled(problem, self.typical, self.caps, most) if dated_pools is None else dated_pools

        off = np.where(np.isfinite(problem.off_cost), problem.off_cost, 0)
        work = np.where(workable_days(problem), off, np.inf)  # the typical costs are net of a day off's
        costs = DayCosts(work, problem.off_cost, problem.use_cost, np.zeros((problem.classes, 1)))
        self.master = WorkDayMaster(context, costs, self._extension())

    def on_dates(self) -> "Pools | None":
        """With a row for each duty on its date, and a pool for all who cost the same. None if too large."""
        context, problem = self.master.context, self.problem
        pool = pooled(problem, self.typical, self.caps[:, :0], problem.classes)
        if (pool.max() + 1) * (problem.duties - problem.first_duty) ** 2 > context.tuning.most_dated_size:
            return None
        dated = Pools(context, pool)
        dated.master.add(self.master.columns)
        return dated

    def prices(self) -> Floats:
        """[duty], at the master's solution."""
        of_rows = self.cover.matrix.T @ self.master.extension_prices[: self.cover.rows]
        return of_rows + self.master.demands.duties.T @ self.master.demand_prices

    def net_costs(self, prices: Floats) -> DayCosts:
        """No legal schedule's net cost is less than these give its work days, as the totals are relaxed."""
        problem, totals = self.problem, len(self.adds)
        duals = self.master.extension_prices[self.cover.rows :].reshape(-1, len(self.like_days) + totals)
        multipliers = (-duals[self.pool, len(self.like_days) :]).clip(0)
        net = problem.duty_cost - prices + multipliers @ self.adds
        work = np.array([net[:, a:b].min(axis=1, initial=np.inf) for a, b in pairwise(problem.day_start)]).T
        use = problem.use_cost - (multipliers * self.caps).sum(axis=1)
        return DayCosts(work, problem.off_cost, use, np.zeros((problem.classes, 1)))

    def class_bounds(self, prices: Floats) -> Floats:
        """[class]: proven, on the net cost of any legal schedule with a duty."""
        work, off, use, spare = self.net_costs(prices)
        classes = np.arange(self.problem.classes, dtype=np.int32)
        return use + self.master.context.graph.cheapest(classes, work, off, spare)[0]

    def _extension(self) -> Extension:
        """Its rows are the cover, and then for each pool the kinds of day and the totals."""
        problem, cover = self.problem, self.cover
        of_kind = np.eye(len(self.like_days))[self.kind].T  # [kind, day]
        adds = np.vstack([of_kind[:, problem.duty_day], self.adds])
        duties = pool_duties(problem, cover, self.pool, self.typical, adds)
        allowances = sp.block_diag([sp.block_diag([of_kind, caps[:, None]]) for caps in self.caps])
        by_pool = sp.kron(duties.members > 0, sp.eye_array(len(adds))) @ allowances
        return Extension(
            cost=np.append(duties.cost, np.full(cover.rows, penalty(problem))),
            variables=sp.block_array([[duties.covers, sp.eye_array(cover.rows)], [duties.adds, None]]),
            drivers=sp.vstack([sp.csr_array((cover.rows, by_pool.shape[1])), -by_pool]),
            right=np.append(cover.need, np.zeros(by_pool.shape[0])),
            equalities=cover.rows,
        )
