"""The kernel of pricing: a search over the lines of one week, day by day and the best choice first.

It follows a choice only if the bounds under all tangents leave room, and appraises each whole line plainly.
"""

import math

from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.flow.endings import Endings
from bdrp_tools.rota.flow.path import Search, bound_choices, is_dominated, next_choice, take
from bdrp_tools.rota.flow.roots import Roots
from bdrp_tools.rota.line import Ending, appraise, ending


@lean_step
def number_of(endings: Endings, end: Ending) -> int:
    by_state, by_last, by_days = endings.key_weights
    key = by_state * end.state + by_last * end.last + by_days * end.days_since
    low, high = 0, len(endings.key) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if endings.key[middle] < key else (low, middle)
    return low


@lean_step
def weigh(search: Search, start: int) -> tuple[float, float, int]:
    """The whole line's value, its cost and its ending. The value is infinite if it breaks a rule."""
    endings, tariff, path, is_fixed = search.endings, search.tariff, search.path, search.aim.is_fixed
    before = ending(endings.state[start], endings.last[start], endings.days_since[start])
    while True:
        found = appraise(search.week, path.cells, before, path.totals)
        if not is_fixed or found.ending == before:
            break
        before = found.ending
    if found.broken:
        return math.inf, math.inf, start
    cost = found.change_cost + found.other_cost
    end = start if is_fixed else number_of(endings, found.ending)
    value = cost + tariff.ending[start] - tariff.ending[end]
    for day in range(WEEK):
        value += tariff.choice[path.cells[day]]
    for measure in range(len(path.totals)):
        value += tariff.measure[measure] * path.totals[measure]
    return value, cost, end


@lean_step
def keep(search: Search, caught: int, ends: tuple[int, int], cost: float, value: float) -> None:
    """In the next slot of a list, or else in that of each choice for which it is the best line."""
    path, catch, lists_all = search.path, search.catch, search.aim.lists_all
    for day in range(1 if lists_all else WEEK):
        slot = caught if lists_all else path.cells[day]
        if value < catch.value[slot]:
            for each in range(WEEK):
                catch.cells[slot, each] = path.cells[each]
            for measure in range(len(path.totals)):
                catch.totals[slot, measure] = path.totals[measure]
            catch.ends[slot, 0], catch.ends[slot, 1] = ends
            catch.cost[slot], catch.value[slot] = cost, value
        path.worst[day + 1] = max(path.worst[day], catch.value[slot])


@lean_step
def depth_first(search: Search, roots: Roots) -> tuple[int, int]:
    choices, path, aim, slots = search.week.choices, search.path, search.aim, search.catch.value
    limit, caught, work = aim.ceiling - aim.tolerance, 0, 0
    for root in range(len(roots.choice)):
        start, choice, day, link = roots.ending[root], roots.choice[root], 0, roots.link[root]
        path.cells[0], path.state[0], path.worst[1] = (
            choice,
            search.endings.state[start],
            slots[0 if aim.lists_all else choice],
        )
        # A fixed line must also lead back to its own first duty, which a first day off leaves open.
        merges = aim.merges and not (aim.is_fixed and choice == 0 and len(choices.rest) > 2)
        while roots.bound[root] < limit:
            if (work := work + 1) > aim.most_work or (aim.lists_all and caught == len(slots)):
                return root, work
            if day < WEEK - 1:
                take(search, day, link)
                is_duty = path.cells[day] != choices.first[day]
                if not (merges and is_duty and is_dominated(search, day, root if aim.is_fixed else 0)):
                    day += 1
                    bound_choices(search, day, limit)
            else:
                value, cost, end = weigh(search, start)
                if value < aim.ceiling:
                    keep(search, caught, (start, end), cost, value)
                    limit, caught = limit if aim.lists_all else min(limit, value + aim.margin), caught + 1
            while day and not next_choice(search, day, limit):
                day -= 1
            if not day:
                break
            link = search.tariff.link[path.cells[day - 1], path.cells[day] - choices.first[day]]
    return len(roots.choice), work


@kernel
def search_lines(search: Search, roots: Roots) -> tuple[int, int]:
    """Fills the catch. Returns how many roots it has searched to the end, and the paths that it has tried."""
    return depth_first(search, roots)
