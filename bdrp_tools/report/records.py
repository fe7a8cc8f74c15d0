"""A file as one line of JSON, for scripts."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from statistics import fmean
from typing import Any

from bdrp_tools.model.bundle import Stage
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Duty
from bdrp_tools.model.journal import Accepted
from bdrp_tools.report.facts.changes import Change
from bdrp_tools.report.facts.rests import RestWeek
from bdrp_tools.report.facts.shares import Shares
from bdrp_tools.report.facts.view import View, Wish
from bdrp_tools.report.wording.change_words import repair_time
from bdrp_tools.report.wording.feel_words import feel_figures
from bdrp_tools.report.wording.words import clock

Record = dict[str, Any]


def render_json(records: Iterable[Record]) -> str:
    return "".join(json.dumps(_finite(each), allow_nan=False) + "\n" for each in records)


def _finite(value: Any) -> Any:
    """JSON has no infinity, which an early point of a trace may hold."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def record(view: View) -> Record:
    """Every kind has the same keys. Those about a roster are null or empty where there is none."""
    bundle, instance = view.bundle, view.instance
    return {
        "file": view.name,
        "kind": bundle.kind,
        "instance": instance.name,
        "note": instance.note,
        "start": _date(view, 0),
        "days": view.horizon.days,
        "drivers": len(instance.drivers),
        "duties": len(instance.duties),
        "places": sum(duty.count for duty in instance.duties),
        "labels": view.labels,
        "bound": bundle.bound,
        "gap_percent": view.gap,
        "optimal": view.optimal,
        "least_uncovered": bundle.shortfall.uncovered if bundle.shortfall else 0,
        "least_uncovered_bound": bundle.shortfall.bound if bundle.shortfall else bundle.bound,
        **_outcome(view),
        "shortages": list(view.shortages.reasons),
        "extra_drivers": view.shortages.extra_drivers,
        "repair_from": _date(view, instance.first_day) if instance.repair else None,
        "repair_time": repair_time(view),
        "published": instance.published and instance.published.time,
        "log": [asdict(entry) for entry in instance.log],
        "recounted": bundle.is_recounted,
        "schedules": None if bundle.pots is None else len(bundle.pots),
        "lp_value": None if bundle.lp is None else float(bundle.lp.value),
        "seconds": view.seconds,
        "runs": run_summary(view),
        "stages": [_stage(stage) for stage in bundle.stages],
    }


def _date(view: View, day: int) -> str:
    return view.horizon.date(day).isoformat()


def _outcome(view: View) -> Record:
    verdict, types = view.verdict, {name: days._asdict() for name, days in view.feel.types.items()}
    figures = {
        "cost": verdict.cost,
        "driver_cost": verdict.driver_cost,
        "overtime_cost": verdict.overtime_cost,
        "wish_cost": verdict.wish_cost,
        "change_cost": verdict.change_cost,
        "rule_cost": verdict.rule_cost,
        "cover_cost": verdict.cover_cost,
        "drivers_used": verdict.drivers_used,
        "uncovered": len(verdict.uncovered),
        "open": len(verdict.open),
        "extra": len(verdict.extra),
        "changed": len(verdict.changed),
        "feel": feel_figures(view.feel) | {"types": types},
    }
    lists = {
        "violations": [_violation(view, violation) for violation in verdict.violations],
        "breaches": [_violation(view, breach) | {"cost": breach.cost} for breach in verdict.breaches],
        "worked_violations": [_violation(view, violation) for violation in view.worked.violations],
        "worked_breaches": [_violation(view, each) | {"cost": each.cost} for each in view.worked.breaches],
        "accepted": [_accepted(view, each) for each in view.accepted],
        "locked": [
            {"driver": view.instance.drivers[lock.driver].name, "date": _date(view, lock.day)}
            for lock in view.instance.requests
            if lock.is_lock
        ],
        "by_rule": [row._asdict() for row in view.rule_costs],
        "shares": [row for shares in view.shares for row in _shares(shares)],
        "weeks": [_week(view, name, week) for name, own in view.rests.items() for week in own.weeks],
        "uncovered_duties": _places(view, verdict.uncovered),
        "open_duties": _places(view, verdict.open),
        "extra_duties": _places(view, verdict.extra),
        "spare": view.spare,
        "wishes": [_wish(view, wish) for wish in view.wishes],
        "changes": [_change(view, change) for change in view.changes],
    }
    return figures | lists if view.has_roster else dict.fromkeys(figures) | {key: [] for key in lists}


