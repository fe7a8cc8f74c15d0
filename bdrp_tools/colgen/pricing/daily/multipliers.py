"""The multipliers of the limits that the table relaxes, which are kept from one call to the next.

They take Polyak's steps along a subgradient. Those overshoot where the best known schedule is poor, so
each multiplier also has a longest step, which shrinks when it turns back and grows when it does not.
"""

import numpy as np

from bdrp_tools.colgen.pricing.daily.limits import Limits
from bdrp_tools.model.compiled.problem import Bools, Floats

GROWTH, SHRINKAGE = 2.0, 0.4
LEAST_SHARE, FIRST_SHARE = 0.01, 0.25  # of Polyak's step


def _opposites(limits: Limits) -> np.ndarray:
    """[limit]: the other side of its budget, or -1."""
    sums = np.column_stack(
        [limits.amount, *(np.packbits(days, axis=1) for days in (limits.days, limits.joined))]
    )
    sides = [(row.tobytes(), sign) for row, sign in zip(sums, limits.sign, strict=True)]
    tightest = {sides[limit]: limit for limit in np.argsort(-limits.bound)}
    return np.array([tightest.get((row, -sign), -1) for row, sign in sides], int)


class Multipliers:
    def __init__(self, limits: Limits, scale: Floats) -> None:
        """`scale` is the most that one duty adds to each limit."""
        self.scale, self._opposite = scale, _opposites(limits)
        self.value, self._last_step = np.zeros((2, len(scale)))
        self.price = limits.price  # and so the highest multiplier, or 0 if the table holds the limit

    def leave_to_table(self, held: Bools) -> None:
        self.price, self.value = np.where(held, 0, self.price), np.where(held, 0, self.value)

    def slope(self, value: Floats, excess: Floats) -> Floats:
        """Of the bound, for a duty's worth of each multiplier that is free to move uphill."""
        return np.where(excess > 0, value < self.price, value > 0) * excess / self.scale

    def step(self, slope: Floats, aim: float) -> Floats:
        """Polyak's, which would raise the bound by `aim` if the slope held."""
        return aim / (slope @ slope) * slope / self.scale

    def moved(self, value: Floats, step: Floats) -> Floats:
        value = np.append(np.minimum(np.maximum(value + step, 0), self.price), 0)
        return np.maximum(value[:-1] - value[self._opposite], 0)

    def keep(self, value: Floats, slope: Floats, aim: float) -> None:
        """Sets those of the next call, one careful step on from `value`."""
        self.value = value
        if aim > 0 and slope.any():
            step = self.step(slope, aim)
            last = self._last_step / np.where(step, step, np.inf)
            share = np.where(last, np.maximum(GROWTH * last, -SHRINKAGE * last), FIRST_SHARE)
            step *= np.clip(share, LEAST_SHARE, 1)
            self.value, self._last_step = self.moved(value, step), np.where(step, step, self._last_step)
