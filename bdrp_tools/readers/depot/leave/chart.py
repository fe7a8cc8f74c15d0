"""Leave as a wall chart: drivers down the side and dates along the top, or the other way round."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Horizon, Instance
from bdrp_tools.readers.depot.driver_columns import find_driver, layout_with_drivers
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.headers import LEAVE_HEADERS, WHO
from bdrp_tools.readers.depot.leave.time_away import WHOLE_DAY, TimeAway, hours_of, is_leave_code
from bdrp_tools.readers.depot.statuses import status_of
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.depot.unread_columns import Cells, may_bear, refuse_columns
from bdrp_tools.readers.depot.weekday_columns import are_marks
from bdrp_tools.readers.faults import BadValue, line_to_paste, quoted, some
from bdrp_tools.readers.tables.layout import Heading, Layout
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.dates import DateStyle, readings_of
from bdrp_tools.readers.values.marks import mark_of

_AT_WORK = re.compile(r"w|work(ing)?|present|available")
_WORK_OR_PART = re.compile(r"in|e|day|night|spare|hd|[2-5]([.,]\d+)?|.*(½|1.2|(?<![1-9])[.,]\d|half).*")
_REST_DAY = re.compile(r"r|r/?do?|rest( day)?|free|frei|repos")


def _date_in(heading: Heading, near: dt.date) -> str:
    """Of two rows, a date may be both together, as under the name of a month, or either one."""
    return next((name for name in heading.names if name and any(readings_of(name, near))), "")


def chart_layout(horizon: Horizon) -> Layout:
    def find_dates(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
        dates = {
            f"date {i} {text}": i for i, h in enumerate(headings) if (text := _date_in(h, horizon.start))
        }
        first = min(dates.values(), default=0)
        has_blank_corner = first and len(dates) > 1 and not any(each.text for each in headings[:first])
        return dates | ({"driver": first - 1} if has_blank_corner else {})

    layout = layout_with_drivers("leave", WHO, "date")
    return replace(layout, finders=(find_dates,), stand_ins={**layout.stand_ins, "date": ("date",)})


def turned_chart_layout(drivers: DriverNames) -> Layout:
    def find_drivers(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
        return {f"driver {name}": i for i, each in enumerate(headings) if (name := drivers.find(each.text))}

    headers = {"date": LEAVE_HEADERS["date"]}
    stand_ins = {"driver": ("driver",)}
    return Layout(("date", "driver"), (), headers, key="leave", finders=(find_drivers,), stand_ins=stand_ins)


def _read_heading(table: Table, text: str, style: DateStyle) -> dt.date | None:
    try:
        return style.date(text)
    except BadValue as why:
        table.findings.fault(table.place, f"the heading {quoted(text)} {why}")
        return None


def _cells_by_driver(
    table: Table, drivers: DriverNames | None, away: TimeAway
) -> Iterator[tuple[str | None, dt.date | None, Row, str]]:
    """A further month may stand below the first, under a row of its own dates."""
    horizon = away.horizon
    headings = {column: name.partition(" ")[2] for name, column in table.of_kind("date").items()}
    below = (text for text in table.texts(*headings) if any(readings_of(text, horizon.start)))
    style = DateStyle([*headings.values(), *below], horizon, note=table.note)
    if style.guess:
        table.note(style.guess)
    dates = {column: _read_heading(table, text, style) for column, text in headings.items()}
    for row in table.rows:
        texts = list(filter(None, map(row.text, headings)))
        who = " ".join(filter(None, map(row.text, WHO)))
        is_heading = not who or all(row.text(c) in ("", table.heading(c)) for c in WHO)
        if is_heading and texts and all(map(style.is_date, texts)):
            dates = {column: row.get(column, style.date) for column in headings}
        elif texts and not (is_heading and are_marks(texts) and len(texts) == len(headings) > 2):
            marked = [dates[column] for column in headings if row.text(column).strip("-")]
            is_current = any(date is None or away.is_current(horizon.day(date)) for date in marked)
            name = find_driver(row, drivers, is_current=is_current)
            for column in filter(row.text, headings):
                if dates[column] is None and row.is_sound and not table.findings.faults:
                    row.fault(column, "stands under no date. Move it, or remove it.")
                yield name, dates[column], row, column


def _cells_by_date(table: Table, horizon: Horizon) -> Iterator[tuple[str | None, dt.date | None, Row, str]]:
    style = DateStyle(table.texts("date"), horizon, note=table.note)
    if style.guess:
        table.note(style.guess)
    for row in table.rows:
        date = row.need("date", style.date)
        for name, column in table.of_kind("driver").items():
            yield name, date, row, column


def _are_codes(heading: str, cells: Cells) -> bool:
    codes = sum(bool(is_leave_code(text) or hours_of(text)) for text in cells.values())
    return 2 * codes >= len(cells) or any(status_of(text) == "void" for text in cells.values())


def _are_no_sums(heading: str, cells: Cells) -> bool:
    return not re.search("total|sum", heading)


def _review_columns(table: Table, rows: set[int] | None) -> None:
    """A column of codes, or one amid the others, whose heading is neither a date nor a driver."""
    places = [index for column, index in table.columns.items() if " " in column]
    refused = [
        column
        for column in table.unread
        if may_bear(column, _are_no_sums if min(places) < column.at < max(places) else _are_codes, rows)
    ]
    what = "a driver" if table.of_kind("driver") else "a date"
    refuse_columns(table, refused, f"The heading of a chart's column must be {what}.")


def _doubts(instance: Instance) -> Callable[[str], bool]:
    """Finds a code for work or for part of a day, and one for a rest day if a rule tells that from leave."""
    work = {plain(name) for duty in instance.duties for name in (duty.name, duty.type_name)}
    return lambda code: bool(
        code in work or _WORK_OR_PART.fullmatch(code) or (instance.counts_leave and _REST_DAY.fullmatch(code))
    )


def read_leave_chart(
    table: Table, drivers: DriverNames | None, settings: TableSettings, away: TimeAway
) -> None:
    """Any code is leave, but for those in `at_work`, those that plainly say no, and those in doubt."""
    horizon, present, absent = away.horizon, set(map(plain, settings.at_work)), set(map(plain, settings.away))
    is_turned = bool(table.of_kind("driver"))
    cells = _cells_by_date(table, horizon) if is_turned else _cells_by_driver(table, drivers, away)
    unknown, marked, current = dict[str, None](), False, set[int]()
    is_in_doubt, doubted = _doubts(away.instance), dict[str, None]()
    for name, date, row, column in cells:
        if is_current := date and away.is_current(horizon.day(date)):
            current.add(row.line.number)
        text = row.get(column, str) or ""
        code, marked = plain(text), marked or bool(text)
        is_away = code in absent or is_leave_code(code)
        says_no = mark_of(code) is False or _AT_WORK.fullmatch(code) or status_of(code) == "void"
        if not code or code in present or (says_no and not is_away):
            continue
        hours = hours_of(code)
        if not (hours or mark_of(code) or is_away):
            (doubted if is_current and is_in_doubt(code) else unknown)[text] = None
        if name and date:
            away.add(name, horizon.day(date), hours or WHOLE_DAY)
    _review_columns(table, current if is_turned else None)
    if doubted:
        table.findings.fault(
            table.place,
            f"these codes may not be a whole day of leave: {some(map(quoted, doubted), 20)}. For part of "
            "a day, write am, pm or 8:00-12:00. If they are no leave, list them in leave.at_work. "
            f"If they are, {line_to_paste('leave.away', [*settings.away, *doubted])}",
        )
    if unknown:
        table.note(
            f"these codes are read as a whole day of leave: {some(map(quoted, unknown), 20)}. List each in "
            "leave.away or in leave.at_work. For part of a day, write am, pm or 8:00-12:00."
        )
    what = "the chart marks no leave. A cell's colour is not read, so write a code such as AL."
    if not marked and not table.delimiter and table.rows:
        table.findings.fault(table.place, f"{what} If nobody is away, write a dash in any one cell.")
    elif not marked:
        table.note(what)
