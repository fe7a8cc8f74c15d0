"""An integer program as plain arrays, which is how it reaches the solver's process."""

import json
from typing import IO, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bdrp_tools.model.compiled.problem import Problem


class Program(NamedTuple):
    """Minimise `cost @ x + offset` over whole numbers from `lower` to `upper`, within the rows.

    The first `equalities` rows read `matrix @ x == limit`, and the others `matrix @ x <= limit`.
    `start` is a solution to begin from, or empty. Costs are in the problem's `cost_unit`.
    SCIP branches first on the variables of the highest `priority`, which may be empty too.
    """

    cost: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    matrix: sparse.csr_array
    limit: NDArray[np.float64]
    equalities: int
    start: NDArray[np.float64] = np.zeros(0)
    priority: NDArray[np.int8] = np.zeros(0, np.int8)
    offset: float = 0.0  # a solver's values and bounds leave it out

    def write(self, stream: IO[bytes]) -> None:
        rows = self.matrix.data, self.matrix.indices, self.matrix.indptr
        rest = [self.equalities], self.start, self.priority, [self.offset]
        for array in (self.cost, self.lower, self.upper, *rows, self.limit, *rest):
            data = np.ascontiguousarray(array)
            stream.write(f"{data.dtype.str} {data.nbytes}\n".encode())
            stream.write(data.data)
        stream.flush()

    @classmethod
    def read(cls, stream: IO[bytes]) -> "Program":
        def array() -> np.ndarray:
            dtype, size = stream.readline().decode().split()
            return np.frombuffer(stream.read(int(size)), dtype)

        cost, lower, upper, data, indices, indptr, limit = (array() for _ in range(7))
        (equalities,), start, priority, (offset,) = (array() for _ in range(4))
        matrix = sparse.csr_array((data, indices, indptr), shape=(len(limit), len(cost)), dtype=float)
        return cls(cost, lower, upper, matrix, limit, int(equalities), start, priority, float(offset))


class Report(NamedTuple):
    """A solver's progress."""

    nodes: int
    bound: float  # the solver's own, on the program's objective
    solution: NDArray[np.float64] | None
    ending: str  # a `Stop` or the solver's own status in the last report, and empty before

    def as_line(self) -> str:
        """JSON, with only the values that are not 0."""
        values = self.solution
        used = None if values is None else (np.flatnonzero(values).tolist(), values[values != 0].tolist())
        return json.dumps([self.nodes, self.bound, used, self.ending])

    @classmethod
    def from_line(cls, line: bytes, variables: int) -> "Report":
        nodes, bound, used, ending = json.loads(line)
        if used is None:
            return cls(nodes, bound, None, ending)
        solution = np.zeros(variables)
        solution[used[0]] = used[1]
        return cls(nodes, bound, solution, ending)


class Formulation(Protocol):
    """A way to state the rostering problem as an integer program."""

    problem: Problem
    program: Program

    def encode(self, schedules: NDArray[np.int32]) -> NDArray[np.float64]:
        """The values of the variables for a legal roster's schedules [driver, day]."""

    def decode(self, values: NDArray[np.float64]) -> NDArray[np.int32]:
        """The schedules [driver, day] that a solution stands for. No duty has too many drivers."""

    def roster_bound(self, dual_bound: float) -> float | None:
        """What the solver's bound proves of every roster that covers all duties."""
