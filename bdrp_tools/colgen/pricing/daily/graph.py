"""The states that a class can reach on each day: the automaton's, with the rooms of some counts."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.colgen.pricing.daily.limits import spend
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.problem import Bools, Floats, Ints

NO_STATE = -1
MACHINE, EVE, ROOMS = range(3)  # the traits of a state; the rooms go on from there
FIRST_ALLOWANCE = 64  # states a day, to try with


class Graph(NamedTuple):
    """Choices of one kind lead from state to state alike. The day after the last has one state."""

    day_start: Ints  # [day + 2]
    eve: Ints  # [state]: of yesterday's choice, if today ends a weekend
    kind: Ints  # [choice]
    next: Ints  # [state, kind], or NO_STATE
    cost: Floats  # [state, kind]


class Steps(NamedTuple):
    """What a class's graph is made from. The costs are the automaton's, and infinite where it forbids."""

    first_state: int
    next: Ints  # [automaton's state, symbol]
    cost: Floats
    end_cost: Floats  # [automaton's state]
    symbol: Ints  # [choice]
    allowed: Bools  # [choice]
    is_eve: Bools  # [day]: whether tomorrow ends a weekend


@lean_step
def _find(traits: Ints, places: Ints, first: int, new: int) -> int:
    """The state from `first` on with the traits of `new`, or else `new`. `places` is a hash table."""
    code = 0
    for trait in range(traits.shape[1]):
        code = (code * 1_000_003 + traits[new, trait] * 7919) & 0x7FFFFFFF
    while first <= places[code % len(places)] < new:
        state, is_same = places[code % len(places)], True
        for trait in range(traits.shape[1]):
            is_same &= traits[state, trait] == traits[new, trait]
        if is_same:
            return state
        code += 1
    places[code % len(places)] = new
    return new


@kernel
def _explore(
    choices: Choices, steps: Steps, ledger: np.ndarray, graph: Graph, traits: Ints, places: Ints
) -> bool:
    """Returns whether the states fit the arrays."""
    days, count = len(ledger), 1
    traits[0, MACHINE], graph.day_start[1] = steps.first_state, 1
    for day in range(days):
        for state in range(graph.day_start[day], graph.day_start[day + 1]):
            machine, eve = traits[state, MACHINE], traits[state, EVE]
            for choice in range(choices.day_start[day], choices.day_start[day + 1]):
                kind, symbol = graph.kind[choice], steps.symbol[choice]
                if not steps.allowed[choice] or graph.next[state, kind] != NO_STATE:
                    continue
                if count == len(traits):
                    return False
                reached, cost = steps.next[machine, symbol], steps.cost[machine, symbol]
                cost += spend(choices, ledger[day], choice, eve, traits[state, ROOMS:], traits[count, ROOMS:])
                if day == days - 1:
                    reached, cost = 0, cost + steps.end_cost[reached]
                if cost < np.inf:
                    traits[count, MACHINE] = reached
                    traits[count, EVE] = choices.eve[choice] if steps.is_eve[day] else 0
                    found = _find(traits, places, graph.day_start[day + 1], count)
                    graph.next[state, kind], graph.cost[state, kind] = found, cost
                    count += found == count
        graph.day_start[day + 2] = count
    return True


@kernel
def _merge(graph: Graph, traits: Ints, places: Ints, merged: Ints) -> None:
    """From the end backwards, leads each arc to the first state with the same future, or cuts it if none."""
    days, kinds = len(graph.day_start) - 2, graph.next.shape[1]
    for day in range(days - 1, -1, -1):
        for state in range(graph.day_start[day], graph.day_start[day + 1]):
            has_future = False
            for kind in range(kinds):
                following = graph.next[state, kind]
                graph.next[state, kind] = traits[state, kind] = merged[following]
                has_future |= merged[following] != NO_STATE
            merged[state] = _find(traits, places, graph.day_start[day], state) if has_future else NO_STATE


def _minimised(graph: Graph) -> Graph:
    states = len(graph.eve)
    traits = np.column_stack([graph.next, graph.cost.view(np.int32), graph.eve])
    merged = np.append(np.arange(states), NO_STATE).astype(np.int32)
    _merge(graph, traits, np.full(2 * states + 1, NO_STATE, np.int32), merged)
    kept = np.union1d(0, merged[merged != NO_STATE])
    following = np.where(graph.next[kept] == NO_STATE, NO_STATE, np.searchsorted(kept, graph.next[kept]))
    day_start = np.searchsorted(kept, graph.day_start).astype(np.int32)
    return Graph(day_start, graph.eve[kept], graph.kind, following.astype(np.int32), graph.cost[kept])


def _kinds(choices: Choices, steps: Steps, ledger: np.ndarray) -> Ints:
    kind = np.zeros(len(steps.symbol), np.int64)
    for trait in (steps.symbol, choices.eve, *choices.amounts.T[np.unique(ledger["amount"])]):
        kind = np.unique((kind * (trait.max() + 1) + trait + 1) * steps.allowed, return_inverse=True)[1]
    return kind.astype(np.int32)


def build_graph(choices: Choices, steps: Steps, ledger: np.ndarray, most_states: float) -> Graph | None:
    """With the rooms of the ledger in its states. None if that makes too many."""
    size, kind = FIRST_ALLOWANCE * len(ledger), _kinds(choices, steps, ledger)
    while True:
        traits, arcs = np.zeros((size, ROOMS + ledger.shape[1]), np.int32), (size, kind.max() + 1)
        day_start = np.zeros(len(ledger) + 2, np.int32)
        graph = Graph(day_start, kind, kind, np.full(arcs, NO_STATE, np.int32), np.zeros(arcs))
        if _explore(choices, steps, ledger, graph, traits, np.full(2 * size + 1, NO_STATE, np.int32)):
            used = slice(day_start[-1])
            return _minimised(
                Graph(day_start, traits[used, EVE].copy(), kind, graph.next[used], graph.cost[used])
            )
        if size >= most_states:
            return None
        size = int(min(4 * size, most_states))
