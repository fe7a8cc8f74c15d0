"""Keeps a dive from closing a cycle that no other line could join.

Where a line's last duty takes one driver, just one line follows it. Fixed lines that are linked through such
duties make a chain, and no line may lead from a chain's end back to its start.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.lines.columns import ENTRY, EXIT, LineColumns
from bdrp_tools.model.compiled.forms import Bools, Ints

SHARED = 0  # in place of a duty, at a node that many lines may pass


class Chains(NamedTuple):
    last_duty: Ints  # [row]: of a node, counted from 1
    start: Ints  # [duty]: of the chain that ends with it
    end: Ints  # [duty]: of the chain that starts after it

    @classmethod
    def of(cls, last_duty: Ints) -> "Chains":
        alone = np.arange(last_duty.max() + 1, dtype=np.int32)
        return cls(last_duty, alone, alone)

    def closes(self, lines: LineColumns) -> Bools:
        before, after = self.last_duty[lines.rows[:, ENTRY]], self.last_duty[lines.rows[:, EXIT]]
        return (after != SHARED) & (self.start[before] == after)

    def with_lines(self, lines: LineColumns) -> "Chains":
        start, end = self.start.copy(), self.end.copy()
        for before, after in self.last_duty[lines.rows[:, [ENTRY, EXIT]]].tolist():
            first, last = start[before], end[after]
            start[last], end[first] = first, last
            start[SHARED] = end[SHARED] = SHARED
        return Chains(self.last_duty, start, end)
