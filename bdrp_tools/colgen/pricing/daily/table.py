"""The table: for each state, link and sum, a lower bound on the charges of the days still to come.

A link's best duty lies in one of three ranges of starts, in each of which the price of the change is
linear. So a sweep stores the least over ranges of 1, 2, 4... duties, and any range is two of those.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import NO_SPAN
from bdrp_tools.colgen.pricing.daily.blocks import BLOCK, lower_to_between, write_between, write_least
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE
from bdrp_tools.colgen.pricing.daily.layout import NO_SWEEP, row_of
from bdrp_tools.colgen.pricing.daily.limits import use
from bdrp_tools.colgen.pricing.daily.links import NO_CHOICE, change_cost
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.jit.records import Record, unsigned
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints

INFINITE = 0  # the place of a row of infinities
Term = tuple[int, float]  # the place of some cells, and what to add to each


class BoundTable(NamedTuple):
    value: Floats  # [choice]: its cost less its price, or infinity
    multipliers: Floats  # [limit]
    onward: Floats  # [state, link] after the last day, each counted from that day's first
    cells: np.ndarray  # of 32-bit floats. This and the rest are to be filled
    charge: Floats  # [saturday, choice]: the value with the multipliers
    offered: Ints  # the duties of a day that have a finite value
    rank: Ints  # [choice + 1]: how many of those come before it
    is_reached: Bools  # [link]


def new_table(
    subproblem: Subproblem, value: Floats, multipliers: Floats, onward: Floats, cells: np.ndarray
) -> BoundTable:
    charge = np.empty((len(subproblem.choices.saturday_amounts), len(value)))
    offered, rank = np.empty((2, len(value) + 1), np.int32)
    return BoundTable(
        value,
        multipliers,
        onward,
        cells,
        charge,
        offered,
        rank,
        np.empty(len(subproblem.links.records), bool),
    )


class _Day(NamedTuple):
    day: int
    duties: int  # on offer
    near_levels: int  # of ranges, for the starts within the tolerance
    early_levels: int  # and for those before it
    gain: float  # the most by which a charge is below zero


@lean_step
def _levels(length: int) -> int:
    levels = 0
    while length >> levels:
        levels += 1
    return levels


@lean_step
def _begin_day(subproblem: Subproblem, table: BoundTable, day: int) -> _Day:
    """Sets the day's charges, and notes which of its duties and links can occur."""
    choices, links, rank = subproblem.choices, subproblem.links, table.rank
    duties, end, gain = 0, choices.day_start[day + 1], 0.0
    for choice in range(choices.day_start[day], end):
        rank[choice] = duties
        if choice > choices.day_start[day] and table.value[choice] < np.inf:
            table.offered[duties] = choice
            duties += 1
        for saturday in range(len(table.charge)):
            charge = table.value[choice]
            for slot in range(subproblem.windows.shape[1]):
                entry = subproblem.windows[day, slot]
                multiplier = table.multipliers[entry.limit]
                if multiplier:
                    charge += multiplier * use(choices, entry, choice, saturday)
            table.charge[saturday, choice], gain = charge, max(gain, -charge)
    rank[end], near, early = duties, 1, 1
    for index in range(links.day_start[day], links.day_start[day + 1]):
        link = links.records[index]
        table.is_reached[index] = day == 0 or not link.is_priced
        near = max(near, rank[link.far] - rank[link.near])
        early = max(early, rank[link.near] - rank[link.first])
    for choice in range(choices.day_start[max(0, day - 1)] + 1, choices.day_start[day]):
        table.is_reached[links.after[choice]] |= table.value[choice] < np.inf
    return _Day(day, duties, _levels(near), _levels(early), gain)


@lean_step
def _onward(subproblem: Subproblem, table: BoundTable, state: int, choice: int, link: int, low: int) -> Term:
    """Tomorrow's cells for the state's from `low` on, after a choice that leads to `link`."""
    graph, rows = subproblem.graph, subproblem.layout.rows
    kind, charge = graph.kind[choice], table.charge[graph.saturday[state], choice]
    following = graph.next[state, kind]
    if following == NO_STATE:
        return INFINITE, 0.0
    place = row_of(rows[following], link) + low + subproblem.axis.shift[choice]
    return place, charge + graph.cost[state, kind]


