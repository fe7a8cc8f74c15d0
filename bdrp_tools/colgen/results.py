"""The LP solution that column generation hands on: the master once more, over legal schedules only."""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.folding import folded_cover
from bdrp_tools.colgen.generation import Generation
from bdrp_tools.colgen.master import Master
from bdrp_tools.model.pots import Crew, LpSolution

GRACE_SECONDS = 0.7  # past a time limit or an interrupt


def _crews(generation: Generation) -> tuple[Crew, ...]:
    """The lowest bound first. Where no number of drivers can cover every duty, all of them."""
    problem, bounds = generation.problem, generation.bounds
    crews = [branch.crew(problem, max(0.0, bounds.over(branch.counts))) for branch in generation.branches]
    possible = sorted((crew for crew in crews if np.isfinite(crew.bound)), key=lambda crew: crew.bound)
    return tuple(possible) or (replace(crews[-1], size=problem.drivers, bound=0.0),)


def lp_solution(generation: Generation) -> LpSolution:
    problem, columns, watch = generation.problem, generation.columns, generation.watch
    branch = generation.weakest_branch()
    cover = folded_cover(problem) if generation.master.cover.is_folded else generation.master.cover
    master = Master(columns, cover, problem.class_size)
    solution = None
    if cover.rows and columns.is_legal.any():
        seconds = GRACE_SECONDS + (0 if watch.cut_short() else watch.seconds_left)
        chosen = generation.promising(branch, columns.is_legal)
        solution = master.solve(chosen, seconds, counts=branch.counts, vertex=True)
    return replace(master.publish(solution), crews=_crews(generation))
