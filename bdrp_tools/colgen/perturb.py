"""Steps 4 and 5 of Figure 1: column generation, steered to where the incumbent is weak.

The perturbation fixes most drivers to their schedules. It frees those who hold the duties that
cost most, those with days to spare where duties are uncovered, and some at random. Columns are
then generated for just the freed and uncovered duties, so they fit the rest of the roster. Every
few rounds the heaviest column is fixed as well, so they also fit each other.
"""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.dive import Dive, empty_places
from bdrp_tools.colgen.tuning import DiveTuning, Tuning
from bdrp_tools.colgen.variants import new_pricer
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.merging import merge_pots, next_round
from bdrp_tools.model.compiled.problem import Bools, Ints, Problem
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF, LpSolution, Pots
from bdrp_tools.model.stopping import Stop


def _freed_drivers(problem: Problem, schedules: Ints, tuning: DiveTuning, rng: np.random.Generator) -> Bools:
    works, uncovered = schedules != OFF, empty_places(problem, schedules)
    in_use = works.any(axis=1)
    paid = np.where(works, problem.duty_cost[problem.class_of[:, None], schedules], 0)
    above_cheapest = paid.sum(axis=1) - sum_over(schedules, problem.duty_cost.min(axis=0))
    spare_days = ~works @ np.bincount(problem.duty_day, uncovered, problem.days)
    blame = sum(part / part[in_use].mean() for part in (above_cheapest, spare_days) if part[in_use].any())
    draw = np.log(0.5 + blame) + rng.gumbel(size=problem.drivers)
    freed = np.zeros(problem.drivers, bool)
    for among, most in ((in_use, tuning.freed_drivers), (~in_use, tuning.spare_drivers)):
        drivers = np.flatnonzero(among)
        freed[drivers[np.argsort(-draw[drivers])[:most]]] = True
    return freed


def perturbed_columns(
    problem: Problem, bundle: Bundle, tuning: Tuning, watch: Watch
) -> tuple[Pots, LpSolution | None, Stop]:
    """The new schedules, the perturbed master's last solution, whose value is no bound, and the stop."""
    assert bundle.roster is not None
    if not problem.has_work:
        return Pots.empty(problem.days), bundle.lp, Stop.CONVERGED
    schedules, made_in = problem.schedules_of(bundle.roster), next_round(bundle.pots)
    freed = _freed_drivers(problem, schedules, tuning.dive, np.random.default_rng(watch.settings.seed))
    columns = Columns(problem, idle=False, illegal=True)
    columns.add(problem.class_of[freed], schedules[freed], made_in)
    dive = Dive(columns, new_pricer(problem, tuning.dive.levels, tuning), tuning.dive, made_in)
    dive.fix(~freed, schedules[~freed])
    dive.run(watch, bundle.bound)
    lp = replace(dive.lp_solution(), crews=bundle.lp.crews if bundle.lp else ())
    return merge_pots(problem.days, [columns.pots(), lp.schedules]), lp, watch.stop_reason() or Stop.CONVERGED
