"""Each driver's walk through the automaton, in the annealer's kernel.

A new segment changes a walk only until it meets the old one again, which is mostly within days.
A driver has a weight for each day, which is what a hard rule broken on that day costs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.jit import lean_step
from bdrp_tools.jit.lanes import LANES, Singles, aligned, load, padded, store
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.search.anneal.kernel.team import Team, in_lanes

Indices = NDArray[np.uint32]
HASH_FACTOR = 1_000_003


class Transitions(NamedTuple):
    """[state + symbol], as a state is the position of its first transition. One more symbol is the end."""

    next: Indices
    cost: Singles
    broken: Singles
    first_state: Indices  # [class + 1]: the dummy drivers' state is free of rules
    off_symbol: Indices  # [day + 1, class + 1]
    symbol: Indices  # [duty + 1]: 0 for the day off, as every `off_symbol` is below every duty's
    idle_cost: Singles  # [day + 1, class + 1], of the walk without duties
    idle_broken: Singles  # [day + 1, class + 1]

    @classmethod
    def of(cls, problem: Problem, unit: float, dearest: float) -> "Transitions":
        automaton, (states, symbols) = problem.automaton, problem.automaton.next.shape

        def table(steps: np.ndarray, ends: np.ndarray, free: int = 0) -> np.ndarray:
            return np.append(np.column_stack([steps, ends]), np.full(symbols + 1, free))

        following = (symbols + 1) * table(automaton.next, np.full(states, states), states)
        cost = (table(automaton.cost, automaton.end_cost) / unit).clip(max=dearest).astype(np.float32)
        broken = table(automaton.broken, automaton.end_broken).astype(np.float32)
        first = (symbols + 1) * np.append(problem.first_state, states)
        off = np.pad(problem.off_symbol.T, ((0, 1), (0, 1)))
        off[-1] = symbols
        idle, state = np.full(off.shape, len(cost) - 1), first
        for day in range(problem.first_day, problem.days + 1):
            idle[day] = state + off[day]
            state = following[idle[day]]
        indices = (
            np.array(each, np.uint32, order="C") for each in (first, off, np.append(problem.symbol, 0))
        )
        return cls._make([following.astype(np.uint32), cost, broken, *indices, cost[idle], broken[idle]])


class Walks(NamedTuple):
    """[day, lane] unless it says otherwise. One more day reads the end."""

    transitions: Transitions
    first_day: int
    of_origin: Indices  # [day, origin]: the symbol of a duty, or 0
    off_symbol: Indices
    symbol: Indices
    state: Indices  # before the day
    cost: Singles
    broken: Singles
    weight: Singles
    idle_cost: Singles  # [lane]
    idle_broken: Singles
    key: NDArray[np.int64]  # [segment]: the same for the same symbols
    alike: Indices  # [segment]: the first with its key
    trial: Indices  # [lane]: the state with another's segment
    extra: Singles  # [segment, lane]: what that costs more

    @classmethod
    def of(cls, table: Transitions, first_day: int, classes: Ints, held: Ints, weight: Singles) -> "Walks":
        """For the duties held [day, line] and the weights [day + 1, line]."""
        (days, lines), width = held.shape, padded(len(classes))
        of_origin = np.ascontiguousarray(table.symbol[held])
        off_symbol = np.ascontiguousarray(table.off_symbol[:, classes])
        state = np.full((days + 2, lines), len(table.next), np.uint32)
        state[first_day] = table.first_state[classes]
        return cls(
            table,
            first_day,
            of_origin,
            off_symbol,
            symbol=off_symbol.copy(),
            state=state,
            cost=aligned(days + 1, width),
            broken=aligned(days + 1, width),
            weight=in_lanes(weight),
            idle_cost=in_lanes(table.idle_cost[:, classes].sum(axis=0)),
            idle_broken=in_lanes(table.idle_broken[:, classes]),
            key=np.zeros(lines, np.int64),
            alike=np.zeros(lines, np.uint32),
            trial=np.zeros(lines, np.uint32),
            extra=aligned(lines, width),
        )


@lean_step
def _duty_symbol(walks: Walks, team: Team, day: np.uintp | int, lane: np.uintp | int) -> np.uint32:
    return walks.of_origin[day, np.uintp(team.origin[day, lane])]


@lean_step
def walk_again(walks: Walks, team: Team, lane: np.uintp, first: int, last: int) -> None:
    """Brings a driver's walk up to date after a change to the days from `first` to `last`."""
    table, state = walks.transitions, walks.state[first, lane]
    for position in range(first, len(walks.symbol)):
        day = np.uintp(position)
        if position <= last:
            walks.symbol[day, lane] = max(_duty_symbol(walks, team, day, lane), walks.off_symbol[day, lane])
        elif state == walks.state[day, lane]:
            break
        transition = np.uintp(state + walks.symbol[day, lane])
        walks.state[day, lane], state = state, table.next[transition]
        walks.cost[day, lane], walks.broken[day, lane] = table.cost[transition], table.broken[transition]


