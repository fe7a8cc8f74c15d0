"""The schedules that MipSearch chooses from, and a greedy roster of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.merging import class_pots, merge_pots
from bdrp_tools.model.compiled.problem import Bools, Ints, Problem
from bdrp_tools.model.pots import OFF, Pots


def droppable_duties(problem: Problem) -> Bools:
    """[class, duty]: whether any legal schedule stays legal, and costs no more, without the duty."""
    rest_grows = (np.diff(problem.rest[:, 1:]) > 0).any(axis=1)
    rigid = np.logical_or(rest_grows, problem.floors.any(axis=1))
    return ~rigid[:, None] & (problem.off_cost[:, problem.duty_day] <= problem.duty_cost)


def _least_schedules(problem: Problem) -> Ints:
    """[class, day]: off on every day that may be, so empty but for the pins."""
    schedules = np.full((problem.classes, problem.days), OFF, np.int32)
    must_work = np.isinf(problem.off_cost)[:, problem.duty_day]
    classes, duties = np.nonzero(must_work & np.isfinite(problem.duty_cost))
    schedules[classes, problem.duty_day[duties]] = duties
    return schedules


@dataclass(frozen=True, eq=False)
class Columns:
    """Legal schedules, each once for each class that it may serve. `pots.group` is that class."""

    problem: Problem
    pots: Pots

    @classmethod
    def of(cls, problem: Problem, pots: Pots | None) -> "Columns":
        """Groups may overlap or split a class, so a schedule goes to the class of each of its drivers."""
        classes, schedules = [np.arange(problem.classes)], [_least_schedules(problem)]
        if pots is not None:
            for group, drivers in enumerate(pots.groups):
                pot = pots.duties[pots.group == group]
                for kind in np.unique(problem.class_of[list(drivers)]):
                    classes.append(np.full(len(pot), kind))
                    schedules.append(pot)
        legal = class_pots(problem, np.concatenate(classes), np.concatenate(schedules), 0)
        return cls(problem, merge_pots(problem.days, [legal]))

    def including(self, schedules: Ints) -> "Columns":
        """These columns and those of a roster [driver, day]."""
        own = class_pots(self.problem, self.problem.class_of, schedules, 0)
        return Columns(self.problem, merge_pots(self.problem.days, [self.pots, own]))

    @cached_property
    def droppable(self) -> Bools:
        return droppable_duties(self.problem)

    @cached_property
    def covers(self) -> sparse.csr_array:
        """[column, duty]: the coefficients of (29)."""
        return self._incidence(self.pots.duties != OFF)

    @cached_property
    def keeps(self) -> sparse.csr_array:
        """[column, duty]: the duties that a column covers and cannot give up."""
        firm = self.pots.duties != OFF
        firm[firm] = ~self.droppable[self.pots.group[np.nonzero(firm)[0]], self.pots.duties[firm]]
        return self._incidence(firm)

    def _incidence(self, marked: Bools) -> sparse.csr_array:
        columns, duties = np.nonzero(marked)[0], self.pots.duties[marked]
        shape = len(self.pots), self.problem.duties
        return sparse.csr_array((np.ones(len(columns), np.int32), (columns, duties)), shape=shape)

    def greedy_roster(self) -> Ints | None:
        """Each driver in turn takes the schedule that covers most of what is left. None if pins clash."""
        problem, pots = self.problem, self.pots
        schedules = np.full((problem.drivers, problem.days), OFF, np.int32)
        taken = np.zeros(problem.duties, np.int32)
        pot_size = np.bincount(pots.group, minlength=problem.classes)
        mean_cost = np.bincount(pots.group, pots.cost, problem.classes) / np.maximum(1, pot_size)
        for kind in np.lexsort((mean_cost, np.isfinite(problem.idle_cost))):  # the pinned, then the cheap
            own = np.flatnonzero(pots.group == kind)
            own = own[np.argsort(pots.cost[own], kind="stable")]
            covers, keeps = self.covers[own], self.keeps[own]
            for driver in problem.members[kind]:
                gain = np.where(keeps @ taken, -1, covers @ (1 - taken))
                if gain.max(initial=-1) < 0:
                    return None
                duties = pots.duties[own[gain.argmax()]]
                duties = duties[duties != OFF]
                duties = duties[taken[duties] == 0]
                schedules[driver, problem.duty_day[duties]] = duties
                taken[duties] = 1
        return schedules
