"""The places on duties that have no driver, and the drivers beyond them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bdrp_tools.model.instance import Duty


class CoverGaps(NamedTuple):
    """Each list has a duty's position once for each place."""

    uncovered: tuple[int, ...]  # empty places that have no price
    open: tuple[int, ...]  # those that have one
    extra: tuple[int, ...]  # drivers beyond a duty's count, at its price
    cost: float


def cover_gaps(duties: Sequence[Duty], positions: Iterable[int], cover: Counter[int]) -> CoverGaps:
    """Of the duties at these positions. `cover` is how many drivers each has."""
    uncovered: list[int] = []
    left_open: list[int] = []
    extra: list[int] = []
    for index in positions:
        duty = duties[index]
        empty = uncovered if duty.uncovered_cost is None else left_open
        empty += [index] * (duty.count - cover[index])
        if duty.extra_cost is not None:
            extra += [index] * (cover[index] - duty.count)
    prices = [duties[index].uncovered_cost for index in left_open]
    prices += [duties[index].extra_cost for index in extra]
    cost = sum((price or 0.0 for price in prices), 0.0)
    return CoverGaps(tuple(uncovered), tuple(left_open), tuple(extra), cost)
