"""The multipliers of the limits that the table relaxes, which are kept from one call to the next.

They take Polyak's steps along a subgradient. Those overshoot where the best known schedule is poor, so
each multiplier also has a longest step, which shrinks when it turns back and grows when it does not.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.limits import Limits
from bdrp_tools.jit import lean_step
from bdrp_tools.model.compiled.problem import Floats, Ints

GROWTH, SHRINKAGE = 2.0, 0.4
LEAST_SHARE, FIRST_SHARE = 0.01, 0.25  # of Polyak's step


class Multipliers(NamedTuple):
    value: Floats  # [limit]
    most: Floats  # [limit]: its price, or 0 if the table holds it
    scale: Floats  # [limit]: the most that one duty adds
    opposite: Ints  # [limit]: the other side of its budget, or itself
    excess: Floats  # [limit], of the table's best path
    last_step: Floats  # [limit]


def new_multipliers(limits: Limits, scale: Floats) -> Multipliers:
    sums = np.column_stack(
        [limits.amount, np.packbits(limits.days, axis=1), np.packbits(limits.joined, axis=1)]
    )
    sides = [(row.tobytes(), sign) for row, sign in zip(sums, limits.sign, strict=True)]
    tightest = {sides[limit]: limit for limit in np.argsort(-limits.bound)}
    opposite = np.array([tightest.get((row, -sign), at) for at, (row, sign) in enumerate(sides)], np.int32)
    value, excess, last_step = np.zeros((3, len(scale)))
    return Multipliers(value, limits.price.copy(), scale, opposite, excess, last_step)


@lean_step
def _can_move(multipliers: Multipliers, limit: int) -> bool:
    value, excess = multipliers.value[limit], multipliers.excess[limit]
    return (excess > 0 and value < multipliers.most[limit]) or (excess < 0 and value > 0)


@lean_step
def squared_slope(multipliers: Multipliers) -> float:
    squares = 0.0
    for limit in range(len(multipliers.value)):
        squares += _can_move(multipliers, limit) * (multipliers.excess[limit] / multipliers.scale[limit]) ** 2
    return squares


@lean_step
def follow_excess(multipliers: Multipliers, stride: float) -> None:
    value = multipliers.value
    for limit in range(len(value) if stride else 0):
        if _can_move(multipliers, limit):
            full = stride * multipliers.excess[limit] / multipliers.scale[limit] ** 2
            last = multipliers.last_step[limit] / full
            share = GROWTH * last if last > 0 else -SHRINKAGE * last if last else FIRST_SHARE
            multipliers.last_step[limit] = full * min(max(share, LEAST_SHARE), 1.0)
            value[limit] = min(max(value[limit] + multipliers.last_step[limit], 0.0), multipliers.most[limit])
    for limit in range(len(value)):
        other = multipliers.opposite[limit]
        if other != limit:
            common = min(value[limit], value[other])
            value[limit] -= common
            value[other] -= common
