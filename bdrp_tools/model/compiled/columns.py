"""A growing set of columns for a master problem, linear or integer."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bdrp_tools.model.compiled.costing import appraise
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF, Pots


def sum_over(schedules: Ints, by_duty: Floats) -> Floats:
    """[schedule]: the sum of a value of each of its duties."""
    return np.append(by_duty, 0.0)[schedules].sum(axis=1)


def incidence(schedules: Ints, duties: int) -> sparse.csr_array:
    """[schedule, duty]: 1 where the schedule has the duty. These are the coefficients of (29)."""
    row, day = np.nonzero(schedules != OFF)
    ones = np.ones(len(row), np.int32)
    return sparse.csr_array((ones, (row, schedules[row, day])), shape=(len(schedules), duties))


class Columns:
    """A column is a schedule for a class. Each is held once, and keeps its position for good.

    Column generation leaves out the `idle` schedules, which are its master's slacks. It takes in
    `illegal` ones, which break a rule that pricing relaxes: they serve the bound, never the pots.
    """

    def __init__(self, problem: Problem, *, idle: bool = True, illegal: bool = False) -> None:
        self.problem, self._takes_idle, self._takes_illegal = problem, idle, illegal
        self.driver_class = np.zeros(0, np.int32)
        self.schedules = np.zeros((0, problem.days), np.int32)
        self.cost = np.zeros(0)
        self.is_legal = np.zeros(0, bool)
        self.round = np.zeros(0, np.int32)
        self._known: set[tuple[int, bytes]] = set()

    def __len__(self) -> int:
        return len(self.driver_class)

    def costs(self, classes: NDArray[np.integer], schedules: Ints) -> Floats:
        """The cost of the choices and of the driver, and of soft rules, whatever the hard ones say."""
        if self.problem.has_patterns:
            return appraise(self.problem, classes, schedules)[0]
        problem, works = self.problem, schedules != OFF
        on_duty = problem.duty_cost[classes[:, None], schedules] if problem.duties else 0
        choices = np.where(works, on_duty, problem.off_cost[classes])
        return choices.sum(axis=1) + works.any(axis=1) * problem.use_cost[classes]

    def add(self, classes: NDArray[np.integer], schedules: Ints, made_in: int | Ints = 0) -> int:
        """Returns how many columns were new. `made_in` is their round."""
        schedules, cost = np.asarray(schedules, np.int32), self.costs(classes, schedules)
        is_new = np.isfinite(cost) & ((schedules != OFF).any(axis=1) | self._takes_idle)
        for index in np.flatnonzero(is_new):
            key = int(classes[index]), schedules[index].tobytes()
            is_new[index] = key not in self._known
            self._known.add(key)
        new = np.flatnonzero(is_new)
        is_legal = np.isfinite(self.problem.schedule_costs(classes[new], schedules[new]))
        if not self._takes_illegal:
            new, is_legal = new[is_legal], is_legal[is_legal]
        self.driver_class = np.concatenate([self.driver_class, classes[new]], dtype=np.int32)
        self.schedules = np.concatenate([self.schedules, schedules[new]])
        self.cost = np.concatenate([self.cost, cost[new]])
        self.is_legal = np.concatenate([self.is_legal, is_legal])
        self.round = np.concatenate([self.round, np.broadcast_to(made_in, len(classes))[new]], dtype=np.int32)
        return len(new)

    def add_pots(self, pots: Pots | None) -> None:
        """Groups may overlap or split a class, so a schedule goes to the class of each of its drivers."""
        if pots:
            of_group = [np.unique(self.problem.class_of[list(group)]) for group in pots.groups]
            classes = [of_group[group] for group in pots.group]
            rows = np.repeat(np.arange(len(pots)), [len(each) for each in classes])
            self.add(np.concatenate(classes), pots.duties[rows], pots.round[rows])

    def pots(self, chosen: NDArray[np.integer] | Bools | None = None) -> Pots:
        """The chosen columns, or else all the legal ones. Their groups are the classes."""
        everything = Pots(self.problem.members, self.driver_class, self.schedules, self.cost, self.round)
        return everything.take(self.is_legal if chosen is None else chosen)
