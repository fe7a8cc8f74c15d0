"""What one line costs and breaks, given how the line before it ended. Annealing and pricing share it."""

import math
from typing import Any, NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.rota.problem import Sums, WeekChoices, WeekForms
from bdrp_tools.model.instance import DAY
from bdrp_tools.model.rota import WEEK

NO_DUTY = -1
# What is broken is counted in whole parts, so that it is exactly 0 in a legal rota. Half of a broken
# rule's parts are for breaking it at all, and the others grow with the excess.
PARTS = 8
MINUTES_OF_REST_PER_PART = 45


class Ending(NamedTuple):
    """All that a line hands to the next."""

    state: int
    last: int  # the last duty, if it can still bar another
    days_since: int  # from it to the next line's first day


class Appraisal(NamedTuple):
    change_cost: float
    other_cost: float
    broken: int
    ending: Ending


@lean_step
def ending(state: Any, last: Any, days_since: Any) -> Ending:
    """Of one type, whatever the width of these numbers."""
    return Ending(np.int64(state), np.int64(last), np.int64(days_since))  # type: ignore[arg-type]


@lean_step
def short_rest(choices: WeekChoices, before: int, after: int, days_apart: int) -> int:
    """The parts broken by two successive duties."""
    lacking = choices.rest[days_apart] - (days_apart * DAY + choices.begin[after] - choices.finish[before])
    return PARTS // 2 + 1 + min(lacking, DAY) // MINUTES_OF_REST_PER_PART if lacking > 0 else 0


@lean_step
def outside(sums: Sums, budget: int, total: int) -> tuple[float, int]:
    """The price that a budget's total pays, and the parts that it breaks."""
    excess = max(total - sums.cap[budget], sums.floor[budget] - total)
    if excess <= 0:
        return 0.0, 0
    if math.isinf(sums.price[budget]):
        return 0.0, PARTS // 2 + math.ceil(PARTS // 2 * excess / sums.unit[budget])
    return sums.price[budget] * excess, 0


@lean_step
def add_up(sums: Sums, cells: Ints, before: Ending, totals: Ints) -> None:
    """Sets the line's total of each measure."""
    sunday = cells[sums.sunday]
    saturday = cells[sums.sunday - 1] if sums.sunday else before.last if before.days_since == 1 else NO_DUTY
    for measure in range(len(sums.value)):
        total = 0
        for day in range(WEEK):
            total += sums.value[measure, cells[day]]
        if sums.overlap[measure, sunday] and saturday != NO_DUTY and sums.is_counted[measure, saturday]:
            total -= sums.overlap[measure, sunday]
        totals[measure] = total


@lean_step
def appraise(week: WeekForms, cells: Ints, before: Ending, totals: Ints) -> Appraisal:
    """By all rules but the budgets that read several lines. It also sets the line's `totals`."""
    choices, steps, sums = week.choices, week.steps, week.sums
    state, last, days_since = before
    change_cost, cost, broken = 0.0, 0.0, 0
    for day in range(WEEK):
        choice = cells[day]
        symbol = choices.symbol[choice]
        cost += choices.cost[choice] + steps.cost[state, symbol]
        broken += PARTS * steps.broken[state, symbol]
        state = steps.next[state, symbol]
        if choice == choices.first[day]:
            days_since += 1
            continue
        if last != NO_DUTY and days_since < len(choices.rest):
            broken += short_rest(choices, last, choice, days_since)
            if days_since == 1:
                change_cost += choices.change[last, choice - choices.first[day]]
        last, days_since = choice, 1
    add_up(sums, cells, before, totals)
    for budget in range(sums.within_line):
        price, parts = outside(sums, budget, totals[sums.measures[budget, 0]])
        cost, broken = cost + price, broken + parts
    if last == NO_DUTY or days_since >= len(choices.rest):
        last, days_since = NO_DUTY, 0
    return Appraisal(change_cost, cost, broken, ending(state, last, days_since))
