"""Solves the flow's relaxation, for a proven bound."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bdrp_tools.rota.flow.pricing import Pricer
from bdrp_tools.rota.flow.relaxation import Relaxation
from bdrp_tools.rota.flow.tuning import TUNING

ROUNDING = 1e-4  # of the usual cost


class Goal(NamedTuple):
    enough: Callable[[float], bool]  # of a bound
    must_stop: Callable[[], object]
    most_work: float
    least_cost: float  # what is known anyway, and no part of the gap
    is_for_a_dive: bool  # so a bound is wanted only if it comes cheaply


def _is_solved(relaxation: Relaxation, bound: float, goal: Goal) -> bool:
    allowed = TUNING.small_gap * (bound - goal.least_cost) + ROUNDING * relaxation.usual_cost
    return (
        relaxation.value - bound <= allowed and relaxation.imbalance < TUNING.settled * relaxation.lines_left
    )


def _step(relaxation: Relaxation, pricer: Pricer, number: int) -> None:
    calm = max(TUNING.calming**number, TUNING.calmest)
    stiffness = TUNING.stiffness * calm * min(1, number / TUNING.first_rounds)
    boost = TUNING.settling_boost if number > TUNING.rough_rounds else 1
    relaxation.solve(pricer, stiffness, TUNING.radius * calm, boost)


def prove(relaxation: Relaxation, pricer: Pricer, goal: Goal, rng: Generator) -> float:
    """The best bound met. Most rounds price only some of the duties, and the others prove a bound."""
    best, until, is_open = -np.inf, pricer.work + goal.most_work, relaxation.is_open()
    proof_work = TUNING.most_proof_work_for_a_dive if goal.is_for_a_dive else TUNING.most_proof_work
    for number in range(1, TUNING.most_rounds + 1):
        _step(relaxation, pricer, number)
        is_last = pricer.work > until or number == TUNING.most_rounds
        wanted = relaxation.some_choices(TUNING.choices_priced * TUNING.widening**number, rng)
        if is_last or (number > TUNING.rough_rounds and number % TUNING.rounds_per_proof == 0):
            wanted = is_open
        if (wanted == is_open).all():
            best = max(
                best, relaxation.master.bound(relaxation.duals, relaxation.price(pricer, wanted, proof_work))
            )
            if goal.enough(best) or _is_solved(relaxation, best, goal):
                break
        else:
            relaxation.price(pricer, wanted, TUNING.most_pricing_work)
        if is_last or goal.must_stop():
            break
    return float(best)
