"""A roster as a list: a row for each duty, with its driver and its date."""

import datetime as dt
import re
from collections import Counter
from dataclasses import replace

from bdrp_tools.readers.depot.headers import DUTY_HEADERS, REQUEST_HEADERS
from bdrp_tools.readers.depot.timetable import read_times, time_style
from bdrp_tools.readers.faults import in_all, quoted, some
from bdrp_tools.readers.grids.driver_column import DriverColumn
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.written import RosterEntry, WrittenRoster
from bdrp_tools.readers.tables.header import find_header
from bdrp_tools.readers.tables.layout import Layout, heading_key
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Sheet
from bdrp_tools.readers.tables.table import Row, Table, check_calculated
from bdrp_tools.readers.values.cells import Names, plain
from bdrp_tools.readers.values.dates import DateStyle
from bdrp_tools.readers.values.spans import span_in
from bdrp_tools.readers.workbooks.shown import letter_of
from bdrp_tools.support.text import counted


def _are_times(texts: list[str]) -> bool:
    distinct = set(texts)
    return 2 * sum(span_in(text, text) is not None for text in distinct) >= len(distinct)


_LIST = Layout(
    ("date", "duty"),
    ("start", "end", "work", "driving", "service_id"),
    {
        **{column: DUTY_HEADERS[column] for column in ("start", "end", "work", "driving")},
        "date": (*REQUEST_HEADERS["date"], "service date", "duty date", "work date", "shift date", "Tag"),
        "duty": ("duty", "run_id", "run", "shift", *DUTY_HEADERS["duty"]),
    },
    key="roster",
    doubtful={"start": _are_times, "end": _are_times},
)
# The lists that bdrp-report writes have these further columns, which need no warning.
_OF_OUR_LISTS = ("overtime", "skill", "status", "type", "label", "already_broken")
_OUR_PUBLIC_LIST = ("driver", "date", "duty", "start", "end", "work", "skill", "status")  # has no overtime
_NOT_WORKED = re.compile(r"cancell?ed|void(ed)?|deleted|removed|rejected|declined|withdrawn|not worked")


def list_layout(context: RosterContext) -> Layout:
    """A list's columns, but for the drivers': that one is found by its values too."""
    own = {column: header for column, header in context.notation.columns if column != "driver"}
    return _LIST.renamed(own, context.notation.ignored)


def _driver_column(sheet: Sheet, context: RosterContext) -> DriverColumn | None:
    """None if the sheet is no list."""
    layout = list_layout(context)
    header = find_header(sheet.lines[:HEADER_DEPTH], layout)
    if not {"date", "duty"} <= header.found.keys():
        return None
    body = [line for line in sheet.lines if line.number > header.lines[-1].number]
    taken = {each.at for each in header.found.values()}
    texts = [each.text for each in header.headings]
    texts += [""] * (max(len(line.cells) for line in sheet.lines) - len(texts))
    headings = {index: text for index, text in enumerate(texts) if index not in taken}
    if not context.own_driver_column and not any(map(context.is_driver_heading, headings.values())):
        # Without a header, only a column that is mostly of drivers will do, and not one of a driver's duties.
        counts = {i: sum(bool(context.driver(line.at(i))) for line in body) for i in headings}
        headings = {i: text for i, text in headings.items() if 2 * counts[i] > len(body)}
    return DriverColumn(headings, body, sheet.place, context) if headings else None


def _run_named(row: Row, date: dt.date, context: RosterContext, runs: dict[dt.date, dict[str, str]]) -> str:
    """The duty that a service and a run id stand for. `runs` keeps those of each date."""
    service, run = row.text("service_id"), row.text("duty")
    duties = context.duties_on(date)[0]
    if date not in runs:
        runs[date] = {f"{d.service_id}:{d.run_id}": d.name for d in duties.values() if d.service_id}
    if not service or not runs[date]:
        return run
    if name := runs[date].get(f"{service}:{run}"):
        return name
    of_service = {duty.run_id: duty.name for duty in duties.values() if duty.service_id == service}
    return of_service.get(Names(of_service).find(run) or "", f"{service}:{run}")


