"""The rows that count weekends, in the annealer's kernel. They are no sums: two days count once."""

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import LANES, Vector, load, most, splat, store
from bdrp_tools.search.anneal.kernel.rows import WeekendRows
from bdrp_tools.search.anneal.kernel.team import Team, feature_with


@lean_step
def _worked(weekends: WeekendRows, team: Team, weekend: int, lane: int) -> Vector:
    feature, first, last = weekends.feature[weekend], weekends.first_day[weekend], weekends.last_day[weekend]
    worked = most(load(team.features, (feature, first, lane)), load(team.features, (feature, last, lane)))
    return splat(weekends.factor[weekend]) * worked


@lean_step
def count_weekends(weekends: WeekendRows, team: Team) -> None:
    for index in range(len(weekends.row)):
        for lane in range(0, len(team.use_cost), LANES):
            total = splat(0)
            for weekend in range(weekends.start[index], weekends.start[index + 1]):
                total = total + _worked(weekends, team, weekend, lane)
            store(team.usage, (weekends.row[index], lane), total)


@lean_step
def _is_touched(weekends: WeekendRows, team: Team, weekend: int) -> bool:
    return team.is_freed[weekends.first_day[weekend]] | team.is_freed[weekends.last_day[weekend]]


@lean_step
def _worked_with(weekends: WeekendRows, team: Team, weekend: int, segment: int, lane: int) -> Vector:
    at = np.uintp(weekend)
    first = feature_with(team, weekends.feature[at], weekends.first_day[at], segment, lane)
    last = feature_with(team, weekends.feature[at], weekends.last_day[at], segment, lane)
    return splat(weekends.factor[at]) * most(first, last)


@lean_step
def add_weekend_penalties(weekends: WeekendRows, team: Team) -> None:
    """Adds what each driver would pay on these rows with each segment."""
    cost = team.assignment.cost
    for index in range(len(weekends.row)):
        row, first, stop = weekends.row[index], weekends.start[index], weekends.start[index + 1]
        while first < stop and not _is_touched(weekends, team, first):
            first += 1
        while first < stop and not _is_touched(weekends, team, stop - 1):
            stop -= 1
        for lane in range(0, len(team.use_cost) * (first < stop), LANES):
            others = load(team.usage, (row, lane)) - load(team.caps, (row, lane))
            for weekend in range(first, stop):
                others = others - _worked(weekends, team, weekend, lane)
            for segment in range(len(cost)):
                excess = others
                for weekend in range(first, stop):
                    excess = excess + _worked_with(weekends, team, weekend, segment, lane)
                penalty = load(team.weight, (row, lane)) * most(excess, splat(0))
                store(cost, (segment, lane), load(cost, (segment, lane)) + penalty)
