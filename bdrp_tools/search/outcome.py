"""How every search ends: past the plain checker, and no worse than the roster that came in."""

from collections import Counter
from dataclasses import replace

from bdrp_tools.model.bundle import Bundle, Stage
from bdrp_tools.model.check.verdict import Verdict, judge
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.merging import class_pots, merge_pots, next_round
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import Pots
from bdrp_tools.search.levelling import levelled
from bdrp_tools.support.errors import SolverError


class NoLegalRoster(SolverError):
    """The search found none, though there may be one."""


def _failure(problem: Problem, attempts: list[Verdict]) -> str:
    """Names the rules that the nearest attempt still breaks."""
    cure = "loosen the pins"
    if problem.has_patterns:
        cure = "loosen those rules or the pins. A `weight` makes a pattern soft"
    if not attempts:
        return f"no legal roster was found. Search for longer, or {cure.replace('those', 'the hard')}"
    broken = min((verdict.violations for verdict in attempts), key=len)
    example = {violation.rule: violation for violation in reversed(broken)}
    lines = [
        f"\n  {rule}, {count} time{'s' * (count > 1)}, such as {example[rule].driver}: {example[rule].what}"
        for rule, count in Counter(violation.rule for violation in broken).most_common()
    ]
    return f"no legal roster was found. The nearest breaks:{''.join(lines)}\nSearch for longer, or {cure}"


def conclude(
    bundle: Bundle, problem: Problem, schedules: Ints | None, stage: Stage, made: Pots | None = None
) -> Bundle:
    """The roster to write, from a search's best [driver, day], if any, and the schedules that it made."""
    found = [] if schedules is None else [problem.roster_of(schedules)]
    judged = [(judge(bundle.instance, roster), roster) for roster in (bundle.roster, *found) if roster]
    legal = [(verdict.rank, roster) for verdict, roster in judged if not verdict.violations]
    if not legal:
        raise NoLegalRoster(_failure(problem, [verdict for verdict, _ in judged]))
    rank, roster = min(legal, key=lambda candidate: candidate[0])
    if bundle.instance.repair:
        even = problem.roster_of(levelled(problem, problem.schedules_of(roster)))
        verdict = judge(bundle.instance, even)
        roster = roster if verdict.violations or verdict.rank > rank else even
    own = class_pots(problem, problem.class_of, problem.schedules_of(roster), next_round(bundle.pots))
    pots = merge_pots(problem.days, [bundle.pots, made, own])
    return replace(bundle, kind="roster", roster=roster, pots=pots, stages=(*bundle.stages, stage))
