"""What a repair, or an edit since publishing, has changed for the drivers."""

from itertools import groupby

from bdrp_tools.model.instance import Repair
from bdrp_tools.model.wording import count_of_duties
from bdrp_tools.report.facts.changes import Change, Handover, find_changes
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording.words import clock, details, moment, with_times
from bdrp_tools.support.text import counted


def repair_time(view: View) -> str | None:
    repair = view.instance.repair
    return None if repair is None or repair.clock is None else clock(repair.clock)


def repair_start(view: View) -> str:
    return f"{view.day_name(view.instance.first_day)} {repair_time(view) or ''}".rstrip()


def repair(view: View) -> str:
    words = f"from {repair_start(view)}"
    if view.has_roster and view.instance.repair:
        words += f": {_changes_in_short(view, view.instance.repair)}"
    if repair_time(view):
        return f"{words}; the duties that had begun by then are history"
    return words + ("; the days before are history" if view.instance.first_day else "")


def published(view: View) -> str:
    """Empty if it never was."""
    if not (view.has_roster and view.told and view.instance.published):
        return ""
    return f"{moment(view.instance.published.time)}. Since then: {_changes_in_short(view, view.told)}"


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
