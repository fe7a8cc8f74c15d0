"""The master's cover rows. One row for a duty on all its dates only relaxes, so bounds stay valid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from bdrp_tools.model.compiled.columns import incidence
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem


@dataclass(frozen=True, eq=False)
class CoverRows:
    row: Ints  # [duty], or -1 if it needs no cover
    matrix: sp.csr_array  # [row, duty], which may go on with one row for the total of each day
    places: Ints  # [duty]: how many are to be filled

    @cached_property
    def rows(self) -> int:
        return int(self.row.max(initial=-1)) + 1

    @cached_property
    def need(self) -> Floats:
        return self.matrix @ self.places

    @property
    def is_folded(self) -> bool:
        return self.rows < int(np.count_nonzero(self.row >= 0))

    def of(self, schedules: Ints) -> sp.csr_array:
        """[row, schedule]: how often each schedule covers each row."""
        return self.matrix @ incidence(schedules, len(self.row)).T

    def priced(self, cost: Floats) -> np.ndarray:
        """The duties that have a row, and a finite one of these costs [duty]."""
        return np.flatnonzero((self.row >= 0) & np.isfinite(cost))


def membership(group: Ints) -> sp.csr_array:
    duties = np.flatnonzero(group >= 0)
    return sp.csr_array(
        (np.ones(len(duties)), (group[duties], duties)), (group.max(initial=-1) + 1, len(group))
    )


def dated_cover(problem: Problem, wanted: Bools | None = None) -> CoverRows:
    """The rows (29): one for each duty on its date. All that are planned have one, or else the wanted."""
    wanted = np.arange(problem.duties) >= problem.first_duty if wanted is None else wanted
    row = np.where(wanted, np.cumsum(wanted) - 1, -1).astype(np.int32)
    return CoverRows(row, membership(row), problem.places.need)


def folded_cover(problem: Problem, *, day_totals: bool = False) -> CoverRows:
    """The days' totals let a date on which many drivers are away have its own price.

    Where weekends are counted, Saturdays and Sundays have rows of their own.
    """
    is_sunday = problem.other_budgets.joined.sum(axis=0) > 0
    part_of_weekend = (is_sunday + 2 * np.append(is_sunday[1:], False))[problem.duty_day].tolist()
    rows: dict[tuple[object, ...], int] = {}
    row = np.full(problem.duties, -1, np.int32)
    for index in range(problem.first_duty, problem.duties):
        duty = problem.instance.duties[index]
        times = duty.start, duty.end, duty.work, duty.driving
        kind = duty.name, duty.skill, duty.type, duty.uncovered_cost, duty.extra_cost, part_of_weekend[index]
        row[index] = rows.setdefault((*kind, *times), len(rows))
    cover = CoverRows(row, membership(row), problem.places.need)
    if not (day_totals and cover.is_folded):
        return cover
    days = membership(np.where(row >= 0, problem.duty_day - problem.first_day, -1))
    return CoverRows(row, sp.vstack([cover.matrix, days], format="csr"), cover.places)