@lean_step
def _find_alike(walks: Walks, team: Team, first: int, last: int) -> None:
    lines = np.uintp(len(walks.key))
    for segment in range(lines):
        walks.key[segment] = 0
    for day in range(np.uintp(first), np.uintp(last + 1)):
        for segment in range(lines * np.uintp(team.is_freed[day])):
            walks.key[segment] = walks.key[segment] * HASH_FACTOR + _duty_symbol(walks, team, day, segment)
    for segment in range(lines):
        other = np.uintp(0)
        while walks.key[other] != walks.key[segment]:
            other += np.uintp(1)
        walks.alike[segment] = other


@lean_step
def _try_day(walks: Walks, team: Team, day: np.uintp, segment: np.uintp) -> bool:
    """Takes every driver's trial walk one day on. Says whether any is then apart from their own."""
    table, is_freed, apart = walks.transitions, team.is_freed[day], np.uint32(0)
    own, given = (
        (walks.off_symbol, _duty_symbol(walks, team, day, segment))
        if is_freed
        else (walks.symbol, np.uint32(0))
    )
    for lane in range(np.uintp(len(walks.trial))):
        transition = np.uintp(walks.trial[lane] + max(given, own[day, lane]))
        broken = table.broken[transition] - walks.broken[day, lane]
        soft = table.cost[transition] - walks.cost[day, lane]
        walks.extra[segment, lane] += soft + walks.weight[day, lane] * broken
        walks.trial[lane] = table.next[transition]
        apart |= table.next[transition] ^ walks.state[day + np.uintp(1), lane]
    return apart != 0


@lean_step
def _try_segment(walks: Walks, team: Team, segment: np.uintp, first: int, last: int) -> None:
    for lane in range(np.uintp(len(walks.trial))):
        walks.extra[segment, lane] = 0
    is_apart = False
    for day in range(first, len(walks.symbol)):
        if not is_apart and day > last:
            break
        if not is_apart and team.is_freed[day]:
            for lane in range(np.uintp(len(walks.trial))):
                walks.trial[lane] = walks.state[np.uintp(day), lane]
        if is_apart or team.is_freed[day]:
            is_apart = _try_day(walks, team, np.uintp(day), segment)


@lean_step
def add_walk_costs(walks: Walks, team: Team, first: int, last: int) -> None:
    """Adds what each driver would pay with each segment. The freed days lie from `first` to `last`."""
    cost = team.assignment.cost
    _find_alike(walks, team, first, last)
    for segment in range(len(cost)):
        alike = walks.alike[segment]
        if alike == segment:
            _try_segment(walks, team, np.uintp(segment), first, last)
    for segment in range(len(cost)):
        for lane in range(0, len(team.use_cost), LANES):
            extra = load(walks.extra, (walks.alike[segment], lane))
            store(cost, (segment, lane), load(cost, (segment, lane)) + extra)
