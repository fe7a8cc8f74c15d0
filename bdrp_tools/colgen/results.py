"""What column generation hands on: legal schedules only, and the master once more over those."""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.master.cover import folded_cover
from bdrp_tools.colgen.master.linear import Method
from bdrp_tools.colgen.master.restricted import NEGLIGIBLE, Master
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import is_proven_optimal
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import Crew, LpSolution, Pots
from bdrp_tools.model.stopping import Stop


def _crews(state: ColumnGeneration) -> tuple[Crew, ...]:
    """The lowest bound first. Where no number of drivers can cover every duty, all of them."""
    problem, bounds = state.problem, state.bounds
    if bounds.rules_out_full_cover:
        return (Crew(problem.drivers, 0.0, tuple(range(problem.drivers))),)
    branches = (branch for branch in state.branches if branch.has_lp_usage)
    crews = (branch.crew(problem, bounds.over(branch.driver_counts)) for branch in branches)
    # A master that has proven nothing yet is too far from its optimum to give advice.
    return tuple(sorted((crew for crew in crews if 0 < crew.bound < np.inf), key=lambda crew: crew.bound))


def lp_solution(state: ColumnGeneration, most_rounds: int) -> LpSolution:
    """Where the bound's master leant on illegal schedules, a few more rounds find legal ones instead."""
    problem, columns, watch, tuning = state.problem, state.columns, state.watch, state.tuning
    branch = state.weakest_branch()
    cover = folded_cover(problem) if state.master.cover.is_folded else state.master.cover
    is_reusable = cover is state.master.cover and not len(state.master.budget_rows)
    master, solution = state.master if is_reusable else Master(columns, cover, problem.class_size), None
    method = Method.SIMPLEX if is_reusable and state.parts.method is Method.SIMPLEX else Method.CROSSOVER
    work = tuning.closing_work * state.effort.default(cover.rows)
    rounds = min(most_rounds, int(work / state.effort.of_round(cover.rows)))
    for rounds_left in range(rounds, -1, -1) if cover.rows and columns.is_legal.any() else ():
        seconds = tuning.grace_seconds + (0 if watch.cut_short() else watch.seconds_left)
        chosen = state.parts.management.for_master(state.master, branch, columns.is_legal)
        if (
            better := master.solve(chosen, seconds, driver_counts=branch.driver_counts, method=method)
        ) is None:
            break
        solution = branch.solution = better
        if not rounds_left or solution.artificial < NEGLIGIBLE or state.out_of_time():
            break
        radius = tuning.closing_radius * master.penalty
        step = (solution.prices.duty - branch.centre.duty).clip(-radius, radius)
        state.price(branch, branch.centre._replace(duty=branch.centre.duty + step))
    return replace(master.lp_solution(solution), crews=_crews(state))


def under_all_rules(problem: Problem, made: Bundle, reason: Stop) -> tuple[Bundle, Stop]:
    """What was made for its relaxation, less the schedules that are not legal, and at their true costs."""

    def recosted(pots: Pots) -> Pots:
        classes = problem.class_of[[drivers[0] for drivers in pots.groups]][pots.group]
        return replace(pots, cost=problem.schedule_costs(classes, pots.duties))

    if pots := made.pots and recosted(made.pots):
        made = replace(made, pots=pots.take(np.isfinite(pots.cost)))
    if made.lp and (own := recosted(made.lp.schedules)):
        is_legal = np.isfinite(own.cost)
        made = replace(
            made, lp=replace(made.lp, schedules=own.take(is_legal), weights=made.lp.weights[is_legal])
        )
    return made, Stop.CONVERGED if reason == Stop.OPTIMAL and not is_proven_optimal(made) else reason