def _places(view: View, places: tuple[int, ...]) -> list[Record]:
    duties = (view.instance.duties[index] for index in places)
    return [{"date": _date(view, duty.day), "duty": duty.name} for duty in duties]


def _shares(shares: Shares) -> list[Record]:
    return [
        {"rule": shares.rule, "driver": driver, "value": value, "share": fair}
        | dict(zip(("least", "most"), band or (None, None), strict=True))
        | {"unit": shares.unit}
        for driver, (value, fair, band) in shares.by_driver.items()
    ]


def _week(view: View, driver: str, week: RestWeek) -> Record:
    figures = {"kind": week.kind or None, "short_rests": week.short, "short_rests_left": week.left}
    owed = [{"minutes": each.minutes, "by": _date(view, each.by_day)} for each in week.owed]
    return {
        "driver": driver,
        "from": _date(view, week.days.start),
        **figures,
        "longest_rest": week.longest,
        "owed": owed,
    }


def _wish(view: View, wish: Wish) -> Record:
    return {
        "driver": wish.driver,
        "date": _date(view, wish.request.day),
        "duty": wish.duty.name if wish.duty else None,
        "type": wish.request.type or None,
        "not": wish.request.negated,
        "weight": wish.request.weight,
        "met": wish.met,
    }


def _violation(view: View, violation: Violation) -> Record:
    return {
        "rule": violation.rule,
        "driver": violation.driver,
        "from": _date(view, violation.first_day),
        "to": _date(view, violation.last_day),
        "value": violation.value,
        "limit": violation.limit,
        "unit": violation.unit,
        "message": violation.what,
    }


def _accepted(view: View, breach: Accepted) -> Record:
    dates = {"from": _date(view, breach.first_day), "to": _date(view, breach.last_day)}
    return {
        "rule": breach.rule,
        "driver": breach.driver,
        **dates,
        "message": breach.what,
        "reason": breach.reason,
    }


def _times(duty: Duty) -> Record:
    return {"start": clock(duty.start), "end": clock(duty.end)}


def _change(view: View, change: Change) -> Record:
    return {
        "driver": change.driver,
        "date": _date(view, change.day),
        "lost": [{"duty": duty.name, "to": other} for duty, other in change.lost],
        "gained": [{"duty": duty.name, "from": other} for duty, other in change.gained],
        "cancelled": [{"duty": old.name} for old in change.cancelled],
        "retimed": [
            {"duty": now.name, "was": _times(was), "now": _times(now)} for was, now in change.retimed
        ],
    }


def _stage(stage: Stage) -> Record:
    return asdict(stage) | {
        "trace": [point._asdict() for point in stage.trace],
        "runs": [run._asdict() for run in stage.runs],
    }


def run_summary(view: View) -> Record | None:
    """The best and the mean of the last stage's seeded runs, if it recorded any."""
    runs = view.bundle.stages[-1].runs if view.bundle.stages else ()
    if not runs:
        return None
    best = min(runs, key=lambda run: (run.uncovered, run.cost))
    return {
        "count": len(runs),
        "best_uncovered": best.uncovered,
        "best_cost": best.cost,
        "mean_uncovered": fmean(run.uncovered for run in runs),
        "mean_cost": fmean(run.cost for run in runs),
        "mean_seconds": fmean(run.seconds for run in runs),
    }
