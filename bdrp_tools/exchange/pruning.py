"""Keeps the pots that travel in a file's metadata to a size that every Parquet reader takes."""

import numpy as np

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.pots import OFF, Pots

MAX_CARRIED_SCHEDULES = 50_000


def _schedules_in_use(bundle: Bundle) -> set[bytes]:
    instance = bundle.instance
    worked = np.full((len(instance.drivers), instance.horizon.days), OFF, np.int32)
    for driver, duty in bundle.roster.assignments if bundle.roster else ():
        worked[driver, instance.duties[duty].day] = duty
    worked[:, : instance.first_day] = OFF
    weighted = bundle.lp.schedules.duties if bundle.lp else worked[:0]
    return {schedule.tobytes() for schedule in np.vstack([worked, weighted], dtype=np.int32)}


def pruned(pots: Pots, bundle: Bundle, cap: int = MAX_CARRIED_SCHEDULES) -> Pots:
    """At most `cap` schedules, in their order.

    The first to stay are the LP's, the roster's, and each group's first and last, from which the
    paper's GA draws its first population. The newest of the others fill the room that is left.
    """
    if len(pots) <= cap:
        return pots
    in_use = _schedules_in_use(bundle)
    needed = np.array([schedule.tobytes() in in_use for schedule in pots.duties.astype(np.int32)])
    needed[np.unique(pots.group, return_index=True)[1]] = True
    needed[-1 - np.unique(pots.group[::-1], return_index=True)[1]] = True
    return pots.take(np.sort(np.argsort(needed, kind="stable")[len(pots) - cap :]))
