"""The best whole roster that column generation has found."""

import numpy as np

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.mending import drop_until_legal
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rank import WORST, rank_of
from bdrp_tools.model.roster import Roster


def is_hard_to_staff(problem: Problem) -> bool:
    """Whether patterns may force duties on a driver, so that even a roster with no duty is illegal."""
    return problem.has_patterns and bool(np.isinf(problem.idle_cost).any())


class BestRoster(Incumbent):
    def __init__(self, problem: Problem, carried: Roster | None, bound: float | None) -> None:
        super().__init__(problem.instance, bound)
        self.problem, self._carried = problem, carried
        if carried is not None:
            self.consider(problem.schedules_of(carried))

    def consider(self, schedules: Ints) -> None:
        """Takes a legal roster that is no worse, so that a search can cross a plateau."""
        self.offer(rank := rank_of(self.problem, schedules))
        if rank == self.rank < WORST:
            self.schedules = schedules.copy()

    def checked(self, *, keeps_uncovered: bool = False) -> Roster | None:
        """By the plain checker: the better of this roster and the one that came in.

        One that leaves a duty uncovered is handed on only if asked, or if legal rosters are hard to come by.
        """
        if (schedules := self.schedules) is None:
            return self._carried
        problem, instance = self.problem, self.problem.instance
        if instance.rules.rests:  # which its own problem may have left out
            schedules = drop_until_legal(compile_problem(instance), schedules)
        if problem.cover_rank(problem.cover(schedules))[0] and not (
            keeps_uncovered or is_hard_to_staff(problem)
        ):
            return self._carried
        found = problem.roster_of(schedules)
        judged = [(judge(instance, roster), roster) for roster in (self._carried, found) if roster]
        legal = [(verdict.rank, roster) for verdict, roster in judged if not verdict.violations]
        return min(legal, key=lambda candidate: candidate[0])[1] if legal else self._carried
