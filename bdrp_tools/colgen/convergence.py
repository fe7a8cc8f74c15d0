"""Whether rounds on the present rows are still worth their time."""

from bdrp_tools.colgen.tuning import PatternTuning


class Convergence:
    def __init__(self, gap: float, mispricings: int, patience: float, levels: PatternTuning | None) -> None:
        """`gap` is a percentage. `patience` is in rounds. With `levels`, a steady master is solved."""
        self._levels = levels
        self._gap, self._most_mispricings, self._patience = gap / 100, mispricings, patience
        self.mispricings = 0  # rounds in a row that found no improving column
        self.has_stalled = False  # in the last round
        self._bounds: list[float] = []  # after each round
        self._values: list[float] = []  # of the master

    def restart(self) -> None:
        self.mispricings, self._bounds, self._values = 0, [], []

    def note_round(self, bound: float, value: float, *, has_improving_column: bool) -> None:
        self.mispricings = 0 if has_improving_column else self.mispricings + 1
        self._bounds.append(bound)
        self._values.append(value)

    def is_optimal(self, value: float, bound: float) -> bool:
        """Whether a master of this value is as good as it will get."""
        return value - bound <= self._gap * abs(value) or self.mispricings > self._most_mispricings

    def has_levelled(self, *, is_folded: bool) -> bool:
        if self._levels is None or len(self._values) < self._levels.level_rounds:
            return False
        last = self._values[-self._levels.level_rounds :]
        level = self._levels.folded_level if is_folded else self._levels.dated_level
        return max(last) - min(last) <= level * abs(last[-1])

    def is_tailing_off(self) -> bool:
        if len(self._bounds) <= self._patience:
            return False
        before, now = self._bounds[-1 - int(self._patience)], self._bounds[-1]
        return now - before < self._gap * abs(now)
