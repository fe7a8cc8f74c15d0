"""A driver's machines as one automaton over the days' symbols, with a cost on each transition.

It is their product, minimised. It goes on after a hard rule is broken and counts that apart, so an
annealer can pass through illegal schedules.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.support.errors import InputError

MOST_STATES = 5_000  # before minimising


class TooManyStates(InputError):
    def __init__(self, most: int) -> None:
        super().__init__(
            f"the runs, sequences and kinds of week that bind one driver need over {most:,} states together."
            " Use fewer of them, or shorter ones"
        )


class Automaton(NamedTuple):
    next: NDArray[np.int32]  # [state, symbol]
    cost: NDArray[np.float64]  # [state, symbol], of the soft rules
    broken: NDArray[np.int32]  # [state, symbol]: how many hard rules the step breaks
    end_cost: NDArray[np.float64]  # [state], after the horizon's last day
    end_broken: NDArray[np.int32]  # [state]


class Machine(Protocol):
    """One rule. A step reads a day's letter, and gives the next state and the units to pay for."""

    @property
    def weight(self) -> float | None: ...
    def step(self, state: Any, day: Any) -> tuple[Hashable, int]: ...
    def end(self, state: Any) -> int: ...


class Start(NamedTuple):
    """A driver's machines, each in its state before the first planned day."""

    machines: tuple[Machine, ...] = ()
    states: tuple[Hashable, ...] = ()
    skips_a_day: bool = False  # the states already hold the first planned day, whose duty has begun


Started = tuple[Automaton, np.ndarray]  # with the state of each of some starts


def _minimised(automaton: Automaton, starts: np.ndarray) -> Started:
    """By Moore's refinement."""
    block = np.unique(np.column_stack(automaton[1:]), axis=0, return_inverse=True)[1].ravel()
    while True:
        traits = np.column_stack([block, block[automaton.next]])
        _, kept, finer = np.unique(traits, axis=0, return_index=True, return_inverse=True)
        if len(kept) == block.max() + 1:
            block = finer.ravel()
            following = block[automaton.next[kept]].astype(np.int32)
            return Automaton._make([following, *(table[kept] for table in automaton[1:])]), block[starts]
        block = finer.ravel()


def _explored(machine: Machine, starts: Sequence[Hashable], letters: Sequence[object], most: int) -> Started:
    number = {state: index for index, state in enumerate(dict.fromkeys(starts))}
    states, steps = list(number), []
    for state in states:
        for reached, units in (machine.step(state, letter) for letter in letters):
            steps.append((number.setdefault(reached, len(states)), units))
            if steps[-1][0] == len(states):
                states.append(reached)
        if len(states) > most:
            raise TooManyStates(most)
    following, units_of = np.array(steps, np.int32).T.reshape(2, -1, len(letters))
    ends, is_hard = np.array(list(map(machine.end, states)), np.int32), machine.weight is None
    price = np.float64(machine.weight or 0)
    table = Automaton._make([following, price * units_of, units_of * is_hard, price * ends, ends * is_hard])
    return _minimised(table, np.array([number[start] for start in starts]))


def _product(first: Started, second: Started, most: int) -> Started:
    """Over the pairs of states that the starts lead to."""
    (one, own_starts), (other, other_starts) = first, second
    size = np.int64(len(other.next))

    def following(pairs: np.ndarray) -> np.ndarray:
        return one.next[pairs // size] * size + other.next[pairs % size]

    starts = own_starts * size + other_starts
    pairs = new = np.unique(starts)
    while len(new := np.setdiff1d(following(new), pairs)):
        if len(pairs := np.union1d(pairs, new)) > most:
            raise TooManyStates(most)
    sums = (one[part][pairs // size] + other[part][pairs % size] for part in range(1, len(one)))
    table = Automaton._make([np.searchsorted(pairs, following(pairs)), *sums])
    return _minimised(table, np.searchsorted(pairs, starts))


def _leading_to(state: int, symbols: int) -> Automaton:
    """One state, from which any day leads to `state` at no cost."""
    zeros = np.zeros((1, symbols), np.int32)
    return Automaton(zeros + np.int32(state), zeros.astype(float), zeros, np.zeros(1), np.zeros(1, np.int32))


def build_automaton(
    starts: Sequence[Start], letters: Sequence[object], most_states: int = MOST_STATES
) -> tuple[Automaton, NDArray[np.int32]]:
    """One table for all, in which each set of machines has states of its own, and each start's state."""
    by_machines: dict[tuple[Machine, ...], list[tuple[Hashable, ...]]] = {}
    for start in dict.fromkeys(start._replace(skips_a_day=False) for start in starts or [Start()]):
        by_machines.setdefault(start.machines, []).append(start.states)
    state_of: dict[Start, int] = {}
    parts, size = [], 0
    for machines, states in by_machines.items():
        whole: Started = _leading_to(0, len(letters)), np.zeros(len(states), int)
        for machine, own in zip(machines, zip(*states, strict=True), strict=True):
            whole = _product(whole, _explored(machine, own, letters, most_states), most_states)
        part, firsts = whole
        state_of |= {Start(machines, own): size + first for own, first in zip(states, firsts, strict=True)}
        parts.append(part._replace(next=part.next + np.int32(size)))
        size += len(part.next)
    for number, start in enumerate(dict.fromkeys(start for start in starts if start.skips_a_day), size):
        parts.append(_leading_to(state_of[start._replace(skips_a_day=False)], len(letters)))
        state_of[start] = number
    joined = Automaton(*map(np.concatenate, zip(*parts, strict=True)))
    return joined, np.array([state_of[start] for start in starts], np.int32)
