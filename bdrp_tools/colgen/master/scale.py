"""How high costs can go: for one duty, for one driver, and for a whole roster."""

import numpy as np

from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.compiled.problem import Problem


def _finite(costs: Floats) -> Floats:
    return np.where(np.isfinite(costs), costs, 0)


def _dearest_step(problem: Problem) -> float:
    """The most that the automaton and the prices of change can charge for one day."""
    changes, automaton = problem.changes, problem.automaton
    spread = np.ptp(changes.start) if problem.duties else 0
    by_automaton = automaton.cost.max(initial=0) + automaton.end_cost.max(initial=0)
    return float(by_automaton + changes.start_price * spread + changes.name_price)


def _dearest_days(problem: Problem) -> Floats:
    """[class, day]: the most that one duty can change in what the soft budgets charge."""
    budgets = problem.other_budgets
    return _finite(budgets.price) * problem.amounts.max(axis=1, initial=0)[budgets.amount] @ budgets.days


def penalty(problem: Problem) -> float:
    """The paper's M: well above what it costs to bring in a driver for one duty."""
    places = max(_finite(cost).max(initial=0) for cost in problem.places[1:])
    patterns = _dearest_step(problem) + _dearest_days(problem).max(initial=0) + places
    return 10 * float(problem.dearest_duty + patterns or problem.cost_unit)


def usual_open_cost(problem: Problem) -> float:
    """The median over the duties, in which one whose places must be filled counts as 0."""
    planned = problem.places.open_cost[problem.first_duty :]
    return float(np.median(_finite(planned))) if len(planned) else 0.0


def forbidden(problem: Problem) -> float:
    """The cost, in an LP, of a driver who is idle but may not be."""
    return penalty(problem) * problem.days + float(_finite(problem.idle_cost).max(initial=0))


def dearest_roster(problem: Problem) -> float:
    """No legal roster costs more than this."""
    (need, open_cost, extra_cost), budgets = problem.places, problem.other_budgets
    soft = (_finite(budgets.price) * (budgets.floors.clip(0) - budgets.caps.clip(max=0))).sum(axis=1)
    soft += _dearest_days(problem).sum(axis=1) + problem.days * _dearest_step(problem)
    drivers = (problem.use_cost + _finite(problem.off_cost).sum(axis=1) + soft) @ problem.class_size
    holders = np.where(np.isfinite(extra_cost), problem.drivers, need)
    each = _finite(problem.duty_cost).max(axis=0, initial=0) + _finite(extra_cost)
    return problem.past_cost + float(drivers + holders @ each + need @ _finite(open_cost))
