"""The planner's own records: accepted breaches, locked days and the log."""

from itertools import groupby

from bdrp_tools.model.locks import locked_days
from bdrp_tools.model.wording import date_span
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording.broken_words import violation_line
from bdrp_tools.report.wording.words import moment

LOG_HEADER = ("time", "change", "reason")


def accepted_lines(view: View) -> list[str]:
    return [f"{violation_line(view, each)}. Reason: {each.reason}" for each in view.accepted]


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
