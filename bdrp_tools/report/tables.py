"""The comma-separated forms: the list of duties, the comparison, and the TODS file."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.instance import Duty
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.comparison import comparison_rows
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording.words import clock, rule_and_price, violation_dates
from bdrp_tools.support.errors import InputError

LIST_HEADER = ("driver", "date", "duty", "start", "end", "work", "overtime", "skill", "status")
TODS_FILE = "employee_run_dates.txt"
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class ListRow(NamedTuple):
    """A row of the list. A duty with no driver has an empty name, and no known overtime."""

    driver: str
    position: int
    duty: Duty
    overtime: int | None
    status: str


def _empty_places(view: View, duty: Duty, holders: int) -> list[str]:
    """The status of each."""
    is_past = not view.instance.is_planned(duty)
    if not view.has_roster:
        return ["history" if is_past else ""] * max(1, duty.count)
    status = "history" if is_past else "uncovered" if duty.uncovered_cost is None else "open"
    return [status] * (duty.count - holders)


def entries(view: View) -> Iterator[ListRow]:
    """One for each place, by date and then by duty."""
    instance = view.instance
    marks = {(change.driver, duty): "changed" for change in view.changes for duty, _ in change.gained}
    marks |= {(change.driver, now): "retimed" for change in view.changes for _, now in change.retimed}
    for position, (duty, holders) in enumerate(zip(instance.duties, view.holders, strict=True)):
        for place, name in enumerate(holders):
            line = view.lines[instance.driver_index[name]]
            overtime = line.rules.overtime(duty.work) + line.weekly_overtime.get(duty, 0)
            is_extra = place >= duty.count and duty.extra_cost is not None
            status = "history" if not instance.is_planned(duty) else "extra" if is_extra else ""
            yield ListRow(name, position, duty, overtime, marks.get((name, duty), status))
        for status in _empty_places(view, duty, len(holders)):
            yield ListRow("", position, duty, None, status)


def _already_broken(view: View) -> dict[tuple[str, Duty], list[str]]:
    """Each stands by the driver's last duty up to its end or, with none so early, by their first."""
    told = defaultdict(list)
    for found in chain(*view.worked):
        duties = view.lines[view.instance.driver_index[found.driver]].duties
        past = [duty for duty in duties if duty.day <= found.last_day and not view.instance.is_planned(duty)]
        for duty in past[-1:] or duties[:1]:
            dates = violation_dates(view.horizon, found)
            told[found.driver, duty].append(f"{dates}: {found.what} ({rule_and_price(found)})")
    return told


def optional_columns(view: View) -> dict[str, Callable[[ListRow], str]]:
    """The list's last columns, which only a depot that has such things gets."""
    columns: dict[str, Callable[[ListRow], str]] = {}
    if view.has_types:
        columns["type"] = lambda entry: entry.duty.type_name
    if view.labels:
        columns["label"] = lambda entry: view.labels.get(entry.driver, "")
    if told := _already_broken(view):
        columns["already_broken"] = lambda entry: "; ".join(told.get((entry.driver, entry.duty), ()))
    return columns


def guarded(name: str) -> str:
    """A leading ' stops a spreadsheet from running a name. A name that looks guarded is guarded again."""
    return f"'{name}" if name.lstrip("'").startswith(FORMULA_STARTS) else name


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _column_of_kind(view: View) -> dict[str, list[object]]:
    """What a pots or lp file says of each duty."""
    bundle, duties = view.bundle, len(view.instance.duties)
    if bundle.kind == "lp" and bundle.lp:
        duals = bundle.lp.duals.tolist()
        return {"dual": [None if row < 0 else duals[row] for row in bundle.lp.row.tolist()]}
    if bundle.kind == "pots" and bundle.pots is not None:
        chosen = bundle.pots.duties[bundle.pots.duties >= 0]
        return {"schedules": np.bincount(chosen, minlength=duties).tolist()}
    return {}


def _cells(view: View, entry: ListRow) -> tuple[object, ...]:
    duty = entry.duty
    return (
        guarded(entry.driver),
        view.horizon.date(duty.day),
        guarded(duty.name),
        clock(duty.start),
        clock(duty.end),
        format_minutes(duty.work),
        None if entry.overtime is None else format_minutes(entry.overtime),
        guarded(duty.skill),
        entry.status,
    )


def render_csv(view: View) -> str:
    further, optional = _column_of_kind(view), optional_columns(view)
    rows = [
        (
            *_cells(view, entry),
            *(column[entry.position] for column in further.values()),
            *(guarded(cell(entry)) for cell in optional.values()),
        )
        for entry in entries(view)
    ]
    return as_csv([(*LIST_HEADER, *further, *optional), *rows])


def comparison_as_csv(views: list[View]) -> str:
    rows = comparison_rows(views)
    cells = [[guarded(value) if isinstance(value, str) else value for value in row.values()] for row in rows]
    return as_csv([list(rows[0]), *cells])


def render_tods(view: View) -> str:
    """A file for programs, so its ids are exact: no name is guarded. An uncovered run has no row."""
    if not all(duty.service_id and duty.run_id for duty in view.instance.duties):
        raise InputError(
            f"{view.name}: {TODS_FILE} refers to the runs of a TODS feed, but these duties came from "
            "a table. Name the feed under [tods] in instance.toml, or use --format csv"
        )
    rows = [
        (view.horizon.date(duty.day).isoformat().replace("-", ""), duty.service_id, duty.run_id, driver)
        for driver, _, duty, _, _ in entries(view)
        if driver
    ]
    return as_csv([("date", "service_id", "run_id", "employee_id"), *rows])
