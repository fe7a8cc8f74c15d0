"""Where no roster covers every duty: how few can be left, and what a roster that leaves so few must cost.

Both are bounds on the same problem with a price on every uncovered place. At a price of 1, and no other
cost, the bound counts places. At a price M, a roster that leaves U costs at least the bound less M times U.
"""

import math
from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.loop import side_bound
from bdrp_tools.colgen.master.scale import penalty
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model.bundle import Shortfall
from bdrp_tools.model.compiled.forms import NEVER, Floats, Places
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.gap import ROUNDING, cost_step, rounded_up

COUNTING_SHARE = 0.5  # of the time left


def _free(costs: Floats) -> Floats:
    """What is forbidden stays so."""
    return np.where(np.isfinite(costs), 0.0, np.inf)


def _with_price(problem: Problem, price: float) -> Problem:
    open_cost = problem.places.open_cost
    priced = np.where(np.isinf(open_cost), price, open_cost)
    return replace(problem, places=problem.places._replace(open_cost=priced))


def without_costs(problem: Problem) -> Problem:
    """The same hard rules, and so the same legal rosters."""
    need, open_cost, extra_cost = problem.places
    budgets, automaton = problem.other_budgets, problem.automaton
    is_hard = np.isinf(budgets.price)
    return replace(
        problem,
        duty_cost=_free(problem.duty_cost),
        off_cost=_free(problem.off_cost),
        use_cost=0 * problem.use_cost,
        past_cost=0.0,
        places=Places(need, _free(open_cost), _free(extra_cost)),
        changes=problem.changes._replace(start_price=0.0, name_price=0.0),
        other_budgets=budgets._replace(
            caps=np.where(is_hard, budgets.caps, NEVER).astype(np.int32),
            floors=(budgets.floors * is_hard).astype(np.int32),
        ),
        automaton=automaton._replace(cost=0 * automaton.cost, end_cost=0 * automaton.end_cost),
    )


def prove_shortfall(state: ColumnGeneration, settings: CgSettings) -> Shortfall | None:
    """None if no uncovered place is proven."""
    problem, at_least = state.problem, int(state.bounds.rules_out_full_cover)

    def bound_of(priced: Problem, share: float) -> float:
        return side_bound(priced, settings, state.tuning, state.watch, share)

    counted = bound_of(_with_price(without_costs(problem), 1), COUNTING_SHARE)
    if counted == math.inf:  # no roster is legal at all
        return None
    if not (uncovered := math.ceil(max(counted - ROUNDING, at_least))):
        return None
    price = penalty(problem)
    cost = bound_of(_with_price(problem, price), 1) - price * uncovered
    is_known = problem.past_cost <= cost < math.inf
    return Shortfall(uncovered, rounded_up(cost, cost_step(problem.instance)) if is_known else None)
