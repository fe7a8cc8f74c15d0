"""The compact model (1)-(14), written against the four forms, so that it holds every rule."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rank import cover_of
from bdrp_tools.model.gap import SOLVER_MARGIN, cost_step, rounded_up
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.stopping import Criterion, Stop, never
from bdrp_tools.search.mip.compact.block import Block, matrix_of
from bdrp_tools.search.mip.compact.budgets import add_budgets
from bdrp_tools.search.mip.compact.flow import add_flow
from bdrp_tools.search.mip.compact.runs import add_runs
from bdrp_tools.search.mip.compact.succession import add_succession
from bdrp_tools.search.mip.places import Slacks, room_on
from bdrp_tools.search.mip.program import Program

MAX_COEFFICIENTS = 25_000_000  # past this, cvxpy and a solver need many gigabytes

Rows = tuple[sparse.csr_array, sparse.csr_array]  # those that are 0, and those that are 0 or less


class OutOfTime(Exception):
    """The search was stopped while the model was being built."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason = reason


def _blocks(problem: Problem, cut_short: Criterion, most_coefficients: int) -> tuple[list[Block], list[Rows]]:
    """Both by driver."""
    blocks, rows = [], []
    for driver_class, size in enumerate(problem.class_size.tolist()):
        if reason := cut_short():
            raise OutOfTime(reason)
        block = Block(problem, driver_class, most_coefficients / size)
        add_succession(block)
        add_budgets(block)
        add_runs(block)
        add_flow(block)
        most_coefficients -= size * block.coefficients
        blocks.append(block)
        rows.append(block.take_rows())
    return [blocks[own] for own in problem.class_of], [rows[own] for own in problem.class_of]


class CompactModel:
    """The variables are each driver's block in turn, then the places' slacks.

    `covers_all` leaves out the rosters with an uncovered place, which spares the solver their penalty.
    """

    def __init__(
        self,
        problem: Problem,
        cut_short: Criterion = never,
        *,
        covers_all: bool = False,
        most_coefficients: int = MAX_COEFFICIENTS,
    ) -> None:
        self.problem = problem
        self.blocks, rows = _blocks(problem, cut_short, most_coefficients)
        self.starts = np.cumsum([0, *(len(block.cost) for block in self.blocks)])
        off_cost = float(np.nan_to_num(problem.off_cost, posinf=0).sum(axis=1) @ problem.class_size)
        self.constant = problem.past_cost + off_cost
        self.slacks = slacks = Slacks(problem, off_cost + self._dearest_work(), covers_all=covers_all)

        self.width = int(self.starts[-1]) + len(slacks)
        equal = [self._cover(), self._diagonal([own[0] for own in rows])]
        at_most = [self._diagonal([own[1] for own in rows]), self._symmetry()]
        matrix, need = sparse.vstack(equal + at_most, format="csr"), problem.places.need[problem.first_duty :]
        self.program = Program(
            cost=np.concatenate([*(np.divide(b.cost, problem.cost_unit) for b in self.blocks), slacks.cost]),
            lower=np.concatenate([*(block.lower for block in self.blocks), np.zeros(len(slacks))]),
            upper=np.concatenate([*(block.upper for block in self.blocks), slacks.upper]),  # (13) and (14)
            matrix=matrix,
            limit=np.concatenate([need, np.zeros(matrix.shape[0] - len(need))]),
            equalities=sum(part.shape[0] for part in equal),
            priority=self._priority(),
            offset=self.constant / problem.cost_unit,
        )

    def _dearest_work(self) -> float:
        """No roster's drivers cost more than this, apart from their days off."""
        problem = self.problem
        duties = np.nan_to_num(problem.duty_cost, posinf=0).max(axis=0, initial=0) @ room_on(problem)
        return float(duties + problem.use_cost @ problem.class_size) + sum(b.dearest for b in self.blocks)

    def _priority(self) -> NDArray[np.int8]:
        """Who is in use decides most, then who works on which days, and last who takes which duty."""
        priority = np.zeros(self.width, np.int8)
        for start, block in zip(self.starts, self.blocks, strict=False):
            priority[start + block.used], priority[start + block.works] = 2, 1
        return priority

    def _diagonal(self, parts: list[sparse.csr_array]) -> sparse.csr_array:
        shifted = [
            sparse.csr_array((part.data, part.indices + int(start), part.indptr), (part.shape[0], self.width))
            for part, start in zip(parts, self.starts, strict=False)
        ]
        return sparse.vstack(shifted, format="csr")

    def _cover(self) -> sparse.csr_array:
        """(2): a duty's drivers and empty places, less its extra drivers, are as many as it takes."""
        duties = np.concatenate([block.duties for block in self.blocks])
        y = np.concatenate([start + block.y for start, block in zip(self.starts, self.blocks, strict=False)])
        shape = self.problem.duties, int(self.starts[-1])
        drivers = sparse.csr_array((np.ones(len(y), np.int32), (duties, y)), shape)
        rows = sparse.hstack([drivers, self.slacks.rows(empty=1, extra=-1)], format="csr")
        return rows[self.problem.first_duty :]

    def _symmetry(self) -> sparse.csr_array:
        """Within a class, drivers are used in their order."""
        used = [start + block.used for start, block in zip(self.starts, self.blocks, strict=False)]
        pairs = [pair for drivers in self.problem.members for pair in pairwise(drivers)]
        return matrix_of([[(used[later], 1), (used[first], -1)] for first, later in pairs], self.width)

    def encode(self, schedules: Ints) -> Floats:
        ordered = schedules.copy()
        for drivers in map(list, self.problem.members):
            ordered[drivers] = sorted(schedules[drivers], key=lambda schedule: (schedule == OFF).all())
        parts = [block.encode(schedule) for block, schedule in zip(self.blocks, ordered, strict=True)]
        return np.concatenate([*parts, self.slacks.encode(cover_of(self.problem, schedules))])

    def decode(self, values: Floats) -> Ints:
        return np.array(
            [b.decode(values[start:]) for b, start in zip(self.blocks, self.starts, strict=False)]
        )

    def roster_bound(self, dual_bound: float) -> float | None:
        """Every full roster is a solution that pays no penalty, so the bound holds for it, whatever M is.

        A bound above the dearest roster only shows that no roster is full, and is no cost to report.
        """
        unit = self.problem.cost_unit
        bound = unit * dual_bound + self.constant
        bound -= SOLVER_MARGIN * max(unit, abs(bound), abs(unit * dual_bound))
        if not -unit < bound <= self.problem.past_cost + self.slacks.spread:
            return None
        return rounded_up(bound, cost_step(self.problem.instance))
