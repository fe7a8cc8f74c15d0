"""What the solver's steps do alike with a flow: set it up, solve it, and turn its lines into a rota."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from bdrp_tools.model import stopping
from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.anneal.annealing import Found, appraised, breach_costs, find_cover, lower_cost, reordered
from bdrp_tools.rota.flow.bounding import Goal, prove
from bdrp_tools.rota.flow.columns import LineColumns
from bdrp_tools.rota.flow.master import Master
from bdrp_tools.rota.flow.memory import with_memory
from bdrp_tools.rota.flow.pricing import Pricer, can_price
from bdrp_tools.rota.flow.relaxation import Relaxation
from bdrp_tools.rota.flow.tours import cells_in_order
from bdrp_tools.rota.flow.tuning import TUNING as FLOW_TUNING
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.tuning import TUNING


def remembering(problem: RotaProblem) -> RotaProblem:
    is_quick = len(problem.day_of) <= TUNING.few_choices
    grown = with_memory(problem, TUNING.most_growth_of_few_choices if is_quick else TUNING.most_growth)
    return grown if can_price(grown) else problem


def usual_cost(problem: RotaProblem) -> float:
    costs = np.unique(breach_costs(problem))
    return float(np.quantile(costs, TUNING.usual_breach)) if len(costs) else problem.line_cost or 1.0


class Flow:
    """For the rotas whose number of lines is within `lines`."""

    def __init__(self, job: Job, problem: RotaProblem, lines: range, usual: float | None = None) -> None:
        self.job, self.pricer = job, Pricer(problem)
        self.master = Master(self.pricer, lines)
        self.relaxation = Relaxation(self.master, usual or usual_cost(problem))

    @cached_property
    def listed(self) -> LineColumns | None:
        from bdrp_tools.rota.flow.exact import every_line

        has_memory = len(self.master.problem.week.steps.next) > len(self.job.problem(None).week.steps.next)
        return every_line(self.pricer, has_memory=has_memory)

    def solve_exactly(self, is_enough: Callable[[Ints, float], bool]) -> float:
        """The lines must be listed. `is_enough` gets the cells of each flow, and the bound so far."""
        from bdrp_tools.rota.flow.exact import solve_exactly

        def hand_on(lines: LineColumns, bound: float) -> bool:
            return is_enough(cells_in_order(lines, self.pricer.kinds), bound)

        assert self.listed is not None
        unit = self.relaxation.usual_cost
        watch, until = self.job.watch, self.job.watch.seconds + FLOW_TUNING.most_seconds
        stop = stopping.first_of(watch.cut_short, stopping.time_limit(lambda: until - watch.seconds))
        return solve_exactly(self.master, self.listed, unit, stop, hand_on)

    def relax(self, seed: int, enough: Callable[[float], bool], *, for_a_dive: bool = False) -> float:
        lines, job = self.master.lines.start, self.job
        known = self.master.problem.line_cost and job.counts.cost[lines]
        goal = Goal(
            enough,
            job.watch.cut_short,
            TUNING.relaxation.of(WEEK * lines),
            np.nan_to_num(known, posinf=0),
            for_a_dive,
        )
        return prove(self.relaxation, self.pricer, goal, np.random.default_rng(seed))


def mended(job: Job, cells: Ints, seed: int) -> Found | None:
    """The best legal rota near the lines of a flow, which may be out of order or leave gaps."""
    lines, problem = len(cells), job.problem(len(cells))
    if not problem.allowed[np.arange(lines)[:, None] % len(problem.allowed), cells].all():
        return None
    cells = reordered(problem, cells, job.effort(TUNING.reordering, lines, seed))
    found = appraised(problem, cells)
    if len(breach_costs(problem)):
        # A large rota gets few moves for each cell, too few to come back from much heat.
        effort = job.effort(TUNING.polish, lines, seed)
        heat = TUNING.polish_heat * min(1, effort.moves / (TUNING.polish.each * WEEK * lines))
        found = lower_cost(problem, cells, effort, heat) or found
    enough = job.least_uncovered[lines]
    if found is None or (found.uncovered > enough and not job.is_covered(lines)):
        covered = find_cover(problem, cells, enough, job.effort(TUNING.polish, lines, seed))
        found = min(found, covered, key=job.rank)
    return found
