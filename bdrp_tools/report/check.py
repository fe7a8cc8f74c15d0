"""What `--check` makes of a file of each kind."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.patterns import PatternChecker
from bdrp_tools.model.check.verdict import unaccepted
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import has_history
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.pots import OFF, Pots
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.wording import count_of_duties
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.rotas import words as rota_words
from bdrp_tools.report.rotas.view import RotaView
from bdrp_tools.report.wording import broken_words, change_words, cover_words, journal_words
from bdrp_tools.support.text import counted


class CheckResult(NamedTuple):
    passed: bool
    summary: str
    faults: list[str]
    worked: Sequence[str] = ()  # what a repair's past days broke, which fails no check
    accepted: Sequence[str] = ()  # the breaches that the planner has accepted, which fail none either


def check(view: View) -> CheckResult:
    """A file with no roster fails if a schedule in it breaks a rule, or if a shortage is proven."""
    bundle = view.bundle
    pots = bundle.lp.schedules if bundle.kind == "lp" and bundle.lp else bundle.pots
    broken = list(_broken_by_schedules(view.instance, pots)) if pots and bundle.kind != "roster" else []
    if view.has_roster:
        broken, uncovered = [*view.verdict.violations, *broken], len(view.verdict.uncovered)
        problems = [f"{count_of_duties(uncovered)} uncovered"] if uncovered else []
        is_legal = "the plan keeps the rules" if view.broken.worked else "no rule is broken"
        is_legal = "no other rule is broken" if view.accepted else is_legal
        all_is_well = f"every duty is covered, and {is_legal}"
        if left_open := len(view.verdict.open):
            all_is_well = f"{is_legal}, and all is covered but {counted(left_open, 'open place')}"
    else:
        problems = ["not every duty can be covered"] if view.shortages.reasons else []
        schedules = f"no rule is broken by its {counted(len(pots), 'schedule')}, and " if pots else ""
        all_is_well = f"it holds no roster to check; {schedules}counting proves no shortage"
        if view.instance.roster_faults:
            return CheckResult(False, "no roster can be made", list(view.instance.roster_faults))
    if broken:
        problems.insert(0, f"{counted(len(broken), 'rule')} broken")
    faults = [broken_words.violation_line(view, violation) for violation in broken]
    faults += rota_words.uncovered_lines(view) if isinstance(view, RotaView) else []
    faults += cover_words.why_not(view)
    summary = ", ".join(problems) or all_is_well
    if view.accepted:
        summary = f"{broken_words.accepted_in_short(view)}; {summary}"
    if view.has_roster and has_history(view.instance):
        since, worked = change_words.repair_start(view), broken_words.worked_in_short(view)
        summary = f"from {since}, {summary}. Already worked: {worked}"
    return CheckResult(
        not problems, summary, faults, broken_words.worked_lines(view), journal_words.accepted_lines(view)
    )


def _broken_by_schedules(instance: Instance, pots: Pots) -> Iterator[Violation]:
    """A group's drivers are interchangeable, so its first stands for all."""
    held = instance.repair.held if instance.repair else ()
    past = Roster.of(pair for pair in held if not instance.is_planned(instance.duties[pair[1]]))
    worked = past.by_driver(len(instance.drivers))
    has_hard_patterns = any(rule.weight is None for rule in instance.rules.patterns)
    for group, schedule in zip(pots.group.tolist(), pots.duties.tolist(), strict=True):
        position = pots.groups[group][0]
        driver = instance.drivers[position]
        duties = [instance.duties[duty] for duty in (*worked[position], *schedule) if duty != OFF]
        yield from unaccepted(instance, broken_rules(instance, driver, duties))
        is_in_use = instance.is_always_used(driver) or any(duty != OFF for duty in schedule)
        if is_in_use and has_hard_patterns:
            found = PatternChecker(instance, driver, duties).breaches()
            yield from unaccepted(instance, (each for each in found if each.cost is None))
