"""The rules on rests, in the annealer's kernel.

Most segments keep them, and a walk through a machine is slow beside a row. So a move first takes every
segment to keep them. It walks only those that it then gives out, and is solved again if one does not.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step, shared_step
from bdrp_tools.jit.records import flag, whole
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rest_kernel import Longs, day_at, form_at, state_at, step
from bdrp_tools.model.compiled.rests import NO_DUTY, Rests
from bdrp_tools.search.anneal.kernel.team import Team
from bdrp_tools.search.anneal.tuning import Penalties

REACH = 14  # days after the freed ones, in which a breach is taken to be one that the move might mend
UNSEEN, PRICED = -1, -2  # in place of a segment


class RestWalks(NamedTuple):
    rules: Rests  # with a class for each lane
    times: Longs  # [day, origin, (begin, finish)]
    state: Longs  # [lane * rule, day + 1, 3]: before the day
    units: Ints  # [lane * rule, day]
    total: Ints  # [lane, rule]: of the units
    weight: Floats  # [lane], of a hard rule's unit
    walked: Ints  # [lane]: the last segment that this move has walked, or PRICED once it has walked all
    is_added: Bools  # [lane]: whether it has added a segment's price to the lane's costs
    added: Ints  # [lane]: that segment

    @classmethod
    def of(cls, problem: Problem, unit: float, classes: Ints, held: Ints, weight: Floats) -> "RestWalks":
        """For the duties held [day, line]. A dummy driver's class is negative."""
        (days, lines), rules = held.shape, problem.rests.of_classes(classes)
        rules = rules._replace(price=rules.price / unit, binds=rules.binds & (classes >= 0)[:, None])
        times = np.column_stack([np.append(problem.begin, NO_DUTY), np.append(problem.finish, 0)])
        state = np.full((rules.binds.size, days + 1, 3), -1, np.int64)
        state[np.arange(len(state)), rules.first_day.repeat(len(rules.forms))] = rules.first_state.reshape(
            -1, 3
        )
        return cls(
            rules,
            np.ascontiguousarray(times[held if len(rules.forms) else held[:0]], np.int64),
            state,
            np.zeros((len(state), days), np.int32),
            np.zeros(rules.binds.shape, np.int32),
            weight.copy(),
            np.zeros(lines, np.int32),
            np.zeros(lines, bool),
            np.zeros(lines, np.int32),
        )


@shared_step
def _walk(walks: RestWalks, team: Team, lane: int, segment: int, first: int, last: int, keeps: bool) -> float:
    """What the driver pays more with the segment on the freed days, which lie from `first` to `last`."""
    rules, more = walks.rules, 0.0
    for rule in range(len(rules.forms)):
        row, form, units_more = lane * len(rules.forms) + rule, form_at(rules.forms, rule), 0
        begin = max(first, rules.first_day[lane])
        state = state_at(walks.state, row, begin)
        for day in range(begin, len(rules.days) * rules.binds[lane, rule]):
            origin = team.origin[day, segment if team.is_freed[day] else lane]
            today = day_at(rules.days, day, walks.times[day, origin, 0], walks.times[day, origin, 1])
            state, units = step(form, state, today)
            units_more += units - walks.units[row, day]
            has_met = state == state_at(walks.state, row, day + 1)
            if keeps:
                walks.units[row, day] = units
                walks.state[row, day + 1, 0], walks.state[row, day + 1, 1], walks.state[row, day + 1, 2] = (
                    state
                )
            if has_met and day >= last:
                break
        walks.total[lane, rule] += keeps * units_more
        more += units_more * (walks.weight[lane] if form.is_hard else rules.price[rule])
    return more


@lean_step
def walk_rests_again(walks: RestWalks, team: Team, lane: int, first: int, last: int) -> None:
    """Brings a driver's walks up to date after a change to the days from `first` to `last`."""
    _walk(walks, team, lane, lane, first, last, flag(True))


@lean_step
def _price_all(walks: RestWalks, team: Team, lane: int, first: int, last: int) -> None:
    for segment in range(len(walks.walked)):
        if segment != lane and not (walks.is_added[lane] and segment == walks.added[lane]):
            team.assignment.cost[segment, lane] += _walk(walks, team, lane, segment, first, last, flag(False))
    walks.walked[lane] = PRICED


@lean_step
def add_rest_gains(walks: RestWalks, team: Team, first: int, last: int) -> None:
    """Begins a move. A driver with a breach near the freed days may gain, so every segment is walked."""
    rules = len(walks.rules.forms)
    for lane in range(len(walks.walked) * (rules > 0)):
        walks.walked[lane], walks.is_added[lane], near = UNSEEN, False, 0
        for rule in range(rules):
            for day in range(first, min(last + REACH, len(walks.times)) * (walks.total[lane, rule] > 0)):
                near += walks.units[lane * rules + rule, day]
        if near:
            _price_all(walks, team, lane, first, last)


@lean_step
def _add_cost(walks: RestWalks, team: Team, lane: int, segment: int, first: int, last: int) -> bool:
    """A driver's second dear segment has all their others walked, so that a move is seldom solved often."""
    walks.walked[lane], more = segment, _walk(walks, team, lane, segment, first, last, flag(False))
    if more > 0 and walks.is_added[lane]:
        _price_all(walks, team, lane, first, last)
    elif more > 0:
        team.assignment.cost[segment, lane] += more
        walks.is_added[lane], walks.added[lane] = True, segment
    return more > 0


@lean_step
def add_rest_costs(walks: RestWalks, team: Team, first: int, last: int) -> bool:
    """Of the segments given out. Says whether any was dearer than the move knew."""
    is_dearer = False
    for lane in range(len(walks.walked) * (len(walks.rules.forms) > 0)):
        segment = whole(team.assignment.segment_of[lane])
        is_known = walks.is_added[lane] and walks.added[lane] == segment
        if (
            segment != lane
            and walks.walked[lane] != segment
            and walks.walked[lane] != PRICED
            and not is_known
        ):
            is_dearer |= _add_cost(walks, team, lane, segment, first, last)
    return is_dearer


@lean_step
def _broken(walks: RestWalks, lane: int) -> int:
    broken = 0
    for rule in range(len(walks.rules.forms)):
        broken += walks.total[lane, rule] * form_at(walks.rules.forms, rule).is_hard
    return broken


@lean_step
def keeps_rests(walks: RestWalks) -> bool:
    broken = 0
    for lane in range(len(walks.walked) * (len(walks.rules.forms) > 0)):
        broken += _broken(walks, lane)
    return broken == 0


@lean_step
def cost_of_rests(walks: RestWalks) -> float:
    cost = 0.0
    for lane in range(len(walks.walked)):
        for rule in range(len(walks.rules.forms)):
            cost += walks.total[lane, rule] * walks.rules.price[rule]
    return cost


@lean_step
def review_rest_weights(walks: RestWalks, penalties: Penalties) -> None:
    for lane in range(len(walks.walked) * (len(walks.rules.forms) > 0)):
        weight = walks.weight[lane] * (penalties.rise if _broken(walks, lane) else penalties.fade)
        walks.weight[lane] = min(max(weight, penalties.least), penalties.most)
