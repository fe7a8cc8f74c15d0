"""The budgets within a line, as pricing needs them for a line that is half built.

A budget's price is convex in its total. So any share of that price times the signed excess is a lower
bound which adds up day by day. The budgets on the number of duties need none, as pricing counts those.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import NEVER, Floats
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import WEEK

MOST_DAYS_AS_A_UNIT = 20  # a duty adds more only to a budget on minutes


class Tangents(NamedTuple):
    """Straight lines under the price of the budgets. The first is flat."""

    slope: Floats  # [choice, tangent]
    at_end: Floats  # [duties in the line, tangent]: its constant, and the price of so many duties


class Limits(NamedTuple):
    """Each cap, and each floor with its signs turned: a line pays for `sum(value) - limit`, if above 0."""

    value: Floats  # [choice, limit]
    limit: Floats
    price: Floats
    most_to_come: Floats  # [day, duties so far, limit]: in the days after


class LineBudgets:
    def __init__(self, problem: RotaProblem) -> None:
        sums, self._by_count, table = problem.week.sums, np.zeros(WEEK + 1), []
        self.are_all_limits = True  # else some line's price shows only when it is whole
        for budget, measure in enumerate(sums.measures[: sums.within_line, 0]):
            value, price, floor, cap = (
                sums.value[measure],
                sums.price[budget],
                sums.floor[budget],
                sums.cap[budget],
            )
            if not price:
                continue
            if sums.overlap[measure].any():
                self.are_all_limits = False
            elif (value == value.max() * problem.is_duty).all():
                totals = value.max() * np.arange(WEEK + 1)
                excess = np.maximum(totals - cap, floor - totals)
                self._by_count += np.where(excess > 0, price * excess.clip(1), 0)
            else:
                sides = [(1, cap)] * int(cap < NEVER) + [(-1, floor)] * int(floor > 0)
                table += [
                    [*(sign * value), sign * limit, price, sums.unit[budget], sign] for sign, limit in sides
                ]
        columns = np.array(table, float).reshape(-1, len(problem.day_of) + 4).T.copy()
        value, (limit, price, self._unit, sign) = columns[:-4], columns[-4:]
        self.limits = Limits(value, limit, price, self._most_to_come(problem, value))
        # Caps on minutes tend to be passed together, in the order of their limits. So do floors, and days.
        order, sort = np.argsort(limit / self._unit), sign * (1 + (self._unit > MOST_DAYS_AS_A_UNIT))
        self._groups = [order[sort[order] == each] for each in np.unique(sort)]

    def _most_to_come(self, problem: RotaProblem, value: Floats) -> Floats:
        daily = np.array([value[problem.day_of == day].max(axis=0) for day in range(WEEK)])
        most = np.zeros((WEEK, WEEK + 1, value.shape[1]))
        most_duties = np.flatnonzero(np.isfinite(self._by_count)).max(initial=0)
        for day, duties in np.ndindex(most.shape[:2]):
            largest_first = -np.sort(-daily[day + 1 :].clip(0), axis=0)
            most[day, duties] = largest_first[: max(0, most_duties - duties)].sum(axis=0)
        return np.where(value[~problem.is_duty].any(axis=0), NEVER, most)

    def tangents(self, dearest_duty: float) -> Tangents:
        """A hard budget may have any slope. It gets one at which a duty too many costs `dearest_duty`."""
        value, limit, price, _ = self.limits
        alone = np.vstack([value, -limit]) * np.where(np.isinf(price), dearest_duty / self._unit, price)
        parts = [np.zeros((len(alone), 1))]
        for group in self._groups:
            parts += [alone[:, group[:1]] / 2, alone[:, group].cumsum(axis=1)]
        table = np.hstack(parts)
        return Tangents(
            np.ascontiguousarray(table[:-1]), np.ascontiguousarray(self._by_count[:, None] + table[-1])
        )
