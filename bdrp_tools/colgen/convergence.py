"""Whether rounds on the present rows are still worth their time."""

import math


class Convergence:
    def __init__(self, gap: float, mispricings: int, patience: float = math.inf) -> None:
        """`gap` is a percentage. Without a `patience`, in rounds, the bound never counts as stalled."""
        self._gap, self._most_mispricings, self._patience = gap / 100, mispricings, patience
        self.mispricings = 0  # rounds in a row that found no improving column
        self.has_stalled = False  # in the last round
        self._bounds: list[float] = []  # after each round

    def restart(self) -> None:
        self.mispricings, self._bounds = 0, []

    def note_round(self, bound: float, *, has_improving_column: bool) -> None:
        self.mispricings = 0 if has_improving_column else self.mispricings + 1
        self._bounds.append(bound)

    def is_optimal(self, value: float, bound: float) -> bool:
        """Whether a master of this value is as good as it will get."""
        return value - bound <= self._gap * abs(value) or self.mispricings > self._most_mispricings

    def is_tailing_off(self) -> bool:
        if len(self._bounds) <= self._patience:
            return False
        before, now = self._bounds[-1 - int(self._patience)], self._bounds[-1]
        return now - before < self._gap * abs(now)
