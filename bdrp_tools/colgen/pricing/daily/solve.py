"""Solves a subproblem: tunes the multipliers, proves a bound, and finds the best schedule and others."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.labels import Labels, Search, last_cost, search_labels, write_path
from bdrp_tools.colgen.pricing.daily.limits import use
from bdrp_tools.colgen.pricing.daily.multipliers import follow_excess, squared_slope
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem, Table
from bdrp_tools.colgen.pricing.daily.table import fill_table
from bdrp_tools.jit import draw, kernel, lean_step
from bdrp_tools.model.compiled.problem import Ints

ROUNDING = 2.0**-24  # of one operation on 32-bit floats, as a share of its result
FIRST_AIM = 0.05  # of a day's charge: how far to raise the bound while no legal schedule is known


class Effort(NamedTuple):
    """See `DailyTuning`."""

    fills: int
    rescue_fills: int
    first_width: int
    growth: int
    width: int
    other_width: int


class Wanted(NamedTuple):
    paths: Ints  # [schedule, day]: to be filled with choices, the best first
    row: Ints  # [choice]: its cover row in the master, or -1
    row_uses: Ints  # [row + 1], all 0
    repeat_penalty: float
    seed: int


class Result(NamedTuple):
    bound: float
    best: float  # the value of the first path
    paths: int
    is_proven: bool  # whether the two are the same, but for rounding


@lean_step
def _gains(subproblem: Subproblem, table: Table) -> float:
    """No path's charges below zero come to more than this."""
    choices, gains = subproblem.choices, 0.0
    for day in range(len(subproblem.ledger)):
        lowest = 0.0
        for eve in range(len(table.charge)):
            for choice in range(choices.day_start[day], choices.day_start[day + 1]):
                lowest = min(lowest, table.charge[eve, choice])
        gains -= lowest
    return gains


@lean_step
def _error(subproblem: Subproblem, gains: float, value: float) -> float:
    """The most by which rounding can have raised the table along a path of about this value."""
    links, latest = subproblem.links, 0
    for choice in range(len(subproblem.choices.start) if links.start_price else 0):
        latest = max(latest, abs(subproblem.choices.start[choice]))
    operations = (5 if links.start_price or links.name_price else 2) * (len(subproblem.ledger) + 1)
    return operations * ROUNDING * (abs(value) + gains + 2 * links.start_price * (latest + links.tolerance))


@lean_step
def _keep_best(labels: Labels, count: int, best: float, path: Ints) -> float:
    for label in range(count):
        if last_cost(labels, label) < best:
            best = last_cost(labels, label)
            write_path(labels, label, path)
    return best


@lean_step
def _find_excess(subproblem: Subproblem, table: Table, labels: Labels) -> float:
    """Of the table's best path, which is a subgradient. Returns its squared length."""
    choices, multipliers = subproblem.choices, subproblem.multipliers
    for limit in range(len(multipliers.excess)):
        multipliers.excess[limit] = 0
    if not search_labels(subproblem, table, labels, Search(1, np.inf, True))[0]:
        return 0.0
    eve = 0
    for day in range(len(subproblem.ledger)):
        for slot in range(subproblem.ledger.shape[1]):
            entry = subproblem.ledger[day, slot]
            multipliers.excess[entry.limit] += use(choices, entry, labels.choice[day, 0], eve)
        eve = choices.eve[labels.choice[day, 0]]
    return squared_slope(multipliers)


@lean_step
def _is_new(paths: Ints, found: int) -> bool:
    for other in range(found):
        day = 0
        while day < paths.shape[1] and paths[other, day] == paths[found, day]:
            day += 1
        if day == paths.shape[1]:
            return False
    return True


@lean_step
def _find_others(subproblem: Subproblem, table: Table, labels: Labels, wanted: Wanted, width: int) -> int:
    """Each search pays for the rows that those before it covered. Returns how many paths there are."""
    paths, found, state, latest = wanted.paths, 1, wanted.seed, 0
    for _ in range(len(paths) - 1):
        for day in range(paths.shape[1]):
            wanted.row_uses[wanted.row[paths[latest, day]]] += 1
        for choice in range(len(wanted.row)):
            state, noise = draw(state, 1024)
            repeats = wanted.row_uses[wanted.row[choice]] if wanted.row[choice] >= 0 else 0
            labels.surcharge[choice] = wanted.repeat_penalty * (repeats + noise * 1e-4)
        for label in range(search_labels(subproblem, table, labels, Search(width, np.inf, False))[0]):
            write_path(labels, label, paths[found])
            if _is_new(paths, found):
                latest, found = found, found + 1
                break
    for choice in range(len(wanted.row)):
        labels.surcharge[choice] = 0
    return found


@kernel
def solve(subproblem: Subproblem, table: Table, labels: Labels, effort: Effort, wanted: Wanted) -> Result:
    """Polyak's steps move the multipliers. The last is left for the next call."""
    bound, best, error, stride = -np.inf, np.inf, 0.0, 0.0
    for fill in range(effort.fills + effort.rescue_fills):
        follow_excess(subproblem.multipliers, stride)
        relaxed, stride = fill_table(subproblem, table), 0.0
        if relaxed == np.inf:
            return Result(np.inf, np.inf, 0, True)
        gains, width = _gains(subproblem, table), effort.first_width
        error, is_last = _error(subproblem, gains, relaxed), False
        while True:
            count, unexplored = search_labels(subproblem, table, labels, Search(width, best - error, False))
            best = _keep_best(labels, count, best, wanted.paths[0])
            reached = min(best, unexplored)
            if reached == np.inf:
                return Result(np.inf, np.inf, 0, True)
            bound = max(bound, reached - error - _error(subproblem, gains, reached))
            is_proven = unexplored >= best - error
            if width == effort.first_width and best - error > relaxed:
                length = _find_excess(subproblem, table, labels)
                aim = best - relaxed
                if best == np.inf:
                    aim = FIRST_AIM * 2.0**fill * (1 + gains / len(subproblem.ledger)) * length**0.5
                stride = aim / length if length else 0.0
                is_last = not stride or fill + 1 >= effort.fills + (best == np.inf) * effort.rescue_fills
            if is_proven or not is_last or width >= effort.width:
                break
            width = min(width * effort.growth, effort.width)
        if is_proven or is_last:
            break
    found = _find_others(subproblem, table, labels, wanted, effort.other_width) if best < np.inf else 0
    follow_excess(subproblem.multipliers, stride)
    return Result(bound, best, found, is_proven)
