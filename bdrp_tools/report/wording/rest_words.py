"""A week's rests and its kind, in a few words."""

from collections.abc import Iterator

from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.facts.rests import Owed, RestWeek
from bdrp_tools.report.facts.view import View
from bdrp_tools.support.text import counted

OWED_HEADING = "Weekly rest to be made up"


def heading(view: View) -> str:
    rules = view.instance.rules
    parts = ["rests"] * bool(rules.rests and view.is_private) + ["kinds of week"] * bool(rules.weeks)
    return " and ".join(parts).capitalize()


def _in_words(week: RestWeek, *, is_private: bool) -> Iterator[str]:
    yield week.kind
    if is_private and week.left is not None:
        yield f"{week.short} short, {week.left} left"
    if is_private and week.longest is not None:
        yield f"longest {format_minutes(week.longest)}"


def by_week(view: View) -> list[list[str]]:
    """A table with its header, or nothing if no such rule binds anyone."""
    rows = [
        [
            view.shown(name),
            *("; ".join(filter(None, _in_words(week, is_private=view.is_private))) for week in own.weeks),
        ]
        for name, own in view.rests.items()
    ]
    if not (rows := [row for row in rows if any(row[1:])]):
        return []
    if view.is_rota:
        return [["line", f"week from {view.day_name(view.horizon.weeks()[0].start)}"], *rows]
    return [["driver", *(f"from {view.horizon.date(week.start)}" for week in view.horizon.weeks())], *rows]


def _owed_in_words(view: View, week: RestWeek, owed: Owed) -> str:
    by = f"by {view.day_name(owed.by_day)}"
    if view.is_rota:
        by = f"within {counted((owed.by_day - week.days[-1]) // 7, 'more week')}"
    rest = f"a weekly rest of {format_minutes(owed.length)} after {view.day_name(owed.day)}"
    return f"is owed {format_minutes(owed.minutes)} {by}, for {rest}"


def owed_lines(view: View) -> list[str]:
    weeks = ((name, week) for name, own in view.rests.items() for week in own.weeks if view.is_private)
    return [
        f"{view.shown(name)} {_owed_in_words(view, week, owed)}" for name, week in weeks for owed in week.owed
    ]