@lean_step
def _try_each(
    subproblem: Subproblem, table: BoundTable, today: _Day, state: int, link: Record, target: int, blocks: int
) -> None:
    links, cells, low = subproblem.links, table.cells, subproblem.layout.rows[state].live_low
    for index in range(table.rank[link.first], today.duties):
        choice = table.offered[index]
        place, added = _onward(subproblem, table, state, choice, links.after[choice], low)
        if place != INFINITE:
            added += change_cost(links, link, choice, subproblem.choices.start[choice])
            lower_to_between(cells, target, blocks, place, added, subproblem.axis.share[choice])


@lean_step
def _swept(subproblem: Subproblem, today: _Day, blocks: int, shelf: int, index: int) -> int:
    """Shelf 0 is for the later starts. Odd ones have each level of the near, and even ones of the early."""
    return subproblem.layout.widest + (shelf * (today.duties + 1) + index) * blocks * BLOCK


@lean_step
def _early(
    subproblem: Subproblem, table: BoundTable, today: _Day, blocks: int, level: int, index: int
) -> Term:
    """The least over a range of duties, each less the price of its start."""
    if level:
        return _swept(subproblem, today, blocks, 2 * level, index), 0.0
    start = subproblem.choices.start[table.offered[index]]
    return _swept(subproblem, today, blocks, 1, index), -subproblem.links.start_price * start


@lean_step
def _sweep(subproblem: Subproblem, table: BoundTable, today: _Day, state: int) -> None:
    links, cells, rows = subproblem.links, table.cells, subproblem.layout.rows[state]
    blocks = rows.sweep_blocks
    later = _swept(subproblem, today, blocks, 0, today.duties)
    write_least(cells, later, blocks, ((INFINITE, 0.0),))
    for index in range(today.duties - 1, -1, -1):
        choice = table.offered[index]
        place, added = _onward(subproblem, table, state, choice, links.after[choice], rows.sweep_low)
        own, from_here = _swept(subproblem, today, blocks, 1, index), later - blocks * BLOCK
        write_between(cells, own, blocks, place, added, subproblem.axis.share[choice] if place else 0.0)
        lateness = links.start_price * subproblem.choices.start[choice]
        write_least(cells, from_here, blocks, ((own, lateness), (later, 0.0)))
        later = from_here
    for level in range(1, today.near_levels):
        half, below = 1 << level - 1, _swept(subproblem, today, blocks, 2 * level - 1, 0)
        halves = (below, 0.0), (below + half * blocks * BLOCK, 0.0)
        ranges = today.duties - 2 * half + 1
        write_least(cells, _swept(subproblem, today, blocks, 2 * level + 1, 0), ranges * blocks, halves)
    for level in range(1, today.early_levels):
        half = 1 << level - 1
        for index in range(today.duties - 2 * half + 1):
            first = _early(subproblem, table, today, blocks, level - 1, index)
            second = _early(subproblem, table, today, blocks, level - 1, index + half)
            write_least(cells, _swept(subproblem, today, blocks, 2 * level, index), blocks, (first, second))


@lean_step
def _after(skip: int, term: Term) -> Term:
    return term[0] + skip, term[1]


@lean_step
def _blocks(rows: Record) -> int:
    return (rows.live_high - rows.live_low + BLOCK) // BLOCK


@lean_step
def _ask_sweep(
    subproblem: Subproblem, table: BoundTable, today: _Day, rows: Record, link: Record, off: Term, target: int
) -> None:
    links, rank, blocks = subproblem.links, table.rank, rows.sweep_blocks
    first, near, far = rank[link.first], rank[link.near], rank[link.far]
    renamed, price = links.name_price * link.is_priced, links.start_price
    early = early_too = close = close_too = same = INFINITE, 0.0
    if first < near:
        level, moved = _levels(near - first) - 1, renamed + price * (link.start - links.tolerance)
        place, added = _early(subproblem, table, today, blocks, level, first)
        early = place, added + moved
        place, added = _early(subproblem, table, today, blocks, level, near - (1 << level))
        early_too = place, added + moved
    if near < far:
        level = _levels(far - near) - 1
        close = _swept(subproblem, today, blocks, 2 * level + 1, near), renamed
        close_too = _swept(subproblem, today, blocks, 2 * level + 1, far - (1 << level)), renamed
    late = _swept(subproblem, today, blocks, 0, far), renamed - price * (link.start + links.tolerance)
    if link.same != NO_CHOICE and table.value[link.same] < np.inf:
        kept = change_cost(links, link, link.same, subproblem.choices.start[link.same])
        same = _swept(subproblem, today, blocks, 1, rank[link.same]), kept
    skip = rows.live_low - rows.sweep_low
    ranges = _after(skip, early), _after(skip, early_too), _after(skip, close), _after(skip, close_too)
    write_least(table.cells, target, _blocks(rows), (off, _after(skip, late), _after(skip, same), *ranges))


