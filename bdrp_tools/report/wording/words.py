"""What the text, the page and the workbook say, in the same words."""

import datetime as dt
from collections import Counter
from collections.abc import Sized
from dataclasses import replace
from itertools import groupby

from bdrp_tools.model.bundle import Stage
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.check.worked import has_history
from bdrp_tools.model.instance import Duty, Horizon, OldDuty, Repair
from bdrp_tools.model.journal import REPAIRED, Accepted
from bdrp_tools.model.locks import locked_days
from bdrp_tools.model.wording import count_of_duties, date_span, named_date, weekday
from bdrp_tools.report.facts.changes import Change, Handover, find_changes
from bdrp_tools.report.facts.view import View, Wish
from bdrp_tools.support.text import counted

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WISH_HEADER = ("driver", "date", "wish", "weight", "outcome")
WORKED_HEADING = "Broken in the days already worked"
LOG_HEADER = ("time", "change", "reason")
RECOUNTED = (
    "this file is from a release that counted leave in calendar days. Here it counts in working days, so "
    "the figures may differ from those of its first report, and what was proven then is left out"
)


def number(value: float) -> str:
    return f"{round(value, 2) + 0.0:,.2f}".removesuffix(".00")


def clock(minutes: int) -> str:
    """As in the input: from the service day's midnight, so `25:10` is early on the next day."""
    return f"{'-' if minutes < 0 else ''}{abs(minutes) // 60:02d}:{abs(minutes) % 60:02d}"


def day_and_month(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1]}"


def with_times(duty: Duty | OldDuty) -> str:
    times = (duty.start, duty.end) if isinstance(duty, Duty) else duty.times
    return f"{duty.name} {'-'.join(map(clock, times))}" if times else duty.name


def details(duty: Duty) -> str:
    """What the table of duties tells its driver, besides the times."""
    parts = (duty.place and f"sign on at {duty.place}", duty.breaks and f"breaks {duty.breaks}", duty.notes)
    return "; ".join(filter(None, parts))


def places(duties: list[Duty], *, times: bool = True) -> list[str]:
    """Each duty once, with how often it is in the list."""
    return [
        (with_times(duty) if times else duty.name) + (f" x{count}" if count > 1 else "")
        for duty, count in Counter(duties).items()
    ]


def title(view: View) -> str:
    instance = view.instance
    return f"{instance.name} ({instance.note})" if instance.note else instance.name


def period(view: View) -> str:
    horizon = view.horizon
    zone = f", {horizon.timezone}" if horizon.timezone else ""
    return f"{date_span(horizon, 0, horizon.days - 1)} ({counted(horizon.days, 'day')}{zone})"


def short_gap(view: View, missing: str = "-") -> str:
    if view.optimal:
        return "optimal"
    if view.gap is None:
        return missing
    # A gap that is not nil must not look it.
    return f"{max(view.gap, 0.001):.{3 if view.gap < 0.1 else 2}f}%"


def gap_meaning(view: View) -> str:
    if view.optimal:
        return "no legal roster costs less"
    if view.gap is not None:
        return "at most this far above the best"
    if view.verdict.violations:
        return "the roster breaks a rule"
    if view.verdict.uncovered:
        return "a gap needs every duty covered"
    return "bdrp-cg proves a bound" if view.bundle.bound is None else "the bound is not above zero"


def cost_parts(view: View) -> str:
    verdict = view.verdict
    parts = {"drivers": verdict.driver_cost, "overtime": verdict.overtime_cost}
    if view.wishes:
        parts["wishes"] = verdict.wish_cost
    if view.instance.repair:
        parts["changes"] = verdict.change_cost
    if view.rule_costs:
        parts["soft rules"] = verdict.rule_cost
    if view.instance.has_priced_places:
        parts["open and extra places"] = verdict.cover_cost
    return " + ".join(f"{name} {number(cost)}" for name, cost in parts.items())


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


def drivers_not_working(view: View) -> str:
    idle = sum(line.is_used and not line.work_days for line in view.lines)
    without = f"; {idle:,} {'paid ' * view.is_private}without a duty" if idle else ""
    return f"{len(view.spare):,} spare{without}"


def wishes_met(view: View) -> str:
    wishes = [wish.met for wish in view.wishes if wish.request.weight is not None]
    pins = [wish.met for wish in view.wishes if wish.request.weight is None]
    parts = [f"{sum(wishes)} of {len(wishes)} met"] if wishes else []
    return ", ".join(parts + ([f"{sum(pins)} of {counted(len(pins), 'pin')} kept"] if pins else []))


