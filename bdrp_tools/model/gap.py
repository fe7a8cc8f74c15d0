"""What a lower bound says of a cost."""

from bdrp_tools.model.instance import Instance

ROUNDING = 1e-6


def has_whole_costs(instance: Instance) -> bool:
    costs = [instance.cost_of_change if instance.repair else 0.0]
    costs += [request.weight or 0.0 for request in instance.requests]
    for driver in instance.drivers:
        costs += [driver.overtime_rate, instance.cost_of(driver)]
    return all(float(cost).is_integer() for cost in costs)


def gap_percent(cost: float, uncovered: int, bound: float | None) -> float | None:
    if uncovered or bound is None or bound <= 0:
        return None
    return 100 * (cost - bound) / bound


def is_optimal(instance: Instance, cost: float, uncovered: int, bound: float | None) -> bool:
    """No cheaper roster exists: the gap is nil, or under one unit where all costs are whole numbers."""
    if uncovered or bound is None:
        return False
    return cost - bound < (1 - ROUNDING if has_whole_costs(instance) else ROUNDING * max(1.0, cost))
