"""The drivers who exchange segments in one epoch, as the kernel holds them."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import Singles, Vector, aligned, load, padded, splat
from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.search.anneal.kernel.assignment import Assignment


class Team(NamedTuple):
    """A few drivers, one in each lane. An origin is the lane that held a choice at first."""

    origin: Ints  # [day, lane]
    best_origin: Ints  # [day, lane]: the cheapest state seen that breaks no rule
    cost: Singles  # [day, origin, lane]
    use_cost: Singles  # [lane]
    features: Singles  # [feature, day, lane]
    caps: Singles  # [row, lane]
    price: Singles  # [row, lane]: of a soft row, and 0 where it is hard
    weight: Singles  # [row, lane]
    usage: Singles  # [row, lane]
    share: Singles  # [row, lane]: the part of `usage` that falls on the freed days
    is_freed: Bools  # [day + 1]
    is_touched: Bools  # [row]
    touched: Ints  # the rows that reach the freed days
    moved: Ints  # the lanes that take another's segment
    carried: Singles  # [lane], scratch
    assignment: Assignment  # of one move


def in_lanes(values: np.ndarray, fill: float = 0) -> Singles:
    """Values [..., line], padded to whole vectors."""
    lines = values.shape[-1]
    lanes = aligned(*values.shape[:-1], padded(lines), fill=fill)
    lanes[..., :lines] = values
    return lanes


@lean_step
def feature_with(team: Team, feature: int, day: int, segment: int, lane: int) -> Vector:
    """A day's feature, as a vector of drivers would have it after taking the segment."""
    if team.is_freed[np.uintp(day)]:
        return splat(team.features[np.uintp(feature), np.uintp(day), np.uintp(segment)])
    return load(team.features, (feature, day, lane))
