"""A crew must have enough work days in each day and week. The LP's advice, once rounded, may miss that."""

import numpy as np

from bdrp_tools.model.compiled.capacity import Capacity, planned_weeks
from bdrp_tools.model.compiled.demands import daily_demands
from bdrp_tools.model.compiled.forms import Bools, Floats
from bdrp_tools.model.compiled.problem import Problem


class Staffing:
    """Each demand is a number of duties: of a day, of a skill on a day, of a week, or of the period."""

    def __init__(self, problem: Problem, capacity: Capacity) -> None:
        demand = [problem.to_cover, *(problem.daily_need[week].sum() for week in planned_weeks(problem))]
        supply = [capacity.most_days, *capacity.week_days.T]
        daily = daily_demands(problem)
        demand, supply = [*demand, *daily.need], [*supply, *daily.is_able.T]
        self.demand = np.array(demand)
        self.supply = np.array(supply, np.int32).T[problem.class_of]  # [driver, demand]

    def with_enough_supply(self, is_in: Bools, rank: Floats, must_stay: Bools) -> Bools:
        """The crew [driver] after the swaps that lessen its shortfall, between drivers of near rank."""
        is_in, most = is_in.copy(), self.supply.max(axis=0)
        while (lacking := self.demand - self.supply[is_in].sum(axis=0)).max() > 0:
            leavers, joiners = np.flatnonzero(is_in & ~must_stay), np.flatnonzero(~is_in)
            gain = np.zeros((len(leavers), len(joiners)))
            for short in np.flatnonzero(lacking + most > 0):
                after = lacking[short] + self.supply[leavers, short, None] - self.supply[joiners, short]
                gain += max(0, lacking[short]) - after.clip(0)
            if not (gain > 0).any():
                break
            distance = np.abs(rank[joiners] - rank[leavers, None]) + 1
            leaver, joiner = np.unravel_index((gain / distance).argmax(), gain.shape)
            is_in[leavers[leaver]], is_in[joiners[joiner]] = False, True
        return is_in
