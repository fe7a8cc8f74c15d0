"""The problem as the annealer sees it: finite costs in its own unit, and the rules as rows."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from bdrp_tools.lanes import Singles
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.search.anneal.moves import RandomDraws, draw_moves
from bdrp_tools.search.anneal.rows import Rows, build_rows
from bdrp_tools.search.anneal.tuning import AnnealingTuning

FORBIDDEN = 1e5  # stands for an infinite cost, and leaves a 32-bit float room for the others


def typical_gain(problem: Problem) -> float:
    """What it commonly costs or saves when two drivers swap duties. It is the annealer's unit of cost."""
    rng, gains = np.random.default_rng(0), np.zeros(0)
    if problem.has_work:
        one = rng.integers(problem.first_duty, problem.duties, 20_000)
        day = problem.duty_day[one]
        other = rng.integers(problem.day_start[day], problem.day_start[day + 1])
        first, second = problem.class_of[rng.integers(problem.drivers, size=(2, len(one)))]
        with np.errstate(invalid="ignore"):
            difference = problem.duty_cost[first, one] - problem.duty_cost[second, one]
            gains = np.abs(difference - (problem.duty_cost[first, other] - problem.duty_cost[second, other]))
    gains = gains[np.isfinite(gains) & (gains > 1e-12 * problem.dearest_duty)]
    return float(np.median(gains)) if len(gains) else problem.dearest_duty / 10 or problem.cost_unit


@dataclass(frozen=True, eq=False)
class ScaledProblem:
    """What all annealings of a problem share. The last class is that of the dummy drivers."""

    problem: Problem
    tuning: AnnealingTuning
    rows: Rows
    draws: RandomDraws
    choice_cost: Singles  # [duty, then each day's day off; class + 1]
    use_cost: Singles  # [class + 1]
    mean_cost: Singles  # [class + 1]: of the duties that it may take

    @classmethod
    def of(cls, problem: Problem, tuning: AnnealingTuning, rng: Generator) -> "ScaledProblem":
        scale, dearest = typical_gain(problem), tuning.dearest_choice
        costs = np.hstack([problem.duty_cost, problem.off_cost]) / scale
        is_allowed = np.isfinite(costs)
        costs = np.where(is_allowed, costs.clip(max=dearest), FORBIDDEN)
        dummy = np.zeros(problem.duties + problem.days)
        dummy[: problem.duties] = tuning.uncovered * np.clip(problem.dearest_duty / scale, 1, dearest)
        return cls(
            problem,
            tuning,
            build_rows(problem),
            draw_moves(problem, tuning.neighbourhood, rng),
            choice_cost=np.vstack([costs, dummy]).T.astype(np.float32, order="C"),
            use_cost=np.append(problem.use_cost / scale, 0).clip(max=dearest).astype(np.float32),
            mean_cost=np.append(costs.sum(axis=1, where=is_allowed) / is_allowed.sum(axis=1).clip(1), 0),
        )
