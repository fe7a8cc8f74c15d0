"""The linear assignment problem by shortest augmenting paths, a vector of takers at a time."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.lanes import (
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
from bdrp_tools.model.compiled.problem import Ints

HUGE = 1e30
NOBODY = -1


class Assignment(NamedTuple):
    """Lots are rows and takers are lanes. `solve` reads `cost` and writes `lot_of`."""

    cost: Singles  # [lot, taker]
    lot_of: Ints  # [taker]
    taker_of: Ints  # [lot]
    price: Singles  # [taker]
    distance: Singles  # [taker]
    reached_by: Singles  # [taker]: a lot
    closed: Singles  # [taker]: HUGE once its distance is final, else -HUGE
    padding: Singles  # [taker]: `closed` before a search
    number: Singles  # [taker]: its own index


def new_assignment(size: int) -> Assignment:
    width = padded(size)
    padding, number = aligned(width, fill=HUGE), aligned(width)
    padding[:size], number[:] = -HUGE, np.arange(width)
    return Assignment(
        cost=aligned(size, width),
        lot_of=np.zeros(width, np.int32),
        taker_of=np.zeros(size, np.int32),
        price=aligned(width),
        distance=aligned(width),
        reached_by=aligned(width),
        closed=aligned(width),
        padding=padding,
        number=number,
    )


@lean_step
def _relax(work: Assignment, lot: int, offset: np.float32) -> tuple[int, np.float32]:
    """Extends the paths through one lot, and returns the nearest open taker with its distance."""
    nearest, which = splat(HUGE), splat(0)
    for lane in range(0, len(work.price), LANES):
        closed, known = load(work.closed, lane), load(work.distance, lane)
        through = most(load(work.cost, (lot, lane)) - load(work.price, lane) + splat(offset), closed)
        store(work.reached_by, lane, if_less(through, known, splat(lot), load(work.reached_by, lane)))
        known = least(through, known)
        store(work.distance, lane, known)
        known = most(known, closed)
        which = if_less(known, nearest, load(work.number, lane), which)
        nearest = least(known, nearest)
    distance = smallest(nearest)
    return int(smallest(if_less(splat(distance), nearest, splat(HUGE), which))), distance


@lean_step
def _close(work: Assignment, taker: int) -> None:
    # A whole vector is written: after a store of one float, the next load of a vector would stall.
    lane = taker - taker % LANES
    apart = load(work.number, lane) - splat(taker)
    store(work.closed, lane, if_less(apart * apart, splat(0.5), splat(HUGE), load(work.closed, lane)))


@lean_step
def _augment(work: Assignment, new_lot: int) -> None:
    for lane in range(0, len(work.price), LANES):
        store(work.distance, lane, splat(HUGE))
        store(work.closed, lane, load(work.padding, lane))
    lot, offset = new_lot, np.float32(0)
    while True:
        taker, distance = _relax(work, lot, offset)
        lot = work.lot_of[taker]
        if lot == NOBODY:
            break
        _close(work, taker)
        offset = distance - (work.cost[lot, taker] - work.price[taker])
    for lane in range(0, len(work.price), LANES):
        gain = least(load(work.distance, lane) - splat(distance), splat(0))
        store(work.price, lane, load(work.price, lane) + gain)
    while lot != new_lot:
        lot = int(work.reached_by[taker])
        work.lot_of[taker] = lot
        work.taker_of[lot], taker = taker, work.taker_of[lot]


@lean_step
def solve(work: Assignment) -> None:
    """Gives each taker one lot, at the least total cost."""
    size = len(work.taker_of)
    for lane in range(0, len(work.price), LANES):
        cheapest, which = splat(HUGE), splat(0)
        for lot in range(size):
            cost = load(work.cost, (lot, lane))
            which = if_less(cost, cheapest, splat(lot), which)
            cheapest = least(cost, cheapest)
        store(work.price, lane, cheapest)
        store(work.reached_by, lane, which)
    for lot in range(size):
        work.taker_of[lot] = NOBODY
    for taker in range(size):
        lot = int(work.reached_by[taker])
        is_free = work.taker_of[lot] == NOBODY
        work.lot_of[taker] = lot if is_free else NOBODY
        work.taker_of[lot] = taker if is_free else work.taker_of[lot]
    for lot in range(size):
        if work.taker_of[lot] == NOBODY:
            _augment(work, lot)
