"""First prices, from a small relative of the compact LP: folded duties, pooled drivers, totals only.

It only has to be near. No bound rests on it, because bounds come from pricing.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from bdrp_tools.colgen.master.budget_rows import long_budgets
from bdrp_tools.colgen.master.cover import CoverRows, dated_cover
from bdrp_tools.colgen.master.linear import LinearProgram
from bdrp_tools.colgen.master.scale import forbidden, penalty
from bdrp_tools.colgen.pooling import Total, hard_totals, pool_duties, pooled, typical_costs
from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.compiled.forms import NEVER, Bools, Floats
from bdrp_tools.model.compiled.problem import Problem


class Estimate(NamedTuple):
    prices: Prices
    in_use: Floats  # [class]: how many of its drivers work


def _pattern_totals(problem: Problem) -> tuple[list[Total], list[Floats]]:
    """The floors, the soft caps and the caps on weekends, with their prices [class].

    A floor is a cap on the sum's negative. A cap on weekends holds for the Saturdays, and for the Sundays.
    """
    budgets, totals, prices = problem.all_budgets, [], []
    for b in np.flatnonzero(~_is_rolling(budgets.days)) if problem.has_patterns else ():
        days, sundays, price = budgets.days[b], budgets.joined[b], budgets.price[:, b] * 1.0
        caps, floors, amounts = budgets.caps[:, b], budgets.floors[:, b], problem.amounts[budgets.amount[b]]
        sides = [(1, days, caps, np.isfinite(price) & (caps < NEVER)), (-1, days, floors, floors > 0)]
        if sundays.any():
            sides, price = [(1, own, caps, caps < NEVER) for own in (days & ~sundays, sundays)], price / 2
        for sign, counted, limit, binds in sides:
            if binds.any():
                adds = amounts * counted[problem.duty_day]
                totals.append((sign * adds, np.where(binds, sign * limit, max(0, sign) * adds.sum())))
                prices.append(price.clip(max=penalty(problem)))
    return totals, prices


def _is_rolling(days: Bools) -> Bools:
    """[budget]: whether another has the same days, but one day later."""
    known = {own.tobytes() for own in days if own.sum() > 1}
    return np.array([np.append(False, own[:-1]).tobytes() in known for own in days], bool)


def estimate_cover(problem: Problem, cover: CoverRows, tuning: Tuning) -> CoverRows:
    """The master's rows, or dated ones where wishes or a repair make dates differ and there is room."""
    dates_differ = bool(problem.instance.requests or problem.instance.repair)
    has_room = problem.classes * (problem.duties - problem.first_duty) <= tuning.estimate_variables
    return dated_cover(problem) if cover.is_folded and dates_differ and has_room else cover


class Estimator:
    def __init__(self, problem: Problem, cover: CoverRows, enforced: Bools, tuning: Tuning) -> None:
        """`enforced` are the budgets that pricing keeps by itself, which get no price."""
        self.problem, self.cover = problem, cover
        self.budgets = np.flatnonzero(long_budgets(problem) | (enforced & (not cover.is_folded)))
        self.is_priced = ~enforced[self.budgets]
        soft, prices = _pattern_totals(problem)
        totals = hard_totals(problem, cover, self.budgets) + soft
        adds, caps = np.array([adds for adds, _ in totals], float), np.array([c for _, c in totals], float).T
        self.need = cover.need[: cover.rows]
        costs = typical_costs(problem, cover)
        most = max(tuning.fewest_pools, tuning.estimate_variables // cover.rows)
        self.pool = pooled(problem, costs, caps, most)
        self.size = np.bincount(self.pool, problem.class_size)
        pools, duties = len(self.size), pool_duties(problem, cover, self.pool, costs, adds)

        own_rows = self.pool[:, None] * len(totals) + np.arange(len(totals))
        own_columns = np.arange(problem.classes).repeat(len(totals))
        allowance = sp.csr_array((-caps.ravel(), (own_rows.ravel(), own_columns)))
        # The variables are: each class's drivers in use, each pool's duties, and the uncovered duties.
        # With patterns there are also extra drivers, and each pool's breaches of the soft totals.
        first = cover.matrix.indices[cover.matrix.indptr[: cover.rows]]
        open_cost, extra_cost = problem.places.open_cost[first], problem.places.extra_cost[first]
        rows, has_extra = sp.eye_array(cover.rows, format="csc"), np.isfinite(extra_cost)
        breaches = sp.kron(
            sp.eye_array(pools), sp.eye_array(len(totals), len(soft), k=len(soft) - len(totals))
        )
        use_cost = np.where(problem.is_always_used, -forbidden(problem), problem.use_cost)
        self.cost = np.concatenate(
            [
                use_cost,
                duties.cost,
                open_cost.clip(max=penalty(problem)),
                extra_cost[has_extra],
                (duties.members @ np.reshape(prices, (-1, problem.classes)).T / self.size[:, None]).ravel(),
            ]
        )
        self.rows = sp.block_array(
            [
                [None, duties.covers, rows, -rows[:, has_extra], None],
                [sp.csr_array(np.ones((1, problem.classes))), None, None, None, None],
                [sp.eye_array(problem.classes), None, None, None, None],
                [allowance, duties.adds, None, None, -breaches],
            ],
            format="csr",
        )

    def solve(self, drivers: int | None, seconds: float) -> Estimate | None:
        """With that many drivers in use, or with any number."""
        problem, rows, pools, classes = self.problem, self.cover.rows, len(self.size), self.problem.classes
        need = self.need if drivers is None else np.append(self.need, drivers)
        at_most = self.rows[rows + 1 :]
        room = np.concatenate([problem.class_size, np.zeros(at_most.shape[0] - classes)])
        equal = self.rows[: len(need)], need
        optimum = LinearProgram(self.cost, equal, (at_most, room), problem.cost_unit).solve(seconds)
        if optimum is None:
            return None
        on_totals = -optimum.at_most_prices[classes:].reshape(pools, -1)[self.pool, : len(self.budgets)]
        on_budgets = np.zeros(problem.caps.shape)
        on_budgets[:, self.budgets] = (
            on_totals.clip(0) * self.is_priced * (problem.caps[:, self.budgets] < NEVER)
        )
        prices = Prices(self.cover.matrix[:rows].T @ optimum.equal_prices[:rows], on_budgets)
        return Estimate(prices, optimum.x[:classes])
