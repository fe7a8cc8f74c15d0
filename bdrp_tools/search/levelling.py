"""Of the repairs that cost the same, one that spreads the cover evenly over the drivers without a line."""

from collections.abc import Iterator

import numpy as np

from bdrp_tools.model.compiled.forms import MINUTES, Bools, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF


def _stretches(days: Bools) -> Iterator[slice]:
    """Each marked day, and each run of them from its first day or up to its last."""
    edges = np.flatnonzero(np.diff(days, prepend=False, append=False)).reshape(-1, 2)
    for first, stop in edges.tolist():
        spans = [((first, day + 1), (day, stop), (day, day + 1)) for day in range(first, stop)]
        yield from (slice(*span) for span in sorted({span for three in spans for span in three}))


def _hand_over(problem: Problem, schedules: Ints, giver: int, days: slice, spare: np.ndarray) -> bool:
    """Gives those days to the least loaded who can take them for nothing, if that evens the hours."""
    work = np.append(problem.amounts[MINUTES], 0)
    size = np.array([driver.fte or 1 for driver in problem.instance.drivers])
    hours, moved = work[schedules].sum(axis=1), work[schedules[giver, days]].sum()
    is_lighter = (hours[spare] + moved / 2) / size[spare] < (hours[giver] - moved / 2) / size[giver] - 1e-9
    takers = spare[is_lighter & (schedules[spare, days] == OFF).all(axis=1)]
    if not len(takers):
        return False
    both = np.append(giver, takers)
    after = schedules[both]
    after[1:, days], after[0, days] = schedules[giver, days], OFF
    costs = [problem.schedule_costs(problem.class_of[both], each) for each in (after, schedules[both])]
    rise = costs[0] - costs[1]
    if not len(free := takers[rise[0] + rise[1:] <= 1e-9]):
        return False
    taker = free[np.argmin(hours[free] / size[free])]
    schedules[taker, days], schedules[giver, days] = schedules[giver, days], OFF
    return True


def levelled(problem: Problem, schedules: Ints) -> Ints:
    """Legal schedules [driver, day] at no higher cost. No duty leaves the driver who had it before."""
    instance, schedules = problem.instance, schedules.copy()
    if instance.repair is None:
        return schedules
    held = set(instance.repair.held)
    spare = np.flatnonzero([driver.line is None and not driver.has_left for driver in instance.drivers])

    def gives(giver: int) -> bool:
        is_cover = np.array([d != OFF and (giver, d) not in held for d in schedules[giver].tolist()])
        return any(_hand_over(problem, schedules, giver, days, spare) for days in _stretches(is_cover))

    while sum(map(gives, spare.tolist())):
        pass
    return schedules
