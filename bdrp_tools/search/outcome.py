"""How every search ends: past the plain checker, and no worse than the roster that came in."""

from dataclasses import replace

from bdrp_tools.errors import SolverError
from bdrp_tools.model.bundle import Bundle, Stage
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.merging import class_pots, merge_pots, next_round
from bdrp_tools.model.compiled.problem import Ints, Problem
from bdrp_tools.model.pots import Pots


def conclude(
    bundle: Bundle, problem: Problem, schedules: Ints | None, stage: Stage, made: Pots | None = None
) -> Bundle:
    """The roster to write, from a search's best [driver, day], if any, and the schedules that it made."""
    found = [] if schedules is None else [problem.roster_of(schedules)]
    judged = [(judge(bundle.instance, roster), roster) for roster in (bundle.roster, *found) if roster]
    legal = [(verdict.rank, roster) for verdict, roster in judged if not verdict.violations]
    if not legal:
        detail = "".join(f" ({v.driver}: {v.what})" for verdict, _ in judged for v in verdict.violations[:1])
        raise SolverError(f"no legal roster was found{detail}. Search for longer, or loosen the pins")
    roster = min(legal, key=lambda candidate: candidate[0])[1]
    own = class_pots(problem, problem.class_of, problem.schedules_of(roster), next_round(bundle.pots))
    pots = merge_pots(problem.days, [bundle.pots, made, own])
    return replace(bundle, kind="roster", roster=roster, pots=pots, stages=(*bundle.stages, stage))
