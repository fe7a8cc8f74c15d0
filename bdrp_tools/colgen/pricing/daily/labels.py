"""The search for legal schedules. A label is a schedule so far, with its exact cost and slacks.

Each day's labels are taken in the order of their lower bounds, from the table. Those that another
dominates are dropped. If there are still too many, the lowest bound of the rest is what is proven.
"""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import NO_SPAN
from bdrp_tools.colgen.pricing.daily.graph import NO_STATE
from bdrp_tools.colgen.pricing.daily.layout import row_of
from bdrp_tools.colgen.pricing.daily.limits import spend
from bdrp_tools.colgen.pricing.daily.links import change_cost
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.jit.records import Record, record_of, unsigned, whole
from bdrp_tools.model.compiled.forms import Floats, Ints

NO_LABEL = -1
MOST_RIVALS = 64  # to compare a label with, so that a wide search does not take quadratic time
NEGLIGIBLE = 1e-6  # of the cost unit
# The rival is an earlier label in the same bucket.
LABEL = record_of("state", "link", "cell", "remainder", "rival", real=("cost", "penalty"))
CANDIDATE = record_of("parent", "choice", "is_checked", real=("bound",))


class Labels(NamedTuple):
    records: np.ndarray  # [day % 2, label] of LABEL
    slacks: Ints  # [day % 2, label, slot]
    parent: Ints  # [day, label]
    choice: Ints  # [day, label]
    candidates: np.ndarray  # of CANDIDATE: a heap
    buckets: Ints  # by state and link: the last label. Their number is a power of two


class Lookahead(NamedTuple):
    """Steers a narrow search to labels that leave the slack which the table's best path uses later."""

    later_use: Floats  # [day, slot], of that path
    stiffness: Floats  # [day, slot]: how far the multiplier would have to move, for each unit less


NO_LOOKAHEAD = Lookahead(*np.zeros((2, 0, 0)))


class LabelSearch(NamedTuple):
    cells: np.ndarray  # [table, cell]
    multipliers: Floats  # [table, limit]
    tables: Ints  # each gives a bound, so the highest holds. The first picks the candidates
    value: Floats  # [saturday, choice]: what a label pays
    charge: Floats  # the same with the first table's multipliers
    width: int  # the most labels a day
    threshold: float  # only schedules below this are wanted
    lookahead: Lookahead = NO_LOOKAHEAD


def new_labels(days: int, width: int, slots: int, most_a_day: int) -> Labels:
    return Labels(
        records=np.zeros((2, width), LABEL),
        slacks=np.zeros((2, width, slots), np.int32),
        parent=np.zeros((days, width), np.int32),
        choice=np.zeros((days, width), np.int32),
        candidates=np.zeros(width * most_a_day, CANDIDATE),
        buckets=np.full(2 << width.bit_length(), NO_LABEL, np.int32),
    )


@lean_step
def _move(subproblem: Subproblem, label: Record, day: int, choice: int) -> tuple[int, int, int, float]:
    """The link, cell and remainder after a choice, and the cost of the change and of the state's arc."""
    graph, links, axis = subproblem.graph, subproblem.links, subproblem.axis
    link, cost = links.records[label.link], graph.cost[label.state, graph.kind[choice]]
    if choice == subproblem.choices.day_start[day]:
        return link.after_off, label.cell, label.remainder, cost
    remainder = label.remainder + axis.remainder[choice]
    carry = remainder >= axis.resolution
    cost += change_cost(links, link, choice, subproblem.choices.start[choice])
    return (
        links.after[choice],
        label.cell + axis.shift[choice] + carry,
        remainder - carry * axis.resolution,
        cost,
    )


@lean_step
def _worth_of_slacks(
    subproblem: Subproblem, search: LabelSearch, table: int, day: int, slacks: Ints
) -> float:
    """At a table's multipliers, by the slots of that day."""
    worth = 0.0
    for slot in range(subproblem.windows.shape[1]):
        worth += search.multipliers[table, unsigned(subproblem.windows[day, slot].limit)] * slacks[slot]
    return worth


