"""Whole work days for a crew: fixes the heaviest columns, and generates more for the drivers left."""

import numpy as np

from bdrp_tools.colgen.work_days.master import ROUNDING, WorkDayMaster, WorkDays


def dive(master: WorkDayMaster, drivers: int) -> WorkDays | None:
    """A column for each driver, which may leave a few days short. None if work or time runs out."""
    tuning, steps = master.context.tuning, list[WorkDays]()
    while drivers:
        if not master.converge(tuning.rounds_per_step if steps else tuning.most_rounds):
            return None
        if not (columns := _heaviest(master, drivers)):
            return None
        steps.append(master.columns.take(columns))
        master.fix(steps[-1])
        drivers -= len(columns)
    return WorkDays.joined(steps) if steps else None


def _heaviest(master: WorkDayMaster, drivers: int) -> list[int]:
    """The whole part of every weight, the largest fraction, and a few more fractions above a half."""
    counts = (master.weights + ROUNDING).astype(int)
    part = master.weights - counts
    largest = np.argsort(-part, kind="stable")[: max(1, int(master.context.tuning.fixed_share * drivers))]
    largest = largest[part[largest] > np.where(np.arange(len(largest)), 0.5, ROUNDING)]
    chosen, left = [], master.drivers_left.copy()
    for column in [*np.arange(len(counts)).repeat(counts), *largest]:
        left[own := master.columns.driver_class[column]] -= 1
        if left[own] >= 0:
            chosen.append(int(column))
    return chosen[:drivers]
