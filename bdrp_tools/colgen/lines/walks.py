"""Lines from a filled table. A walk takes the best choice of each day, at the line's exact minutes."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import NO_SPAN
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE
from bdrp_tools.colgen.pricing.daily.layout import row_of
from bdrp_tools.colgen.pricing.daily.limits import SumLimits
from bdrp_tools.colgen.pricing.daily.links import NO_CHOICE, change_cost
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.colgen.pricing.daily.table import BoundTable
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.jit.records import unsigned, whole
from bdrp_tools.model.compiled.forms import Floats, Ints


class WalkRequest(NamedTuple):
    starts: Ints  # [start, (state, link)]
    entry: Floats  # [start]: what a line's reduced cost has beside the table's part
    hope: Floats  # [start]: the reduced cost that its next line is expected to have
    surcharge: Floats  # [choice]. It rises with each use, so that the lines differ
    exact: int  # so many of the starts get their best line first, without surcharge
    repeat_penalty: float


class FoundLines(NamedTuple):
    choices: Ints  # [line, day]
    ends: Ints  # [line, (start, last state, last link)]
    cost: Floats  # but for the choices' own

    @classmethod
    def room_for(cls, lines: int, days: int) -> "FoundLines":
        return cls(np.empty((lines, days), np.int32), np.empty((lines, 3), np.int32), np.empty(lines))


@lean_step
def _ahead(subproblem: Subproblem, table: BoundTable, state: int, link: int, cells: float) -> float:
    rows = subproblem.layout.rows[unsigned(state)]
    cells = min(max(cells, rows.low + 1), rows.high - 1)
    place, share = unsigned(row_of(rows, link) + int(cells)), cells - int(cells)
    low, high = table.cells[place], table.cells[place + unsigned(1)]
    return low + share * (high - low) if max(low, high) < np.inf else min(low, high)


@lean_step
def _best_choice(
    subproblem: Subproblem,
    table: BoundTable,
    surcharge: Floats,
    weight: float,
    day: int,
    state: int,
    link_number: int,
    cells: float,
) -> int:
    choices, links, graph, axis = subproblem.choices, subproblem.links, subproblem.graph, subproblem.axis
    link = links.records[unsigned(link_number)]
    best, chosen, off = np.inf, whole(NO_CHOICE), choices.day_start[day]
    for position in range(link.first - 1, choices.day_start[day + 1]):
        choice = unsigned(position if position >= link.first else off)
        value, following = table.value[choice], graph.next[state, unsigned(graph.kind[choice])]
        if value == np.inf or following == NO_STATE:
            continue
        value += graph.cost[state, unsigned(graph.kind[choice])] + weight * surcharge[choice]
        if position >= link.first:
            value += change_cost(links, link, choice, choices.start[choice])
        after = links.after[choice] if position >= link.first else link.after_off
        value += _ahead(subproblem, table, following, after, cells + axis.shift[choice] + axis.share[choice])
        if value < best:
            best, chosen = value, whole(choice)
    return chosen


@lean_step
def _price_of_minutes(subproblem: Subproblem, minutes: SumLimits, line: Ints) -> float:
    cost = 0.0
    for limit in range(len(minutes.bound)):
        total = 0
        for day in range(len(line)):
            total += minutes.days[limit, day] * subproblem.choices.amounts[line[day], minutes.amount[limit]]
        excess = minutes.sign[limit] * total - minutes.bound[limit]
        if excess > 0:
            cost += minutes.price[limit] * excess
    return cost


@lean_step
def _walk(
    subproblem: Subproblem,
    table: BoundTable,
    request: WalkRequest,
    start: int,
    weight: float,
    lines: FoundLines,
    new: int,
) -> float:
    """Writes the `new` line, and returns what the choices and the end add to its reduced cost."""
    choices, links, graph, axis = subproblem.choices, subproblem.links, subproblem.graph, subproblem.axis
    state, link, days = (
        whole(request.starts[start, 0]),
        whole(request.starts[start, 1]),
        lines.choices.shape[1],
    )
    cells = value = lines.cost[new] = 0.0
    for day in range(days):
        choice = _best_choice(subproblem, table, request.surcharge, weight, day, unsigned(state), link, cells)
        if choice == NO_CHOICE:
            return np.inf
        lines.choices[new, day], record = choice, links.records[link]
        lines.cost[new] += graph.cost[state, graph.kind[choice]]
        state, link, value = (
            graph.next[state, graph.kind[choice]],
            record.after_off,
            value + table.value[choice],
        )
        if choice > choices.day_start[day]:
            lines.cost[new] += change_cost(links, record, choice, choices.start[choice])
            link = links.after[choice]
            request.surcharge[choice] += weight * request.repeat_penalty
        cells = cells + axis.shift[choice] + axis.share[choice] if axis.closed[day + 1] == NO_SPAN else 0.0
    state, link = state - graph.day_start[days], link - links.day_start[days]
    lines.ends[new, 0], lines.ends[new, 1], lines.ends[new, 2] = start, state, link
    return value + table.onward[state, link]


@kernel
def walk_lines(
    subproblem: Subproblem, table: BoundTable, minutes: SumLimits, request: WalkRequest, lines: FoundLines
) -> int:
    """Walks from the most hopeful start, as often as `lines` has room. Returns how many are legal."""
    hope, count, penalty = request.hope, whole(0), request.repeat_penalty
    for attempt in range(len(lines.cost)):
        start = attempt if attempt < request.exact else int(hope.argmin())
        if attempt >= request.exact and hope[start] >= 2 * penalty:
            break
        reduced = request.entry[start] + _walk(
            subproblem, table, request, start, 1.0 * (attempt >= request.exact), lines, count
        )
        if reduced < np.inf:
            lines.cost[count] += _price_of_minutes(subproblem, minutes, lines.choices[count])
            reduced += lines.cost[count]
            count += reduced < np.inf
        # One poor line says little of the next, so hope fades in steps.
        hope[start] = max(
            hope[start], min(reduced, hope[start] + 0.1 * (abs(hope[start]) + penalty))
        ) + penalty / len(lines.cost)
    return count
