"""Annealing for one team of drivers, with every duty of the team covered and the rules as penalties.

One move frees a few days. What each driver holds on them is a segment, and an assignment problem
gives the segments out again, so swaps and longer cycles are all tried at once. Noise on the costs
is the temperature. A driver's weight on a row rises while they break it, and then fades.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import draw, kernel, lean_step
from bdrp_tools.jit.lanes import LANES, least, load, most, smallest, splat, store
from bdrp_tools.jit.records import flag, whole
from bdrp_tools.search.anneal.kernel.assignment import HUGE, solve
from bdrp_tools.search.anneal.kernel.changes import add_changes
from bdrp_tools.search.anneal.kernel.moves import RandomDraws
from bdrp_tools.search.anneal.kernel.rests import (
    RestWalks,
    add_rest_costs,
    add_rest_gains,
    cost_of_rests,
    keeps_rests,
    review_rest_weights,
    walk_rests_again,
)
from bdrp_tools.search.anneal.kernel.rows import Rows
from bdrp_tools.search.anneal.kernel.team import Team
from bdrp_tools.search.anneal.kernel.walks import Walks, add_walk_costs, walk_again
from bdrp_tools.search.anneal.kernel.weekends import add_weekend_penalties, count_weekends
from bdrp_tools.search.anneal.kernel.weights import (
    Patterns,
    cost_of_drivers,
    cost_of_soft_rules,
    is_legal,
    review_weights,
)
from bdrp_tools.search.anneal.tuning import Penalties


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
def _keep_best(team: Team) -> None:
    for day in range(team.origin.shape[0]):
        for lane in range(team.origin.shape[1]):
            team.best_origin[day, lane] = team.origin[day, lane]


@lean_step
def _mark_freed(team: Team, draws: RandomDraws, day_set: int, is_freed: bool) -> None:
    for position in range(draws.start[day_set], draws.start[day_set + 1]):
        team.is_freed[draws.days[position]] = is_freed


@lean_step
def _add_patterns(rows: Rows, team: Team, patterns: Patterns, first: int, last: int) -> None:
    add_weekend_penalties(rows.weekends, team)
    if patterns.changes.is_priced:
        add_changes(patterns.changes, team, first, last)
    add_walk_costs(patterns.walks, team, first, last)


@lean_step
def _follow_move(rows: Rows, team: Team, walks: Walks, first: int, last: int) -> None:
    for lane in range(len(walks.key)):
        if walks.key[team.assignment.segment_of[lane]] != walks.key[lane]:
            walk_again(walks, team, np.uintp(lane), first, last)
    count_weekends(rows.weekends, team)


@lean_step
def _cost_beside_choices(rows: Rows, team: Team, patterns: Patterns | None, rests: RestWalks | None) -> float:
    cost = cost_of_drivers(team)
    if patterns is not None:
        cost += cost_of_soft_rules(rows, team, patterns)
    if rests is not None:
        cost += cost_of_rests(rests)
    return cost


@kernel
def anneal_team(
    rows: Rows,
    team: Team,
    patterns: Patterns | None,
    rests: RestWalks | None,
    draws: RandomDraws,
    epoch: Epoch,
    seed: int,
) -> float:
    """Returns what the best legal state of the epoch costs above the first, or infinity.

    Without patterns, or without rests, it is compiled apart, and has none of their steps.
    """
    _add_up_usage(rows, team)
    looks_every = 1
    if rests is not None:
        for lane in range(len(rests.walked)):
            walk_rests_again(rests, team, lane, whole(0), len(team.origin) - 1)
    if patterns is not None:
        count_weekends(rows.weekends, team)
        for lane in range(len(patterns.walks.key)):
            walk_again(patterns.walks, team, np.uintp(lane), patterns.walks.first_day, len(team.origin) - 1)
        looks_every = epoch.penalties.moves_per_review  # as their cost is counted afresh
    state, temperature = seed, epoch.first_temperature
    cooling = (epoch.last_temperature / epoch.first_temperature) ** (1 / max(1, epoch.moves))
    choices, best = -_cost_beside_choices(rows, team, patterns, rests), np.inf
    for move in range(epoch.moves + 1):
        if (epoch.moves - move) % looks_every == 0:
            cost = choices + _cost_beside_choices(rows, team, patterns, rests)
            if cost < best and is_legal(rows, team, patterns) and (rests is None or keeps_rests(rests)):
                best = cost
                _keep_best(team)
        if move == epoch.moves:
            break
        if move % epoch.penalties.moves_per_review == 0:
            review_weights(rows, team, patterns, epoch.penalties)
            if rests is not None:
                review_rest_weights(rests, epoch.penalties)
        state, day_set = draw(state, len(draws.start) - 1)
        touched = _find_shares(rows, team, draws, day_set)
        state = _price_segments(team, draws, day_set, temperature, state)
        for index in range(touched):
            _add_penalties(rows, team, team.touched[index])
        first, last = (
            whole(draws.days[draws.start[day_set]]),
            whole(draws.days[draws.start[day_set + 1] - 1]),
        )
        _mark_freed(team, draws, day_set, flag(True))
        if patterns is not None:
            _add_patterns(rows, team, patterns, first, last)
        if rests is not None:
            add_rest_gains(rests, team, first, last)
        is_open = True
        while is_open:
            solve(team.assignment)
            is_open = rests is not None and add_rest_costs(rests, team, first, last)
        _mark_freed(team, draws, day_set, flag(False))
        choices += _reassign(team, draws, day_set, touched)
        if patterns is not None:
            _follow_move(rows, team, patterns.walks, first, last)
        if rests is not None:
            for lane in range(len(rests.walked) * (len(rests.rules.forms) > 0)):
                if team.assignment.segment_of[lane] != lane:
                    walk_rests_again(rests, team, lane, first, last)
        temperature *= cooling
    return best
