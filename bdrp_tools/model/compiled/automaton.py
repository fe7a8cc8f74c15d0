"""Runs and sequences as one automaton over the days' symbols, with a cost on each transition.

Each rule is a small machine. The automaton is their product, minimised. It goes on after a hard rule
is broken and counts that apart, so an annealer can pass through illegal schedules.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.errors import InputError

OFF_SYMBOL, LEAVE_SYMBOL, FIRST_DUTY_SYMBOL = 0, 1, 2  # duties whose types no rule tells apart share one
MOST_STATES = 5_000  # before minimising


class Automaton(NamedTuple):
    next: NDArray[np.int32]  # [state, symbol]
    cost: NDArray[np.float64]  # [state, symbol], of the soft rules
    broken: NDArray[np.int32]  # [state, symbol]: how many hard rules the step breaks
    end_cost: NDArray[np.float64]  # [state], after the horizon's last day
    end_broken: NDArray[np.int32]  # [state]


class Machine(Protocol):
    """One rule. A step gives the next state, and the days or occurrences to pay for."""

    @property
    def weight(self) -> float | None: ...
    @property
    def start(self) -> Hashable:
        """Where nothing is known of the days before."""

    def step(self, state: Any, symbol: int) -> tuple[Hashable, int]: ...
    def end(self, state: Any) -> int: ...
    def after(self, past: Sequence[int]) -> Hashable:
        """The state after the symbols of known days, which are not paid for."""


class _RunState(NamedTuple):
    length: int  # 0 outside a run
    may_be_short: bool = False  # as its beginning is not known
    holds_leave: bool = False


@dataclass(frozen=True)
class RunMachine:
    """Each day too many is paid at once. If leave may yet excuse the run, all are paid at its end."""

    symbols: frozenset[int]
    least: int
    most: int | None
    weight: float | None
    days_in_doubt: int = 0  # how many days too many to count, where leave may excuse them
    start = _RunState(0, may_be_short=True)

    def step(self, state: _RunState, symbol: int) -> tuple[_RunState, int]:
        if symbol not in self.symbols:
            too_few = 0 if state.may_be_short or not state.length else max(0, self.least - state.length)
            return _RunState(0), too_few + self.end(state)
        length = state.length + 1
        holds_leave = state.holds_leave or bool(self.days_in_doubt and symbol == LEAVE_SYMBOL)
        is_capped = self.most is not None and not holds_leave
        longest = max(1, self.least, (self.most or 0) + self.days_in_doubt if is_capped else 0)
        too_many = is_capped and not self.days_in_doubt and length > (self.most or 0)
        return _RunState(
            min(length, longest), state.may_be_short and length < self.least, holds_leave
        ), too_many

    def end(self, state: _RunState) -> int:
        is_owing = self.days_in_doubt and not state.holds_leave
        return max(0, state.length - (self.most or 0)) if is_owing else 0

    def after(self, past: Sequence[int]) -> _RunState:
        state = self.start
        for symbol in past:
            state = self.step(state, symbol)[0]
        return state._replace(length=state.length - self.end(state)) if self.end(state) else state


@dataclass(frozen=True)
class SequenceMachine:
    """The state has a bit for each beginning of the sequence that the last days match."""

    steps: tuple[frozenset[int], ...]
    weight: float | None
    start = 0

    def step(self, state: int, symbol: int) -> tuple[int, int]:
        matched = (2 * state + 1) & sum((symbol in symbols) << at for at, symbols in enumerate(self.steps))
        is_whole, begun = divmod(matched, 1 << len(self.steps) - 1)
        return begun, is_whole

    def end(self, state: int) -> int:
        return 0

    def after(self, past: Sequence[int]) -> int:
        state = self.start
        for symbol in past:
            state = self.step(state, symbol)[0]
        return state


class Start(NamedTuple):
    """A driver's machines, each in its state before the first planned day."""

    machines: tuple[Machine, ...] = ()
    states: tuple[Hashable, ...] = ()
    skips_a_day: bool = False  # the states already hold the first planned day, whose duty has begun


def _charge(machines: Sequence[Machine], units: Iterable[int]) -> tuple[float, int]:
    owed = [(machine.weight, count) for machine, count in zip(machines, units, strict=True) if count]
    return sum((weight or 0.0) * count for weight, count in owed), sum(n for w, n in owed if w is None)


def _product(machines: Sequence[Machine], starts: list[tuple[Hashable, ...]], symbols: int) -> Automaton:
    """Its first states are the `starts`."""
    states, number = list(starts), {state: index for index, state in enumerate(starts)}
    following, charges = [], []
    for state in states:
        for symbol in range(symbols):
            steps = [machine.step(own, symbol) for machine, own in zip(machines, state, strict=True)]
            reached = tuple(own for own, _ in steps)
            following.append(number.setdefault(reached, len(states)))
            if following[-1] == len(states):
                states.append(reached)
            charges.append(_charge(machines, (units for _, units in steps)))
        if len(states) > MOST_STATES:
            raise InputError(
                f"the runs and sequences that bind one driver need over {MOST_STATES:,} states together."
                " Use fewer of them, or shorter ones"
            )
    ends = np.array(
        [_charge(machines, (m.end(s) for m, s in zip(machines, at, strict=True))) for at in states]
    )
    cost, broken = np.array(charges, float).T.reshape(2, -1, symbols)
    table = np.array(following, np.int32).reshape(-1, symbols)
    return Automaton(table, cost, broken.astype(np.int32), ends[:, 0] * 1.0, ends[:, 1].astype(np.int32))


def _minimised(automaton: Automaton) -> tuple[Automaton, NDArray[np.intp]]:
    """By Moore's refinement. Also returns what each state has become."""
    block = np.unique(np.column_stack(automaton[1:]), axis=0, return_inverse=True)[1].ravel()
    while True:
        traits = np.column_stack([block, block[automaton.next]])
        _, kept, finer = np.unique(traits, axis=0, return_index=True, return_inverse=True)
        if len(kept) == block.max() + 1:
            block = finer.ravel()
            following = block[automaton.next[kept]].astype(np.int32)
            return Automaton._make([following, *(table[kept] for table in automaton[1:])]), block
        block = finer.ravel()


def _leading_to(state: int, symbols: int) -> Automaton:
    """One more state, from which any day leads to `state` at no cost."""
    zeros = np.zeros((1, symbols), np.int32)
    return Automaton(zeros + np.int32(state), zeros.astype(float), zeros, np.zeros(1), np.zeros(1, np.int32))


def build_automaton(starts: Sequence[Start], symbols: int) -> tuple[Automaton, NDArray[np.int32]]:
    """One table for all, in which each set of machines has states of its own, and each start's state."""
    by_machines: dict[tuple[Machine, ...], list[tuple[Hashable, ...]]] = {}
    for start in dict.fromkeys(start._replace(skips_a_day=False) for start in starts or [Start()]):
        by_machines.setdefault(start.machines, []).append(start.states)
    state_of: dict[Start, int] = {}
    parts, size = [], 0
    for machines, states in by_machines.items():
        part, block = _minimised(_product(machines, states, symbols))
        state_of |= {Start(machines, own): size + block[index] for index, own in enumerate(states)}
        parts.append(part._replace(next=part.next + np.int32(size)))
        size += len(part.next)
    for number, start in enumerate(dict.fromkeys(start for start in starts if start.skips_a_day), size):
        parts.append(_leading_to(state_of[start._replace(skips_a_day=False)], symbols))
        state_of[start] = number
    whole = Automaton(*map(np.concatenate, zip(*parts, strict=True)))
    return whole, np.array([state_of[start] for start in starts], np.int32)