def _changes_in_short(view: View, repair: Repair) -> str:
    changes = view.changes if repair is view.told else find_changes(view.instance, view.roster, repair)
    if not changes:
        return "nothing changes"
    counts = {
        "newly covered": sum(other is None for change in changes for _, other in change.gained),
        "cancelled": len(repair.cancelled),
        "retimed": len(repair.retimed),
    }
    parts = [f"{count_of_duties(sum(len(change.lost) for change in changes))} reassigned"]
    parts += [f"{count:,} {what}" for what, count in counts.items() if count]
    drivers = counted(len({change.driver for change in changes}), "driver")
    return f"{', '.join(parts)}, {drivers} affected"


def repair_time(view: View) -> str | None:
    repair = view.instance.repair
    return None if repair is None or repair.clock is None else clock(repair.clock)


def repair_start(view: View) -> str:
    return f"{named_date(view.horizon, view.instance.first_day)} {repair_time(view) or ''}".rstrip()


def repair(view: View) -> str:
    words = f"from {repair_start(view)}"
    if view.has_roster and view.instance.repair:
        words += f": {_changes_in_short(view, view.instance.repair)}"
    if repair_time(view):
        return f"{words}; the duties that had begun by then are history"
    return words + ("; the days before are history" if view.instance.first_day else "")


def moment(time: str) -> str:
    return time[:16].replace("T", " ")


def published(view: View) -> str:
    """Empty if it never was."""
    if not (view.has_roster and view.told and view.instance.published):
        return ""
    return f"{moment(view.instance.published.time)}. Since then: {_changes_in_short(view, view.told)}"


def accepted_in_short(view: View) -> str:
    return f"{counted(view.broken.accepted, 'breach', 'breaches')} accepted" if view.broken.accepted else ""


def rules_broken(view: View) -> str:
    broken = f"{view.broken.planned or 'none'} broken{' in the planned days' * has_history(view.instance)}"
    return ", apart from ".join(filter(None, (broken, accepted_in_short(view))))


def accepted_lines(view: View) -> list[str]:
    def place(each: Accepted) -> str:
        if view.bundle.rota:
            return f"{each.driver} {weekday(view.horizon, each.first_day)}"
        return f"{view.shown(each.driver)}, {date_span(view.horizon, each.first_day, each.last_day)}"

    return [f"{place(each)}: {each.what} ({each.rule}). Reason: {each.reason}" for each in view.accepted]


def locked_lines(view: View) -> list[str]:
    lines = []
    for position, driver in enumerate(view.instance.drivers):
        runs = groupby(enumerate(sorted(locked_days(view.instance, position))), lambda it: it[1] - it[0])
        spans = ([day for _, day in run] for _, run in runs)
        if dates := ", ".join(date_span(view.horizon, days[0], days[-1]) for days in spans):
            lines.append(f"{view.shown(driver.name)}: {dates}")
    return lines


def log_lines(view: View) -> list[str]:
    entries = view.instance.log
    return [f"{moment(it.time)}: {it.what}{it.reason and f'. Reason: {it.reason}'}" for it in entries]


def journal(view: View) -> dict[str, list[str]]:
    """The planner's own records, by their headings. A public copy has none."""
    return {
        "Accepted breaches": accepted_lines(view),
        "Locked days": locked_lines(view),
        "Log": log_lines(view),
    }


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


def unnamed(broken: int, named: Sized) -> list[str]:
    """What a public copy says of the broken rules that it may not name."""
    if broken == len(named):
        return []
    more = f"{broken - len(named):,}{' more' * bool(len(named))}"
    return [f"{more} that only the planner's copy names. Make it with --private."]


def summary(view: View) -> list[tuple[str, str]]:
    """Labelled lines that describe a file of any kind."""
    rows = [("Instance", title(view)), ("Period", period(view))]
    if view.instance.repair:
        rows.append(("Rolled out" if view.instance.repair.of == "rota" else "Repair", repair(view)))
    rows += [("Published", published(view))] if published(view) else []
    return rows + (_roster_summary(view) if view.has_roster else _instance_summary(view)) + recounted(view)


def recounted(view: View) -> list[tuple[str, str]]:
    return [("Recounted", RECOUNTED)] if view.bundle.is_recounted else []


def with_places(view: View) -> str:
    counts = [duty.count for duty in view.instance.duties]
    return f" with {counted(sum(counts), 'place')}" if set(counts) - {1} else ""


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


def _shortfall(view: View) -> list[tuple[str, str]]:
    if (shortfall := view.bundle.shortfall) is None:
        return []
    words = f"every legal roster leaves at least {shortfall.uncovered:,} uncovered"
    if shortfall.bound is not None:
        words += f", and one that leaves no more costs at least {number(shortfall.bound)}"
    return [("Proven", words)]


