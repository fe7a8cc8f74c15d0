"""Valuation: how good a round's prices are taken to be. The best become the stability centre."""

from typing import ClassVar, Protocol

import numpy as np

from bdrp_tools.colgen.master.restricted import Master
from bdrp_tools.colgen.pricing.interface import Prices
from bdrp_tools.model.compiled.forms import Floats


class Valuation(Protocol):
    @property
    def is_proven(self) -> bool:
        """If not, a value falls as columns are found, and the bound is still to prove at the centre."""

    def net_costs(self, master: Master, prices: Prices, lower_bounds: Floats) -> Floats:
        """[class]: the least net cost of a schedule, given pricing's lower bounds on it."""


class ByBound:
    """For a pricer whose relaxed schedules meet its bounds."""

    is_proven: ClassVar[bool] = True

    def net_costs(self, master: Master, prices: Prices, lower_bounds: Floats) -> Floats:
        return lower_bounds


class ByColumns:
    """For a pricer whose bounds lag when the prices move. Its best schedules say more than they do."""

    is_proven: ClassVar[bool] = False

    def net_costs(self, master: Master, prices: Prices, lower_bounds: Floats) -> Floats:
        least = np.full(len(lower_bounds), np.inf)
        np.minimum.at(least, master.columns.driver_class, master.net_costs(prices))
        return np.where(np.isfinite(least), least, lower_bounds)
