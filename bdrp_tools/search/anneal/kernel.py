"""Annealing for one team of drivers, with every duty of the team covered and the rules as penalties.

One move frees a few days. What each driver holds on them is a segment, and an assignment problem
gives the segments out again, so swaps and longer cycles are all tried at once. Noise on the costs
is the temperature. A driver's weight on a row rises while they break it, and then fades.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.jit import draw, kernel, lean_step
from bdrp_tools.lanes import LANES, Singles, if_less, least, load, most, smallest, splat, store
from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.search.anneal.assignment import HUGE, Assignment, solve
from bdrp_tools.search.anneal.moves import RandomDraws
from bdrp_tools.search.anneal.rows import IN_USE, Rows
from bdrp_tools.search.anneal.tuning import Penalties


class Team(NamedTuple):
    """A few drivers, one in each lane. An origin is the lane that held a choice at first."""

    origin: Ints  # [day, lane]
    best_origin: Ints  # [day, lane]: the cheapest state seen that breaks no row
    cost: Singles  # [day, origin, lane]
    use_cost: Singles  # [lane]
    features: Singles  # [feature, day, lane]
    caps: Singles  # [row, lane]
    weight: Singles  # [row, lane]
    usage: Singles  # [row, lane]
    share: Singles  # [row, lane]: the part of `usage` that falls on the freed days
    is_touched: NDArray[np.bool_]  # [row]
    touched: Ints  # the rows that reach the freed days
    moved: Ints  # the lanes that take another's segment
    carried: Singles  # [lane], scratch
    assignment: Assignment  # of one move


class Epoch(NamedTuple):
    """The moves that a team makes before the teams are drawn again."""

    moves: int
    first_temperature: float
    last_temperature: float
    penalties: Penalties


@lean_step
def _find_shares(rows: Rows, team: Team, draws: RandomDraws, day_set: int) -> int:
    """Fills `share` and `touched` for the freed days, and returns how many rows they touch."""
    count = 0
    for position in range(draws.start[day_set], draws.start[day_set + 1]):
        day = draws.days[position]
        for entry in range(rows.day_start[day], rows.day_start[day + 1]):
            row, feature, factor = rows.row[entry], rows.feature[entry], splat(rows.factor[entry])
            so_far = splat(team.is_touched[row])
            team.touched[count] = row
            count += not team.is_touched[row]
            team.is_touched[row] = True
            for lane in range(0, len(team.use_cost), LANES):
                added = factor * load(team.features, (feature, day, lane))
                store(team.share, (row, lane), so_far * load(team.share, (row, lane)) + added)
    for index in range(count):
        team.is_touched[team.touched[index]] = False
    return count


@lean_step
def _add_up_usage(rows: Rows, team: Team) -> None:
    for day in range(len(rows.day_start) - 1):
        for entry in range(rows.day_start[day], rows.day_start[day + 1]):
            row, feature, factor = rows.row[entry], rows.feature[entry], splat(rows.factor[entry])
            for lane in range(0, len(team.use_cost), LANES):
                added = factor * load(team.features, (feature, day, lane))
                store(team.usage, (row, lane), load(team.usage, (row, lane)) + added)


@lean_step
def _add_penalties(rows: Rows, team: Team, row: int) -> None:
    """Adds what each driver would pay on this row with each segment."""
    cost, width, ceiling = team.assignment.cost, len(team.use_cost), splat(rows.ceiling[row])
    largest, tightest = splat(-HUGE), splat(HUGE)
    for lane in range(0, width, LANES):
        share = load(team.share, (row, lane))
        largest = most(largest, share)
        tightest = least(tightest, load(team.caps, (row, lane)) - load(team.usage, (row, lane)) + share)
    largest_share = -smallest(splat(0) - largest)
    if largest_share <= smallest(tightest):
        return
    for lane in range(0, width, LANES):
        room = load(team.caps, (row, lane)) - load(team.usage, (row, lane)) + load(team.share, (row, lane))
        weight = load(team.weight, (row, lane))
        for segment in range(len(cost)):
            excess = least(most(splat(team.share[row, np.uintp(segment)]) - room, splat(0)), ceiling)
            store(cost, (segment, lane), load(cost, (segment, lane)) + weight * excess)


@lean_step
def _price_segments(team: Team, draws: RandomDraws, day_set: int, temperature: float, state: int) -> int:
    """Sets the cost of each segment to each driver, noise included but no rules."""
    cost, width = team.assignment.cost, len(team.use_cost)
    for segment in range(len(cost)):
        state, offset = draw(state, len(draws.noise) - width)
        for lane in range(0, width, LANES):
            store(cost, (segment, lane), splat(temperature) * load(draws.noise, offset + lane))
    for position in range(draws.start[day_set], draws.start[day_set + 1]):
        day = draws.days[position]
        for segment in range(len(cost)):
            origin = team.origin[day, segment]
            for lane in range(0, width, LANES):
                store(
                    cost, (segment, lane), load(cost, (segment, lane)) + load(team.cost, (day, origin, lane))
                )
    return state


@lean_step
def _reassign(team: Team, draws: RandomDraws, day_set: int, touched: int) -> float:
    """Gives each lane its new segment, and returns the change in the cost of the choices."""
    segment_of, count, change = team.assignment.segment_of, 0, 0.0
    for lane in range(len(team.assignment.driver_of)):
        team.moved[count] = lane
        count += segment_of[lane] != lane
    for index in range(touched):
        row = np.uintp(team.touched[index])
        for mover in range(count):
            driver = np.uintp(team.moved[mover])
            team.usage[row, driver] += team.share[row, np.uintp(segment_of[driver])] - team.share[row, driver]
    for position in range(draws.start[day_set], draws.start[day_set + 1]):
        day = np.uintp(draws.days[position])
        for feature in range(len(team.features)):
            for lane in range(0, len(team.carried), LANES):
                store(team.carried, lane, load(team.features, (feature, day, lane)))
            for mover in range(count):
                driver = np.uintp(team.moved[mover])
                team.features[feature, day, driver] = team.carried[np.uintp(segment_of[driver])]
        for mover in range(count):
            driver = np.uintp(team.moved[mover])
            team.carried[driver] = team.origin[day, driver]
        for mover in range(count):
            driver = np.uintp(team.moved[mover])
            old, new = (
                np.uintp(team.origin[day, driver]),
                np.uintp(team.carried[np.uintp(segment_of[driver])]),
            )
            team.origin[day, driver] = new
            change += np.float64(team.cost[day, new, driver]) - np.float64(team.cost[day, old, driver])
    return change


@lean_step
def _excess(rows: Rows, team: Team, row: int, lane: int) -> object:
    excess = load(team.usage, (row, lane)) - load(team.caps, (row, lane))
    if rows.is_floor[row]:
        return if_less(splat(0), load(team.usage, (IN_USE, lane)), excess, splat(0))
    return excess


@lean_step
def _is_legal(rows: Rows, team: Team) -> bool:
    worst = splat(0)
    for row in range(IN_USE + 1, len(team.caps)):
        for lane in range(0, len(team.use_cost), LANES):
            worst = most(worst, _excess(rows, team, row, lane))
    return smallest(splat(0) - worst) == 0


@lean_step
def _review_weights(rows: Rows, team: Team, penalties: Penalties) -> None:
    for lane in range(0, len(team.use_cost), LANES):
        in_use = load(team.use_cost, lane)
        for row in range(IN_USE + 1, len(team.caps)):
            excess = _excess(rows, team, row, lane)
            factor = if_less(splat(0), excess, splat(penalties.rise), splat(penalties.fade))
            weight = most(load(team.weight, (row, lane)) * factor, splat(penalties.least / rows.unit[row]))
            weight = least(weight, splat(penalties.most))
            store(team.weight, (row, lane), weight)
            if rows.is_floor[row]:
                # An idle driver pays the whole floor's penalty above, so one in use pays it here.
                in_use = in_use - weight * load(team.caps, (row, lane))
        store(team.weight, (IN_USE, lane), in_use)


@lean_step
def _cost_of_drivers(team: Team) -> float:
    total = 0.0
    for lane in range(len(team.use_cost)):
        total += team.use_cost[lane] * (team.usage[IN_USE, lane] > 0)
    return total


@lean_step
def _keep_best(team: Team) -> None:
    for day in range(team.origin.shape[0]):
        for lane in range(team.origin.shape[1]):
            team.best_origin[day, lane] = team.origin[day, lane]


@kernel
def anneal_team(rows: Rows, team: Team, draws: RandomDraws, epoch: Epoch, seed: int) -> float:
    """Returns what the best legal state of the epoch costs above the first, or infinity."""
    _add_up_usage(rows, team)
    state, temperature = seed, epoch.first_temperature
    cooling = (epoch.last_temperature / epoch.first_temperature) ** (1 / max(1, epoch.moves))
    choices = -_cost_of_drivers(team)
    best = np.inf
    for move in range(epoch.moves + 1):
        cost = choices + _cost_of_drivers(team)
        if cost < best and _is_legal(rows, team):
            best = cost
            _keep_best(team)
        if move == epoch.moves:
            break
        if move % epoch.penalties.moves_per_review == 0:
            _review_weights(rows, team, epoch.penalties)
        state, day_set = draw(state, len(draws.start) - 1)
        touched = _find_shares(rows, team, draws, day_set)
        state = _price_segments(team, draws, day_set, temperature, state)
        for index in range(touched):
            _add_penalties(rows, team, team.touched[index])
        solve(team.assignment)
        choices += _reassign(team, draws, day_set, touched)
        temperature *= cooling
    return best
