"""Moves budgets over several lines into the automaton, so that the flow keeps them from every line.

A limit such as three weekends in four can hold on average, in lines that fit together in no order that
keeps it. An automaton that remembers the last few weekends sees that, at the price of more states.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import NEVER, Ints
from bdrp_tools.model.compiled.rota.problem import CycleAutomaton, RotaProblem
from bdrp_tools.model.rota import WEEK


class SpanMemory(NamedTuple):
    """For each span under way, the newest first: its room under the cap, and its lack of the floor."""

    room: tuple[int, ...]
    lack: tuple[int, ...]
    counted_saturday: bool


class Tracker:
    """One budget as a machine that reads choices."""

    def __init__(self, problem: RotaProblem, budget: int) -> None:
        sums = problem.week.sums
        self.sunday, self.day_of, self.price = sums.sunday, problem.day_of, float(sums.price[budget])
        self.floor, self.cap = int(sums.floor[budget]), int(sums.cap[budget])
        measures = sums.measures[budget, : sums.length[budget]]
        self.value, self.overlap = sums.value[measures].T, sums.overlap[measures].T
        self.is_saturday = sums.is_counted[measures].any(axis=0) & (self.day_of == (sums.sunday - 1) % WEEK)
        # [day of the span, counted_saturday]: the most that the span can add from that day on.
        self.most = np.zeros((len(measures) * WEEK + 1, 2), int)
        for at in reversed(range(len(measures) * WEEK)):
            line, today = at // WEEK, self.day_of == at % WEEK
            later = self.most[at + 1, self.is_saturday[today] * 1]
            added = self.value[today, line] - np.outer([0, 1], self.overlap[today, line])
            self.most[at] = (added + later).max(axis=1)

    @property
    def traits(self) -> Ints:
        """[choice, trait]: all that it reads of a choice."""
        return np.column_stack([self.value, self.overlap, self.is_saturday])

    @property
    def start(self) -> SpanMemory:
        return SpanMemory(
            tuple(np.minimum(self.cap, self.most[:-1:WEEK, 0]).tolist()), (0,) * self.value.shape[1], False
        )

    def step(self, memory: SpanMemory, choice: int) -> tuple[SpanMemory, int]:
        """With the units outside the budget. Room that cannot be used up is forgotten, to merge states."""
        day, is_saturday = int(self.day_of[choice]), bool(self.is_saturday[choice])
        added = self.value[choice] - memory.counted_saturday * self.overlap[choice]
        room, lack = memory.room - added, (memory.lack - added).clip(0)
        outside = int(-room.clip(max=0).sum())
        room = room.clip(0, self.most[day + 1 :: WEEK, is_saturday * 1])
        if day == WEEK - 1:
            outside += int(lack[-1])
            room = np.append(min(self.cap, self.most[0].max()), room[:-1])
            lack = np.append(self.floor, lack[:-1])
        return SpanMemory(tuple(room.tolist()), tuple(lack.tolist()), is_saturday), outside


def _machine(tracker: Tracker, examples: Ints, most_states: int) -> CycleAutomaton | None:
    """Over symbols that each belong to one day. It goes on after a break, so a cycle has just one run.

    None if a day has more states.
    """
    number, on_day = {tracker.start: 0}, [set[SpanMemory]() for _ in range(WEEK)]
    todo, found = [(tracker.start, 0)], []
    for memory, day in todo:
        for symbol in np.flatnonzero(tracker.day_of[examples] == day):
            after, outside = tracker.step(memory, examples[symbol])
            found.append((number[memory], symbol, number.setdefault(after, len(number)), outside))
            if after not in on_day[day]:
                on_day[day].add(after)
                todo.append((after, (day + 1) % WEEK))
        if len(on_day[day]) > 2 * most_states or (day == WEEK - 1 and len(on_day[day]) > most_states):
            return None
    shape = len(number), len(examples)
    steps = CycleAutomaton(np.zeros(shape, np.int32), np.zeros(shape), np.ones(shape, np.int32))
    for state, symbol, reached, outside in found:
        is_hard = np.isinf(tracker.price)
        steps.next[state, symbol], steps.broken[state, symbol] = reached, outside * is_hard
        steps.cost[state, symbol] = 0 if is_hard else outside * tracker.price
    return steps


def _remembering(problem: RotaProblem, budget: int, most_states: int) -> tuple[RotaProblem, int] | None:
    """With the factor by which the states at the end of a line have grown."""
    week, tracker = problem.week, Tracker(problem, budget)
    traits = np.column_stack([problem.day_of, week.choices.symbol, tracker.traits])
    _, examples, symbol = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    if (own := _machine(tracker, examples.astype(np.int32), most_states)) is None:
        return None
    old = CycleAutomaton._make(table[:, week.choices.symbol[examples]] for table in week.steps)
    pairs = (old.next * len(own.next), own.next), (old.cost, own.cost), (old.broken, own.broken)
    # In another order of the axes, the kernels would be compiled again.
    steps = CycleAutomaton._make(
        np.add(a[:, None], b, order="C").reshape(-1, len(examples)) for a, b in pairs
    )
    price = week.sums.price.copy()
    price[budget] = 0
    week = week._replace(
        choices=week.choices._replace(symbol=symbol.ravel().astype(np.int32)),
        steps=steps,
        sums=week.sums._replace(price=price),
    )
    return replace(problem, week=week), int(
        (own.broken[:, problem.day_of[examples] == 0] == 0).any(axis=1).sum()
    )


def _tightest_first(problem: RotaProblem) -> Iterator[int]:
    """By the share of its limit that the duties take, with no weekend counted once."""
    sums, lines = problem.week.sums, problem.lines or 1
    totals = problem.whole_budgets[0] @ problem.week.cover.need / lines
    load = np.maximum(
        np.where(sums.cap < NEVER, totals / sums.cap.clip(0.5), 0), sums.floor / totals.clip(0.5)
    )
    counts_days = sums.unit <= 1
    return (
        b
        for b in np.argsort(-load, kind="stable")
        if b >= sums.within_line and sums.price[b] and counts_days[b]
    )


def with_memory(problem: RotaProblem, most_growth: int) -> RotaProblem:
    """The same problem. Its automaton has taken over the budgets that grow it by no more than that factor."""
    for budget in _tightest_first(problem):
        if most_growth > 1 and (grown := _remembering(problem, budget, most_growth)):
            problem, most_growth = grown[0], most_growth // max(1, grown[1])
    return problem


def with_weekends_in_memory(problem: RotaProblem) -> RotaProblem:
    """The automaton takes over one line's budgets that count a weekend once, as no table can add those."""
    sums = problem.week.sums
    for budget in range(sums.within_line):
        if sums.price[budget] and sums.overlap[sums.measures[budget, 0]].any():
            grown = _remembering(problem, budget, NEVER)
            problem = grown[0] if grown else problem
    return problem
