"""The compact model (1)-(14), written against the three forms, so that it holds every rule."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from bdrp_tools.errors import InputError
from bdrp_tools.model.compiled.problem import DAYS, NEVER, Floats, Ints, Problem
from bdrp_tools.model.gap import cost_step, rounded_up
from bdrp_tools.model.pots import OFF
from bdrp_tools.model.stopping import Criterion, Stop, never
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.rank import uncovered_in

MAX_COEFFICIENTS = 25_000_000  # past this, cvxpy and a solver need many gigabytes
BOUND_MARGIN = 5e-7  # relative, for the solvers' tolerances

Term = tuple[ArrayLike, ArrayLike]  # variables, and their coefficients
Row = list[Term]


class OutOfTime(Exception):
    """The search was stopped while the model was being built."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason = reason


def _matrix(rows: list[Row], width: int) -> sparse.csr_array:
    terms = [term for row in rows for term in row]
    indices = [np.atleast_1d(variables) for variables, _ in terms]
    data = [np.full(len(variables), term[1]) for variables, term in zip(indices, terms, strict=True)]
    term_starts = np.cumsum([0, *map(len, indices)])
    row_starts = term_starts[np.cumsum([0, *map(len, rows)])]
    nothing = np.zeros(0, np.int32)
    joined = (np.concatenate([nothing, *parts], dtype=np.int32) for parts in (data, indices))
    return sparse.csr_array((*joined, row_starts), shape=(len(rows), width))


class Block(NamedTuple):
    """One driver's part of the model, which is the same for all of a class."""

    duties: Ints
    cost: Floats
    lower: Floats
    equal: sparse.csr_array  # rows that are 0
    at_most: sparse.csr_array  # rows that are 0 or less


class Subproblem:
    """The rows (3)-(12) for one class.

    The variables are `y` for each duty that the class may take, `works` for each day, and `used`.
    `works` is one less the paper's day-off task. Limits are multiplied by `used`, which tightens the LP.
    """

    def __init__(self, problem: Problem, driver_class: int) -> None:
        self.problem, self.driver_class = problem, driver_class
        self.duties = np.flatnonzero(np.isfinite(problem.duty_cost[driver_class])).astype(np.int32)
        self.day_of = problem.duty_day[self.duties]
        self.begin, self.finish = problem.begin[self.duties], problem.finish[self.duties]
        self.y = [np.flatnonzero(self.day_of == day) for day in range(problem.days)]
        self.works = len(self.duties) + np.arange(problem.days)
        self.used = len(self.duties) + problem.days

    def block(self) -> Block:
        problem, driver_class = self.problem, self.driver_class
        pinned = np.isinf(problem.off_cost[driver_class])
        off_cost = np.where(pinned, 0, problem.off_cost[driver_class])
        one_a_day: list[Row] = [[(y, 1), (works, -1)] for y, works in zip(self.y, self.works, strict=True)]
        in_use: list[Row] = [[(works, 1), (self.used, -1)] for works in self.works]
        limits = [*in_use, *self.succession(), *self.after_the_past(), *self.budgets()]
        return Block(
            duties=self.duties,
            cost=np.concatenate(
                [problem.duty_cost[driver_class, self.duties], -off_cost, [problem.use_cost[driver_class]]]
            ),
            lower=np.concatenate([np.zeros(len(self.duties)), pinned, [0]]),
            equal=_matrix(one_a_day, self.used + 1),  # (3)
            at_most=_matrix(limits, self.used + 1),
        )

    def succession(self) -> Iterator[Row]:
        """(4), as maximal cliques: of the late duties and the early ones, one, unless work lies between."""
        for apart in range(1, self.problem.reach + 1):
            rest = self.problem.rest[self.driver_class, apart]
            for day in range(self.problem.days - apart):
                before, after, barred = self.y[day], self.y[day + apart], 0
                for finish in np.unique(self.finish[before]):
                    early = after[self.begin[after] - finish < rest]
                    if len(early) > barred:
                        barred, late = len(early), before[self.finish[before] >= finish]
                        between = self.works[day + 1 : day + apart]
                        yield [(late, 1), (early, 1), (between, -1), (self.used, -1)]

    def after_the_past(self) -> Iterator[Row]:
        """(5): a duty too soon after the last past one needs work between them."""
        problem, driver_class = self.problem, self.driver_class
        last_day = int(problem.last_day[driver_class])
        for day in range(problem.first_day, min(problem.days, last_day + problem.reach + 1)):
            rest = self.begin[self.y[day]] - problem.last_finish[driver_class]
            if len(early := self.y[day][rest < problem.rest[driver_class, day - last_day]]):
                yield [(early, 1), (self.works[problem.first_day : day], -1)]

    def budgets(self) -> Iterator[Row]:
        """(6)-(12), and any other cap or floor."""
        problem = self.problem
        caps, floors = problem.caps[self.driver_class], problem.floors[self.driver_class]
        for budget in np.flatnonzero((caps < NEVER) | (floors > 0)):
            days, amount = problem.budget_days[budget], problem.budget_amount[budget]
            if amount == DAYS:
                variables, amounts = self.works[days], np.ones(days.sum(), np.int32)
            else:
                variables = np.flatnonzero(days[self.day_of] & (problem.amounts[amount, self.duties] > 0))
                amounts = problem.amounts[amount, self.duties[variables]]
            if caps[budget] < NEVER:
                yield [(variables, amounts), (self.used, -caps[budget])]
            if floors[budget]:
                yield [(variables, -amounts), (self.used, floors[budget])]


