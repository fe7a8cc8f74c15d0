"""Subproblem selection: which classes a round prices, and which of them may add a column."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from bdrp_tools.model.compiled.forms import Bools, Ints


class Selection(Protocol):
    @property
    def mispricings(self) -> int:
        """The master is taken as optimal after more rounds than this in a row find no improving column."""

    @property
    def keeps_prices(self) -> bool:
        """Whether a round that found no improving column hands its master's solution to the next."""

    def to_price(self, iteration: int) -> Sequence[int]: ...

    def may_add(self, iteration: int, classes: Ints) -> Bools: ...


@dataclass(frozen=True)
class EveryClass:
    """Full pricing, as in our default and the paper's GA1."""

    classes: int
    mispricings: int
    keeps_prices: ClassVar[bool] = False

    def to_price(self, iteration: int) -> Sequence[int]:
        return range(self.classes)

    def may_add(self, iteration: int, classes: Ints) -> Bools:
        return np.ones(len(classes), bool)
