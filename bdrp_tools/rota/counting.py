"""What counting proves of a rota, for every number of lines at once. Each table is by that number."""

import numpy as np

from bdrp_tools.model.compiled.forms import Bools, Floats
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import MOST_LINES, WEEK


class Counts:
    """Of a problem with a free number of lines. `allowed` is the pattern, as [row, choice]."""

    def __init__(self, problem: RotaProblem, allowed: Bools) -> None:
        self.problem, allowed = problem, allowed & problem.allowed
        self.lines = np.arange(MOST_LINES + 1)
        self.is_barred = ~allowed.any(axis=0) & (problem.required > 0)
        self.wanted = problem.required * ~self.is_barred
        self.day_need = np.bincount(problem.day_of, self.wanted, WEEK).astype(int)
        may_work = np.add.reduceat(allowed & problem.is_duty, problem.week.choices.first[:WEEK], axis=1) > 0
        self.day_supply = np.vstack([[0] * WEEK, may_work[self.lines[:-1] % len(allowed)].cumsum(axis=0)])
        self.least_total, self.most_total = self._totals()

        sums, is_hard = problem.week.sums, np.isinf(problem.week.sums.price)
        # [lines, budget]: by how much all lines together are outside a budget.
        self.over = (self.least_total - np.outer(self.lines, sums.cap)).clip(0)
        self.under = (np.outer(self.lines, sums.floor) - self.most_total).clip(0)
        by_budgets = np.ceil(self.over / problem.whole_budgets[0].max(axis=1).clip(1))[:, is_hard]
        by_days = (self.day_need - self.day_supply).clip(0).sum(axis=1)
        self.barred = int(problem.required[self.is_barred].sum())
        self.uncovered = self.barred + np.maximum(by_days, by_budgets.max(axis=1, initial=0)).astype(int)
        self.is_legal: Bools = ~self.under[:, is_hard].any(axis=1) & (self.lines >= len(allowed))
        self.is_legal &= self.lines % problem.lines_in_a_round == 0
        breaches = (self.over + self.under)[:, ~is_hard] @ sums.price[~is_hard]
        # Of a legal rota that covers all that some line can hold.
        self.cost: Floats = problem.line_cost * self.lines + self._of_places() + breaches
        self.cost[~self.is_legal | (self.uncovered > self.barred)] = np.inf

    def _totals(self) -> tuple[Floats, Floats]:
        """[budget]: the least and the most that all lines add up to."""
        problem, (value, overlap) = self.problem, self.problem.whole_budgets
        cover, is_saturday = problem.week.cover, problem.day_of == (problem.week.sums.sunday - 1) % WEEK
        saturdays = (value > 0) @ (self.wanted * is_saturday).astype(float)
        shared = np.minimum(overlap @ self.wanted.astype(float), overlap.max(axis=1) * saturdays)
        has_no_end = value[:, np.isfinite(cover.extra_cost)].any(axis=1)
        most = np.where(has_no_end, np.inf, value @ cover.need.astype(float))
        return value @ self.wanted.astype(float) - shared, most

    def _of_places(self) -> Floats:
        """Each priced place is held or open, and a day holds no more of them than it has lines to spare."""
        problem, (need, open_cost, _) = self.problem, self.problem.week.cover
        own, is_priced = problem.week.choices.cost, np.isfinite(open_cost)
        cost = np.full(len(self.lines), own @ self.wanted + open_cost[is_priced] @ need[is_priced])
        for day in range(WEEK):
            today = is_priced & (problem.day_of == day)
            gains = -np.sort(np.repeat((own - open_cost)[today].clip(max=0), need[today]))
            spare = (self.day_supply[:, day] - self.day_need[day]).clip(0, len(gains))
            cost -= np.append(0, gains.cumsum())[spare]
        return cost

    @property
    def least_lines(self) -> int | None:
        """That can hold all duties that are not barred, whatever else so many lines break."""
        is_whole = self.lines % self.problem.lines_in_a_round == 0
        enough = np.flatnonzero((self.uncovered == self.barred) & (self.lines > 0) & is_whole)
        return int(enough[0]) if len(enough) else None
