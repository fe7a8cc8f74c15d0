"""The search for legal schedules. A label is a schedule so far, with its exact cost and rooms.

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
from bdrp_tools.colgen.pricing.daily.records import Record, record_of
from bdrp_tools.colgen.pricing.daily.subproblem import Subproblem, Table
from bdrp_tools.jit import lean_step, step
from bdrp_tools.model.compiled.problem import Floats, Ints

NO_LABEL = -1
LABEL = record_of("state", "link", "cell", "remainder", "rival", real="cost")  # the rival shares its bucket
CANDIDATE = record_of("parent", "choice", real="bound")


class Labels(NamedTuple):
    records: np.ndarray  # [day % 2, label] of LABEL
    rooms: Ints  # [day % 2, label, slot]
    parent: Ints  # [day, label]
    choice: Ints  # [day, label]
    candidates: np.ndarray  # of CANDIDATE: a heap
    buckets: Ints  # by state and link: the last label. Their number is a power of two
    surcharge: Floats  # [choice], to turn a search away from the schedules already found


class Search(NamedTuple):
    width: int  # the most labels a day
    threshold: float  # only schedules below this are wanted
    is_relaxed: bool  # then it follows the table alone


def new_labels(days: int, width: int, slots: int, choices: int, most_a_day: int) -> Labels:
    return Labels(
        records=np.zeros((2, width), LABEL),
        rooms=np.zeros((2, width, slots), np.int32),
        parent=np.zeros((days, width), np.int32),
        choice=np.zeros((days, width), np.int32),
        candidates=np.zeros(width * most_a_day, CANDIDATE),
        buckets=np.full(2 << width.bit_length(), NO_LABEL, np.int32),
        surcharge=np.zeros(choices),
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
def _propose(
    subproblem: Subproblem, table: Table, labels: Labels, day: int, parent: int, threshold: float, count: int
) -> int:
    """Adds a label's choices to the candidates, and returns how many there now are."""
    graph, label = subproblem.graph, labels.records[day % 2, parent]
    so_far, state, off = label.cost, label.state, subproblem.choices.day_start[day]
    for slot in range(subproblem.ledger.shape[1]):
        multiplier = subproblem.multipliers.value[subproblem.ledger[day, slot].limit]
        so_far -= multiplier * labels.rooms[day % 2, parent, slot]
    first = subproblem.links.records[label.link].first
    for position in range(first - 1, subproblem.choices.day_start[day + 1]):
        choice = np.uintp(position if position >= first else off)
        following, charge = graph.next[state, graph.kind[choice]], table.charge[graph.eve[state], choice]
        if following == NO_STATE or charge == np.inf:
            continue
        link, cell, _, cost = _move(subproblem, label, day, choice)
        ahead = table.cells[np.uintp(row_of(subproblem.layout.rows[np.uintp(following)], link) + cell)]
        bound = so_far + cost + charge + labels.surcharge[choice] + ahead
        if bound < threshold:
            candidate = labels.candidates[np.uintp(count)]
            candidate.bound, candidate.parent, candidate.choice = bound, parent, choice
            count += 1
    return count


@lean_step
def _sink(heap: np.ndarray, count: int, place: int, source: int) -> None:
    """Puts the candidate at `source` into the heap, at `place` or below."""
    bound, parent, choice = heap[source].bound, heap[source].parent, heap[source].choice
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and heap[np.uintp(child + 1)].bound < heap[np.uintp(child)].bound
        if heap[np.uintp(child)].bound >= bound:
            break
        heap[np.uintp(place)] = heap[np.uintp(child)]
        place = child
    heap[place].bound, heap[place].parent, heap[place].choice = bound, parent, choice


@lean_step
def _extend(subproblem: Subproblem, table: Table, labels: Labels, day: int, new: int) -> float:
    """Makes the best candidate a label of the next day. Returns what its limits charge, to be added."""
    graph, now, then = subproblem.graph, day % 2, (day + 1) % 2
    parent, choice = labels.candidates[0].parent, labels.candidates[0].choice
    labels.parent[day, new], labels.choice[day, new] = parent, choice
    before, after = labels.records[now, parent], labels.records[then, new]
    after.state = graph.next[before.state, graph.kind[choice]]
    after.link, after.cell, after.remainder, cost = _move(subproblem, before, day, choice)
    after.cost = before.cost + cost + table.value[choice] + labels.surcharge[choice]
    if subproblem.axis.closed[day + 1] != NO_SPAN:
        after.cell = after.remainder = 0
    rooms, eve = labels.rooms, graph.eve[before.state]
    return spend(
        subproblem.choices, subproblem.ledger[day], choice, eve, rooms[now, parent], rooms[then, new]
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
    while other != NO_LABEL:
        rival = labels.records[then, other]
        if rival.state == label.state and rival.link == label.link:
            lead = label.cost - rival.cost
            for slot in range(subproblem.ledger.shape[1]):
                if lead < 0:
                    break
                less = labels.rooms[then, new, slot] - labels.rooms[then, other, slot]
                if less > 0:
                    lead -= subproblem.ledger[day, slot].price * less
            if lead >= 0:
                return True
        other = rival.rival
    return False


@lean_step
def _select(
    subproblem: Subproblem, table: Table, labels: Labels, search: Search, day: int, waiting: int
) -> tuple[int, float]:
    """Returns how many labels the next day has, and the lowest bound of those left waiting."""
    heap, kept, is_last = labels.candidates, 0, day + 1 == len(subproblem.ledger)
    for place in range(waiting // 2 - 1, -1, -1):
        _sink(heap, waiting, place, place)
    while waiting and kept < search.width:
        paid, label = _extend(subproblem, table, labels, day, kept), labels.records[(day + 1) % 2, kept]
        label.cost += 0.0 if search.is_relaxed else paid
        if label.cost < np.inf and (is_last or not _is_dominated(subproblem, labels, day, kept)):
            bucket = _bucket(labels, label)
            label.rival, labels.buckets[bucket] = labels.buckets[bucket], kept
            kept += 1
        waiting -= 1
        _sink(heap, waiting, 0, waiting)
    for index in range(kept):
        labels.buckets[_bucket(labels, labels.records[(day + 1) % 2, index])] = NO_LABEL
    return kept, heap[0].bound if waiting else np.inf


@step
def search_labels(subproblem: Subproblem, table: Table, labels: Labels, search: Search) -> tuple[int, float]:
    """Returns how many labels reach the end, and a bound on the schedules that it had no width for."""
    root, count, unexplored = labels.records[0, 0], 1, np.inf
    root.cost, root.link = 0.0, subproblem.links.root
    root.state = root.cell = root.remainder = 0
    for slot in range(subproblem.ledger.shape[1]):
        labels.rooms[0, 0, slot] = 0
    for day in range(len(subproblem.ledger)):
        waiting = 0
        for parent in range(count):
            waiting = _propose(subproblem, table, labels, day, parent, search.threshold, waiting)
        count, left_out = _select(subproblem, table, labels, search, day, waiting)
        unexplored = min(unexplored, left_out)
    return count, unexplored


@lean_step
def last_cost(labels: Labels, label: int) -> float:
    return float(labels.records[len(labels.parent) % 2, label].cost)


@lean_step
def write_path(labels: Labels, label: int, path: Ints) -> None:
    """The choices [day] of a label that reached the end."""
    for day in range(len(path) - 1, -1, -1):
        path[day], label = labels.choice[day, label], labels.parent[day, label]
