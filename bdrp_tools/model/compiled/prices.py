"""What a step of a search commonly costs or saves, so that no solver depends on the currency."""

import numpy as np

from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.rota import WEEK

WIDEST_RANGE = 50  # a kind of cost dearer than this times the median is as good as hard


def _swap_gains(problem: Problem) -> Floats:
    """A sample of what it costs or saves in choices when two drivers swap duties, where that is not nil."""
    rng, gains = np.random.default_rng(0), np.zeros(0)
    if problem.has_work:
        one = rng.integers(problem.first_duty, problem.duties, 20_000)
        day = problem.duty_day[one]
        other = rng.integers(problem.day_start[day], problem.day_start[day + 1])
        first, second = problem.class_of[rng.integers(problem.drivers, size=(2, len(one)))]
        with np.errstate(invalid="ignore"):
            difference = problem.duty_cost[first, one] - problem.duty_cost[second, one]
            gains = np.abs(difference - (problem.duty_cost[first, other] - problem.duty_cost[second, other]))
    return gains[np.isfinite(gains) & (gains > 1e-12 * problem.dearest_duty)]


def typical_gain(problem: Problem) -> float:
    """Of a swap of duties."""
    gains = _swap_gains(problem)
    return float(np.median(gains)) if len(gains) else problem.dearest_duty / 10 or problem.cost_unit


def _typical_prices(problem: Problem) -> Floats:
    """For each kind of cost, what one exchange of days commonly adds or saves."""
    budgets, changes = problem.other_budgets, problem.changes
    spread = np.maximum(1, problem.amounts.std(axis=1))[budgets.amount]
    kinds = [
        _swap_gains(problem),
        problem.off_cost,
        problem.automaton.cost,
        problem.rests.price,
        *(
            budgets.price[:, budgets.amount == each] * spread[budgets.amount == each]
            for each in np.unique(budgets.amount)
        ),
        np.array([changes.start_price * changes.start.std() / 2]),
        np.array([changes.name_price]),
        *problem.places[1:],
    ]
    priced = (each[np.isfinite(each) & (each > 0)] for each in kinds)
    return np.array([np.median(each) for each in priced if len(each)] or [typical_gain(problem)])


def price_range(problem: Problem) -> tuple[float, float]:
    """The cheapest and the dearest kind of cost."""
    prices = _typical_prices(problem)
    dearest = float(min(prices.max(), WIDEST_RANGE * np.median(prices)))
    return max(float(prices.min()), dearest / WIDEST_RANGE**2), dearest


def is_costed_by_weeks(problem: Problem) -> bool:
    """Whether all drivers are in use, and pay for changes or for a week's hours. Weekly lines suit that."""
    budgets, changes = problem.other_budgets, problem.changes
    can_work = np.isfinite(problem.duty_cost).any(axis=1)
    if problem.instance.repair or not (can_work.any() and problem.is_always_used[can_work].all()):
        return False
    is_weekly = np.array(
        [np.ptp(np.flatnonzero(days)) < WEEK if days.any() else False for days in budgets.days], bool
    )
    is_hours = problem.amounts.max(axis=1)[budgets.amount] > 1
    return bool(changes.start_price or changes.name_price or (is_weekly & is_hours).any())
