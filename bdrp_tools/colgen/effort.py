"""The work after which column generation stops by itself.

Work is counted from the sizes of what is solved, never from the clock, so a seed repeats. One
unit is about a second on one core of a present-day machine.
"""

import math

from bdrp_tools.model.compiled.problem import Problem

COLUMNS_PER_ROW = 3  # in the master
FEWEST_USEFUL_ROUNDS = 15


def allowance(problem: Problem, rows: int) -> float:
    """Less where it would buy too few rounds to beat the first prices: then they only fill the pots."""
    work = 0.5 + 0.18 * math.sqrt(problem.duties - problem.first_duty)
    return work if work >= FEWEST_USEFUL_ROUNDS * of_round(problem, rows) else work / 4


def of_round(problem: Problem, rows: int) -> float:
    """With a full master on that many cover rows."""
    rows += problem.classes
    return of_master(rows, COLUMNS_PER_ROW * rows) + of_pricing(problem, problem.classes, 0)


def of_master(rows: int, columns: int) -> float:
    return 0.012 + 3e-5 * columns * (1 + rows / 150 + (rows / 300) ** 2)


def of_pricing(problem: Problem, classes: int, dives: int) -> float:
    return (problem.duties - problem.first_duty) * (8e-7 * classes + 1e-7 * dives)
