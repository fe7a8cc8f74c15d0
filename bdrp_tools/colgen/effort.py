"""The work after which column generation stops by itself.

Work is counted from the sizes of what is solved, never from the clock, so a seed repeats. One
unit is about a second on one core of a present-day machine.
"""

import math

from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.model.compiled.problem import Problem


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
        return self.of_master(rows, columns) + self.of_pricing(self.problem.classes, 0)

    def of_master(self, rows: int, columns: int) -> float:
        rows += self.problem.classes
        return 0.012 + 3e-5 * columns * (1 + rows / 150 + (rows / 300) ** 2)

    def of_simplex(self, columns: int, pivots: int) -> float:
        return 0.004 + 2e-7 * pivots * columns

    def of_pricing(self, classes: int, schedules: int) -> float:
        slower = self.tuning.patterns.pricing_work if self.problem.has_patterns else 1
        joining = 0 if self.problem.has_patterns else 2e-6 * (self.problem.days / 7) ** 3  # of the weeks
        return self.duties * (8e-7 * slower * classes + 1e-7 * schedules) + joining * classes
