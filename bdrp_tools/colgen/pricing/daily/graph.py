"""The states that a class can reach on each day: the automaton's, with the slacks of some counts."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.choices import Choices, of_choices
from bdrp_tools.colgen.pricing.daily.limits import spend
from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem

NO_STATE = -1
MACHINE, SATURDAY, SLACKS = range(3)  # the traits of a state; the slacks go on from there
FIRST_ALLOWANCE = 64  # states a day, to try with


class Graph(NamedTuple):
    """Choices of one kind lead from state to state alike. After the horizon's last day there is one state."""

    day_start: Ints  # [day + 2]
    saturday: Ints  # [state]: of yesterday's choice, if today ends a weekend
    kind: Ints  # [choice]
    next: Ints  # [state, kind], or NO_STATE
    cost: Floats  # [state, kind]
    roots: Ints  # the state of each of `GraphSource.roots`, or NO_STATE if it has no future
    ends: Ints  # [state after the last day, trait]


class GraphSource(NamedTuple):
    """What a class's graph is made from. The costs are the automaton's, and infinite where it forbids."""

    roots: Ints  # [root, trait], all different. Rooms that it lacks are 0
    is_final: bool  # whether the horizon ends with these days
    next: Ints  # [automaton's state, symbol]
    cost: Floats
    end_cost: Floats  # [automaton's state]
    symbol: Ints  # [choice]
    allowed: Bools  # [choice]
    is_saturday: Bools  # [day]: whether tomorrow ends a weekend


def steps_of(
    problem: Problem, choices: Choices, driver_class: int, allowed: Bools, days: range
) -> GraphSource:
    """For some of the planned days. Its one root is the class's state before the first of all."""
    automaton, planned = problem.automaton, slice(problem.first_day, None)
    within = slice(*choices.day_start[[days.start, days.stop]])
    symbol = of_choices(choices.duty, problem.symbol)
    symbol[choices.day_start[:-1]] = problem.off_symbol[driver_class, planned]
    return GraphSource(
        roots=problem.first_state[driver_class].reshape(1, 1),
        is_final=problem.first_day + days.stop == problem.days,
        next=np.ascontiguousarray(automaton.next),
        cost=np.ascontiguousarray(np.where(automaton.broken, np.inf, automaton.cost / problem.cost_unit)),
        end_cost=np.where(automaton.end_broken, np.inf, automaton.end_cost / problem.cost_unit),
        symbol=symbol[within],
        allowed=allowed[within],
        is_saturday=np.append(problem.all_budgets.joined[:, problem.first_day + 1 :].any(axis=0), False)[
            days
        ],
    )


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
    choices: Choices, steps: GraphSource, windows: np.ndarray, graph: Graph, traits: Ints, places: Ints
) -> bool:
    """Returns whether the states fit the arrays."""
    days, count = len(windows), graph.day_start[1]
    for day in range(days):
        for state in range(graph.day_start[day], graph.day_start[day + 1]):
            machine, saturday = traits[state, MACHINE], traits[state, SATURDAY]
            for choice in range(choices.day_start[day], choices.day_start[day + 1]):
                kind, symbol = graph.kind[choice], steps.symbol[choice]
                if not steps.allowed[choice] or graph.next[state, kind] != NO_STATE:
                    continue
                if count == len(traits):
                    return False
                reached, cost = steps.next[machine, symbol], steps.cost[machine, symbol]
                cost += spend(
                    choices, windows[day], choice, saturday, traits[state, SLACKS:], traits[count, SLACKS:]
                )
                if day == days - 1 and steps.is_final:
                    reached, cost = 0, cost + steps.end_cost[reached]
                if cost < np.inf:
                    traits[count, MACHINE] = reached
                    traits[count, SATURDAY] = choices.saturday[choice] if steps.is_saturday[day] else 0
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


def minimised(graph: Graph, alike: Ints | None = None) -> Graph:
    """`alike` gives the same number to `ends` with the same future, and NO_STATE to those with none."""
    states, graph = len(graph.saturday), graph._replace(next=graph.next.copy())
    traits = np.column_stack([graph.next, graph.cost.view(np.int32), graph.saturday])
    merged = np.append(np.arange(states), NO_STATE).astype(np.int32)
    if alike is not None:
        _, first, same = np.unique(alike, return_index=True, return_inverse=True)
        merged[graph.day_start[-2] : -1] = np.where(
            alike == NO_STATE, NO_STATE, graph.day_start[-2] + first[same]
        )
    _merge(graph, traits, np.full(2 * states + 1, NO_STATE, np.int32), merged)
    kept = np.union1d(0, merged[merged != NO_STATE])
    number = np.append(np.searchsorted(kept, np.arange(states)), NO_STATE).astype(np.int32)
    return Graph(
        np.searchsorted(kept, graph.day_start).astype(np.int32),
        graph.saturday[kept],
        graph.kind,
        number[graph.next[kept]],
        graph.cost[kept],
        number[np.append(merged, NO_STATE)[graph.roots]],
        graph.ends[kept[kept >= graph.day_start[-2]] - graph.day_start[-2]],
    )


def _kinds(choices: Choices, steps: GraphSource, windows: np.ndarray) -> Ints:
    kind = np.zeros(len(steps.symbol), np.int64)
    for trait in (steps.symbol, choices.saturday, *choices.amounts.T[np.unique(windows["amount"])]):
        kind = np.unique((kind * (trait.max() + 1) + trait + 1) * steps.allowed, return_inverse=True)[1]
    return kind.astype(np.int32)


def build_graph(
    choices: Choices, steps: GraphSource, windows: np.ndarray, most_states: float
) -> Graph | None:
    """With the slacks of the windows in its states. None if that makes too many."""
    roots, kind = np.arange(len(steps.roots), dtype=np.int32), _kinds(choices, steps, windows)
    size = (FIRST_ALLOWANCE + 2 * len(roots)) * len(windows)
    while True:
        traits, arcs = np.zeros((size, SLACKS + windows.shape[1]), np.int32), (size, kind.max() + 1)
        day_start = np.zeros(len(windows) + 2, np.int32)
        day_start[1], traits[: len(roots), : steps.roots.shape[1]] = len(roots), steps.roots
        graph = Graph(day_start, kind, kind, np.full(arcs, NO_STATE, np.int32), np.zeros(arcs), roots, traits)
        if _explore(choices, steps, windows, graph, traits, np.full(2 * size + 1, NO_STATE, np.int32)):
            used = slice(day_start[-1])
            saturday, ends = traits[used, SATURDAY].copy(), traits[day_start[-2] : day_start[-1]]
            return minimised(
                Graph(day_start, saturday, kind, graph.next[used], graph.cost[used], roots, ends)
            )
        if size >= most_states:
            return None
        size = int(min(4 * size, most_states))
