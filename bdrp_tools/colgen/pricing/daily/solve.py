"""One call of pricing: tunes the multipliers, proves a bound, and finds the best path and others."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.labels import Labels, Search, search_labels
from bdrp_tools.colgen.pricing.daily.limits import add_excess
from bdrp_tools.colgen.pricing.daily.plan import Plan
from bdrp_tools.colgen.pricing.daily.table import fill_table, new_table
from bdrp_tools.model.compiled.problem import Floats, Ints

FIRST_AIM = 0.05  # of a day's gain: how far to raise the bound while no legal schedule is known


class _Relaxation(NamedTuple):
    """The subproblem at one set of multipliers."""

    table: int
    multipliers: Floats
    charge: Floats  # [eve, choice]
    bound: float = -np.inf
    slope: Floats = np.zeros(0)


class Solver:
    """All values are in the cost unit, and without the plan's constant."""

    def __init__(self, plan: Plan, value: Floats, cells: np.ndarray, labels: Labels) -> None:
        """`value` is each choice's cost less its price, and `cells` has a row for each table to keep."""
        self.plan, self.tuning, self._cells, self._labels = plan, plan.tuning, cells, labels
        self._value = np.repeat(value[None], len(plan.choices.eve_amounts), axis=0)
        self._multipliers = np.zeros((len(cells), len(plan.multipliers.value)))
        self._kept: list[_Relaxation] = []  # the highest bound first
        self._gains = 0.0
        self.path, self.best = plan.memory.best(value)
        self._reached = -np.inf

    @property
    def bound(self) -> float:
        return self._reached - 2 * self._error(self._reached)

    @property
    def is_proven(self) -> bool:
        return self._reached >= self._threshold

    def solve(self) -> None:
        """Fills tables while the best path is not proven, and then widens the search."""
        plan, tuning, known = self.plan, self.tuning, self.best
        multipliers, fills = plan.multipliers.value, 0
        while True:
            latest, fills = self._relax(multipliers), fills + 1
            self._search_legal(tuning.first_width)
            most_fills = plan.fills + (self.best == np.inf) * tuning.rescue_fills
            if self.is_proven or fills >= most_fills or not latest.slope.any():
                break
            multipliers = plan.multipliers.moved(multipliers, self._step(latest, fills))
        width = tuning.first_width
        while width < plan.width and not self.is_proven:
            width = min(width * tuning.growth, plan.width)
            self._search_legal(width)
        highest = self._kept[0]
        gap = self._threshold - highest.bound if self.best < np.inf else 0.0
        plan.multipliers.keep(highest.multipliers, highest.slope, gap)
        if self.best < known:
            plan.memory.add(self.path, self.best - self._value[0, self.path].sum())

    def paths(self, count: int, row: Ints, repeat_penalty: float, seed: int) -> Ints:
        """The best, and others whose searches pay for each `row` [choice] that those before them covered."""
        found = {self.path.tobytes(): self.path} if self.best < np.inf else {}
        if count > len(found) > 0:
            rng, uses, latest = np.random.default_rng(seed), np.zeros(row.max() + 2), self.path
            for _ in range(count - 1):
                np.add.at(uses, row[latest], row[latest] >= 0)
                surcharge = repeat_penalty * (uses[row] + 0.1 * rng.random(len(row)))
                search = self._legal_search(self.tuning.other_width, np.inf)
                search = search._replace(value=search.value + surcharge, charge=search.charge + surcharge)
                paths = np.empty((search.width, len(latest)), np.int32)
                paths = paths[: search_labels(self.plan.subproblem, search, self._labels, paths)[0]]
                latest = next((path for path in paths if path.tobytes() not in found), latest)
                found[latest.tobytes()] = latest
        return np.array(list(found.values()), np.int32).reshape(len(found), len(self.path))

    def _error(self, value: float) -> float:
        """The most by which rounding can have raised the tables along a path of about this value."""
        return (
            self.plan.rounding * (abs(value) + self._gains + self.plan.dearest_start)
            if value < np.inf
            else 0.0
        )

    @property
    def _threshold(self) -> float:
        return self.best - self._error(self.best)

    def _step(self, latest: _Relaxation, fills: int) -> Floats:
        aim = self.best - latest.bound
        if self.best == np.inf:
            aim = (
                FIRST_AIM
                * 2**fills
                * (1 + self._gains / len(self.path))
                * float(np.linalg.norm(latest.slope))
            )
        return self.plan.multipliers.step(latest.slope, aim)

    def _relax(self, multipliers: Floats) -> _Relaxation:
        """Fills a table, in place of the weakest if need be, and finds its best path."""
        subproblem, kept = self.plan.subproblem, self._kept
        index = kept.pop().table if len(kept) == len(self._cells) else len(kept)
        self._multipliers[index] = multipliers
        table = new_table(subproblem, self._value[0], multipliers, self._cells[index])
        root, gains = fill_table(subproblem, table)
        self._gains, self._reached = max(self._gains, gains), max(self._reached, root)
        latest = _Relaxation(index, multipliers, table.charge, root, np.zeros(len(multipliers)))
        if not self.is_proven:
            latest = self._search_relaxed(latest)
        self._kept = sorted([*kept, latest], key=lambda each: -each.bound)
        return latest

    def _search_relaxed(self, relaxation: _Relaxation) -> _Relaxation:
        """Labels that keep only the axis are few. They undo its rounding, and their best gives a slope."""
        plan, (table, multipliers, charge, bound, slope) = self.plan, relaxation
        lowest, path = self._threshold, np.empty((1, len(self.path)), np.int32)
        for width in plan.relaxed_widths:
            threshold = lowest - self._error(lowest) if slope.any() else lowest
            tables = np.array([table], np.int32)
            search = Search(self._cells, self._multipliers, tables, charge, charge, width, threshold)
            found, value, unexplored = search_labels(plan.relaxed, search, self._labels, path)
            if found:
                excess = np.zeros(len(multipliers))
                add_excess(plan.choices, plan.subproblem.ledger, path[0], excess)
                penalties = np.where(excess > 0, plan.multipliers.price, 0) @ excess
                self._offer(path[0].copy(), value - multipliers @ excess + penalties)
                lowest, slope = value, plan.multipliers.slope(multipliers, excess)
            bound = max(bound, min(value, unexplored, threshold))
            self._reached = max(self._reached, bound)
            if self.is_proven or unexplored >= lowest - self._error(lowest):
                break
        return relaxation._replace(bound=bound, slope=slope)

    def _legal_search(self, width: int, threshold: float) -> Search:
        tables = np.array([each.table for each in self._kept], np.int32)
        charge = self._kept[0].charge
        return Search(self._cells, self._multipliers, tables, self._value, charge, width, threshold)

    def _search_legal(self, width: int) -> None:
        if not self.is_proven:
            search, path = self._legal_search(width, self._threshold), np.empty((1, len(self.path)), np.int32)
            _, value, unexplored = search_labels(self.plan.subproblem, search, self._labels, path)
            self._offer(path[0], value)
            self._reached = max(self._reached, min(value, unexplored, search.threshold))

    def _offer(self, path: Ints, value: float) -> None:
        if value < self.best:
            self.path, self.best = path, value
