"""The places on a duty: who gives way to a newcomer, and what empty and extra ones come to."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bdrp_tools.model.check.cover import cover_gaps
from bdrp_tools.model.instance import Duty
from bdrp_tools.model.wording import some_of
from bdrp_tools.support.errors import InputError


class PlacesChange(NamedTuple):
    """What a change adds. `opened` has the positions of the duties with more empty places than before."""

    uncovered: int
    cost: float
    opened: list[int]


def is_taken_over(duty: Duty, holders: Sequence[str]) -> bool:
    """Whether its one driver loses it. Otherwise the newcomer fills a place, or is an extra."""
    if duty.count == 1 and len(holders) == 1:
        return True
    if len(holders) >= duty.count and duty.extra_cost is None:
        cure = f"has {some_of(holders)}. Swap with one, or first give one of them off"
        raise InputError(f"{duty.name} takes {duty.count}{f', and {cure}' if holders else ' on that day'}.")
    return False


def places_changed(duties: Sequence[Duty], cover: Counter[int], added: Mapping[int, int]) -> PlacesChange:
    """`cover` is how many drivers each duty had, and `added` how many more it gets."""
    now = Counter({index: cover[index] + more for index, more in added.items()})
    before, after = (cover_gaps(duties, added, drivers) for drivers in (cover, now))
    opened = Counter(after.uncovered + after.open) - Counter(before.uncovered + before.open)
    return PlacesChange(
        len(after.uncovered) - len(before.uncovered), after.cost - before.cost, sorted(opened)
    )
