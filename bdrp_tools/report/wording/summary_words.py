"""The labelled lines with which a report begins."""

from collections import Counter

from bdrp_tools.model.bundle import Stage
from bdrp_tools.model.check.worked import has_history
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording.broken_words import rules_broken, worked_in_short
from bdrp_tools.report.wording.change_words import published, repair
from bdrp_tools.report.wording.cover_words import duties_covered, with_places
from bdrp_tools.report.wording.words import number, period, title
from bdrp_tools.support.text import counted

RECOUNTED = (
    "this file is from a release that counted leave in calendar days. Here it counts in working days, so "
    "the figures may differ from those of its first report, and what was proven then is left out"
)


def summary(view: View) -> list[tuple[str, str]]:
    rows = [("Instance", title(view)), ("Period", period(view))]
    if view.instance.repair:
        rows.append(("Rolled out" if view.instance.repair.of == "rota" else "Repair", repair(view)))
    rows += [("Published", published(view))] if published(view) else []
    return rows + (_roster_summary(view) if view.has_roster else _instance_summary(view)) + recounted(view)


def _instance_summary(view: View) -> list[tuple[str, str]]:
    instance, bound = view.instance, view.bundle.bound
    busiest = max(day.duties for day in view.cover)
    rows = [
        ("Duties", f"{len(instance.duties):,}{with_places(view)}, at most {busiest:,} a day"),
        ("Drivers", f"{len(instance.drivers):,}"),
    ]
    if view.has_types:
        types = Counter(duty.type_name for duty in instance.duties)
        rows.append(("Types", ", ".join(f"{name} {types[name]:,}" for name in view.looks)))
    if instance.requests:
        pins = sum(request.weight is None for request in instance.requests)
        and_pins = f", and {counted(pins, 'pin')}" if pins else ""
        rows.append(("Wishes", f"{len(instance.requests) - pins:,}{and_pins}"))
    if bound is not None:
        rows.append(("Bound", f"{number(bound)}: no legal roster that covers every duty costs less"))
    return rows + _shortfall(view)


def _roster_summary(view: View) -> list[tuple[str, str]]:
    rows = [
        ("Duties", duties_covered(view)),
        ("Drivers", f"{view.verdict.drivers_used:,} used, {drivers_not_working(view)}"),
        ("Rules", rules_broken(view)),
    ]
    if has_history(view.instance):
        rows.append(("Worked", worked_in_short(view)))
    return rows + cost_rows(view) + _shortfall(view) + ([("Wishes", wishes_met(view))] if view.wishes else [])


def _shortfall(view: View) -> list[tuple[str, str]]:
    if (shortfall := view.bundle.shortfall) is None:
        return []
    words = f"every legal roster leaves at least {shortfall.uncovered:,} uncovered"
    if shortfall.bound is not None:
        words += f", and one that leaves no more costs at least {number(shortfall.bound)}"
    return [("Proven", words)]


def recounted(view: View) -> list[tuple[str, str]]:
    return [("Recounted", RECOUNTED)] if view.bundle.is_recounted else []


def drivers_not_working(view: View) -> str:
    idle = sum(line.is_used and not line.work_days for line in view.lines)
    without = f"; {idle:,} {'paid ' * view.is_private}without a duty" if idle else ""
    return f"{len(view.spare):,} spare{without}"


def wishes_met(view: View) -> str:
    wishes = [wish.met for wish in view.wishes if wish.request.weight is not None]
    pins = [wish.met for wish in view.wishes if wish.request.weight is None]
    parts = [f"{sum(wishes)} of {len(wishes)} met"] if wishes else []
    return ", ".join(parts + ([f"{sum(pins)} of {counted(len(pins), 'pin')} kept"] if pins else []))


def cost_rows(view: View) -> list[tuple[str, str]]:
    """A public copy has none."""
    cost, bound = number(view.verdict.cost) + (" a week" if view.is_rota else ""), view.bundle.bound
    rows = [
        ("Cost", f"{cost} ({cost_parts(view)})"),
        ("Bound", "none" if bound is None else number(bound)),
        ("Gap", f"{short_gap(view, missing='unknown')}: {gap_meaning(view)}"),
    ]
    return rows if view.is_private else []


def cost_parts(view: View) -> str:
    verdict = view.verdict
    parts = {f"{view.holder}s": verdict.driver_cost, "overtime": verdict.overtime_cost}
    if view.wishes:
        parts["wishes"] = verdict.wish_cost
    if view.instance.repair:
        parts["changes"] = verdict.change_cost
    if view.rule_costs:
        parts["soft rules"] = verdict.rule_cost
    if view.instance.has_priced_places:
        parts["open and extra places"] = verdict.cover_cost
    return " + ".join(f"{name} {number(cost)}" for name, cost in parts.items())


def short_gap(view: View, missing: str = "-") -> str:
    if view.optimal:
        return "optimal"
    if view.gap is None:
        return missing
    # A gap that is not nil must not look it.
    return f"{max(view.gap, 0.001):.{3 if view.gap < 0.1 else 2}f}%"


def gap_meaning(view: View) -> str:
    if view.optimal:
        return f"no {'such rota' if view.is_rota else 'legal roster'} costs less"
    if view.gap is not None:
        return "at most this far above the best"
    if view.verdict.violations:
        return f"the {'rota' if view.is_rota else 'roster'} breaks a rule"
    if view.verdict.uncovered:
        return "a gap needs every duty covered"
    if view.bundle.bound is not None:
        return "the bound is not above zero"
    if view.is_rota:
        return "no bound was proven" if view.bundle.stages else "bdrp-rota proves a bound for its own"
    return "bdrp-cg proves a bound"


def stage_line(stage: Stage) -> str:
    parts = [f"{stage.seconds:.1f} s"]
    parts += [counted(stage.iterations, "iteration")] if stage.iterations else []
    parts += [counted(len(stage.runs), "run")] if len(stage.runs) > 1 else []
    parts += [] if stage.seed is None else [f"seed {stage.seed}"]
    # A search over the pots can finish without proving anything of other rosters.
    reason = "finished" if stage.stopped_by == "optimal" else stage.stopped_by
    return ", ".join(parts + ([f"stop: {reason}"] if reason else []))
