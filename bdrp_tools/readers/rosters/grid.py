"""A roster as a grid: a row for each driver, under a row of dates."""

import datetime as dt
from collections.abc import Iterator

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.faults import BadValue, Findings, quoted
from bdrp_tools.readers.rosters.written import DRIVER_HEADERS, Assignment, WrittenRoster
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line, Sheet
from bdrp_tools.readers.tables.table import check_calculated, is_footer
from bdrp_tools.readers.values.cells import key_of, plain
from bdrp_tools.readers.values.dates import DateStyle, readings_of
from bdrp_tools.readers.values.day_names import weekday_of


def date_columns(cells: list[str], near: dt.date) -> list[int]:
    return [index for index, cell in enumerate(cells) if index and any(readings_of(cell, near))]


def _driver_column(cells: list[str]) -> int | None:
    keys = [key_of(cell) for cell in cells]
    return next((keys.index(key) for key in map(key_of, DRIVER_HEADERS) if key in keys), None)


def grid_header(sheet: Sheet, within: Horizon) -> Line | None:
    """The first row of dates that is headed "driver", or else the one with most dates."""
    counts = [(line, len(date_columns(line.cells, within.start))) for line in sheet.lines[:HEADER_DEPTH]]
    headed = (line for line, count in counts if count and _driver_column(line.cells) is not None)
    longest, most = max(counts, key=lambda pair: pair[1], default=(None, 0))
    return next(headed, longest if most > 1 else None)


def _blocks(sheet: Sheet, header: Line, within: Horizon) -> Iterator[tuple[Line, list[Line]]]:
    """Each row of dates with the rows under it. A wall sheet may have its weeks one below the other."""
    first, body = date_columns(header.cells, within.start)[0], list[Line]()
    for line in (line for line in sheet.lines if line.number > header.number):
        cells = list(filter(None, line.cells[first:]))
        is_alike = line.cells[:first] == header.cells[:first]
        if is_alike and cells and any(readings_of(cells[0], within.start)):
            yield header, body
            header, body = line, []
        else:
            body.append(line)
    yield header, body


def _dates(sheet: Sheet, header: Line, style: DateStyle, findings: Findings) -> dict[int, dt.date]:
    dates: dict[int, dt.date] = {}
    for column, text in enumerate(header.cells):
        is_meant_as_date = dates and sum(map(str.isdigit, text)) >= 6
        try:
            if column and (style.is_date(text) or is_meant_as_date):
                dates[column] = style.date(text)
        except BadValue as why:
            findings.fault(f"{sheet.place}, row {header.number}", f"{quoted(text)} {why}")
    return dates


def _names_column(header: Line, body: list[Line], first_date: int) -> int:
    filled = (i for i in range(first_date) if any(any(line.cells[i : i + 1]) for line in body))
    headed = _driver_column(header.cells[:first_date])
    return next(filled, 0) if headed is None else headed


def read_grid(sheet: Sheet, header: Line, within: Horizon, findings: Findings) -> WrittenRoster:
    blocks = list(_blocks(sheet, header, within))
    style = DateStyle((cell for line, _ in blocks for cell in line.cells[1:]), within)
    roster = WrittenRoster(sheet.place, [], set())
    for heading, body in blocks:
        dates = _dates(sheet, heading, style, findings)
        roster.dates.update(dates.values())
        names_at = _names_column(heading, body, min(dates, default=1))
        for line in body if dates else ():
            cells = [*line.cells, *[""] * len(heading.cells)]
            is_weekdays = all(weekday_of(plain(cells[i])) == date.weekday() for i, date in dates.items())
            if is_footer(cells[names_at]) or (is_weekdays and line is body[0] and len(dates) > 2):
                continue
            roster.drivers.add(cells[names_at])
            for column in filter(cells.__getitem__, dates):
                place = f"{sheet.place}, row {line.number}, column {' '.join(heading.cells[column].split())}"
                try:
                    check_calculated(cells[column])
                    roster.assignments.append(
                        Assignment(cells[names_at], dates[column], cells[column], place)
                    )
                except BadValue as why:
                    findings.fault(place, f"{quoted(cells[column])} {why}")
    return roster
