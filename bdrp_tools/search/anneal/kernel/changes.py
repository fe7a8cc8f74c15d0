"""The prices of a change of start or of duty, in the annealer's kernel."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import LANES, Singles, Vector, least, load, most, splat, store
from bdrp_tools.model.compiled.forms import DAYS, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.search.anneal.kernel.rows import Rows
from bdrp_tools.search.anneal.kernel.team import Team, feature_with, in_lanes


class ChangePrices(NamedTuple):
    start_price: Singles  # [lane]
    name_price: Singles  # [lane]
    tolerance: Singles  # [lane]
    start_feature: int  # the name's follows it
    first_day: int
    is_priced: bool
    differs_by_driver: bool  # otherwise a change within a segment costs the same wherever that goes

    @classmethod
    def of(cls, problem: Problem, rows: Rows, classes: Ints, unit: float) -> "ChangePrices":
        changes, is_driver = problem.changes, classes >= 0
        tolerance = changes.tolerance[classes]
        return cls(
            in_lanes(is_driver * changes.start_price / unit),
            in_lanes(is_driver * changes.name_price / unit),
            in_lanes(tolerance),
            start_feature=len(rows.features) - 2,
            first_day=problem.first_day,
            is_priced=bool(changes.start_price or changes.name_price),
            differs_by_driver=bool(np.ptp(tolerance) or not is_driver.all()),
        )


@lean_step
def _distance(one: Vector, other: Vector) -> Vector:
    return most(one, other) - least(one, other)


@lean_step
def _change(prices: ChangePrices, team: Team, day: int, segment: int, lane: int) -> Vector:
    """The price from the day before to this one, for a vector of drivers with the segment."""
    start, name, day_before = prices.start_feature, prices.start_feature + 1, day - 1
    both = feature_with(team, DAYS, day_before, segment, lane) * feature_with(team, DAYS, day, segment, lane)
    moved = _distance(
        feature_with(team, start, day_before, segment, lane), feature_with(team, start, day, segment, lane)
    )
    renamed = _distance(
        feature_with(team, name, day_before, segment, lane), feature_with(team, name, day, segment, lane)
    )
    of_start = load(prices.start_price, lane) * most(moved - load(prices.tolerance, lane), splat(0))
    return both * (of_start + load(prices.name_price, lane) * least(renamed, splat(1)))


@lean_step
def add_changes(prices: ChangePrices, team: Team, first: int, last: int) -> None:
    """Adds what each driver would pay with each segment. The freed days lie from `first` to `last`."""
    cost, days = team.assignment.cost, len(team.origin)
    for day in range(max(first, prices.first_day + 1), min(last + 2, days)):
        ends_freed = team.is_freed[day - 1] + team.is_freed[day]
        if ends_freed == 1 or (ends_freed == 2 and prices.differs_by_driver):
            for lane in range(0, len(team.use_cost), LANES):
                for segment in range(len(cost)):
                    change = _change(prices, team, day, segment, lane)
                    store(cost, (segment, lane), load(cost, (segment, lane)) + change)


@lean_step
def cost_of_changes(prices: ChangePrices, team: Team, lane: int) -> Vector:
    """Of a vector of drivers, while no day is freed."""
    total = splat(0)
    for day in range(prices.first_day + 1, len(team.origin) * prices.is_priced):
        total = total + _change(prices, team, day, 0, lane)
    return total
