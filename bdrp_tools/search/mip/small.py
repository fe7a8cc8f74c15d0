"""Solves a small program in this process, where starting a child would take longer than the solve."""

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import highspy
import numpy as np

from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.statement import stated
from bdrp_tools.support.highs import run_alone, whole_numbers


class Solved(NamedTuple):
    values: Floats  # no dearer than the program's start
    pivots: int


def solve_small(program: Program, most_checks: int, gives_up: Callable[[], object]) -> Solved:
    """From the program's start. HiGHS checks whether to go on at each round of cuts, and at each node.

    Unless `gives_up` says to end, the same program gives the same result.
    """
    highs, width = whole_numbers(stated(program)), len(program.cost)
    highs.setSolution(width, np.arange(width, dtype=np.int32), program.start)
    checks = count(1)

    def stop_when_spent(event: Any) -> None:
        if next(checks) > most_checks or gives_up():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(stop_when_spent)
    run_alone(highs)
    info = highs.getInfo()
    is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if is_found else program.start
    return Solved(values, max(0, info.simplex_iteration_count))
