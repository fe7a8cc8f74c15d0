"""What whole schedules cost under the forms. Schedules are [schedule, day], each with its class."""

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.model.compiled.forms import Bools, Budgets, Floats, Forms, Ints
from bdrp_tools.model.pots import OFF

Classes = NDArray[np.integer]


def schedule_costs(problem: Forms, classes: Classes, schedules: Ints) -> Floats:
    """Infinity for an illegal schedule."""
    cost, is_legal = appraise(problem, classes, schedules)
    return np.where(is_legal, cost, np.inf)


def appraise(problem: Forms, classes: Classes, schedules: Ints) -> tuple[Floats, Bools]:
    """Each schedule's cost whatever hard rules it breaks, infinite only by a choice, and if it is legal."""
    works = schedules != OFF
    in_use = works.any(axis=1) | problem.is_always_used[classes]
    on_duty = problem.duty_cost[classes[:, None], schedules] if problem.duties else 0
    choices = np.where(works, on_duty, problem.off_cost[classes]).sum(axis=1)
    spent = sums(problem.amounts, problem.budget_amount, problem.budget_days, schedules)
    is_legal = ((problem.floors[classes] <= spent) & (spent <= problem.caps[classes])).all(axis=1)
    cost = problem.use_cost[classes]
    if problem.duties:
        is_legal &= _rests_enough(problem, classes, schedules)
    forms = [_changes, _other_budgets, _automaton] * problem.has_patterns + [_rests] * problem.has_rests
    for form in forms:
        price, holds = form(problem, classes, schedules)
        cost, is_legal = cost + price, is_legal & holds
    return choices + in_use * cost, (is_legal | ~in_use) & np.isfinite(choices)


def sums(amounts: Ints, amount: Ints, days: Bools, schedules: Ints) -> Floats:
    """[schedule, budget], for budgets with that amount and those days."""
    spent = np.zeros((len(schedules), len(amount)))
    for each in np.unique(amount):
        spent[:, amount == each] = np.append(amounts[each], 0.0)[schedules] @ days[amount == each].T
    return spent


def spending(problem: Forms, budgets: Budgets, schedules: Ints) -> Floats:
    """[schedule, budget], with a weekend counted once."""
    spent = sums(problem.amounts, budgets.amount, budgets.days, schedules)
    for budget in np.flatnonzero(budgets.joined.any(axis=1)):
        added = np.append(problem.amounts[budgets.amount[budget]], 0)[schedules]
        sundays = np.flatnonzero(budgets.joined[budget])
        spent[:, budget] -= (added[:, sundays] * added[:, sundays - 1]).sum(axis=1)
    return spent


def _rests_enough(problem: Forms, classes: Classes, schedules: Ints) -> Bools:
    is_legal = np.ones(len(schedules), bool)
    last_day, last_finish = problem.last_day[classes], problem.last_finish[classes]
    for day in range(problem.first_day, problem.days):
        duties = schedules[:, day]
        works, apart = duties != OFF, day - last_day
        owed = problem.rest[classes, np.minimum(apart, problem.reach)]
        is_legal &= ~(works & (problem.begin[duties] - last_finish < owed) & (apart <= problem.reach))
        last_day = np.where(works, day, last_day)
        last_finish = np.where(works, problem.finish[duties], last_finish)
    return is_legal


def _changes(problem: Forms, classes: Classes, schedules: Ints) -> tuple[Floats, Bools]:
    row, day = np.nonzero((schedules[:, :-1] != OFF) & (schedules[:, 1:] != OFF))
    prices = problem.changes.between(classes[row], schedules[row, day], schedules[row, day + 1])
    return np.bincount(row, prices, len(schedules)).astype(float), np.ones(len(schedules), bool)


def _other_budgets(problem: Forms, classes: Classes, schedules: Ints) -> tuple[Floats, Bools]:
    budgets = problem.other_budgets
    spent, price = spending(problem, budgets, schedules), budgets.price[classes]
    outside = (spent - budgets.caps[classes]).clip(0) + (budgets.floors[classes] - spent).clip(0)
    is_hard = np.isinf(price)
    return (np.where(is_hard, 0, price) * outside).sum(axis=1), ~(is_hard & (outside > 0)).any(axis=1)


def _automaton(problem: Forms, classes: Classes, schedules: Ints) -> tuple[Floats, Bools]:
    automaton, state = problem.automaton, problem.first_state[classes]
    symbols = np.where(schedules == OFF, problem.off_symbol[classes], np.append(problem.symbol, 0)[schedules])
    cost, broken = np.zeros(len(schedules)), np.zeros(len(schedules), np.int32)
    for symbol in symbols.T[problem.first_day :]:
        cost += automaton.cost[state, symbol]
        broken += automaton.broken[state, symbol]
        state = automaton.next[state, symbol]
    return cost + automaton.end_cost[state], broken + automaton.end_broken[state] == 0


def _rests(problem: Forms, classes: Classes, schedules: Ints) -> tuple[Floats, Bools]:
    from bdrp_tools.model.compiled.rest_kernel import count_breaches  # reading a depot needs no numba

    rests, counts = problem.rests, np.zeros((len(schedules), len(problem.rests.price)), np.int64)
    begin, finish, held = (
        np.array(each, np.int64, order="C") for each in (problem.begin, problem.finish, schedules)
    )
    count_breaches(rests.of_classes(classes), begin, finish, held, counts)
    return counts @ rests.price, counts @ rests.forms[:, -1] == 0
