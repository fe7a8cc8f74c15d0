"""Annealing for one team of drivers, with every duty of the team covered and the rules soft.

One move frees a few days. What each driver holds on them is a lot, and the lots are dealt out
again by an assignment problem, so swaps and longer cycles are all tried at once. Noise on the
costs is the temperature. A driver's weight on a row rises while they break it, and then fades.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.jit import draw, kernel, lean_step
from bdrp_tools.lanes import LANES, Singles, if_less, least, load, most, smallest, splat, store
from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.search.anneal.assignment import HUGE, Assignment, solve
from bdrp_tools.search.anneal.rows import IN_USE, Rows


class Team(NamedTuple):
    """A few drivers, one in each lane, and their choices. A slot is what a lane held at the start."""

    slot: Ints  # [day, lane]
    best_slot: Ints  # [day, lane]: the cheapest state seen that breaks no row
    cost: Singles  # [day, slot, lane]
    use_cost: Singles  # [lane]
    features: Singles  # [feature, day, lane]
    caps: Singles  # [row, lane]
    weight: Singles  # [row, lane]
    usage: Singles  # [row, lane]
    share: Singles  # [row, lane]: the part of `usage` that falls on the freed days
    is_touched: NDArray[np.bool_]  # [row]
    touched: Ints  # the rows that reach the freed days
    moved: Ints  # the lanes that take another's lot
    carried: Singles  # [lane], scratch


class Heat(NamedTuple):
    """How one spell of annealing runs. Costs are in the annealer's own scale."""

    first: float  # temperature
    last: float
    rise: float  # of a broken row's weight, at each review
    fade: float  # of any other weight
    least_weight: float  # for one `unit` of excess
    most_weight: float
    moves_per_review: int


class Moves(NamedTuple):
    """A stock of random draws, made once. A spell takes from it at random."""

    start: Ints  # [set + 1]
    days: Ints  # the days of each set
    noise: Singles


@lean_step
def _split_off(rows: Rows, team: Team, days: Ints, first: int, last: int) -> int:
    """Fills `share` and `touched` for the days[first:last], and returns how many rows they touch."""
    count = 0
    for position in range(first, last):
        day = days[position]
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
def _add_penalties(rows: Rows, team: Team, row: int, cost: Singles) -> None:
    """Adds what each taker would pay on this row with each lot."""
    width, ceiling = len(team.use_cost), splat(rows.ceiling[row])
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
        for lot in range(len(cost)):
            excess = least(most(splat(team.share[row, np.uintp(lot)]) - room, splat(0)), ceiling)
            store(cost, (lot, lane), load(cost, (lot, lane)) + weight * excess)


@lean_step
def _price_lots(team: Team, moves: Moves, chosen: int, heat: float, state: int, cost: Singles) -> int:
    """Sets the cost of each lot to each taker, noise included but no rules."""
    width = len(team.use_cost)
    for lot in range(len(cost)):
        state, offset = draw(state, len(moves.noise) - width)
        for lane in range(0, width, LANES):
            store(cost, (lot, lane), splat(heat) * load(moves.noise, offset + lane))
    for position in range(moves.start[chosen], moves.start[chosen + 1]):
        day = moves.days[position]
        for lot in range(len(cost)):
            slot = team.slot[day, lot]
            for lane in range(0, width, LANES):
                store(cost, (lot, lane), load(cost, (lot, lane)) + load(team.cost, (day, slot, lane)))
    return state


@lean_step
def _hand_over(team: Team, moves: Moves, chosen: int, touched: int, deal: Assignment) -> float:
    """Gives each lane its new lot, and returns the change in the cost of the choices."""
    count, change = 0, 0.0
    for lane in range(len(deal.taker_of)):
        team.moved[count] = lane
        count += deal.lot_of[lane] != lane
    for index in range(touched):
        row = np.uintp(team.touched[index])
        for mover in range(count):
            taker = np.uintp(team.moved[mover])
            team.usage[row, taker] += team.share[row, np.uintp(deal.lot_of[taker])] - team.share[row, taker]
    for position in range(moves.start[chosen], moves.start[chosen + 1]):
        day = np.uintp(moves.days[position])
        for feature in range(len(team.features)):
            for lane in range(0, len(team.carried), LANES):
                store(team.carried, lane, load(team.features, (feature, day, lane)))
            for mover in range(count):
                taker = np.uintp(team.moved[mover])
                team.features[feature, day, taker] = team.carried[np.uintp(deal.lot_of[taker])]
        for mover in range(count):
            taker = np.uintp(team.moved[mover])
            team.carried[taker] = team.slot[day, taker]
        for mover in range(count):
            taker = np.uintp(team.moved[mover])
            old, new = np.uintp(team.slot[day, taker]), np.uintp(team.carried[np.uintp(deal.lot_of[taker])])
            team.slot[day, taker] = new
            change += np.float64(team.cost[day, new, taker]) - np.float64(team.cost[day, old, taker])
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
def _review_weights(rows: Rows, team: Team, heat: Heat) -> None:
    for lane in range(0, len(team.use_cost), LANES):
        in_use = load(team.use_cost, lane)
        for row in range(IN_USE + 1, len(team.caps)):
            factor = if_less(splat(0), _excess(rows, team, row, lane), splat(heat.rise), splat(heat.fade))
            weight = most(load(team.weight, (row, lane)) * factor, splat(heat.least_weight / rows.unit[row]))
            weight = least(weight, splat(heat.most_weight))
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
    for day in range(team.slot.shape[0]):
        for lane in range(team.slot.shape[1]):
            team.best_slot[day, lane] = team.slot[day, lane]


@kernel
def anneal_team(
    rows: Rows, team: Team, deal: Assignment, moves: Moves, heat: Heat, count: int, seed: int
) -> float:
    """Makes `count` moves. Returns what the best legal state costs above the first, or infinity."""
    _add_up_usage(rows, team)
    state, temperature = seed, heat.first
    cooling = (heat.last / heat.first) ** (1 / max(1, count))
    choices = -_cost_of_drivers(team)
    best = np.inf
    for move in range(count + 1):
        cost = choices + _cost_of_drivers(team)
        if cost < best and _is_legal(rows, team):
            best = cost
            _keep_best(team)
        if move == count:
            break
        if move % heat.moves_per_review == 0:
            _review_weights(rows, team, heat)
        state, chosen = draw(state, len(moves.start) - 1)
        touched = _split_off(rows, team, moves.days, moves.start[chosen], moves.start[chosen + 1])
        state = _price_lots(team, moves, chosen, temperature, state, deal.cost)
        for index in range(touched):
            _add_penalties(rows, team, team.touched[index], deal.cost)
        solve(deal)
        choices += _hand_over(team, moves, chosen, touched, deal)
        temperature *= cooling
    return best
