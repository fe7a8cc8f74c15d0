"""The work after which column generation stops by itself.

Work is counted from the sizes of what is solved, never from the clock, so a seed repeats. One
unit is about a second on one core of a present-day machine.
"""

import math

from bdrp_tools.model.problem import Problem


def allowance(problem: Problem) -> float:
    return 0.5 + 0.18 * math.sqrt(problem.duties - problem.first_duty)


def of_master(rows: int, columns: int) -> float:
    return 0.012 + 3e-5 * columns * (1 + rows / 150 + (rows / 300) ** 2)


def of_pricing(problem: Problem, classes: int, dives: int) -> float:
    return (problem.duties - problem.first_duty) * (8e-7 * classes + 1e-7 * dives)
