"""The ways to begin a line: an ending of the line before, and a choice for the first day."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import Floats, Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.instance import DAY
from bdrp_tools.rota.flow.ahead import Tariff
from bdrp_tools.rota.flow.endings import Endings
from bdrp_tools.rota.line import NO_DUTY


class Roots(NamedTuple):
    ending: Ints
    choice: Ints
    link: Floats  # the value of the ending, and of the succession from it
    bound: Floats  # on the lines that begin so


class Beginnings:
    """The legal ones, in groups from which a line goes on alike."""

    def __init__(self, problem: RotaProblem, endings: Endings) -> None:
        choices, steps = problem.week.choices, problem.week.steps
        start, choice = (each.ravel() for each in np.indices((len(endings.key), choices.first[1]), np.int32))
        state, last, days_since = (each[start] for each in endings[:3])
        symbol = choices.symbol[choice]
        rests = days_since * DAY + choices.begin[choice] - choices.finish[last] >= choices.rest[days_since]
        legal = np.flatnonzero((steps.broken[state, symbol] == 0) & (rests | (last == NO_DUTY)))
        # A duty before a first day off may still bar a later one.
        still_bars = (choice == 0) & (days_since > 0) & (days_since + 1 < len(choices.rest))
        apart = np.where(still_bars & (not problem.is_fixed), start + 1, 0).astype(np.int64)
        key = (apart * len(steps.next) + steps.next[state, symbol]) * choices.first[1] + choice
        kept = legal[np.argsort(key[legal], kind="stable")]
        _, self.group_start, self.group = np.unique(key[kept], return_index=True, return_inverse=True)
        self.start, self.choice, self.last = start[kept], choice[kept], last[kept]
        self.follows_a_duty = days_since[kept] == 1
        self.step_cost, self.state_after = steps.cost[state, symbol][kept], steps.next[state, symbol][kept]

    def roots(self, tariff: Tariff, after: Floats, tangents: int, *, whole_groups: bool) -> Roots:
        """The most promising first. Of each group only the cheapest, unless they are wanted whole."""
        link = tariff.ending[self.start] + np.where(
            self.follows_a_duty, tariff.link[self.last, self.choice], 0
        )
        entry, kept = link + self.step_cost, np.arange(len(link))
        if len(kept) and not whole_groups:
            kept = np.flatnonzero(entry == np.minimum.reduceat(entry, self.group_start)[self.group])
            kept = kept[np.diff(self.group[kept], prepend=-1) > 0]
        kept = kept[np.isfinite(tariff.day[self.choice[kept]])]
        choice, state = self.choice[kept, None], self.state_after[kept, None]
        bound = entry[kept] + after[choice, state, tangents * (choice > 0) + np.arange(tangents)].max(axis=1)
        order = np.argsort(bound, kind="stable")
        return Roots(self.start[kept[order]], self.choice[kept[order]], link[kept[order]], bound[order])
