"""A start that is near its bound is annealed no hotter than there is to gain, as heat would undo it."""

import math
from dataclasses import replace

from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.prices import is_costed_by_weeks
from bdrp_tools.search.anneal.scaled import ScaledProblem

HEAT = 2.5  # times what a place costs above the bound. More forgets the start, and less leaves it as it is
WARMEST = 0.3  # of the usual heat for a full roster. A wider gap is mostly the bound's
FAR = 2  # of that too: a start that calls for more is worth no more than a new one
UNCOVERED = 3  # what it is expected to cost to place a duty, in the annealer's unit


def for_a_near_start(scaled: ScaledProblem, start: Incumbent) -> ScaledProblem | None:
    """None unless the start is of the kind that a dive on weekly lines gives."""
    problem, cooling = scaled.problem, scaled.tuning.cooling
    if start.schedules is None or not start.bound or not is_costed_by_weeks(problem):
        return None
    excess = (start.rank.cost - start.bound) / scaled.unit + UNCOVERED * start.rank.uncovered
    heat = HEAT * excess / problem.places.need.sum()
    if heat > FAR * cooling.warm:
        return None
    heat = max(min(heat, WARMEST * cooling.warm), 1.5 * cooling.cold)
    share = math.log(heat / cooling.cold) / math.log(cooling.hot / cooling.cold)
    mild = max(cooling.cold, heat * cooling.mild / cooling.warm)
    cooling = replace(cooling, hot=heat, warm=heat, mild=mild, first_length=1, length=share * cooling.length)
    return replace(scaled, tuning=replace(scaled.tuning, cooling=cooling))
