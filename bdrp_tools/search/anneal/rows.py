"""Succession and budgets in one shape, so that the annealer needs only one loop for all rules.

A row sums features of the duties on some days, and a driver breaks it by going above their cap.
A day off has no features. The rest between two duties is a row as well: each of the two adds
FAR, and each duty between them takes FAR away, so only two successive duties can reach the cap.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.lanes import Singles
from bdrp_tools.model.compiled.problem import DAYS, NEVER, Ints, Problem
from bdrp_tools.model.instance import DAY

FAR = 1 << 17  # minutes: above any rest that can bind, and small enough for exact sums in 32 bits
UNLIMITED = 1e9
IN_USE = 0  # the row that counts a driver's duties; breaking it costs what the driver does


class Rows(NamedTuple):
    """The rows as arrays. Their entries are listed by day."""

    day_start: Ints  # [day + 1]
    row: Ints  # [entry]
    feature: Ints  # [entry]
    factor: Singles  # [entry]
    features: Singles  # [feature, duty + 1]: the last column is the day off
    caps: Singles  # [class + 1, row]: the last class is the dummy drivers', who hold the uncovered duties
    ceiling: Singles  # [row]: an excess counts up to this much
    unit: Singles  # [row]: the excess that is about as bad as one duty too many
    is_floor: NDArray[np.bool_]  # [row]: a floor, negated. It binds only a driver in use


class _Row(NamedTuple):
    entries: list[tuple[int, int, float]]  # day, feature, factor
    caps: NDArray[np.float64]  # [class]
    ceiling: float = 1.0
    unit: float = 1.0
    is_floor: bool = False


def _budget_rows(problem: Problem) -> Iterator[_Row]:
    for budget, amount in enumerate(problem.budget_amount):
        days = np.flatnonzero(problem.budget_days[budget]).tolist()
        # Swapping a duty for another changes an amount by far less than dropping it does.
        unit = max(1.0, float(problem.amounts[amount].mean()) / 4) if problem.duties else 1.0
        caps, floors = problem.caps[:, budget], problem.floors[:, budget]
        if (caps < NEVER).any():
            yield _Row(
                [(day, amount, 1) for day in days], np.where(caps < NEVER, caps, UNLIMITED), UNLIMITED, unit
            )
        if floors.any():
            yield _Row(
                [(day, amount, -1) for day in days], -floors.astype(float), UNLIMITED, unit, is_floor=True
            )


def _succession_rows(problem: Problem, opening: int, closing: int) -> Iterator[_Row]:
    def caps(ends: int, least_rest: NDArray[np.integer]) -> NDArray[np.float64]:
        return ends * FAR - np.clip(least_rest, -FAR // 2, FAR // 2).astype(float)

    first = problem.first_day
    for day in range(first, problem.days):
        for before in range(max(first, day - problem.reach), day):
            between = [(off, DAYS, -1.0 * FAR) for off in range(before + 1, day)]
            least_rest = problem.rest[:, day - before] - (day - before) * DAY
            yield _Row([(before, closing, 1), *between, (day, opening, 1)], caps(2, least_rest))
        apart = day - problem.last_day
        if (apart <= problem.reach).any():
            owed = problem.rest[np.arange(problem.classes), np.minimum(apart, problem.reach)]
            earliest = np.where(apart <= problem.reach, problem.last_finish + owed - day * DAY, -NEVER)
            between = [(off, DAYS, -1.0 * FAR) for off in range(first, day)]
            yield _Row([*between, (day, opening, 1)], caps(1, earliest))


def build_rows(problem: Problem) -> Rows:
    midnight = problem.duty_day * DAY
    features = np.vstack(
        [problem.amounts, FAR - (problem.begin - midnight), FAR + (problem.finish - midnight)]
    )
    in_use = _Row(
        [(day, DAYS, 1) for day in range(problem.first_day, problem.days)], np.zeros(problem.classes)
    )
    rows = [in_use, *_budget_rows(problem), *_succession_rows(problem, len(features) - 2, len(features) - 1)]
    entries = np.array(
        sorted((day, index, *rest) for index, row in enumerate(rows) for day, *rest in row.entries)
    )
    day, row, feature, factor = entries.reshape(-1, 4).T
    return Rows(
        day_start=np.searchsorted(day, np.arange(problem.days + 1)).astype(np.int32),
        row=row.astype(np.int32),
        feature=feature.astype(np.int32),
        factor=factor.astype(np.float32),
        features=np.pad(features, ((0, 0), (0, 1))).astype(np.float32),
        caps=np.array([[*row.caps, UNLIMITED] for row in rows], np.float32).T.copy(),
        ceiling=np.array([row.ceiling for row in rows], np.float32),
        unit=np.array([row.unit for row in rows], np.float32),
        is_floor=np.array([row.is_floor for row in rows]),
    )
