"""Steps 4 and 5 of Figure 1: column generation, steered to where the incumbent is weak.

The perturbation fixes most drivers to their schedules. It frees those who hold the duties that
cost most, those with days to spare where duties are uncovered, and some at random. Columns are
then generated for just the freed and uncovered duties, so they fit the rest of the roster. Every
few rounds the heaviest column is fixed as well, so they also fit each other.
"""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.diving.best import BestRoster
from bdrp_tools.colgen.diving.context import DiveContext
from bdrp_tools.colgen.diving.dive import Dive
from bdrp_tools.colgen.diving.freeing import above_the_cheapest, draw_drivers
from bdrp_tools.colgen.effort import Effort
from bdrp_tools.colgen.master.cover import dated_cover
from bdrp_tools.colgen.master.scale import penalty
from bdrp_tools.colgen.tuning import Tuning
from bdrp_tools.colgen.variants import new_pricer
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.merging import class_pots, merge_pots, next_round
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF, LpSolution, Pots
from bdrp_tools.model.stopping import Stop


def _lp_solution(dive: Dive, made_in: int) -> LpSolution:
    """The fixed schedules, each with a weight of one. Its value is no bound."""
    problem, left = dive.problem, dive.left
    in_use = (left.schedules != OFF).any(axis=1)
    fixed = class_pots(problem, problem.class_of[in_use], left.schedules[in_use], made_in)
    value = problem.past_cost + left.cost + problem.places.open_cost.clip(max=penalty(problem)) @ left.empty
    row, duals = dated_cover(problem).row, dive.prices[problem.first_duty :]
    return LpSolution(float(value), fixed, np.ones(len(fixed)), row, duals, np.zeros(problem.classes))


def perturb(
    problem: Problem, bundle: Bundle, tuning: Tuning, watch: Watch, cores: Executor
) -> tuple[Bundle, Stop]:
    """The bundle with only the new schedules as its pots, and with the perturbed master's last solution."""
    assert bundle.roster is not None
    if not problem.has_work:
        return replace(bundle, pots=Pots.empty(problem.days)), Stop.CONVERGED
    schedules, made_in, own = problem.schedules_of(bundle.roster), next_round(bundle.pots), tuning.diving
    pricer, best = new_pricer(problem, own.levels, tuning), BestRoster(problem, None, bundle.bound)
    context = DiveContext(problem, pricer, best, Effort(problem, tuning), own, watch, cores)
    excess, counts = above_the_cheapest(problem, schedules), (own.freed_drivers, own.spare_drivers)
    freed = draw_drivers(problem, schedules, excess, counts, context.rng)
    dive = Dive(context, schedules, freed, np.zeros(problem.duties))
    dive.run(lambda: watch.seconds / (watch.settings.time_limit or np.inf))
    lp = replace(_lp_solution(dive, made_in), crews=bundle.lp.crews if bundle.lp else ())
    made = dive.columns.pots()
    pots = merge_pots(problem.days, [replace(made, round=made.round + made_in), lp.schedules])
    return replace(bundle, pots=pots, lp=lp), watch.stop_reason() or Stop.CONVERGED
