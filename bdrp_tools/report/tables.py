"""The comma-separated forms: the list of duties, the comparison, and the TODS file."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.instance import Duty
from bdrp_tools.report.comparison import comparison_rows
from bdrp_tools.report.csv_text import ClockTime, as_csv, as_exact_csv
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.suffixes import TODS_FILE
from bdrp_tools.report.wording.broken_words import rule_and_price, violation_dates
from bdrp_tools.support.errors import InputError


class ListRow(NamedTuple):
    """A row of the list. A duty with no driver has an empty name, and no known overtime."""

    driver: str
    position: int
    duty: Duty
    overtime: int | None
    status: str


ListColumns = dict[str, Callable[[ListRow], object]]  # each title, with what it shows of a row


def _empty_places(view: View, duty: Duty, holders: int) -> list[str]:
    """The status of each of the duty's places that has no driver."""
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
    """The breaches of the days already worked, by the driver's last duty up to then, or else the first."""
    told = defaultdict(list)
    for found in chain(*view.worked):
        duties = view.lines[view.instance.driver_index[found.driver]].duties
        past = [duty for duty in duties if duty.day <= found.last_day and not view.instance.is_planned(duty)]
        for duty in past[-1:] or duties[:1]:
            dates = violation_dates(view.horizon, found)
            told[found.driver, duty].append(f"{dates}: {found.what} ({rule_and_price(found)})")
    return told


def list_columns(view: View) -> ListColumns:
    """Those of the csv and of the workbook's list alike."""
    return {
        "driver": lambda entry: entry.driver,
        "date": lambda entry: view.horizon.date(entry.duty.day),
        "duty": lambda entry: entry.duty.name,
        "start": lambda entry: ClockTime(minutes=entry.duty.start),
        "end": lambda entry: ClockTime(minutes=entry.duty.end),
        "work": lambda entry: dt.timedelta(minutes=entry.duty.work),
        "overtime": lambda entry: None if entry.overtime is None else dt.timedelta(minutes=entry.overtime),
        "skill": lambda entry: entry.duty.skill,
        "status": lambda entry: entry.status,
    }


def optional_columns(view: View) -> ListColumns:
    """The list's last columns, which only a depot that has such things gets."""
    columns: ListColumns = {}
    if view.has_types:
        columns["type"] = lambda entry: entry.duty.type_name
    if view.labels:
        columns["label"] = lambda entry: view.labels.get(entry.driver, "")
    if told := _already_broken(view):
        columns["already_broken"] = lambda entry: "; ".join(told.get((entry.driver, entry.duty), ()))
    return columns


def _column_of_kind(view: View) -> ListColumns:
    """What a pots or lp file says of each duty."""
    bundle = view.bundle
    if bundle.kind == "lp" and bundle.lp:
        duals, rows = bundle.lp.duals.tolist(), bundle.lp.row.tolist()
        return {"dual": lambda entry: None if rows[entry.position] < 0 else duals[rows[entry.position]]}
    if bundle.kind == "pots" and bundle.pots is not None:
        chosen = bundle.pots.duties[bundle.pots.duties >= 0]
        schedules = np.bincount(chosen, minlength=len(view.instance.duties)).tolist()
        return {"schedules": lambda entry: schedules[entry.position]}
    return {}


def render_csv(view: View) -> str:
    columns = list_columns(view) | _column_of_kind(view) | optional_columns(view)
    return as_csv([list(columns), *([cell(entry) for cell in columns.values()] for entry in entries(view))])


def comparison_as_csv(views: list[View]) -> str:
    rows = comparison_rows(views)
    return as_csv([list(rows[0]), *(list(row.values()) for row in rows)])


def render_tods(view: View) -> str:
    """An uncovered run has no row."""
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
    return as_exact_csv([("date", "service_id", "run_id", "employee_id"), *rows])
