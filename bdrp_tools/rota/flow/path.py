"""The line that pricing has in hand, and the steps that build it."""

import math
from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.model.compiled.problem import Floats, Ints
from bdrp_tools.model.compiled.rota.problem import Week
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.flow.ahead import Ahead, Tariff
from bdrp_tools.rota.flow.endings import Endings
from bdrp_tools.rota.flow.tangents import Limits, Tangents


class Catch(NamedTuple):
    """The lines found."""

    cells: Ints  # [slot, day]
    ends: Ints  # [slot]: the ending before the line, and its own
    totals: Ints  # [slot, measure]
    cost: Floats  # [slot]
    value: Floats  # [slot]; infinity in an empty one


class Aim(NamedTuple):
    ceiling: float  # only lines of less value are wanted
    lists_all: bool  # or else each choice has a slot, for the best line that holds it
    margin: float  # above the best so far, where the search for others stops
    tolerance: float  # a gain below this is not searched for
    most_work: int
    merges: bool  # passes over a path that an earlier one dominates
    is_fixed: bool


class Path(NamedTuple):
    """Row `day` of each table is of the days before it."""

    cells: Ints
    state: Ints
    duties: Ints
    value: Floats  # [day, tangent]
    worst: Floats  # of the slots of their choices. A line that beats none of them is not searched for
    bound: Floats  # [day, choice less its `first`]: on any line that goes on with it
    untried: Ints  # [day]: a list of such choices
    untried_count: Ints
    excess: Floats  # [limit]
    totals: Ints  # [measure], of the whole line


class Seen(NamedTuple):
    """The last few paths to each [choice, state after it, duties so far]."""

    paths: Floats  # the value of each, and its excess over each limit
    met: Ints  # how many there have been
    family: Ints  # of those paths. Only paths of one family can be compared


class Search(NamedTuple):
    week: Week
    endings: Endings
    tariff: Tariff
    tangents: Tangents
    limits: Limits
    ahead: Ahead
    path: Path
    seen: Seen
    aim: Aim
    catch: Catch


def empty_path(week: Week, tangents: int, limits: Limits) -> Path:
    cells, state, duties, untried_count = np.zeros((4, WEEK + 1), np.int32)
    value, bound = (np.zeros((WEEK + 1, width)) for width in (tangents, week.choices.change.shape[1]))
    worst, untried = np.full(WEEK + 1, -np.inf), np.zeros(bound.shape, np.int32)
    excess, totals = np.zeros(len(limits.price)), np.zeros(len(week.sums.value), np.int32)
    return Path(cells, state, duties, value, worst, bound, untried, untried_count, excess, totals)


@lean_step
def take(search: Search, day: int, link: float) -> None:
    """Adds the day's choice to the path."""
    choices, steps, path, slope = search.week.choices, search.week.steps, search.path, search.tangents.slope
    choice = path.cells[day]
    state, symbol = path.state[day], choices.symbol[choice]
    step = link + steps.cost[state, symbol] + search.tariff.day[choice]
    path.state[day + 1] = steps.next[state, symbol]
    path.duties[day + 1] = path.duties[day] + (choice != choices.first[day])
    for tangent in range(slope.shape[1]):
        path.value[day + 1, tangent] = path.value[day, tangent] + step + slope[choice, tangent]


@lean_step
def is_dominated(search: Search, day: int, family: int) -> bool:
    """Whether an earlier path to the day's duty is no worse, whatever follows. If not, notes this one."""
    path, seen, limits = search.path, search.seen, search.limits
    node = path.cells[day], path.state[day + 1], path.duties[day + 1]
    for limit in range(len(limits.price)):
        excess = -limits.limit[limit]
        for earlier in range(day + 1):
            excess += limits.value[path.cells[earlier], limit]
        # From further below, the rest of the line cannot reach the limit.
        path.excess[limit] = max(excess, -limits.most_to_come[day, node[2], limit])
    value, paths = path.value[day + 1, 0], seen.paths[node]
    met = seen.met[node] if seen.family[node] == family else 0
    for other in range(min(met, len(paths))):
        at_worst = paths[other, 0]
        for limit in range(len(limits.price)):
            more = paths[other, limit + 1] - path.excess[limit]
            at_worst += limits.price[limit] * more if more > 0 else 0.0
        if at_worst <= value:
            return True
    own = paths[met % len(paths)]
    own[0], seen.met[node], seen.family[node] = value, met + 1, family
    for limit in range(len(limits.price)):
        own[limit + 1] = path.excess[limit]
    return False


@lean_step
def bound_choices(search: Search, day: int, limit: float) -> None:
    """Lists those of the day that leave room under the limit."""
    path, width, first = search.path, search.tangents.slope.shape[1], search.week.choices.first
    bound, links, count = (
        path.bound[day],
        search.tariff.link[path.cells[day - 1]],
        first[day + 1] - first[day],
    )
    for each in range(count):
        bound[each] = -math.inf
    for tangent in range(width):
        value = path.value[day, tangent]
        later = search.ahead.before[path.state[day], path.duties[day] * width + tangent, first[day] :]
        for each in range(count):
            through = value + later[each] + links[each]
            bound[each] = through if through > bound[each] else bound[each]
    untried, listed = path.untried[day], 0
    for each in range(count):
        untried[listed] = each
        listed += bound[each] < limit
    path.untried_count[day] = listed


@lean_step
def next_choice(search: Search, day: int, limit: float) -> bool:
    """Moves on to the day's best untried choice that may lead to a line of use, if there is one."""
    first, path, aim = search.week.choices.first[day], search.path, search.aim
    bound, untried = path.bound[day], path.untried[day]
    for count in range(path.untried_count[day], 0, -1):
        best, least = 0, bound[untried[0]]
        for index in range(1, count):
            if bound[untried[index]] < least:
                best, least = index, bound[untried[index]]
        each = untried[best]
        untried[best], path.untried_count[day] = untried[count - 1], count - 1
        if bound[each] >= limit:
            break
        worst = math.inf if aim.lists_all else max(path.worst[day], search.catch.value[first + each])
        if bound[each] < worst - aim.tolerance:
            path.cells[day], path.worst[day + 1] = first + each, worst
            return True
    return False
