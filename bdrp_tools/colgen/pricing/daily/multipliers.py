"""The multipliers of the limits that the table relaxes, which are kept from one call to the next.

The excess of the relaxation's best path is a subgradient. Each multiplier follows it at a rate of its
own, which is learnt from how far the last step changed that excess: a secant, kept near Polyak's step.
"""

import numpy as np

from bdrp_tools.colgen.pricing.daily.limits import SumLimits
from bdrp_tools.model.compiled.forms import Bools, Floats

LEAST_FACTOR, MOST_FACTOR = 0.3, 2.5  # on a rate, from one step
LEAST_SHARE, FIRST_SHARE = 0.01, 0.3  # of Polyak's step


def _opposites(limits: SumLimits) -> np.ndarray:
    """[limit]: the other side of its budget, or -1."""
    sums = np.column_stack(
        [limits.amount, *(np.packbits(days, axis=1) for days in (limits.days, limits.joined))]
    )
    sides = [(row.tobytes(), sign) for row, sign in zip(sums, limits.sign, strict=True)]
    tightest = {sides[limit]: limit for limit in np.argsort(-limits.bound)}
    return np.array([tightest.get((row, -sign), -1) for row, sign in sides], int)


class Multipliers:
    def __init__(self, limits: SumLimits, scale: Floats) -> None:
        """`scale` is the most that one duty adds to each limit."""
        self.scale, self._opposite = scale, _opposites(limits)
        self.value, self.rate = np.zeros((2, len(scale)))
        self.price = limits.price  # and so the highest multiplier, or 0 if the table holds the limit

    def leave_to_table(self, held: Bools) -> None:
        self.price, self.value = np.where(held, 0, self.price), np.where(held, 0, self.value)

    def slope(self, excess: Floats) -> Floats:
        """Of the bound, for each multiplier that is free to move uphill."""
        return np.where(excess > 0, self.value < self.price, self.value > 0) * excess

    def move(self, slope: Floats, gap: float, *, is_capped: bool) -> None:
        """One step on. `gap` is about how far the bound can rise, and if `is_capped` no further."""
        polyak = gap / ((slope / self.scale) ** 2).sum() / self.scale**2
        rate = np.maximum(np.where(self.rate, self.rate, FIRST_SHARE * polyak), LEAST_SHARE * polyak)
        self.rate = np.where(slope, np.minimum(rate, polyak) if is_capped else rate, self.rate)
        value = np.append(np.minimum(np.maximum(self.value + self.rate * slope, 0), self.price), 0)
        self.value = np.maximum(value[:-1] - value[self._opposite], 0)

    def learn(self, slope: Floats, next_slope: Floats) -> None:
        """From the slopes before and after a step. It should have used up all of the first."""
        used = 1 - next_slope / np.where(slope, slope, np.inf)
        self.rate /= np.where(slope, used.clip(1 / MOST_FACTOR, 1 / LEAST_FACTOR), 1)
