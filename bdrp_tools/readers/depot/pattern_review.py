"""Patterns that are well written, but too large together, impossible, or without the expected effect."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bdrp_tools.model.compiled.automaton import MOST_STATES, Machine, Start, build_automaton
from bdrp_tools.model.compiled.driver import Compiler
from bdrp_tools.model.compiled.machines import start_of
from bdrp_tools.model.instance import Driver, Duty, Instance
from bdrp_tools.model.patterns import (
    WORK_DAY,
    LongRestRule,
    Pattern,
    ShortRestRule,
    TotalRule,
    WeeksRule,
    types_named,
)
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.model.shares import counted
from bdrp_tools.model.shortage.minima import find_impossibilities
from bdrp_tools.model.wording import rule_name
from bdrp_tools.readers.faults import Findings, quoted, some
from bdrp_tools.support.errors import InputError

Places = Mapping[Pattern, str]  # where each rule is written


def refuse_too_many_states(instance: Instance, places: Places, findings: Findings) -> None:
    """The solvers follow all of a driver's runs, sequences and kinds of week at once, in one automaton."""
    rules = list(instance.rules.of_successive_days)
    if not rules:
        return
    compiler, alike = Compiler(instance), dict[tuple[Machine, ...], dict[Start, Driver]]()
    for index, driver in enumerate(instance.drivers):
        start = start_of(compiler.terms(index))
        alike.setdefault(start.machines, {}).setdefault(start, driver)
    for starts in alike.values():
        try:
            build_automaton(list(starts), compiler.alphabet.letters)
        except InputError:
            driver = next(iter(starts.values()))
            own = list(filter(driver.is_under, rules)) or rules
            findings.fault(
                places[own[0]],
                f"the runs and sequences that bind {driver.name} need more than the limit of {MOST_STATES:,} "
                f"states together: {some(quoted(rule_name(rule)) for rule in own)}. Remove one, or shorten "
                "the longest.",
            )
            return


def _bars(instance: Instance, rule: Pattern, duty: Duty) -> bool:
    """Whether the duty breaks the rule, whatever else its driver works."""
    spread = duty.end - duty.start
    if isinstance(rule, TotalRule):
        return bool(rule.over) and rule.max is not None and counted(instance, rule, duty) > rule.max
    if isinstance(rule, ShortRestRule):
        return not rule.max and rule.within is not None and rule.within - spread < rule.below
    if isinstance(rule, WeeksRule):
        return not any(rule.fits(place, duty.type_name) for place in range(len(rule.places)))
    return isinstance(rule, LongRestRule) and 0 < rule.apart < spread


def refuse_barred_duties(instance: Instance, places: Places, findings: Findings) -> None:
    """Refuse duties that must be covered, if a hard rule on their size or type keeps them from everyone."""
    needed = [d for d in instance.duties if d.count and d.uncovered_cost is None and instance.is_planned(d)]
    for rule in (rule for rule in instance.rules.for_all.patterns if rule.weight is None):
        if barred := {duty.name: duty for duty in needed if _bars(instance, rule, duty)}:
            listed = (
                f"{name} ({duty.type_name}, {format_minutes(duty.start)} to {format_minutes(duty.end)},"
                f" {format_minutes(duty.driving)} of driving)"
                for name, duty in barred.items()
            )
            findings.fault(
                places[rule],
                f"a duty by itself breaks the hard rule {quoted(rule_name(rule))}, so nobody may work it:"
                f" {some(listed)}. Change the duty, or give the rule a weight. A duty's driving is all of its"
                " work, unless the duties have a column driving.",
            )


def refuse_impossible_rules(instance: Instance, places: Places, place: str, findings: Findings) -> None:
    for rules, named, why in find_impossibilities(instance):
        names = [*(quoted(rule_name(rule)) for rule in rules), *named]
        which = "one" if len(names) > 1 else "it"
        findings.fault(
            places[rules[0]] if rules else place,
            f"no roster can keep the hard {'rules' if len(names) > 1 else 'rule'} {some(names)}: {why}. "
            f"Loosen {which}{', or give it a weight' if rules else ''}.",
        )


def hold_back(instance: Instance, faults: Sequence[str], findings: Findings) -> Instance:
    """A rota uses no drivers, so these faults go with the instance, for a roster's solver to raise."""
    for fault in faults:
        findings.note(f"{fault} Until then, a rota can be made or checked, but no roster.")
    return replace(instance, roster_faults=tuple(faults)) if faults else instance


def note_idle_rules(instance: Instance, places: Places, findings: Findings) -> None:
    present = {duty.type_name for duty in instance.duties}
    unknown = [driver for driver in instance.drivers if driver.days_worked_before and not driver.history_days]
    for rule in instance.rules.patterns:
        if absent := sorted(types_named(rule) - present):
            findings.note(f"{places[rule]}: no duty of the horizon has the type {some(map(quoted, absent))}.")
    for run in instance.rules.runs:
        names = [driver.name for driver in unknown if driver.is_under(run)]
        if names and run.max is not None and WORK_DAY in run.of:
            findings.note(
                f"{places[run]}: a run does not count the days_worked_before of {some(names)}. "
                "Give --previous, or use rules.max_consecutive_work_days, which counts them."
            )


def note_idle_settings(instance: Instance, place: str, findings: Findings) -> None:
    own = [instance.rules_of(driver) for driver in instance.drivers]
    if any(rules.contract_week is not None and rules.max_period_overtime is not None for rules in own):
        findings.note(
            f"{place}: max_period_overtime caps the overtime by contract_day only, not by contract_week. "
            "To cap that, use max_week_work or max_period_work."
        )
    if not instance.start_change_cost and any(rules.start_tolerance for rules in own):
        findings.note(f"{place}: start_tolerance has no effect while costs.start_change is 0.")
