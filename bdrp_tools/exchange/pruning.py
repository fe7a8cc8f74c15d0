"""Keeps the pots that travel in a file's metadata to a size that every Parquet reader takes."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.pots import OFF, Pots

MAX_CARRIED_SCHEDULES = 50_000


def _in_use(pots: Pots, bundle: Bundle) -> NDArray[np.bool_]:
    """Whether the roster or the LP gives each schedule to a driver of its group."""
    instance = bundle.instance
    users: dict[bytes, set[int]] = defaultdict(set)
    for driver, duties in enumerate(bundle.roster.by_driver(len(instance.drivers)) if bundle.roster else ()):
        schedule = np.full(instance.horizon.days, OFF, pots.duties.dtype)
        planned = [duty for duty in duties if instance.is_planned(instance.duties[duty])]
        schedule[[instance.duties[duty].day for duty in planned]] = planned
        users[schedule.tobytes()].add(driver)
    if bundle.lp:
        weighted = bundle.lp.schedules
        for group, schedule in zip(weighted.group, weighted.duties.astype(pots.duties.dtype), strict=True):
            users[schedule.tobytes()].update(weighted.groups[group])
    rows = zip(pots.group.tolist(), map(np.ndarray.tobytes, pots.duties), strict=True)
    return np.array([key in users and not users[key].isdisjoint(pots.groups[group]) for group, key in rows])


def pruned(pots: Pots, bundle: Bundle, cap: int = MAX_CARRIED_SCHEDULES) -> Pots:
    """At most `cap` schedules, in their order.

    The first to stay are the LP's, the roster's, and each group's first and last, from which the
    paper's GA draws its first population. The newest of the others fill the room that is left.
    """
    if len(pots) <= cap:
        return pots
    needed = _in_use(pots, bundle)
    needed[np.unique(pots.group, return_index=True)[1]] = True
    needed[-1 - np.unique(pots.group[::-1], return_index=True)[1]] = True
    return pots.take(np.sort(np.argsort(needed, kind="stable")[len(pots) - cap :]))
