"""The variables that make up the difference between a duty's drivers and its places, in either program."""

import math

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.problem import Problem


def room_on(problem: Problem) -> Ints:
    """[duty]: the most drivers that it may have."""
    return np.where(np.isinf(problem.places.extra_cost), problem.places.need, problem.drivers).astype(
        np.int32
    )


class Slacks:
    """A variable for the empty places of each duty that has any, then one for extra drivers where allowed.

    No two rosters' schedules differ in cost by more than `spread`. An uncovered place costs more than that
    and all the priced places, so cover comes first: this is the paper's M. With `covers_all` there is none.
    """

    def __init__(self, problem: Problem, spread: float, *, covers_all: bool = False) -> None:
        self.need, open_cost, extra_cost = problem.places
        is_planned, beyond = problem.duty_day >= problem.first_day, room_on(problem) - self.need
        self.empty = np.flatnonzero((self.need > 0) & (np.isfinite(open_cost) | (not covers_all)))
        self.extra = np.flatnonzero((beyond > 0) & is_planned)
        self.upper = np.concatenate([self.need[self.empty], beyond[self.extra]], dtype=float)
        price = np.concatenate([open_cost[self.empty], extra_cost[self.extra]])
        self.spread = spread + float(np.nan_to_num(price, posinf=0) @ self.upper)
        penalty = math.ceil(self.spread / problem.cost_unit) + 1.0
        self.cost = np.where(np.isinf(price), penalty, price / problem.cost_unit)

    def __len__(self) -> int:
        return len(self.cost)

    def rows(self, *, empty: int, extra: int) -> sparse.csr_array:
        """[duty, variable], with these coefficients."""
        data = np.repeat(np.array([empty, extra], np.int32), [len(self.empty), len(self.extra)])
        at = np.concatenate([self.empty, self.extra]), np.arange(len(self))
        rows = sparse.csr_array((data, at), shape=(len(self.need), len(self)))
        rows.eliminate_zeros()
        return rows

    def encode(self, cover: Ints) -> Floats:
        """For so many drivers on each duty."""
        lacking = self.need - cover[: len(self.need)]
        return np.concatenate([lacking[self.empty], -lacking[self.extra]], dtype=float).clip(0)