def _without_other_staff(roster: WrittenRoster, context: RosterContext) -> WrittenRoster:
    """A feed's list is of all the operator's staff, and may have several of them on one run."""
    ours = (entry for entry in roster.assignments if entry.driver in context.drivers.all)
    driven = Counter((entry.date, entry.duty) for entry in ours)
    kept, others = list[RosterEntry](), list[RosterEntry]()
    for entry in roster.assignments:
        duties, names = context.duties_on(entry.date)
        duty = duties.get(names.find(entry.duty) or "")
        is_open = duty is not None and driven[entry.date, entry.duty] < duty.count
        (kept if is_open or not entry.driver or entry.driver in context.drivers.all else others).append(entry)
    if others:
        context.findings.note(
            f"{roster.place}: left out {counted(len(others), 'row')} of staff who are not among the drivers: "
            f"{some(dict.fromkeys(quoted(entry.driver) for entry in others))}."
        )
    drivers = roster.drivers - {entry.driver for entry in others} | {entry.driver for entry in kept}
    return replace(roster, assignments=kept, drivers=drivers, is_of_feed=True)


def _refuse_cancelled(table: Table) -> None:
    """A column that is not read may say that a row's duty is not worked."""
    for at, heading, _, _ in table.unread:
        if rows := [row for row in table.rows if _NOT_WORKED.fullmatch(plain(row.line.at(at)))]:
            table.findings.fault(
                f"{rows[0].place}, column {heading or letter_of(at)}",
                f"{quoted(rows[0].line.at(at))} says that the duty is not worked. Remove such rows or, "
                "if they count all the same, list the column in roster.ignore.",
            )


def read_list(sheet: Sheet, context: RosterContext) -> WrittenRoster | None:
    """None if the sheet is no list."""
    if (drivers := _driver_column(sheet, context)) is None:
        return None
    drivers.warn(always=True)
    within, runs = context.within, dict[dt.date, dict[str, str]]()
    found = {f"driver {index}": index for index in drivers.read}
    top = sheet.lines[0].cells
    is_ours = set(_OF_OUR_LISTS[:3]) <= set(top) or tuple(top[: len(_OUR_PUBLIC_LIST)]) == _OUR_PUBLIC_LIST
    layout = list_layout(context).renamed({}, _OF_OUR_LISTS if is_ours else ())
    table = Table(sheet, replace(layout, finders=(lambda *_: found,)), context.findings)
    table.note_unread(table.unread)
    dates = DateStyle(table.texts("date"), within, note=table.note, zone=within.timezone)
    times = time_style(table, ("start", "end"), ("work", "driving"))
    roster = WrittenRoster(sheet.place, [], set(), is_list=True)
    _refuse_cancelled(table)
    for row in table.rows:
        for column in found.keys() & table.columns.keys():
            row.get(column, check_calculated)
        driver, duty = drivers.name_in(row.line, row.place), row.get("duty", str)
        date = row.need("date", dates.date) if duty else row.get("date", dates.date)
        sharing = [driver] if driver in context.drivers.all else context.drivers_in(driver) or [driver]
        roster.drivers.update(sharing)
        roster.dates.update([date] if date else [])
        if date and duty:
            name = _run_named(row, date, context, runs) if row.text("service_id") else duty
            entry = RosterEntry(driver, date, name, row.place, work=row.text("work"))
            if row.text("start") and row.text("end") and context.with_times:
                entry = entry._replace(times=read_times(row, name, times, within, date))
            elif row.text("start") and row.text("end"):
                entry = entry._replace(span=span_in(row.text("start"), row.text("end")))
            roster.assignments.extend(entry._replace(driver=each) for each in sharing)
    nobodys = [entry for entry in roster.assignments if not entry.driver and context.is_duty(entry.duty)]
    if nobodys and not is_ours:
        what = "names no driver, so its duty is given to nobody."
        context.findings.note(f"{nobodys[0].place}: {what}{in_all(nobodys)}")
    headings = {heading_key(table.header.at(i) or letter_of(i)) for i in table.columns.values()}
    return _without_other_staff(roster, context) if {"runid", "employeeid"} <= headings else roster