def _roster_summary(view: View) -> list[tuple[str, str]]:
    verdict, bound, gap = view.verdict, view.bundle.bound, short_gap(view, missing="unknown")
    filled, duties = covered(view)
    unit = " places" if with_places(view) else ""
    rows = [
        ("Duties", f"{filled:,} of {duties:,}{unit} covered, {not_covered(view)}"),
        ("Drivers", f"{verdict.drivers_used:,} used, {drivers_not_working(view)}"),
        ("Rules", rules_broken(view)),
        *([("Worked", worked_in_short(view))] if has_history(view.instance) else []),
    ]
    if not view.is_private:
        return rows
    rows += [
        ("Cost", f"{number(verdict.cost)} ({cost_parts(view)})"),
        ("Bound", "none" if bound is None else number(bound)),
        ("Gap", f"{gap}: {gap_meaning(view)}"),
    ]
    return rows + _shortfall(view) + ([("Wishes", wishes_met(view))] if view.wishes else [])


def stage_line(stage: Stage) -> str:
    parts = [f"{stage.seconds:.1f} s"]
    parts += [counted(stage.iterations, "iteration")] if stage.iterations else []
    parts += [counted(len(stage.runs), "run")] if len(stage.runs) > 1 else []
    parts += [] if stage.seed is None else [f"seed {stage.seed}"]
    # A search over the pots can finish without proving anything of other rosters.
    reason = "finished" if stage.stopped_by == "optimal" else stage.stopped_by
    return ", ".join(parts + ([f"stop: {reason}"] if reason else []))


def why_not(view: View) -> list[str]:
    """Why duties are, or will be, uncovered."""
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


def violation_dates(horizon: Horizon, violation: Violation) -> str:
    return date_span(horizon, violation.first_day, violation.last_day)


def violation_line(view: View, violation: Violation) -> str:
    dates = violation_dates(view.horizon, violation)
    return f"{view.shown(violation.driver)}, {dates}: {violation.what} ({violation.rule})"


def rule_and_price(found: Violation) -> str:
    """With the price of a soft rule, where the view has one."""
    if found.cost is None:
        return found.rule
    return f"{found.rule}, soft{f', priced at {number(found.cost)}' if found.cost else ''}"


def worked_lines(view: View) -> list[str]:
    """The hard rules first."""
    hard, soft = (
        [violation_line(view, replace(found, rule=rule_and_price(found))) for found in kind]
        for kind in view.worked
    )
    return [*hard, *unnamed(view.broken.worked, hard), *soft]


def wish_row(view: View, wish: Wish) -> tuple[str, str, str, str, str]:
    """The driver, the date, what was asked, its weight, and the outcome."""
    request = wish.request
    wanted = wish.duty.name if wish.duty else f"type {request.type}" if request.type else "day off"
    if request.negated:
        wanted = f"not {wanted}" if wish.duty or request.type else "any duty"
    weight = "must" if request.weight is None else number(request.weight)
    date = named_date(view.horizon, request.day)
    return view.shown(wish.driver), date, wanted, weight, "met" if wish.met else "not met"


def _handover(view: View, handover: Handover, *, is_gain: bool) -> str:
    duty, other = handover
    if other:
        note = f"{'from' if is_gain else 'to'} {view.shown(other)}"
    elif (duty.uncovered_cost, duty.extra_cost) == (None, None):
        note = "new or uncovered before" if is_gain else "now uncovered"
    else:
        note = "one more on it" if is_gain else "one fewer on it"
    return f"{with_times(duty)} ({note})"


def change_cells(view: View, change: Change) -> tuple[str, str]:
    """The day as it is now, and as it was."""
    now = [_handover(view, handover, is_gain=True) for handover in change.gained]
    was = [_handover(view, handover, is_gain=False) for handover in change.lost]
    now += [f"{with_times(retiming.now)} (new times)" for retiming in change.retimed]
    was += [with_times(retiming.was) for retiming in change.retimed]
    was += [f"{with_times(old)} (cancelled)" for old in change.cancelled]
    return ", ".join(now) or change.idle, ", ".join(was) or "off"


def change_details(change: Change) -> str:
    duties = [*(each.duty for each in change.gained), *(each.now for each in change.retimed)]
    return "; ".join(filter(None, map(details, duties)))


def changes_by_driver(view: View) -> list[tuple[str, list[Change]]]:
    by_driver = groupby(view.changes, lambda change: change.driver)
    return [(view.shown(driver), list(days)) for driver, days in by_driver]
