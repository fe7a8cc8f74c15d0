"""The number of lines: the least that covers every duty, and from there the cheapest."""

import numpy as np

from bdrp_tools.rota.anneal.annealing import LegalRota, can_be_cheaper, lower_cost
from bdrp_tools.rota.covering import anneal_for_cover, cover, prove_least_lines
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.tuning import TUNING


def _may_be_full(job: Job) -> list[int]:
    return np.flatnonzero(job.is_candidate & np.isfinite(job.least_cost)).tolist()


def _any_is_covered(job: Job) -> bool:
    return any(map(job.is_covered, job.found))


def _find_a_full_rota(job: Job) -> None:
    """From the number at which counting finds the least cost, upwards in steps that grow."""
    if _may_be_full(job):
        anneal_for_cover(job, min(_may_be_full(job), key=lambda lines: job.least_cost[lines]))
    if not _any_is_covered(job):
        prove_least_lines(job)
    numbers = _may_be_full(job)
    if not numbers:
        # The lines that counting asks for, or as many as may be legal, still cover the most.
        legal = np.flatnonzero(job.is_candidate)
        numbers = legal[legal >= min(job.counts.least_lines or 1, legal.max(initial=0))].tolist()
        numbers = numbers if len(numbers) > 1 else legal[::-1].tolist()
    at = 0
    for attempt in range(TUNING.most_lines_tried):
        if at >= len(numbers) or _any_is_covered(job) or (job.found and job.watch.cut_short()):
            return
        anneal_for_cover(job, numbers[at])
        at += 1 + attempt // TUNING.patience * (1 + numbers[0] // TUNING.lines_per_step)


def _try(job: Job, lines: int, uncovered: float) -> None:
    """A short annealing, if so many lines can leave so few duties uncovered."""
    if lines not in job.found:
        anneal_for_cover(job, lines)
    problem, start = job.problem(lines), job.found.get(lines)

    def task(seed: int) -> LegalRota | None:
        return start and lower_cost(problem, start.cells, job.effort(TUNING.trial, lines, seed))

    if start and start.uncovered <= uncovered and can_be_cheaper(problem, start):
        job.offer(*job.side_by_side([task] * TUNING.tasks))


def choose_lines(job: Job) -> None:
    """Leaves the best rota in the job. It steps both ways from the best number, in ever shorter steps."""
    _find_a_full_rota(job)
    if job.best is None:
        return
    a_round = job.problem(None).lines_in_a_round
    tried, step = set[int](), 1 + len(job.best.cells) // a_round // TUNING.lines_per_step
    while step and not job.watch.cut_short():
        uncovered, _, best = job.rank(job.best)
        is_full = job.is_covered(best)
        rivals = (
            job.rivals() if is_full else np.flatnonzero(job.is_candidate & (job.least_uncovered <= uncovered))
        )
        reach = TUNING.patience if step == 1 else 1
        near = [best + way * step * far * a_round for far in range(reach + 1) for way in (-1, 1)]
        if (lines := next((n for n in near if n in rivals and n not in tried), None)) is None:
            step //= 2
        else:
            tried.add(lines)
            _try(job, lines, uncovered)
    # A rota with a line less is tight, and so takes more finding.
    while (fewer := job.rank(job.best).lines - a_round) in job.rivals() and _any_is_covered(job):
        if job.is_covered(fewer) or job.watch.cut_short():
            break
        cover(job, fewer)
        _try(job, fewer, job.counts.barred)
        if job.rank(job.best).lines != fewer:
            break