@lean_step
def _propose(
    subproblem: Subproblem, search: LabelSearch, labels: Labels, day: int, parent: int, count: int
) -> int:
    """Adds a label's choices to the candidates, and returns how many there now are."""
    graph, label, table = subproblem.graph, labels.records[day % 2, parent], unsigned(search.tables[0])
    so_far = (
        label.cost
        + label.penalty
        - _worth_of_slacks(subproblem, search, search.tables[0], day, labels.slacks[day % 2, parent])
    )
    state, off = unsigned(label.state), subproblem.choices.day_start[day]
    first, saturday = subproblem.links.records[label.link].first, unsigned(graph.saturday[state])
    for position in range(first - 1, subproblem.choices.day_start[day + 1]):
        choice = unsigned(position if position >= first else off)
        following, charge = graph.next[state, unsigned(graph.kind[choice])], search.charge[saturday, choice]
        if following == NO_STATE or charge == np.inf:
            continue
        link, cell, _, cost = _move(subproblem, label, day, choice)
        ahead = search.cells[
            table, unsigned(row_of(subproblem.layout.rows[unsigned(following)], link) + cell)
        ]
        bound = so_far + cost + charge + ahead
        if bound < search.threshold:
            candidate = labels.candidates[unsigned(count)]
            candidate.bound, candidate.parent, candidate.choice = bound, parent, choice
            candidate.is_checked = False
            count += 1
    return count


@lean_step
def _sink(heap: np.ndarray, count: int, place: int, source: int) -> None:
    """Puts the candidate at `source` into the heap, at `place` or below."""
    bound, parent, choice = heap[source].bound, heap[source].parent, heap[source].choice
    is_checked = heap[source].is_checked
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and heap[unsigned(child + 1)].bound < heap[unsigned(child)].bound
        if heap[unsigned(child)].bound >= bound:
            break
        heap[unsigned(place)] = heap[unsigned(child)]
        place = child
    heap[place].bound, heap[place].parent, heap[place].choice = bound, parent, choice
    heap[place].is_checked = is_checked


@lean_step
def _penalty(subproblem: Subproblem, search: LabelSearch, day: int, slacks: Ints) -> float:
    """The second-order term, where the table has the first. Each multiplier stays in its range."""
    penalty = 0.0
    for slot in range(search.lookahead.stiffness.shape[1]):
        entry, stiffness = subproblem.windows[day, slot], search.lookahead.stiffness[day, slot]
        if stiffness:
            lack, multiplier = (
                search.lookahead.later_use[day, slot] - slacks[slot],
                search.multipliers[search.tables[0], entry.limit],
            )
            move = min(max(stiffness * lack, -multiplier), entry.price - multiplier)
            penalty += move * (lack - move / (2 * stiffness))
    return penalty


@lean_step
def _extend(subproblem: Subproblem, search: LabelSearch, labels: Labels, day: int, new: int) -> None:
    """Makes the best candidate a label of the next day."""
    graph, now, then = subproblem.graph, day % 2, (day + 1) % 2
    parent, choice = labels.candidates[0].parent, unsigned(labels.candidates[0].choice)
    labels.parent[day, new], labels.choice[day, new] = parent, choice
    before, after = labels.records[now, parent], labels.records[then, new]
    after.state, saturday = graph.next[before.state, graph.kind[choice]], graph.saturday[before.state]
    after.link, after.cell, after.remainder, cost = _move(subproblem, before, day, choice)
    slacks = labels.slacks[now, parent], labels.slacks[then, new]
    cost += spend(subproblem.choices, subproblem.windows[day], choice, saturday, *slacks)
    after.cost = before.cost + cost + search.value[saturday, choice]
    after.penalty = _penalty(subproblem, search, day, labels.slacks[then, new])


