"""The hard rules that are broken: in the plan, by acceptance, and in the days already worked."""

from collections.abc import Sized
from dataclasses import replace

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import has_history
from bdrp_tools.model.instance import Horizon
from bdrp_tools.model.journal import Accepted
from bdrp_tools.model.wording import date_span
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording.words import number
from bdrp_tools.support.text import counted

WORKED_HEADING = "Broken in the days already worked"


def violation_dates(horizon: Horizon, violation: Violation) -> str:
    return date_span(horizon, violation.first_day, violation.last_day)


def violation_line(view: View, violation: Violation | Accepted) -> str:
    return f"{view.place_of(violation)}: {violation.what} ({violation.rule})"


def unnamed(broken: int, named: Sized) -> list[str]:
    """What a public copy says of the broken rules that it may not name."""
    if broken == len(named):
        return []
    more = f"{broken - len(named):,}{' more' * bool(len(named))}"
    return [f"{more} that only the planner's copy names. Make it with --private."]


def broken_lines(view: View) -> list[str]:
    named = [violation_line(view, each) for each in view.verdict.violations] if view.has_roster else []
    return [*named, *unnamed(view.broken.planned, named)]


def accepted_in_short(view: View) -> str:
    return f"{counted(view.broken.accepted, 'breach', 'breaches')} accepted" if view.broken.accepted else ""


def rules_broken(view: View) -> str:
    broken = f"{view.broken.planned or 'none'} broken{' in the planned days' * has_history(view.instance)}"
    return ", apart from ".join(filter(None, (broken, accepted_in_short(view))))


def rule_and_price(found: Violation) -> str:
    """With the price of a soft rule, where the view has one."""
    if found.cost is None:
        return found.rule
    return f"{found.rule}, soft{f', priced at {number(found.cost)}' if found.cost else ''}"


def soft_rules_worked(view: View) -> str:
    """Empty if the days already worked have no breach."""
    if not (breaches := view.worked.breaches):
        return ""
    price = sum(breach.cost or 0 for breach in breaches)
    priced = f", priced at {number(price)} apart from the cost" * view.is_private
    return f"{counted(len(breaches), 'breach', 'breaches')} of soft rules{priced}"


def worked_in_short(view: View) -> str:
    broken = f"{counted(view.broken.worked, 'rule') if view.broken.worked else 'no hard rule'} broken"
    return "; ".join(filter(None, (broken, soft_rules_worked(view))))


def worked_lines(view: View) -> list[str]:
    """The hard rules first."""
    hard, soft = (
        [violation_line(view, replace(found, rule=rule_and_price(found))) for found in kind]
        for kind in view.worked
    )
    return [*hard, *unnamed(view.broken.worked, hard), *soft]
