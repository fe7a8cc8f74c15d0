"""What a driver may do on each planned day: the day off first, then the duties as they begin."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF


class Choices(NamedTuple):
    """In this folder, days count from the first planned one."""

    day_start: Ints  # [day + 1]: so each is the position of a day off
    day: Ints  # [choice]
    duty: Ints  # [choice], or OFF
    start: Ints  # [choice]: on its own day's clock
    amounts: Ints  # [choice, amount]
    saturday: Ints  # [choice]: what it adds to weekends, as a row of `saturday_amounts`. Row 0 adds nothing
    saturday_amounts: Ints  # [saturday, amount]


def of_choices(duty: Ints, by_duty: np.ndarray, when_off: float = 0) -> np.ndarray:
    return np.append(by_duty, np.array(when_off, by_duty.dtype))[duty]


def build_choices(problem: Problem) -> Choices:
    days, planned = problem.days - problem.first_day, np.arange(problem.first_duty, problem.duties)
    duty = np.concatenate([np.full(days, OFF), planned]).astype(np.int32)
    day = np.concatenate([np.arange(days), problem.duty_day[planned] - problem.first_day]).astype(np.int32)
    order = np.lexsort((of_choices(duty, problem.begin), duty != OFF, day))
    duty, day = duty[order], day[order]
    amounts = np.column_stack([of_choices(duty, amount) for amount in problem.amounts])
    budgets = problem.all_budgets
    is_joined = np.isin(np.arange(len(problem.amounts)), budgets.amount[budgets.joined.any(axis=1)])
    saturday_amounts, saturday = np.unique(amounts * is_joined, axis=0, return_inverse=True)
    return Choices(
        day_start=np.searchsorted(day, np.arange(days + 1)).astype(np.int32),
        day=day,
        duty=duty,
        start=of_choices(duty, problem.changes.start),
        amounts=amounts,
        saturday=saturday.ravel().astype(np.int32),
        saturday_amounts=saturday_amounts,
    )


def choice_costs(problem: Problem, choices: Choices, driver_class: int) -> np.ndarray:
    """[choice], in the cost unit."""
    costs = of_choices(choices.duty, problem.duty_cost[driver_class])
    costs[choices.day_start[:-1]] = problem.off_cost[driver_class, problem.first_day :]
    return costs / problem.cost_unit


def choices_within(choices: Choices, days: range) -> Choices:
    """Of these days alone, which are then counted from the first."""
    day_start = choices.day_start[days.start : days.stop + 1]
    within = slice(day_start[0], day_start[-1])
    by_choice = {name: getattr(choices, name)[within] for name in ("duty", "start", "amounts", "saturday")}
    day = choices.day[within] - np.int32(days.start)
    return choices._replace(day_start=day_start - day_start[0], day=day, **by_choice)