def _blocks(problem: Problem, cut_short: Criterion) -> list[Block]:
    """[driver]."""
    blocks, coefficients = [], 0
    for driver_class, size in enumerate(problem.class_size.tolist()):
        if reason := cut_short():
            raise OutOfTime(reason)
        blocks.append(Subproblem(problem, driver_class).block())
        coefficients += size * blocks[-1].at_most.nnz
        if coefficients > MAX_COEFFICIENTS:
            raise InputError(
                f"the compact model of {problem.instance.name} has over {MAX_COEFFICIENTS:,} coefficients, "
                "which is too many to solve. Use bdrp-cg | bdrp-ga"
            )
    return [blocks[driver_class] for driver_class in problem.class_of]


class CompactModel:
    """The variables are each driver's block in turn, then one for each duty left uncovered."""

    def __init__(self, problem: Problem, cut_short: Criterion = never) -> None:
        self.problem = problem
        self.blocks = _blocks(problem, cut_short)
        self.starts = np.cumsum([0, *(len(block.cost) for block in self.blocks)])
        off_cost = np.nan_to_num(problem.off_cost, posinf=0).sum(axis=1)
        self.constant = float(problem.past_cost + off_cost @ problem.class_size)
        # No two rosters differ by more, so above it a penalty puts cover before cost.
        dearest_duties = np.abs(np.nan_to_num(problem.duty_cost, posinf=0)).max(axis=0, initial=0).sum()
        self.spread = float(dearest_duties + (off_cost + problem.use_cost) @ problem.class_size)

        needed = problem.to_cover
        width = int(self.starts[-1]) + needed
        equal = [self._cover(width), self._diagonal([block.equal for block in self.blocks], width)]
        at_most = [self._diagonal([block.at_most for block in self.blocks], width), self._symmetry(width)]
        matrix = sparse.vstack(equal + at_most, format="csr")
        penalties = np.full(needed, math.ceil(self.spread / problem.cost_unit) + 1.0)
        self.program = Program(
            cost=np.concatenate(
                [*(block.cost / problem.cost_unit for block in self.blocks), penalties]
            ),  # (1)
            lower=np.concatenate([*(block.lower for block in self.blocks), np.zeros(needed)]),
            upper=np.ones(width),  # (13) and (14)
            matrix=matrix,
            limit=(np.arange(matrix.shape[0]) < needed).astype(float),
            equalities=sum(rows.shape[0] for rows in equal),
        )

    def _diagonal(self, parts: list[sparse.csr_array], width: int) -> sparse.csr_array:
        shifted = [
            sparse.csr_array((part.data, part.indices + int(start), part.indptr), (part.shape[0], width))
            for part, start in zip(parts, self.starts, strict=False)
        ]
        return sparse.vstack(shifted, format="csr")

    def _cover(self, width: int) -> sparse.csr_array:
        """(2): each duty has one driver, or is uncovered."""
        uncovered = np.arange(self.problem.first_duty, self.problem.duties)
        duties: list[np.ndarray] = [*(block.duties for block in self.blocks), uncovered]
        variables = [start + np.arange(len(own)) for start, own in zip(self.starts, duties, strict=True)]
        rows, columns = np.concatenate(duties) - self.problem.first_duty, np.concatenate(variables)
        return sparse.csr_array((np.ones(len(rows), np.int32), (rows, columns)), (len(uncovered), width))

    def _symmetry(self, width: int) -> sparse.csr_array:
        """Within a class, drivers are used in their order."""
        used = self.starts[1:] - 1
        pairs = [pair for drivers in self.problem.members for pair in pairwise(drivers)]
        return _matrix([[(used[later], 1), (used[first], -1)] for first, later in pairs], width)

    def encode(self, schedules: Ints) -> Floats:
        ordered = schedules.copy()
        for drivers in map(list, self.problem.members):
            ordered[drivers] = sorted(schedules[drivers], key=lambda schedule: (schedule == OFF).all())
        parts = []
        for block, schedule in zip(self.blocks, ordered, strict=True):
            parts += [np.isin(block.duties, schedule), schedule != OFF, np.array([(schedule != OFF).any()])]
        return np.concatenate([*parts, uncovered_in(self.problem, schedules)], dtype=float)

    def decode(self, values: Floats) -> Ints:
        schedules = np.full((self.problem.drivers, self.problem.days), OFF, np.int32)
        for schedule, block, start in zip(schedules, self.blocks, self.starts, strict=False):
            duties = block.duties[values[start : start + len(block.duties)] > 0]
            schedule[self.problem.duty_day[duties]] = duties
        return schedules

    def roster_bound(self, dual_bound: float) -> float | None:
        """Every full roster is a solution that pays no penalty, so the bound holds for it, whatever M is.

        A bound above the dearest roster only shows that no roster is full, and is no cost to report.
        """
        unit = self.problem.cost_unit
        bound = unit * dual_bound + self.constant
        bound -= BOUND_MARGIN * max(unit, abs(bound), abs(unit * dual_bound))
        if not -unit < bound <= self.problem.past_cost + self.spread:
            return None
        return rounded_up(bound, cost_step(self.problem.instance))
