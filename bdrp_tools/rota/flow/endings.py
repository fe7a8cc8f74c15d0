"""The ways in which a line of a legal rota can end. They are the nodes of the flow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.problem import Bools, Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem, Steps
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.line import NO_DUTY


class Endings(NamedTuple):
    """Each as an `Ending`, in the order of their keys."""

    state: Ints
    last: Ints
    days_since: Ints
    key: NDArray[np.int64]  # `key_weights` times those three
    key_weights: tuple[int, int, int]
    is_reached: Bools  # [day, symbol, state]: after that symbol on that day


def _after(steps: Steps, states: Bools, symbol: int) -> Bools:
    reached = np.zeros_like(states)
    reached[steps.next[states & (steps.broken[:, symbol] == 0), symbol]] = True
    return reached


def _recurring_states(problem: RotaProblem) -> Bools:
    """Those that any number of legal weeks can lead to."""
    steps, symbols = problem.week.steps, problem.week.choices.symbol
    is_reached = np.zeros((WEEK, *steps.next.shape[::-1]), bool)
    is_reached[problem.day_of, symbols] = True
    is_open = problem.allowed.any(axis=0)
    while True:
        before = is_reached.copy()
        for day in range(WEEK):
            on_the_eve, today = is_reached[day - 1].any(axis=0), symbols[is_open & (problem.day_of == day)]
            for symbol in np.flatnonzero(is_reached[day].any(axis=1)).tolist():
                is_reached[day, symbol] = _after(steps, on_the_eve, symbol) & (symbol in today)
        if (before == is_reached).all():
            return is_reached


def endings_of(problem: RotaProblem) -> Endings:
    choices, steps = problem.week.choices, problem.week.steps
    is_reached = _recurring_states(problem)
    off_symbol = choices.symbol[choices.first[:WEEK]]
    rows = [(state, NO_DUTY, 0) for state in np.flatnonzero(is_reached[-1, off_symbol[-1]])]
    for days_since in range(1, len(choices.rest)):
        day = -days_since % WEEK
        for last in range(choices.first[day] + 1, choices.first[day + 1]):
            states = is_reached[day, choices.symbol[last]]
            for later in range(day + 1, day + days_since):
                states = _after(steps, states, off_symbol[later % WEEK])
            states = states & is_reached[-1].any(axis=0)
            rows += [(state, last, days_since) for state in np.flatnonzero(states)]
    table = np.array(sorted(rows), np.int32).reshape(-1, 3)
    weights = (len(problem.day_of) + 1) * len(choices.rest), len(choices.rest), 1
    state, last, since = np.ascontiguousarray(table.T)
    key = (table @ np.array(weights, np.int64)).astype(np.int64)
    return Endings(state, last, since, key, weights, is_reached)
