"""Makes a rota: covers the duties, chooses the number of lines, lowers the cost, and says what is proven."""

from dataclasses import replace
from functools import cache

import numpy as np

from bdrp_tools.colgen.lines.roster import stage as line_stage
from bdrp_tools.jit.first_run import announcing
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import judge_rota, place_in_words
from bdrp_tools.model.compiled.rota.compiler import RotaCompiler
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.instance import Instance, smallest_instance
from bdrp_tools.model.rota import WEEK, RotaPattern, RotaShortages, require_whole_weeks
from bdrp_tools.model.rota_spans import lines_in_a_round
from bdrp_tools.model.stopping import Stop
from bdrp_tools.model.wording import count_of_duties
from bdrp_tools.rota.anneal.annealing import appraised
from bdrp_tools.rota.covering import cover, prove_least_lines
from bdrp_tools.rota.improving import Improver, bound_other_numbers
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.reasons import Reasons
from bdrp_tools.rota.settings import RotaSettings
from bdrp_tools.rota.sizing import choose_lines
from bdrp_tools.support.errors import InputError, SolverError
from bdrp_tools.support.text import counted


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    instance = smallest_instance()
    instance = replace(instance, horizon=replace(instance.horizon, days=WEEK))
    problem = RotaCompiler(instance, is_fixed=False).problem(1)
    appraised(problem, problem.week.choices.first[None, :WEEK])
    line_stage.warm_up()


def _least_lines(job: Job) -> int | None:
    """That could cover every duty."""
    if job.counts.barred or job.least_lines is None:
        return None
    possible = np.flatnonzero((job.least_uncovered == 0) & (job.counts.lines >= job.least_lines))
    return int(possible[0]) if len(possible) else None


def _shortages(job: Job, lines: int) -> RotaShortages:
    words, least, least_lines = (
        Reasons(job.compiler, job.counts),
        job.least_uncovered[lines],
        _least_lines(job),
    )
    reasons = [*words.of_barred_duties(), *words.of_too_few(lines), *words.of_too_many(lines)]
    if job.counts.uncovered[lines] < least < np.inf:
        reasons.append(
            f"However its days are arranged, a legal rota of {counted(lines, 'line')}"
            f" leaves at least {count_of_duties(int(least))} uncovered."
        )
    if least_lines is None and not job.counts.barred:
        reasons.append("No number of lines can cover every duty under these rules.")
    return RotaShortages(tuple(reasons), least_lines)


def _no_rota(job: Job) -> SolverError:
    lines = job.settings.lines
    rota = f"legal rota of {counted(lines, 'line')}" if lines else "legal rota"
    shortages = _shortages(job, lines or len(job.compiler.allowed))
    told = list(shortages.reasons)
    if shortages.least_lines not in (None, lines):
        told.append(f"A full rota takes at least {counted(shortages.least_lines or 0, 'line')}.")
    cure = "Ease a hard rule, or give it a weight" + (
        ", or change the pattern" if job.compiler.pattern else ""
    )
    if np.isinf(job.least_uncovered[job.is_candidate]).all():
        return SolverError(" ".join([f"it is proven that there is no {rota}.", *told, cure]))
    start = f"found no {rota}, but it is not proven that there is none."
    return SolverError(" ".join([start, *told, f"{cure}. A longer search or another --seed may also help"]))


def _search(job: Job) -> Stop:
    lines = job.settings.lines
    if lines is None:
        choose_lines(job)
    elif job.counts.is_legal[lines]:
        cover(job, lines)
    if lines is not None and not job.is_covered(lines):
        prove_least_lines(job)
    if job.best is None:
        raise _no_rota(job)
    reason = Improver(job).run()
    bound_other_numbers(job)
    if job.rank(job.best).uncovered or len(job.rivals()):
        return job.watch.cut_short() or (Stop.CONVERGED if reason == Stop.OPTIMAL else reason)
    return Stop.OPTIMAL


def _require_whole_rounds(instance: Instance, settings: RotaSettings) -> None:
    size, lines = lines_in_a_round(instance), settings.lines or 0
    if size > 1 and settings.fixed:
        raise InputError("fixed lines keep no order of weeks. Remove the key order from rules.weeks")
    if lines % size:
        near = " or ".join(str(each) for each in (lines - lines % size, lines + -lines % size) if each)
        raise InputError(f"to keep the order of weeks, --lines must be a multiple of {size}, such as {near}")


def make_rota(
    bundle: Bundle, settings: RotaSettings, control: Control, pattern: RotaPattern | None = None
) -> Bundle:
    """Raises `SolverError` if it finds no legal rota, even with duties uncovered."""
    instance = bundle.instance
    require_whole_weeks(instance)
    if pattern and settings.lines and settings.lines < len(pattern.rows):
        rows = len(pattern.rows)
        raise InputError(f"the pattern has {rows} rows, so --lines must be {rows} or more")
    _require_whole_rounds(instance, settings)
    with announcing(control.on_message):
        warm_up()
    compiler = RotaCompiler(instance, is_fixed=settings.fixed, pattern=pattern)
    job = Job(compiler, settings, Watch(settings, control))
    reason = _search(job)

    assert job.best
    rota = job.problem(None).rota_of(job.best.cells, is_fixed=settings.fixed)
    verdict = judge_rota(instance, rota, pattern)
    for broken in verdict.violations:
        raise SolverError(f"the rota found breaks a rule ({place_in_words(instance, broken)}: {broken.what})")
    job.show()
    return Bundle(
        kind="rota",
        instance=instance,
        bound=job.bound,
        stages=(job.watch.stage("bdrp-rota", reason, has_pattern=pattern is not None),),
        rota=rota,
        rota_shortages=_shortages(job, len(rota.lines)) if verdict.uncovered else None,
    )
