"""What a lower bound says of a cost."""

import math

from bdrp_tools.model.instance import Instance

ROUNDING = 1e-6
STEPS_IN_A_UNIT = (1, 2, 4, 10, 20, 100)


def cost_step(instance: Instance) -> float:
    """What every roster's cost is a multiple of, such as 1 or 0.25. It is 0 if there is no such step."""
    costs = {instance.cost_of_change if instance.repair else 0.0}
    costs |= {request.weight or 0.0 for request in instance.requests}
    for driver in instance.drivers:
        costs |= {driver.overtime_rate, instance.cost_of(driver)}
    fitting = (
        steps for steps in STEPS_IN_A_UNIT if all(round(cost * steps) / steps == cost for cost in costs)
    )
    return 1 / next(fitting, math.inf)


def rounded_up(bound: float, step: float) -> float:
    """No cost lies between a bound and the next multiple of the step."""
    return round(math.ceil(bound / step - ROUNDING) * step, 2) if step else bound


def gap_percent(cost: float, uncovered: int, bound: float | None) -> float | None:
    if uncovered or bound is None or bound <= 0:
        return None
    return 100 * (cost - bound) / bound


def is_optimal(instance: Instance, cost: float, uncovered: int, bound: float | None) -> bool:
    """No cheaper roster exists: the gap is nil, or less than the step between two costs."""
    if uncovered or bound is None:
        return False
    step = cost_step(instance)
    return cost - bound < (step - ROUNDING if step else ROUNDING * max(1.0, cost))