@lean_step
def _finish_row(
    subproblem: Subproblem, table: BoundTable, day: int, rows: Record, row: int, target: int
) -> None:
    """Where a span has just ended, the row is its one value with the span's costs. Else it needs its ends."""
    cells, span = table.cells, subproblem.axis.closed[day]
    if span != NO_SPAN:
        onward = cells[target] if rows.live_low <= rows.live_high else np.float32(np.inf)
        for cell in range(rows.low, rows.high + 1):
            cells[unsigned(row + cell)] = onward + subproblem.axis.end_cost[span, unsigned(cell + 1)]
        return
    for cell in range(rows.low, min(rows.live_low, rows.high + 1)):
        cells[unsigned(row + cell)] = np.inf
    for cell in range(max(rows.low, rows.live_high + 1), rows.high + 1):
        cells[unsigned(row + cell)] = np.inf


@lean_step
def _fill_state(subproblem: Subproblem, table: BoundTable, today: _Day, state: int) -> None:
    rows, links, day = subproblem.layout.rows[state], subproblem.links, today.day
    blocks = _blocks(rows)
    for index in range(rows.first_link, rows.last_link + 1):
        if not table.is_reached[index]:
            continue
        link, row = links.records[index], row_of(rows, index)
        target = row + (rows.live_low if subproblem.axis.closed[day] == NO_SPAN else rows.low)
        if blocks:
            off = _onward(
                subproblem, table, state, subproblem.choices.day_start[day], link.after_off, rows.live_low
            )
            if rows.sweep != NO_SWEEP and (link.is_priced or not links.start_price):
                _ask_sweep(subproblem, table, today, rows, link, off, target)
            else:
                write_least(table.cells, target, blocks, (off,))
                _try_each(subproblem, table, today, state, link, target, blocks)
        _finish_row(subproblem, table, day, rows, row, target)


@kernel
def fill_table(subproblem: Subproblem, table: BoundTable) -> float:
    """Returns the most that a path's charges below zero come to."""
    graph, rows, days = subproblem.graph, subproblem.layout.rows, len(subproblem.windows)
    for cell in range(subproblem.layout.widest):
        table.cells[INFINITE + cell] = np.inf
    for state in range(graph.day_start[days], graph.day_start[days + 1]):
        for link in range(rows[state].first_link, rows[state].last_link + 1):
            row = row_of(rows[state], link)
            table.cells[row + rows[state].low + 1] = table.onward[
                state - graph.day_start[days], link - subproblem.links.day_start[days]
            ]
            _finish_row(subproblem, table, days, rows[state], row, row + rows[state].low + 1)
    gains = 0.0
    for day in range(days - 1, -1, -1):
        today, swept = _begin_day(subproblem, table, day), NO_SWEEP
        gains += today.gain
        for state in subproblem.layout.order[graph.day_start[day] : graph.day_start[day + 1]]:
            if rows[state].sweep != swept:
                swept = rows[state].sweep
                _sweep(subproblem, table, today, state)
            _fill_state(subproblem, table, today, state)
    return gains


def at_start(
    subproblem: Subproblem, table: BoundTable, state: np.ndarray | int, link: np.ndarray | int
) -> Floats:
    """The bounds for all the days, from these states and links of the first."""
    rows = subproblem.layout.rows[state]
    return table.cells[rows["origin"] + (link - rows["first_link"]) * rows["stride"]].astype(float)
