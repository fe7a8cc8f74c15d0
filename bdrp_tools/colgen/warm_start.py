"""First prices for the stability centre, from the estimate. Often they already give the final bound."""

import numpy as np

from bdrp_tools.colgen.estimate import Estimator, estimate_cover
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE
from bdrp_tools.colgen.master.scale import usual_open_cost
from bdrp_tools.colgen.state import ColumnGeneration


def start_from_estimate(state: ColumnGeneration, *, branching: bool) -> None:
    """With `branching`, each side of a fractional number of drivers gets prices of its own."""
    problem, watch, tuning, penalty = state.problem, state.watch, state.tuning, state.master.penalty
    if not problem.has_work or watch.cut_short():
        return
    cover = estimate_cover(problem, state.master.cover, tuning)
    estimator = Estimator(problem, cover, state.pricer.enforced_budgets, tuning)
    root, whole = state.branches[0], estimator.solve(None, watch.seconds_left)
    if whole and whole.in_use.sum() < root.driver_counts.start:
        whole = estimator.solve(root.driver_counts.start, watch.seconds_left)
    if whole is None:
        return
    root.centre = whole.prices
    root.set_usage(whole.in_use)
    typical = np.minimum(np.abs(whole.prices.duty[problem.first_duty :]), penalty / 10)
    root.radius = tuning.first_radius * max(
        float(typical.mean()), NEGLIGIBLE * penalty, usual_open_cost(problem)
    )
    state.price(root, whole.prices)
    for branch in reversed(state.split(root) if branching else []):
        if not watch.cut_short() and (side := estimator.solve(branch.crew_size, watch.seconds_left)):
            branch.set_usage(side.in_use)
            state.price(branch, side.prices)
    watch.record(bound=state.bounds.proven)
