"""The LP solution that column generation hands on: the master once more, over legal schedules only."""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen import effort
from bdrp_tools.colgen.folding import folded_cover
from bdrp_tools.colgen.generation import NEGLIGIBLE, Generation
from bdrp_tools.colgen.master import Master
from bdrp_tools.model.pots import Crew, LpSolution

GRACE_SECONDS = 0.7  # past a time limit or an interrupt
MOST_ROUNDS, SHARE_OF_WORK = 10, 0.4
REACH = 0.002  # of the penalty: how far these rounds' prices may be from the best


def _crews(generation: Generation) -> tuple[Crew, ...]:
    """The lowest bound first. Where no number of drivers can cover every duty, all of them."""
    problem, bounds = generation.problem, generation.bounds
    if bounds.rules_out_full_cover:
        return (Crew(problem.drivers, 0.0, tuple(range(problem.drivers))),)
    advised = (branch for branch in generation.branches if branch.is_advised)
    crews = (branch.crew(problem, bounds.over(branch.counts)) for branch in advised)
    # A master that has proven nothing yet is too far from its optimum to give advice.
    return tuple(sorted((crew for crew in crews if 0 < crew.bound < np.inf), key=lambda crew: crew.bound))


def lp_solution(generation: Generation) -> LpSolution:
    """Where the bound's master leant on illegal schedules, a few more rounds find legal ones instead."""
    problem, columns, watch = generation.problem, generation.columns, generation.watch
    branch = generation.weakest_branch()
    cover = folded_cover(problem) if generation.master.cover.is_folded else generation.master.cover
    master, solution = Master(columns, cover, problem.class_size), None
    work = SHARE_OF_WORK * effort.allowance(problem, cover.rows) if generation.settings.bulk else 0
    rounds = min(MOST_ROUNDS, int(work / effort.of_round(problem, cover.rows)))
    for rounds_left in range(rounds, -1, -1) if cover.rows and columns.is_legal.any() else ():
        seconds = GRACE_SECONDS + (0 if watch.cut_short() else watch.seconds_left)
        chosen = generation.promising(branch, columns.is_legal)
        if (better := master.solve(chosen, seconds, counts=branch.counts, vertex=True)) is None:
            break
        solution = branch.solution = better
        if not rounds_left or solution.artificial < NEGLIGIBLE or generation.is_out_of_time():
            break
        reach = REACH * master.penalty
        step = (solution.prices.duty - branch.centre.duty).clip(-reach, reach)
        generation.learn(branch, branch.centre._replace(duty=branch.centre.duty + step))
    return replace(master.publish(solution), crews=_crews(generation))
