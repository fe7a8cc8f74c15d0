"""One driver's part of the compact model: its choices, to which each other form adds variables and rows."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF

Term = tuple[ArrayLike, ArrayLike]  # variables, and their whole coefficients
Row = list[Term]
Value = Callable[[Ints, Floats], ArrayLike]  # from a legal schedule, and the values of earlier variables


class TooLarge(Exception):
    """The model has more coefficients than it was allowed."""


def matrix_of(rows: list[Row], width: int) -> sparse.csr_array:
    terms = [term for row in rows for term in row]
    indices = [np.atleast_1d(variables) for variables, _ in terms]
    data = [np.full(len(variables), term[1]) for variables, term in zip(indices, terms, strict=True)]
    term_starts = np.cumsum([0, *map(len, indices)])
    row_starts = term_starts[np.cumsum([0, *map(len, rows)])]
    nothing = np.zeros(0, np.int32)
    joined = (np.concatenate([nothing, *parts], dtype=np.int32) for parts in (data, indices))
    return sparse.csr_array((*joined, row_starts), shape=(len(rows), width))


def _sum_of(row: Row, values: Floats) -> float:
    return sum(float(np.sum(values[np.asarray(variables)] * factors)) for variables, factors in row)


class Block:
    """It is the same for all of a class. Rows are 0, or at most 0, so a limit is a multiple of `used`.

    That frees an idle driver of the rules, and tightens the LP. After `used` come `y` for each duty that
    the class may take, and `works` for each day, which is one less the paper's day-off task.
    """

    def __init__(self, problem: Problem, driver_class: int, most_coefficients: float) -> None:
        self.problem, self.driver_class, self.most_coefficients = problem, driver_class, most_coefficients
        self.cost: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.equal: list[Row] = []
        self.at_most: list[Row] = []
        self.coefficients = 0
        self.dearest = 0.0  # no schedule pays more than this for the forms other than choices
        self._values: list[tuple[Ints, Value]] = []
        self.duties = np.flatnonzero(np.isfinite(problem.duty_cost[driver_class])).astype(np.int32)
        self.day_of = problem.duty_day[self.duties]
        self._add_choices()

    def _add_choices(self) -> None:
        problem, driver_class, duties = self.problem, self.driver_class, self.duties
        always, off_cost = problem.is_always_used[driver_class], problem.off_cost[driver_class]
        pinned = np.isinf(off_cost)
        (self.used,) = self.variables(
            [problem.use_cost[driver_class]], lambda own, _: always or (own != OFF).any(), lower=always
        )
        self.y = self.variables(problem.duty_cost[driver_class, duties], lambda own, _: np.isin(duties, own))
        self.works = self.variables(-np.where(pinned, 0, off_cost), lambda own, _: own != OFF, lower=pinned)
        for day, works in enumerate(self.works):
            self.add_equal([(self.y[self.day_of == day], 1), (works, -1)])  # (3)
            self.add_at_most([(works, 1), (self.used, -1)])

    def on(self, day: int) -> tuple[Ints, Ints]:
        """The day's duties, and their variables."""
        today: Bools = self.day_of == day
        return self.duties[today], self.y[today]

    def variables(self, cost: ArrayLike, value: Value, lower: ArrayLike = 0, upper: ArrayLike = 1) -> Ints:
        """A new variable for each cost."""
        new = len(self.cost) + np.arange(np.size(cost), dtype=np.int32)
        for column, added in (self.cost, cost), (self.lower, lower), (self.upper, upper):
            column += np.full(len(new), added, float).tolist()
        self._values.append((new, value))
        return new

    def greatest(self, rows: list[Row], *, upper: int = 1, price: float = 0) -> int:
        """A new variable that is at least 0 and each row's sum. A price or a cap must hold it down."""

        def value(_: Ints, values: Floats) -> float:
            return max(0, *(_sum_of(row, values) for row in rows))

        (variable,) = self.variables([price], value, upper=upper)
        for row in rows:
            self.add_at_most([*row, (variable, -1)])
        self.dearest += price * upper
        return int(variable)

    def add_equal(self, row: Row) -> None:
        self.equal.append(self._counted(row))

    def add_at_most(self, row: Row) -> None:
        self.at_most.append(self._counted(row))

    def _counted(self, row: Row) -> Row:
        self.coefficients += sum(np.size(variables) for variables, _ in row)
        if self.coefficients > self.most_coefficients:
            raise TooLarge
        return row

    def take_rows(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The equalities and the other rows. The block forgets them, as they take much memory."""
        rows, self.equal, self.at_most = (self.equal, self.at_most), [], []
        return matrix_of(rows[0], len(self.cost)), matrix_of(rows[1], len(self.cost))

    def encode(self, schedule: Ints) -> Floats:
        values = np.zeros(len(self.cost))
        for variables, value in self._values:
            values[variables] = value(schedule, values)
        return values

    def decode(self, values: Floats) -> Ints:
        schedule, taken = np.full(self.problem.days, OFF, np.int32), values[self.y] > 0
        schedule[self.day_of[taken]] = self.duties[taken]
        return schedule
