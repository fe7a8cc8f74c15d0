"""One call of pricing: tunes the multipliers, proves a bound, and finds the best path and others."""

from dataclasses import dataclass

import numpy as np

from bdrp_tools.colgen.pricing.daily.labels import Labels, LabelSearch, Lookahead, search_labels
from bdrp_tools.colgen.pricing.daily.limits import add_excess
from bdrp_tools.colgen.pricing.daily.plan import Plan
from bdrp_tools.colgen.pricing.daily.table import at_start, fill_table, new_table
from bdrp_tools.model.compiled.forms import Floats, Ints

NOISE = 0.1  # of the repeat penalty, to break ties


@dataclass
class _Relaxation:
    """The subproblem at one set of multipliers, and what is known of its best path."""

    table: int
    multipliers: Floats
    charge: Floats  # [saturday, choice]
    bound: float
    slope: Floats  # [limit]
    value: float = -np.inf
    later_use: Floats | None = None  # [day, slot]


class PricingCall:
    """All values are in the cost unit, and without the plan's constant."""

    def __init__(self, plan: Plan, value: Floats, cells: np.ndarray, labels: Labels) -> None:
        """`value` is each choice's cost less its price, and `cells` has a row for each table to keep."""
        self.plan, self.tuning, self._cells, self._labels = plan, plan.tuning, cells, labels
        self.path, self.best = plan.memory.best(value)
        self.fills = 0
        self._nothing_onward = np.zeros((1, np.diff(plan.links.day_start)[-1]))
        self._known = self.best
        self._value = np.repeat(value[None], len(plan.choices.saturday_amounts), axis=0)
        self._multipliers = np.zeros((len(cells), len(plan.multipliers.value)))
        self._kept: list[_Relaxation] = []  # the highest bound first
        self._reached, self._gains = -np.inf, 0.0

    @property
    def bound(self) -> float:
        return self._below(self._reached)

    @property
    def is_proven(self) -> bool:
        """Whether the path is the best, but for rounding, or else there is none."""
        return self._reached >= self._below(self.best)

    def solve(self) -> None:
        self._tune_multipliers()
        for width in (*self.plan.widths, self.tuning.rescue_width):
            if not self.is_proven and (width in self.plan.widths or self.best == np.inf):
                search = self._legal_search(width, self._below(self.best))
                self._reached = max(self._reached, self._improve(search))
        if self.best < self._known:
            self.plan.memory.add(self.path, self.best - self._value[0, self.path].sum())

    def paths(self, count: int, row: Ints, repeat_penalty: float, seed: int) -> Ints:
        """The best, and others whose searches pay for each `row` [choice] that those before them covered."""
        found = {self.path.tobytes(): self.path} if self.best < np.inf else {}
        if count > len(found) > 0:
            rng, uses, latest = np.random.default_rng(seed), np.zeros(row.max() + 2), self.path
            plain = self._guided_search(self.tuning.other_width, np.inf)
            for _ in range(count - 1):
                np.add.at(uses, row[latest], row[latest] >= 0)
                surcharge = repeat_penalty * (uses[row] + NOISE * rng.random(len(row)))
                search = plain._replace(value=plain.value + surcharge, charge=plain.charge + surcharge)
                paths = np.empty((search.width, len(latest)), np.int32)
                paths = paths[: search_labels(self.plan.subproblem, search, self._labels, paths)[0]]
                latest = next((path for path in paths if path.tobytes() not in found), latest)
                found[latest.tobytes()] = latest
        return np.array(list(found.values()), np.int32).reshape(len(found), len(self.path))

    def _error(self, value: float) -> float:
        """The most by which rounding can have raised the tables along a path of about this value."""
        magnitude = abs(value) + self._gains + self.plan.dearest_start
        return self.plan.rounding * magnitude if value < np.inf else 0.0

    def _below(self, value: float) -> float:
        return value - self._error(value)

    def _tune_multipliers(self) -> None:
        """The last step is left for the next call."""
        multipliers, slope = self.plan.multipliers, None
        while True:
            latest = self._relax(multipliers.value)
            if slope is not None:
                multipliers.learn(slope, latest.slope)
            slope, is_due = latest.slope, self.fills >= self.plan.fills
            if not self.is_proven and (is_due or not slope.any()):
                self._improve(self._guided_search(self.tuning.first_width, self._below(self.best)))
            if self.is_proven or not slope.any():
                return
            goes_on = not is_due or (self.best == np.inf and self.fills < self.tuning.rescue_fills)
            self._move_multipliers(latest, aims_inside=is_due and goes_on)
            if not goes_on:
                return

    def _move_multipliers(self, latest: _Relaxation, *, aims_inside: bool) -> None:
        """A duty's worth inside the limits, a legal path is easier to find."""
        multipliers, gap = self.plan.multipliers, self.best - latest.bound
        slope = latest.slope + aims_inside * (latest.slope > 0) * multipliers.scale
        if gap == np.inf:
            a_day = 1 + self._gains / len(self.path)
            gap = self.tuning.first_aim * a_day * float(np.linalg.norm(slope / multipliers.scale))
        multipliers.move(slope, gap, is_capped=self.best < np.inf)

    def _relax(self, multipliers: Floats) -> _Relaxation:
        """Fills a table, in place of the weakest if need be, and finds its best path."""
        subproblem, kept = self.plan.subproblem, self._kept
        index = kept.pop().table if len(kept) == len(self._cells) else len(kept)
        self._multipliers[index], self.fills = multipliers, self.fills + 1
        table = new_table(subproblem, self._value[0], multipliers, self._nothing_onward, self._cells[index])
        gains = fill_table(subproblem, table)
        root = float(at_start(subproblem, table, 0, subproblem.links.root))
        self._gains, self._reached = max(self._gains, gains), max(self._reached, root)
        latest = _Relaxation(index, multipliers, table.charge, root, np.zeros(len(multipliers)))
        for width in self.plan.relaxed_widths:
            if self.is_proven or self._search_relaxed(latest, width):
                break
        self._kept = sorted([*kept, latest], key=lambda each: -each.bound)
        return latest

    def _search_relaxed(self, relaxation: _Relaxation, width: int) -> bool:
        """Labels that keep only the axis are few, and undo its rounding. Says if the width was enough."""
        plan, charge, multipliers = self.plan, relaxation.charge, relaxation.multipliers
        threshold = self._below(
            self.best if relaxation.later_use is None else min(self.best, relaxation.value)
        )
        tables, path = np.array([relaxation.table], np.int32), np.empty((1, len(self.path)), np.int32)
        search = LabelSearch(self._cells, self._multipliers, tables, charge, charge, width, threshold)
        found, value, unexplored = search_labels(plan.relaxed, search, self._labels, path)
        if found:
            excess, later_use = np.zeros(len(multipliers)), np.empty(plan.subproblem.windows.shape)
            add_excess(plan.choices, plan.subproblem.windows, path[0], excess, later_use)
            penalties = np.where(excess > 0, plan.multipliers.price, 0) @ excess
            self._offer(path[0], float(value - multipliers @ excess + penalties))
            relaxation.value, relaxation.later_use = value, later_use
            relaxation.slope = plan.multipliers.slope(excess)
        relaxation.bound = max(relaxation.bound, min(value, unexplored, threshold))
        self._reached = max(self._reached, relaxation.bound)
        return unexplored >= min(threshold, self._below(value))

    def _legal_search(self, width: int, threshold: float) -> LabelSearch:
        tables, charge = np.array([each.table for each in self._kept], np.int32), self._kept[0].charge
        return LabelSearch(self._cells, self._multipliers, tables, self._value, charge, width, threshold)

    def _guided_search(self, width: int, threshold: float) -> LabelSearch:
        plan, search, later_use = self.plan, self._legal_search(width, threshold), self._kept[0].later_use
        if later_use is None:
            return search
        stiffness = plan.multipliers.rate[plan.subproblem.windows["limit"]] * plan.urgency
        return search._replace(lookahead=Lookahead(later_use, stiffness))

    def _improve(self, search: LabelSearch) -> float:
        """Returns a bound, which is proven unless the search has a lookahead."""
        path = np.empty((1, len(self.path)), np.int32)
        _, value, unexplored = search_labels(self.plan.subproblem, search, self._labels, path)
        self._offer(path[0], value)
        return min(value, unexplored, search.threshold)

    def _offer(self, path: Ints, value: float) -> None:
        if value < self.best:
            self.path, self.best = path, value
