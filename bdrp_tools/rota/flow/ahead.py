"""Lower bounds on the rest of a line, by a pass backwards through the week under each tangent."""

import math
from typing import NamedTuple

import numpy as np

from bdrp_tools.jit import kernel, lean_step
from bdrp_tools.model.compiled.problem import Bools, Floats
from bdrp_tools.model.compiled.rota.problem import Week
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.flow.tangents import Tangents


class Tariff(NamedTuple):
    """The master's prices. A line's value is its cost, plus the first three. The others restate them."""

    choice: Floats  # [choice]; infinity bars it
    measure: Floats  # [measure], of each unit
    ending: Floats  # [ending]: paid by a line that starts from it, and earned by one that reaches it
    day: Floats  # [choice]: its own cost, its price and that of its measures
    link: Floats  # as `Choices.change`, with infinity for a clash, and less a weekend's overlap
    at_end: Floats  # [choice of the last day less its `first`, state]: the least that the ending adds


class Ahead(NamedTuple):
    """The least value from a choice to the end of the line. `at` stands for the duties so far and a tangent.

    Only the states that can be reached are set.
    """

    after: Floats  # [choice, state after it, at after it]
    before: Floats  # [state before it, at before it, choice], with the step; the search reads a day at once


def empty_ahead(week: Week, tangents: int) -> Ahead:
    choices, states, size = len(week.choices.cost), len(week.steps.next), (WEEK + 1) * tangents
    return Ahead(np.empty((choices, states, size)), np.empty((states, size, choices)))


@lean_step
def best_next_day(
    week: Week, tariff: Tariff, after: Floats, day: int, eve: int, state: int, width: int
) -> None:
    first, steps, own, size = week.choices.first[day], week.steps, after[eve, state], (day + 1) * width
    for at in range(size):
        own[at] = math.inf
    for choice in range(first, week.choices.first[day + 1]):
        symbol = week.choices.symbol[choice]
        step = tariff.link[eve, choice - first] + steps.cost[state, symbol]
        if step + tariff.day[choice] < math.inf and not steps.broken[state, symbol]:
            later = after[choice, steps.next[state, symbol], width * (choice != first) :]
            for at in range(size):
                through = step + later[at]
                own[at] = through if through < own[at] else own[at]


@lean_step
def after_choice(
    week: Week, tariff: Tariff, tangents: Tangents, after: Floats, day: int, choice: int, state: int
) -> None:
    own, width = after[choice, state], tangents.slope.shape[1]
    if day < WEEK - 1:
        best_next_day(week, tariff, after, day + 1, choice, state, width)
    for duties in range(day + 2):
        for tangent in range(width):
            at = duties * width + tangent
            if day == WEEK - 1:
                own[at] = (
                    tariff.at_end[choice - week.choices.first[day], state] + tangents.at_end[duties, tangent]
                )
            own[at] += tariff.day[choice] + tangents.slope[choice, tangent]


@lean_step
def before_day(week: Week, tariff: Tariff, ahead: Ahead, day: int, state: int, width: int) -> None:
    first, steps = week.choices.first[day], week.steps
    for choice in range(first, week.choices.first[day + 1]):
        symbol = week.choices.symbol[choice]
        is_barred = tariff.day[choice] == math.inf or steps.broken[state, symbol] > 0
        later = ahead.after[choice, steps.next[state, symbol], width * (choice != first) :]
        for at in range((day + 1) * width):
            ahead.before[state, at, choice] = math.inf if is_barred else steps.cost[state, symbol] + later[at]


@lean_step
def days_backwards(week: Week, is_reached: Bools, tariff: Tariff, tangents: Tangents, ahead: Ahead) -> None:
    choices = week.choices
    for day in range(WEEK - 1, -1, -1):
        for state in range(len(week.steps.next)):
            for choice in range(choices.first[day], choices.first[day + 1]):
                if tariff.day[choice] < math.inf and is_reached[day, choices.symbol[choice], state]:
                    after_choice(week, tariff, tangents, ahead.after, day, choice, state)
        for state in range(len(week.steps.next)):
            for symbol in range(is_reached.shape[1]):
                if is_reached[day - 1, symbol, state]:
                    before_day(week, tariff, ahead, day, state, tangents.slope.shape[1])
                    break


@kernel
def look_ahead(week: Week, is_reached: Bools, tariff: Tariff, tangents: Tangents, ahead: Ahead) -> None:
    days_backwards(week, is_reached, tariff, tangents, ahead)
