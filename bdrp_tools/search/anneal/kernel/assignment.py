"""The linear assignment problem by shortest augmenting paths, a vector of drivers at a time."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import (
    LANES,
    Singles,
    aligned,
    if_less,
    least,
    load,
    most,
    padded,
    smallest,
    splat,
    store,
)
from bdrp_tools.model.compiled.forms import Ints

HUGE = 1e30
UNASSIGNED = -1


class Assignment(NamedTuple):
    """Each driver, in a lane, gets one segment. `solve` reads `cost` and writes `segment_of`."""

    cost: Singles  # [segment, driver]
    segment_of: Ints  # [driver]
    driver_of: Ints  # [segment]
    price: Singles  # [driver]
    distance: Singles  # [driver]
    reached_by: Singles  # [driver]: a segment
    closed: Singles  # [driver]: HUGE once its distance is final, else -HUGE
    padding: Singles  # [driver]: `closed` before a search
    number: Singles  # [driver]: its own index


def new_assignment(size: int) -> Assignment:
    width = padded(size)
    padding, number = aligned(width, fill=HUGE), aligned(width)
    padding[:size], number[:] = -HUGE, np.arange(width)
    return Assignment(
        cost=aligned(size, width),
        segment_of=np.zeros(width, np.int32),
        driver_of=np.zeros(size, np.int32),
        price=aligned(width),
        distance=aligned(width),
        reached_by=aligned(width),
        closed=aligned(width),
        padding=padding,
        number=number,
    )


@lean_step
def _relax(work: Assignment, segment: int, offset: np.float32) -> tuple[int, np.float32]:
    """Extends the paths through one segment, and returns the nearest open driver with its distance."""
    nearest, which = splat(HUGE), splat(0)
    for lane in range(0, len(work.price), LANES):
        closed, known = load(work.closed, lane), load(work.distance, lane)
        through = most(load(work.cost, (segment, lane)) - load(work.price, lane) + splat(offset), closed)
        store(work.reached_by, lane, if_less(through, known, splat(segment), load(work.reached_by, lane)))
        known = least(through, known)
        store(work.distance, lane, known)
        known = most(known, closed)
        which = if_less(known, nearest, load(work.number, lane), which)
        nearest = least(known, nearest)
    distance = smallest(nearest)
    return int(smallest(if_less(splat(distance), nearest, splat(HUGE), which))), distance


@lean_step
def _close(work: Assignment, driver: int) -> None:
    # A whole vector is written: after a store of one float, the next load of a vector would stall.
    lane = driver - driver % LANES
    apart = load(work.number, lane) - splat(driver)
    store(work.closed, lane, if_less(apart * apart, splat(0.5), splat(HUGE), load(work.closed, lane)))


@lean_step
def _augment(work: Assignment, new_segment: int) -> None:
    for lane in range(0, len(work.price), LANES):
        store(work.distance, lane, splat(HUGE))
        store(work.closed, lane, load(work.padding, lane))
    segment, offset = new_segment, np.float32(0)
    while True:
        driver, distance = _relax(work, segment, offset)
        segment = work.segment_of[driver]
        if segment == UNASSIGNED:
            break
        _close(work, driver)
        offset = distance - (work.cost[segment, driver] - work.price[driver])
    for lane in range(0, len(work.price), LANES):
        gain = least(load(work.distance, lane) - splat(distance), splat(0))
        store(work.price, lane, load(work.price, lane) + gain)
    while segment != new_segment:
        segment = int(work.reached_by[driver])
        work.segment_of[driver] = segment
        work.driver_of[segment], driver = driver, work.driver_of[segment]


@lean_step
def solve(work: Assignment) -> None:
    """Gives each driver one segment, at the least total cost."""
    size = len(work.driver_of)
    for lane in range(0, len(work.price), LANES):
        cheapest, which = splat(HUGE), splat(0)
        for segment in range(size):
            cost = load(work.cost, (segment, lane))
            which = if_less(cost, cheapest, splat(segment), which)
            cheapest = least(cost, cheapest)
        store(work.price, lane, cheapest)
        store(work.reached_by, lane, which)
    for segment in range(size):
        work.driver_of[segment] = UNASSIGNED
    for driver in range(size):
        segment = int(work.reached_by[driver])
        is_free = work.driver_of[segment] == UNASSIGNED
        work.segment_of[driver] = segment if is_free else UNASSIGNED
        work.driver_of[segment] = driver if is_free else work.driver_of[segment]
    for segment in range(size):
        if work.driver_of[segment] == UNASSIGNED:
            _augment(work, segment)
