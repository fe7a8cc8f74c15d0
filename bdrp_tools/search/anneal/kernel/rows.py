"""Succession and budgets in one shape, so that the annealer needs only one loop for all rules.

A row sums features of the duties on some days, and a driver breaks it by going above their cap.
A day off has no features. The rest between two duties is a row as well: each of the two adds
FAR, and each duty between them takes FAR away, so only two successive duties can reach the cap.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.jit.lanes import Singles
from bdrp_tools.model.compiled.forms import DAYS, MINUTES, NEVER, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.instance import DAY

FAR = 1 << 17  # minutes: above any rest that can bind, and small enough for exact sums in 32 bits
UNLIMITED = 1e9
SHORT_BREAK = 0.2  # the unit of too few days off together, which take many moves to mend
IN_USE = 0  # the row that counts a driver's duties; breaking it costs what the driver does


class WeekendRows(NamedTuple):
    """The rows that count weekends, and so have no entries by day. A weekend may have one day."""

    row: Ints
    start: Ints  # [row + 1]: of its weekends
    first_day: Ints  # [weekend]
    last_day: Ints  # [weekend]
    feature: Ints  # [weekend]
    factor: Ints  # [weekend]


class Rows(NamedTuple):
    """The rows as arrays. Their entries are listed by day."""

    day_start: Ints  # [day + 1]
    row: Ints  # [entry]
    feature: Ints  # [entry]
    factor: Singles  # [entry]
    features: Singles  # [feature, duty + 1]: the last column is the day off. Patterns add start and name
    caps: Singles  # [class + 1, row]: the last class is the dummy drivers', who hold the uncovered duties
    price: Singles  # [class + 1, row]: of a unit of excess on a soft row, and 0 on a hard one
    ceiling: Singles  # [row]: an excess counts up to this much
    unit: Singles  # [row]: the excess that is about as bad as one duty too many
    is_floor: NDArray[np.bool_]  # [row]: a floor, negated. It binds only a driver in use
    is_on_days: NDArray[np.bool_]  # [row]: a rule that the work days alone decide
    is_period_work: NDArray[np.bool_]  # [row]: a cap on the minutes of most of the planned days
    weekends: WeekendRows


class _Row(NamedTuple):
    entries: Sequence[tuple[int, int, float]]  # day, feature, factor
    caps: np.ndarray  # [class]
    ceiling: float = 1.0
    unit: float = 1.0
    is_floor: bool = False
    is_on_days: bool = False
    is_period_work: bool = False
    price: NDArray[np.float64] | float = 0.0  # [class]
    joined: frozenset[int] = frozenset()  # the Sundays that count as one with their Saturday


def _budget_rows(problem: Problem) -> Iterator[_Row]:
    budgets = problem.all_budgets
    for budget, amount in enumerate(budgets.amount):
        days = np.flatnonzero(budgets.days[budget]).tolist()
        # Swapping a duty for another changes an amount by far less than dropping it does.
        unit = max(1.0, float(problem.amounts[amount].mean()) / 4) if problem.duties else 1.0
        caps, floors, price = budgets.caps[:, budget], budgets.floors[:, budget], budgets.price[:, budget]
        joined = frozenset(np.flatnonzero(budgets.joined[budget]).tolist())
        row = _Row([], caps, UNLIMITED, unit, price=np.where(np.isinf(price), 0, price), joined=joined)
        row = row._replace(is_on_days=amount == DAYS)
        if (caps < NEVER).any():
            entries = [(day, amount, 1) for day in days]
            is_period_work = amount == MINUTES and 2 * len(days) > problem.days - problem.first_day
            caps = np.where(caps < NEVER, caps, UNLIMITED)
            yield row._replace(entries=entries, caps=caps, is_period_work=is_period_work)
        if floors.any():
            entries = [(day, amount, -1) for day in days]
            yield row._replace(entries=entries, caps=-floors.astype(float), is_floor=True)


def _weekend_rows(rows: list[_Row]) -> WeekendRows:
    numbers = [number for number, row in enumerate(rows) if row.joined]
    weekends = [
        [(day, day + (day + 1 in row.joined), *rest) for day, *rest in row.entries if day not in row.joined]
        for row in (rows[number] for number in numbers)
    ]
    flat = np.array([weekend for each in weekends for weekend in each], np.int32).reshape(-1, 4)
    start = np.cumsum([0, *map(len, weekends)], dtype=np.int32)
    return WeekendRows(np.array(numbers, np.int32), start, *flat.T.copy())


def _succession_rows(problem: Problem, opening: int, closing: int) -> Iterator[_Row]:
    def caps(ends: int, least_rest: NDArray[np.integer]) -> NDArray[np.float64]:
        return ends * FAR - np.clip(least_rest, -FAR // 2, FAR // 2).astype(float)

    first = problem.first_day
    for day in range(first, problem.days):
        for before in range(max(first, day - problem.reach), day):
            between = [(off, DAYS, -1.0 * FAR) for off in range(before + 1, day)]
            least_rest = problem.rest[:, day - before] - (day - before) * DAY
            row = _Row([(before, closing, 1), *between, (day, opening, 1)], caps(2, least_rest))
            is_barred = bool((problem.rest[:, day - before] == NEVER).any())
            yield row._replace(unit=SHORT_BREAK, is_on_days=True) if is_barred else row
        apart = day - problem.last_day
        if (apart <= problem.reach).any():
            owed = problem.rest[np.arange(problem.classes), np.minimum(apart, problem.reach)]
            earliest = np.where(apart <= problem.reach, problem.last_finish + owed - day * DAY, -NEVER)
            between = [(off, DAYS, -1.0 * FAR) for off in range(first, day)]
            is_barred = bool((owed[apart <= problem.reach] == NEVER).any())
            yield _Row([*between, (day, opening, 1)], caps(1, earliest), is_on_days=is_barred)


def build_rows(problem: Problem, unit_of_cost: float, dearest: float) -> Rows:
    """Prices are in that unit of cost, and cut off at `dearest` for a row's own unit of excess."""
    midnight, opening = problem.duty_day * DAY, len(problem.amounts)
    of_changes = [problem.changes.start, problem.changes.name] * problem.has_patterns
    features = np.vstack(
        [problem.amounts, FAR - (problem.begin - midnight), FAR + (problem.finish - midnight), *of_changes]
    )
    in_use = _Row(
        [(day, DAYS, 1) for day in range(problem.first_day, problem.days)],
        np.where(problem.is_always_used, UNLIMITED, 0),
    )
    rows = [in_use, *_budget_rows(problem), *_succession_rows(problem, opening, opening + 1)]
    sums = [(index, row) for index, row in enumerate(rows) if not row.joined]
    entries = np.array(sorted((day, index, *rest) for index, row in sums for day, *rest in row.entries))
    price = np.zeros((problem.classes + 1, len(rows)), np.float32)
    for index, each in enumerate(rows):
        price[:-1, index] = np.minimum(each.price / unit_of_cost, dearest / each.unit)
    day, row, feature, factor = entries.reshape(-1, 4).T
    return Rows(
        day_start=np.searchsorted(day, np.arange(problem.days + 1)).astype(np.int32),
        row=row.astype(np.int32),
        feature=feature.astype(np.int32),
        factor=factor.astype(np.float32),
        features=np.pad(features, ((0, 0), (0, 1))).astype(np.float32),
        caps=np.array([[*row.caps, UNLIMITED] for row in rows], np.float32).T.copy(),
        price=price,
        ceiling=np.array([row.ceiling for row in rows], np.float32),
        unit=np.array([row.unit for row in rows], np.float32),
        is_floor=np.array([row.is_floor for row in rows]),
        is_on_days=np.array([row.is_on_days for row in rows]),
        is_period_work=np.array([row.is_period_work for row in rows]),
        weekends=_weekend_rows(rows),
    )
