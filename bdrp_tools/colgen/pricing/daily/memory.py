"""A class's latest best paths. At any prices, one of them is a legal schedule to beat."""

import numpy as np

from bdrp_tools.model.compiled.forms import Floats, Ints


class PathMemory:
    def __init__(self, size: int, days: int) -> None:
        self._paths = np.zeros((size, days), np.int32)
        self._other_costs = np.full(size, np.inf)
        self._added = 0

    @property
    def is_empty(self) -> bool:
        return not self._added

    def add(self, path: Ints, other_cost: float) -> None:
        """`other_cost` is all that it costs beyond its choices."""
        place = self._added % len(self._paths)
        self._paths[place], self._other_costs[place] = path, other_cost
        self._added += 1

    def best(self, value: Floats) -> tuple[Ints, float]:
        """At that value of each choice. Infinite if it knows no path that is still allowed."""
        totals = value[self._paths].sum(axis=1) + self._other_costs
        best = totals.argmin()
        return self._paths[best].copy(), float(totals[best])
