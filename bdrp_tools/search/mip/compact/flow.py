"""The automaton in the compact model: a unit of flow through its states, day by day.

Every path is a legal sequence of symbols at its true cost, so no linear rows state these rules more tightly.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.mip.compact.block import Block, Row


class DayTransitions(NamedTuple):
    """The transitions of one day."""

    state: Ints
    symbol: Ints
    next: Ints


def add_flow(block: Block) -> None:
    problem, automaton = block.problem, block.problem.automaton
    if not problem.has_patterns:
        return
    arriving: dict[int, Row] = {int(problem.first_state[block.driver_class]): [(block.used, -1)]}
    before: tuple[DayTransitions, Ints] | None = None
    for day, arcs in enumerate(_legal_arcs(block), problem.first_day):
        is_last = day == problem.days - 1
        cost = automaton.cost[arcs.state, arcs.symbol] + is_last * automaton.end_cost[arcs.next]
        flow = block.variables(cost, partial(_taken, block, day, arcs, before))
        block.dearest += cost.max(initial=0)
        for state, arrived in arriving.items():
            block.add_equal([(flow[arcs.state == state], 1), *arrived])
        duties, y = block.on(day)
        for symbol in np.unique(problem.symbol[duties]):
            block.add_equal([(flow[arcs.symbol == symbol], 1), (y[problem.symbol[duties] == symbol], -1)])
        arriving = {state: [(flow[arcs.next == state], -1)] for state in np.unique(arcs.next).tolist()}
        before = arcs, flow


def _legal_arcs(block: Block) -> list[DayTransitions]:
    """[planned day]: those on a way from the first state to the last day that breaks no hard rule."""
    problem, automaton = block.problem, block.problem.automaton
    states, days = problem.first_state[[block.driver_class]], []
    for day in range(problem.first_day, problem.days):
        symbols = np.unique(problem.symbol[block.on(day)[0]])
        if np.isfinite(problem.off_cost[block.driver_class, day]):
            symbols = np.append(symbols, problem.off_symbol[block.driver_class, day])
        row, column = np.nonzero(automaton.broken[np.ix_(states, symbols)] == 0)
        days.append(
            DayTransitions(states[row], symbols[column], automaton.next[states[row], symbols[column]])
        )
        states = np.unique(days[-1].next)
    states = states[automaton.end_broken[states] == 0]
    for index in reversed(range(len(days))):
        leads_on = np.isin(days[index].next, states)
        days[index] = DayTransitions(*(part[leads_on] for part in days[index]))
        states = days[index].state
    return days


def _taken(
    block: Block,
    day: int,
    arcs: DayTransitions,
    before: tuple[DayTransitions, Ints] | None,
    schedule: Ints,
    values: Floats,
) -> Floats:
    """Which of a day's arcs a schedule takes. `before` has the day before's arcs and variables."""
    problem, duty = block.problem, schedule[day]
    symbol = problem.off_symbol[block.driver_class, day] if duty == OFF else problem.symbol[duty]
    is_taken = arcs.symbol == symbol
    if before is not None:
        earlier, flow = before
        is_taken &= np.isin(arcs.state, earlier.next[values[flow] > 0])
    return is_taken * values[block.used]