@lean_step
def _checked_bound(subproblem: Subproblem, search: LabelSearch, labels: Labels, day: int, new: int) -> float:
    """By every table, now that the label has its slacks and has paid for them."""
    then, span, ahead = (day + 1) % 2, subproblem.axis.closed[day + 1], -np.inf
    label = labels.records[then, new]
    place = row_of(subproblem.layout.rows[label.state], label.link) + label.cell
    for table in search.tables:
        worth = _worth_of_slacks(subproblem, search, table, day, labels.slacks[then, new])
        ahead = max(ahead, search.cells[table, place] - worth)
    return (
        label.cost
        + label.penalty
        + ahead
        - (0.0 if span == NO_SPAN else subproblem.axis.end_cost[span, label.cell + 1])
    )


@lean_step
def _bucket(labels: Labels, label: Record) -> int:
    return (label.state * 107 + label.link) & len(labels.buckets) - 1


@lean_step
def _is_dominated(subproblem: Subproblem, labels: Labels, day: int, new: int) -> bool:
    """Whether a label is no dearer, even if it pays in full for the room that it has less."""
    then = (day + 1) % 2
    label = labels.records[then, new]
    other = labels.buckets[_bucket(labels, label)]
    for _ in range(MOST_RIVALS):
        if other == NO_LABEL:
            break
        rival = labels.records[then, other]
        if rival.state == label.state and rival.link == label.link:
            lead = label.cost - rival.cost
            for slot in range(subproblem.windows.shape[1]):
                if lead < 0:
                    break
                less = labels.slacks[then, new, slot] - labels.slacks[then, other, slot]
                if less > 0:
                    lead -= subproblem.windows[day, slot].price * less
            if lead >= 0:
                return True
        other = rival.rival
    return False


@lean_step
def _select(
    subproblem: Subproblem, search: LabelSearch, labels: Labels, day: int, waiting: int
) -> tuple[int, float]:
    """Returns how many labels the next day has, and the lowest bound of those left waiting."""
    heap, kept, is_last = labels.candidates, whole(0), day + 1 == len(subproblem.windows)
    for place in range(waiting // 2 - 1, -1, -1):
        _sink(heap, waiting, place, place)
    while waiting and kept < search.width:
        _extend(subproblem, search, labels, day, kept)
        label, top, source = labels.records[(day + 1) % 2, kept], heap[0], waiting - 1
        bound = top.bound if top.is_checked else _checked_bound(subproblem, search, labels, day, kept)
        if bound < search.threshold and bound > top.bound + NEGLIGIBLE:
            top.bound, top.is_checked, source, waiting = bound, True, 0, waiting + 1
        elif bound < search.threshold and (is_last or not _is_dominated(subproblem, labels, day, kept)):
            if subproblem.axis.closed[day + 1] != NO_SPAN:
                label.cell = label.remainder = 0
            bucket = _bucket(labels, label)
            label.rival, labels.buckets[bucket] = labels.buckets[bucket], kept
            kept += 1
        waiting -= 1
        _sink(heap, waiting, whole(0), source)
    for index in range(kept):
        labels.buckets[_bucket(labels, labels.records[(day + 1) % 2, index])] = NO_LABEL
    return kept, heap[0].bound if waiting else np.inf


@kernel
def search_labels(
    subproblem: Subproblem, search: LabelSearch, labels: Labels, paths: Ints
) -> tuple[int, float, float]:
    """Writes the best `paths` [path, day] that it finds.

    Returns how many, the value of the first, and a bound on the schedules that it had no width for.
    """
    root, days, count, unexplored = labels.records[0, 0], len(subproblem.windows), whole(1), np.inf
    root.cost, root.penalty, root.link = 0.0, 0.0, subproblem.links.root
    root.state = root.cell = root.remainder = 0
    for slot in range(subproblem.windows.shape[1]):
        labels.slacks[0, 0, slot] = 0
    for day in range(days):
        waiting = whole(0)
        for parent in range(count):
            waiting = _propose(subproblem, search, labels, day, parent, waiting)
        count, left_out = _select(subproblem, search, labels, day, waiting)
        unexplored = min(unexplored, left_out)
    for path in range(min(count, len(paths))):
        label = path
        for day in range(days - 1, -1, -1):
            paths[path, day], label = labels.choice[day, label], labels.parent[day, label]
    return min(count, len(paths)), labels.records[days % 2, 0].cost if count else np.inf, unexplored
