"""The schedules generated so far."""

import numpy as np

from bdrp_tools.model.compiled.problem import Floats, Ints, Problem
from bdrp_tools.model.pots import OFF, Pots


def sum_over(schedules: Ints, by_duty: Floats) -> Floats:
    """[schedule]: the sum of a value of each of its duties."""
    return np.append(by_duty, 0.0)[schedules].sum(axis=1)


class Columns:
    """Each schedule with a duty, once for its class. The illegal ones serve the bound, never the pots."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.kind = np.zeros(0, np.int32)
        self.schedules = np.zeros((0, problem.days), np.int32)
        self.cost = np.zeros(0)
        self.is_legal = np.zeros(0, bool)
        self.round = np.zeros(0, np.int32)
        self._known: set[tuple[int, bytes]] = set()

    def __len__(self) -> int:
        return len(self.kind)

    def costs(self, kinds: Ints, schedules: Ints) -> Floats:
        """The cost of the choices and of the driver, whatever the other rules say."""
        problem = self.problem
        choices = np.where(
            schedules != OFF,
            problem.duty_cost[kinds[:, None], schedules] if problem.duties else 0,
            problem.off_cost[kinds],
        )
        return choices.sum(axis=1) + problem.use_cost[kinds]

    def add(self, kinds: Ints, schedules: Ints, made_in: int | Ints) -> int:
        """Returns how many were new."""
        is_new, cost = np.zeros(len(kinds), bool), self.costs(kinds, schedules)
        for index in np.flatnonzero((schedules != OFF).any(axis=1) & np.isfinite(cost)):
            key = int(kinds[index]), schedules[index].tobytes()
            is_new[index] = key not in self._known
            self._known.add(key)
        rounds = np.broadcast_to(np.asarray(made_in, np.int32), len(kinds))[is_new]
        kinds, schedules = kinds[is_new], schedules[is_new]
        self.kind = np.concatenate([self.kind, kinds], dtype=np.int32)
        self.schedules = np.concatenate([self.schedules, schedules], dtype=np.int32)
        self.cost = np.concatenate([self.cost, cost[is_new]])
        self.is_legal = np.concatenate(
            [self.is_legal, np.isfinite(self.problem.schedule_costs(kinds, schedules))]
        )
        self.round = np.concatenate([self.round, rounds])
        return len(kinds)

    def add_pots(self, pots: Pots) -> None:
        """Gives each schedule to every class that has a driver in its group."""
        kinds = [np.unique(self.problem.class_of[list(group)]) for group in pots.groups]
        rows = np.repeat(np.arange(len(pots)), [len(kinds[group]) for group in pots.group])
        self.add(np.concatenate([kinds[group] for group in pots.group]), pots.duties[rows], pots.round[rows])

    def pots(self, chosen: np.ndarray | None = None) -> Pots:
        """The chosen columns, or else all the legal ones."""
        everything = Pots(self.problem.members, self.kind, self.schedules, self.cost, self.round)
        return everything.take(self.is_legal if chosen is None else chosen)
