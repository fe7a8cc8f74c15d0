"""The work after which column generation stops by itself.

Work is counted from the sizes of what is solved, never from the clock, so a seed repeats. One
unit is about a second on one core of a present-day machine.
"""

import math

from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.rota import WEEK

# Only their order of size matters.
A_SOLVE = 0.012  # of the master, from cold
AN_ENTRY = 4.5e-7  # for each of its rows times columns
A_PIVOT = 2e-7  # for each column
A_DUTY = 8e-7  # priced for one class
A_JOIN = 2e-6  # of a class's weeks, times the cube of their number. It is most of a year's work


class Effort:
    """The work done and the work allowed. `rows` is always the number of cover rows."""

    def __init__(self, problem: Problem, tuning: Tuning) -> None:
        self.problem, self.tuning = problem, tuning
        self.duties = problem.duties - problem.first_duty
        self.done, self.allowed = 0.0, math.inf

    def default(self, rows: int) -> float:
        """Less where it would buy too few rounds to beat the first prices: then they only fill the pots."""
        tuning = self.tuning
        work = tuning.base_work + tuning.work_per_root_duty * math.sqrt(self.duties)
        work *= tuning.patterns.work if self.problem.has_patterns else 1
        return work if work >= tuning.fewest_useful_rounds * self.of_round(rows) else work / 4

    def keep(self, share: float) -> None:
        """Gives up the rest of the work allowed, if that has an end."""
        if self.allowed < math.inf:
            self.done += (1 - share) * (self.allowed - self.done)

    def can_afford(self, rounds: int, rows: int) -> bool:
        return rounds * self.of_round(rows) <= self.allowed - self.done

    def of_round(self, rows: int) -> float:
        """With a full master."""
        columns = self.tuning.master_columns_per_row * (rows + self.problem.classes)
        return self.of_master(rows, columns) + self.of_pricing(self.problem.classes)

    def of_master(self, rows: int, columns: int) -> float:
        return A_SOLVE + AN_ENTRY * (rows + self.problem.classes) * columns

    def of_simplex(self, columns: int, pivots: int) -> float:
        return A_SOLVE / 3 + A_PIVOT * pivots * columns

    def of_pricing(self, classes: int) -> float:
        if self.problem.has_patterns:
            return classes * A_DUTY * self.duties * self.tuning.patterns.pricing_work
        return classes * (A_DUTY * self.duties + A_JOIN * (self.problem.days / WEEK) ** 3)
