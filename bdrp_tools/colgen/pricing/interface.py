"""What column generation asks of a pricing algorithm: prices in, a lower bound and schedules out.

A schedule's net cost is its cost less the prices of its duties. Less the price of its class as
well, that is its reduced cost.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Protocol

import numpy as np

from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem


class Prices(NamedTuple):
    """The duals, as pricing needs them."""

    duty: Floats  # [duty]; minus infinity bars a duty
    budget: Floats  # [class, budget]: multipliers, never negative, on the caps that pricing relaxes

    @classmethod
    def zero(cls, problem: Problem) -> "Prices":
        return cls(np.zeros(problem.duties), np.zeros(problem.caps.shape))

    def towards(self, other: "Prices", share: float) -> "Prices":
        return Prices(*(own + share * (theirs - own) for own, theirs in zip(self, other, strict=True)))


class ColumnRequest(NamedTuple):
    """How many legal schedules to look for, and how different they should be."""

    per_class: Ints  # [class]
    row: Ints  # [duty]: its cover row in the master
    repeat_penalty: float  # on a duty, for each time that the class's earlier schedules cover its row
    seed: int

    def seed_of(self, driver_class: int) -> int:
        """Far apart for two classes, so that they do not break ties alike."""
        return self.seed + 7919 * driver_class


class Priced(NamedTuple):
    """The result of one class's subproblem."""

    lower_bound: float  # proven, on the net cost of any legal schedule with a duty
    relaxed: Ints  # [0 or 1, day]: a best schedule of the relaxation, which may break a rule
    legal: Ints  # [schedule, day]
    work: float = 0.0  # in about seconds, where the problem's size does not foretell it


class Pricer(Protocol):
    enforced_budgets: Bools  # [budget]: the caps that even relaxed schedules keep, and that need no price

    def price(self, driver_class: int, prices: Prices, request: ColumnRequest) -> Priced:
        """Solves one subproblem. Several threads call this at once."""


def price_classes(
    pricer: Pricer,
    classes: Sequence[int],
    prices: Prices,
    request: ColumnRequest,
    *,
    threads: int = 1,
    give_up: Callable[[], object] = bool,
) -> list[Priced] | None:
    """One result for each of the classes, or None if `give_up` said so first."""

    def price(driver_class: int) -> Priced | None:
        return None if give_up() else pricer.price(int(driver_class), prices, request)

    with ThreadPoolExecutor(threads) as pool:
        results = [priced for priced in pool.map(price, classes) if priced is not None]
    return results if len(results) == len(classes) else None


def stacked(classes: Sequence[int], schedules: Sequence[Ints]) -> tuple[Ints, Ints]:
    """The schedules of several classes as one array, with the class of each."""
    counts = [len(each) for each in schedules]
    return np.repeat(np.array(classes, np.int32), counts), np.concatenate(schedules)
