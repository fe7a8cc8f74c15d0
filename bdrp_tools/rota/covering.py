"""The search for a legal rota that leaves the fewest duties uncovered, and the proofs that it does."""

import math

import numpy as np

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.rota import MOST_LINES
from bdrp_tools.rota.anneal.annealing import LegalRota, blank_cells, find_cover
from bdrp_tools.rota.flow.flow import Flow, can_price, mended, remembering
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.tuning import TUNING

ROUNDING = 1e-3


def _whole(bound: float) -> float:
    return math.ceil(bound - ROUNDING) if math.isfinite(bound) else bound


def anneal_for_cover(job: Job, lines: int, times: int = 1) -> None:
    problem = job.problem(lines)
    if (start := blank_cells(problem)) is None:
        job.prove_uncovered(range(lines, lines + 1), np.inf)
        return

    def task(seed: int) -> LegalRota | None:
        return find_cover(
            problem, start, job.least_uncovered[lines], job.effort(TUNING.cover, lines, seed, times)
        )

    if not job.has_best_cover(lines):
        job.offer(*job.side_by_side([task] * TUNING.tasks))


def _cover_by_flow(job: Job, lines: int) -> None:
    """Exactly if the lines can be listed, and else by the relaxation and a dive."""
    problem, only = remembering(job.relaxed(lines)).without_prices(uncovered_cost=1), range(lines, lines + 1)
    flow = Flow(job, problem, only)

    def is_enough(cells: Ints | None, bound: float) -> bool:
        job.prove_uncovered(
            only, np.inf if bound > problem.week.cover.need.sum() + ROUNDING else _whole(bound)
        )
        if cells is not None:
            job.offer(mended(job, cells, job.seed()))
        return job.has_best_cover(lines)

    if flow.listed is not None:
        is_enough(None, flow.solve_exactly(is_enough))
        return
    flow.relax()
    if not is_enough(None, flow.bound(job.seed())):
        is_enough(flow.dive(job.seed())[0], 0)


def cover(job: Job, lines: int) -> None:
    """Annealing finds most rotas at once. The flow finds the tight ones, or proves that there is none."""
    anneal_for_cover(job, lines)
    if not job.has_best_cover(lines) and not job.watch.cut_short() and can_price(job.relaxed(lines)):
        _cover_by_flow(job, lines)
    for attempt in range(1, TUNING.cover_tries):
        if not job.watch.cut_short():
            anneal_for_cover(job, lines, 2**attempt)


def _is_easily_covered(job: Job, lines: int) -> bool:
    problem, effort = job.problem(lines), job.effort(TUNING.trial, lines, job.seed())
    start = blank_cells(problem)
    return start is not None and job.rank(find_cover(problem, start, 0, effort)).uncovered == 0


def prove_least_lines(job: Job) -> None:
    """Raises `job.least_lines`, to None if no number will do. The flow that shows it may be a rota too."""
    problem = job.relaxed(None)
    if job.least_lines is None or job.counts.barred or job.watch.cut_short() or not can_price(problem):
        return
    if not job.is_candidate[job.least_lines] and _is_easily_covered(job, job.least_lines):
        return
    flow = Flow(job, remembering(problem).without_prices(line_cost=1), range(job.least_lines, MOST_LINES + 1))

    def is_enough(cells: Ints, _: float) -> bool:
        if job.is_candidate[len(cells)]:
            job.offer(mended(job, cells, job.seed()))
        return job.is_covered(len(cells)) or not job.is_candidate[len(cells)]

    if flow.listed is None:
        flow.relax()
        bound = flow.bound(job.seed())
    else:
        bound = flow.solve_exactly(is_enough)
    least = int(min(max(job.least_lines, _whole(bound)), MOST_LINES + 1))
    least += -least % problem.lines_in_a_round
    job.prove_uncovered(range(least), 1)
    job.least_lines = least if least <= MOST_LINES else None
