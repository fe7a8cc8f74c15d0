"""What a team breaks and what it pays, and the weights that follow from that."""

from typing import NamedTuple

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import LANES, Vector, if_less, least, load, most, smallest, splat, store
from bdrp_tools.search.anneal.kernel.changes import ChangePrices, cost_of_changes
from bdrp_tools.search.anneal.kernel.rows import IN_USE, Rows
from bdrp_tools.search.anneal.kernel.team import Team
from bdrp_tools.search.anneal.kernel.walks import Walks
from bdrp_tools.search.anneal.tuning import Penalties


class Patterns(NamedTuple):
    """What a team needs beside its rows, if the problem has patterns."""

    walks: Walks
    changes: ChangePrices


@lean_step
def _if_in_use(team: Team, lane: int, value: Vector) -> Vector:
    return if_less(splat(0), load(team.usage, (IN_USE, lane)), value, splat(0))


@lean_step
def _excess(rows: Rows, team: Team, row: int, lane: int) -> Vector:
    excess = load(team.usage, (row, lane)) - load(team.caps, (row, lane))
    return _if_in_use(team, lane, excess) if rows.is_floor[row] else excess


@lean_step
def is_legal(rows: Rows, team: Team, patterns: Patterns | None) -> bool:
    worst = splat(0)
    for lane in range(0, len(team.use_cost), LANES):
        for row in range(IN_USE + 1, len(team.caps)):
            excess = _excess(rows, team, row, lane)
            worst = most(worst, if_less(splat(0), load(team.price, (row, lane)), splat(0), excess))
        if patterns is not None:
            walks = patterns.walks
            for day in range(len(walks.broken)):
                worst = most(worst, _if_in_use(team, lane, load(walks.broken, (day, lane))))
    return smallest(splat(0) - worst) == 0


@lean_step
def _reviewed(weight: Vector, excess: Vector, unit: float, penalties: Penalties) -> Vector:
    weight = weight * if_less(splat(0), excess, splat(penalties.rise), splat(penalties.fade))
    return least(most(weight, splat(penalties.least / unit)), splat(penalties.most / unit))


@lean_step
def review_weights(rows: Rows, team: Team, patterns: Patterns | None, penalties: Penalties) -> None:
    """An idle driver would pay for floors and for the walk in a move, so one in use pays that on top."""
    for lane in range(0, len(team.use_cost), LANES):
        in_use = load(team.use_cost, lane)
        for row in range(IN_USE + 1, len(team.caps)):
            excess, price = _excess(rows, team, row, lane), load(team.price, (row, lane))
            weight = _reviewed(load(team.weight, (row, lane)), excess, rows.unit[row], penalties)
            weight = if_less(splat(0), price, price, weight)
            store(team.weight, (row, lane), weight)
            if rows.is_floor[row]:
                in_use = in_use - weight * load(team.caps, (row, lane))
        if patterns is not None:
            walks = patterns.walks
            in_use = in_use + load(walks.idle_cost, lane)
            for day in range(len(walks.broken)):
                broken = _if_in_use(team, lane, load(walks.broken, (day, lane)))
                weight = _reviewed(load(walks.weight, (day, lane)), broken, 1.0, penalties)
                store(walks.weight, (day, lane), weight)
                in_use = in_use + weight * load(walks.idle_broken, (day, lane))
        store(team.weight, (IN_USE, lane), in_use)


@lean_step
def cost_of_drivers(team: Team) -> float:
    total = 0.0
    for lane in range(len(team.use_cost)):
        total += team.use_cost[lane] * (team.usage[IN_USE, lane] > 0)
    return total


@lean_step
def cost_of_soft_rules(rows: Rows, team: Team, patterns: Patterns) -> float:
    walks, changes = patterns
    for lane in range(0, len(team.use_cost), LANES):
        cost = cost_of_changes(changes, team, lane)
        for row in range(IN_USE + 1, len(team.caps)):
            cost = cost + load(team.price, (row, lane)) * most(_excess(rows, team, row, lane), splat(0))
        for day in range(len(walks.cost)):
            cost = cost + load(walks.cost, (day, lane))
        store(team.carried, lane, _if_in_use(team, lane, cost))
    total = 0.0
    for lane in range(len(team.carried)):
        total += team.carried[lane]
    return total
