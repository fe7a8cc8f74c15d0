"""A bound from each day by itself, as an assignment problem, with no rule between days.

It sees two drivers who wish for the same duty on one date, which folded rows cannot.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from bdrp_tools.colgen.bound import RELATIVE_ERROR
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.compiled.problem import Problem


def _least_cost_of(problem: Problem, day: int) -> float:
    on_duty = problem.duty_cost[:, problem.day_start[day] : problem.day_start[day + 1]]
    days_off = problem.drivers - on_duty.shape[1]
    if days_off < 0:
        return np.inf
    costs = np.hstack([on_duty, problem.off_cost[:, [day] * days_off]])[problem.class_of]
    try:
        return float(costs[linear_sum_assignment(costs)].sum())
    except ValueError:  # no assignment is allowed
        return np.inf


def single_day_bounds(problem: Problem) -> Floats:
    """[number of drivers in use], for a problem without patterns."""
    days = sum(_least_cost_of(problem, day) for day in range(problem.first_day, problem.days))
    drivers = np.append(0, np.sort(problem.use_cost[problem.class_of])).cumsum()
    return (problem.past_cost + days + drivers) * (1 - RELATIVE_ERROR)


def raise_to_single_days(state: ColumnGeneration) -> None:
    problem = state.problem
    is_small = problem.drivers * problem.duties <= state.tuning.most_single_choices
    if problem.instance.requests and problem.has_work and is_small and not problem.has_patterns:
        state.bounds.know(range(problem.drivers + 1), single_day_bounds(problem))
