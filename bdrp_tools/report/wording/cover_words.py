"""How much is covered, and why the rest is not."""

from bdrp_tools.model.journal import REPAIRED
from bdrp_tools.report.facts.view import View
from bdrp_tools.support.text import counted


def covered(view: View) -> tuple[int, int]:
    """How many of the places that are to be planned have a driver, and how many there are."""
    duties = zip(view.instance.duties, view.holders, strict=True)
    planned = [(duty.count, len(holders)) for duty, holders in duties if view.instance.is_planned(duty)]
    return sum(map(min, planned)), sum(places for places, _ in planned)


def not_covered(view: View) -> str:
    verdict = view.verdict
    priced = (
        f", {len(verdict.open):,} open, {len(verdict.extra):,} extra"
        if view.instance.has_priced_places
        else ""
    )
    return f"{len(verdict.uncovered):,} uncovered{priced}"


def with_places(view: View) -> str:
    counts = [duty.count for duty in view.instance.duties]
    return f" with {counted(sum(counts), 'place')}" if set(counts) - {1} else ""


def duties_covered(view: View) -> str:
    filled, duties = covered(view)
    return f"{filled:,} of {duties:,}{' places' if with_places(view) else ''} covered, {not_covered(view)}"


def why_not(view: View) -> list[str]:
    """Why duties are, or will be, uncovered."""
    if view.is_rota:
        return _why_not_in_a_rota(view)
    shortages = view.shortages
    if not view.is_private or (view.has_roster and not view.verdict.uncovered):
        return []
    if shortages.reasons:
        extra = counted(shortages.extra_drivers, "extra driver")
        return [
            *shortages.reasons,
            *([f"Full cover takes at least {extra}."] * bool(shortages.extra_drivers)),
        ]
    if not view.has_roster:
        return []
    if (shortfall := view.bundle.shortfall) and len(view.verdict.uncovered) <= shortfall.uncovered:
        return ["No search can cover more. It takes more drivers, or looser rules."]
    if view.instance.log and not view.instance.log[-1].what.startswith(REPAIRED):
        return ["Counting proves no shortage. bdrp-edit cover says who could take each."]
    if not view.bundle.stages:  # a planner's own roster
        return ["Counting proves no shortage. A search may help: run bdrp-cg and bdrp-ga on the instance."]
    return ["Counting proves no shortage. A longer search may help: try --time-limit, or bdrp-searchcol."]


def _why_not_in_a_rota(view: View) -> list[str]:
    if not view.verdict.uncovered:
        return []
    reasons = list(view.shortages.reasons)
    if more := view.shortages.extra_drivers:
        reasons.append(f"Full cover takes at least {counted(view.verdict.drivers_used + more, 'line')}.")
    if reasons or not view.bundle.stages:
        return reasons
    return ["No shortage is proven. A longer search or more lines may help: try --time-limit, or --lines."]
