"""The problem as the annealer sees it: finite costs in its own unit, and the rules as rows."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit.lanes import Singles
from bdrp_tools.model.compiled.prices import price_range, typical_gain
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.search.anneal.kernel.moves import RandomDraws, draw_moves, months
from bdrp_tools.search.anneal.kernel.rows import Rows, build_rows
from bdrp_tools.search.anneal.kernel.walks import Transitions
from bdrp_tools.search.anneal.tuning import AnnealingTuning

FORBIDDEN = 1e5  # stands for an infinite cost, and leaves a 32-bit float room for the others


def _for_patterns(problem: Problem, tuning: AnnealingTuning) -> tuple[float, AnnealingTuning]:
    """The unit of cost, and a cooling that runs from the dearest kind of cost down to the cheapest."""
    (cheapest, unit), own = price_range(problem), tuning.patterns
    cold = own.cold * cheapest / unit
    cooling = replace(own.cooling, cold=min(cold, own.cooling.cold))
    if len(open_cost := problem.places.open_cost[np.isfinite(problem.places.open_cost)]):
        weight = max(cooling.first_weight, own.over_open_place * min(1, float(np.median(open_cost)) / unit))
        cooling = replace(cooling, first_weight=weight, penalties=cooling.penalties._replace(least=weight))
    return unit, replace(tuning, cooling=cooling, neighbourhood=own.neighbourhood)


@dataclass(frozen=True, eq=False)
class ScaledProblem:
    """What all annealings of a problem share. The last class is that of the dummy drivers."""

    problem: Problem
    tuning: AnnealingTuning
    rows: Rows
    draws: RandomDraws
    unit: float  # of cost
    transitions: Transitions | None  # if there are patterns
    choice_cost: Singles  # [duty, then each day's day off; class + 1]
    extra_cost: Singles  # [duty + 1], of an extra place
    use_cost: Singles  # [class + 1]
    mean_cost: Singles  # [class + 1]: of the duties that it may take

    def with_slow_weights(self) -> "ScaledProblem":
        cooling = self.tuning.cooling
        penalties = cooling.penalties._replace(rise=cooling.slow_rise, fade=cooling.slow_fade)
        cooling = replace(cooling, penalties=penalties, extension_rise=cooling.slow_rise)
        return replace(self, tuning=replace(self.tuning, cooling=cooling))

    @classmethod
    def of(cls, problem: Problem, tuning: AnnealingTuning, rng: Generator) -> "ScaledProblem":
        scale, dearest = typical_gain(problem), tuning.dearest_choice
        if problem.has_patterns:
            scale, tuning = _for_patterns(problem, tuning)
        elif problem.has_runs_off:
            tuning = replace(tuning, cooling=replace(tuning.cooling, penalties=tuning.with_runs_off))
        # A day is freed less often in a long period, and a review reads all days' rows.
        penalties = tuning.cooling.penalties
        penalties = penalties._replace(moves_per_review=penalties.moves_per_review * months(problem))
        tuning = replace(tuning, cooling=replace(tuning.cooling, penalties=penalties))
        _, open_cost, extra_cost = problem.places
        costs = np.hstack([problem.duty_cost, problem.off_cost]) / scale
        is_allowed = np.isfinite(costs)
        costs = np.where(is_allowed, costs.clip(max=dearest), FORBIDDEN)
        dummy = np.zeros(problem.duties + problem.days)
        uncovered = tuning.uncovered * np.clip(
            max(problem.dearest_duty, problem.dearest_breach) / scale, 1, dearest
        )
        dummy[: problem.duties] = np.where(
            np.isinf(open_cost), uncovered, (open_cost / scale).clip(max=dearest)
        )
        return cls(
            problem,
            tuning,
            build_rows(problem, scale, dearest),
            draw_moves(problem, tuning.neighbourhood, rng),
            unit=scale,
            transitions=Transitions.of(problem, scale, dearest) if problem.has_patterns else None,
            choice_cost=np.vstack([costs, dummy]).T.astype(np.float32, order="C"),
            extra_cost=np.append(extra_cost / scale, 0).clip(max=dearest).astype(np.float32),
            use_cost=np.append(problem.use_cost / scale, 0).clip(max=dearest).astype(np.float32),
            mean_cost=np.append(costs.sum(axis=1, where=is_allowed) / is_allowed.sum(axis=1).clip(1), 0),
        )
