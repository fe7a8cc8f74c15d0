"""What a lower bound says of a cost."""

import math
from fractions import Fraction

from bdrp_tools.model.instance import Instance

ROUNDING = 1e-6  # of a step, or without one of the cost
DIGITS = 13  # of a sum of costs that its floating-point errors leave intact
SOLVER_MARGIN = 5e-7  # of a bound from a MIP solver, for its tolerances
CENT = 0.01  # always counts as a step
FINEST_STEP = 1e-4  # of the least unit cost; a finer one only shows that a fraction was cut off


def _unit_costs(instance: Instance) -> set[float]:
    """A roster's cost is a sum of whole multiples of these. Every kind of cost must be among them."""
    costs = {instance.cost_of_change, instance.repair.rest_day_cost} if instance.repair else set()
    costs |= {request.weight or 0.0 for request in instance.requests}
    costs |= {instance.start_change_cost, instance.duty_change_cost}
    costs |= {rule.weight or 0.0 for rule in instance.rules.patterns}
    costs |= {price or 0.0 for duty in instance.duties for price in (duty.uncovered_cost, duty.extra_cost)}
    for driver in instance.drivers:
        costs |= {driver.overtime_rate, instance.cost_of(driver)}
    return costs - {0.0}


def cost_step(instance: Instance) -> float:
    """What every roster's cost is a multiple of, such as 0.25 or 1,000. It is 0 if there is no such step."""
    if not (costs := [Fraction(str(cost)) for cost in _unit_costs(instance)]):
        return 1.0
    denominator = math.lcm(*(cost.denominator for cost in costs))
    step = math.gcd(*(int(cost * denominator) for cost in costs)) / denominator
    return step if step >= min(CENT, FINEST_STEP * min(costs)) else 0.0


def comparable(cost: float) -> float:
    """The same for two sums that differ only by the order of their terms, in any currency."""
    return float(f"{cost:.{DIGITS}g}")


def _error(cost: float, step: float) -> float:
    return ROUNDING * step + abs(cost) / 10 ** (DIGITS + 1)


def rounded_up(bound: float, step: float) -> float:
    """No cost lies between a bound and the next multiple of the step."""
    if not step:
        return bound
    return float(max(0, math.ceil((bound - _error(bound, step)) / step)) * Fraction(str(step)))


def gap_percent(cost: float, uncovered: int, bound: float | None) -> float | None:
    if uncovered or bound is None or bound <= 0:
        return None
    return 100 * (cost - bound) / bound


def is_optimal(instance: Instance, cost: float, uncovered: int, bound: float | None) -> bool:
    """No cheaper roster exists: the gap is nil, or less than the step between two costs."""
    if uncovered or bound is None:
        return False
    if step := cost_step(instance):
        return cost - bound < step - _error(cost, step)
    return cost - bound <= min(ROUNDING * cost, CENT * min(_unit_costs(instance)))
