"""Prices the classes, side by side on threads."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.dive import Beam, build_budgets, dive, new_beam
from bdrp_tools.colgen.pricing.layout import WEEK, build_layout
from bdrp_tools.colgen.pricing.paths import find_hulls
from bdrp_tools.colgen.pricing.period import Joints, join_weeks, new_joints
from bdrp_tools.colgen.pricing.weeks import IMPOSSIBLE, Tables, fill_tables, new_tables, table_shape, trace
from bdrp_tools.model.compiled.capacity import build_capacity
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.problem import Floats, Ints, Problem
from bdrp_tools.model.instance import smallest_instance
from bdrp_tools.model.pots import OFF

MOST_TABLE_FLOATS = 25_000_000  # for each thread
BEAM_WIDTH = 8
EXACT_BITS = 24  # of a 32-bit float


class Prices(NamedTuple):
    """The duals, as pricing needs them."""

    duty: Floats  # [duty]; minus infinity takes a duty off the market
    budget: Floats  # [class, budget]: multipliers, never negative, on caps that the tables drop

    def towards(self, other: "Prices", share: float) -> "Prices":
        return Prices(*(own + share * (theirs - own) for own, theirs in zip(self, other, strict=True)))


class Wanted(NamedTuple):
    """Which schedules to look for, beside the floor."""

    dives: Ints  # [class]
    row: Ints  # [duty]
    spread: float  # how hard each dive avoids the rows of those before
    seed: int


class Priced(NamedTuple):
    floor: float  # no schedule with a duty has a lower cost less prices
    relaxed: Ints  # [0 or 1, day]: the tables' own schedule, which may break a rule that they drop
    legal: Ints  # [schedule, day]


def stacked(classes: Sequence[int], results: Sequence[Priced], *, relaxed: bool) -> tuple[Ints, Ints]:
    """The schedules found, with the class of each."""
    found = [np.concatenate([r.relaxed, r.legal]) if relaxed else r.legal for r in results]
    return np.repeat(np.array(classes, np.int32), [len(each) for each in found]), np.concatenate(found)


class Pricer:
    def __init__(self, problem: Problem, levels: int, threads: int) -> None:
        self.problem, self.levels, self.threads = problem, levels, threads
        self.capacity, self.budgets = build_capacity(problem), build_budgets(problem)
        self.layout = build_layout(problem, self.capacity, levels)
        while levels > 1 and np.prod(table_shape(self.layout, self.capacity)) > MOST_TABLE_FLOATS:
            levels //= 2
            self.layout = build_layout(problem, self.capacity, levels)
        self._free_memory: list[tuple[Tables, Joints, Beam]] = []
        self._lock = threading.Lock()

    def price(
        self, classes: Sequence[int], prices: Prices, wanted: Wanted, give_up: Callable[[], object] = bool
    ) -> list[Priced] | None:
        """One result for each of the classes, or None if `give_up` said so first."""

        def price_one(driver_class: int) -> Priced | None:
            if give_up():
                return None
            with self._lock:
                memory = self._free_memory.pop() if self._free_memory else self._new_memory()
            priced = self._price_class(int(driver_class), prices, wanted, *memory)
            self._free_memory.append(memory)
            return priced

        with ThreadPoolExecutor(self.threads) as pool:
            results = [priced for priced in pool.map(price_one, classes) if priced is not None]
        return results if len(results) == len(classes) else None

    def _new_memory(self) -> tuple[Tables, Joints, Beam]:
        beam = new_beam(self.layout, self.budgets, BEAM_WIDTH)
        return new_tables(self.layout, self.capacity), new_joints(self.layout, self.capacity), beam

    def _set_values(self, driver_class: int, prices: Prices, tables: Tables) -> tuple[float, float]:
        """Writes the objective (15) into the tables, and returns its constant part and its grid."""
        problem = self.problem
        value, constant = problem.duty_cost[driver_class] - prices.duty, float(problem.use_cost[driver_class])
        for budget in np.flatnonzero(prices.budget[driver_class]):
            counted = (
                problem.amounts[problem.budget_amount[budget]] * problem.budget_days[budget][problem.duty_day]
            )
            value += prices.budget[driver_class, budget] * counted
            constant -= prices.budget[driver_class, budget] * problem.caps[driver_class, budget]
        # Rounded down to a grid on which a week's sums are exact, the tables prove what they say.
        both = np.concatenate([value, problem.off_cost[driver_class]])
        largest = np.abs(both[np.isfinite(both)]).max(initial=1e-9)
        grid = 2.0 ** (np.ceil(np.log2((WEEK + 1) * largest)) - EXACT_BITS)
        both = np.minimum(np.floor(both / grid) * grid, IMPOSSIBLE)
        tables.value[:], tables.off_value[:] = both[: problem.duties], both[problem.duties :]
        return constant, float(grid)

    def _price_class(
        self, driver_class: int, prices: Prices, wanted: Wanted, tables: Tables, joints: Joints, beam: Beam
    ) -> Priced:
        layout, capacity = self.layout, self.capacity
        constant, grid = self._set_values(driver_class, prices, tables)
        targets = np.zeros((len(layout.marked_day), 3), np.int32)
        schedules = np.full((1 + wanted.dives[driver_class], self.problem.days), OFF, np.int32)
        fill_tables(layout, capacity, tables, driver_class)
        find_hulls(layout, capacity, tables, joints.paths, driver_class)
        floor = constant + join_weeks(layout, capacity, tables, joints, driver_class, grid, targets)
        if floor == np.inf:
            return Priced(floor, schedules[:0], schedules[:0])
        trace(layout, capacity, tables, driver_class, targets, schedules[0])
        steering = targets, wanted.row, float(wanted.spread), wanted.seed + 7919 * driver_class
        found = dive(layout, capacity, self.budgets, tables, beam, driver_class, *steering, schedules[1:])
        return Priced(floor, schedules[:1], schedules[1 : 1 + found])


@cache
def warm_up() -> None:
    problem = compile_problem(smallest_instance())
    wanted = Wanted(np.ones(1, np.int32), np.zeros(1, np.int32), 1.0, 0)
    Pricer(problem, 1, 1).price([0], Prices(np.zeros(1), np.zeros(problem.caps.shape)), wanted)
