"""Mends the days that a dive left with too few drivers or too many.

In each step one driver takes their best work days beside those of the others. A demand's weight rises
while it is not met and no driver can help that, so a gap moves from day to day until it meets a surplus.
"""

import numpy as np

from bdrp_tools.colgen.work_days.master import WorkDayMaster, WorkDays
from bdrp_tools.model.compiled.forms import Floats


def mend(master: WorkDayMaster, plan: WorkDays, unit: float) -> WorkDays | None:
    """At the master's costs. None unless every demand is met in the end."""
    context, demands, costs = master.context, master.demands, master.costs
    tuning, rng, (classes, works) = context.tuning, context.rng, plan
    works, is_able = works.copy(), demands.is_able[classes]
    on_day = np.eye(context.problem.days)[demands.day]  # [demand, day]
    weights = np.full(len(demands.day), tuning.first_weight * unit)
    for _ in range(tuning.most_steps):
        supply = works[:, demands.day] & is_able  # [driver, demand]
        lacking = demands.need - supply.sum(axis=0)
        is_missed = (lacking > 0) | ((lacking < 0) & demands.is_whole_day)
        if not is_missed.any():
            return WorkDays(classes, works)
        if not context.seconds_left:
            break
        some = rng.permutation(len(classes))[: tuning.drivers_at_once]
        own = classes[some]
        is_wanted = lacking + supply[some] > 0
        worth: Floats = (weights * is_able[some] * np.where(is_wanted, 1, -1 * demands.is_whole_day)) @ on_day
        worth += tuning.noise * unit * rng.normal(size=worth.shape)
        least, best = context.graph.cheapest(own, costs.work[own] - worth, costs.off[own], costs.spare[own])
        context.count_pricing(len(own))
        now = master.cost_of(WorkDays(own, works[some])) - (worth * works[some]).sum(axis=1)
        mover = int((least + costs.use[own] - now).argmin())
        works[some[mover]] = best[mover]
        weights[is_missed] += tuning.weight_step * unit
    return None
