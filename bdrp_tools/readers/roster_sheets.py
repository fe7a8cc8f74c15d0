"""A roster in a file: our Parquet file, or a planner's list or drivers-by-dates grid."""

import datetime as dt
from pathlib import Path

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.cells import key_of
from bdrp_tools.readers.dates import DateStyle, readings_of
from bdrp_tools.readers.faults import BadValue, Findings, quoted
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.sheets import HEADER_DEPTH, Line, Sheet, Workbook, is_workbook, read_csv
from bdrp_tools.readers.tables import Layout, Table, check_calculated, is_footer
from bdrp_tools.readers.timetable import read_times, time_style
from bdrp_tools.readers.written_roster import Assignment, WrittenRoster

_DRIVER_HEADERS = ("driver", "drivers", "employee_id", "employee", "staff number", "staff no", "name")
_LIST = Layout(
    ("driver", "date", "duty"),
    ("start", "end", "work", "driving"),
    {"driver": _DRIVER_HEADERS, "date": ("date", "day"), "duty": ("duty", "run_id", "run", "shift")},
)
_PARQUET = b"PAR1"
_SHAPES = (
    "A list has the columns driver, date and duty. A grid has a row for each driver, under a row of dates."
)


def _read_list(sheet: Sheet, within: Horizon, findings: Findings, *, with_times: bool) -> WrittenRoster:
    table = Table(sheet, _LIST, findings)
    dates, times = (
        DateStyle(table.texts("date"), within),
        time_style(table, ("start", "end"), ("work", "driving")),
    )
    roster = WrittenRoster(sheet.place, [], set(), set(table.texts("driver")))
    for row in table.rows:
        driver, duty = row.get("driver", str) or "", row.get("duty", str)
        date = row.need("date", dates.date) if duty else row.get("date", dates.date)
        if date:
            roster.dates.add(date)
        if date and duty:
            has_times = with_times and row.text("start") and row.text("end")
            timed = read_times(row, duty, times) if has_times else None
            roster.assignments.append(
                Assignment(driver, date, duty, row.place, timed, bool(row.text("work")))
            )
    return roster


def _date_columns(cells: list[str], near: dt.date) -> list[int]:
    """A bare number of five digits in a row is far more often a duty than a date."""
    return [i for i, cell in enumerate(cells) if i and len(cell) > 3 and any(readings_of(cell, near))]


def _grid_header(sheet: Sheet, within: Horizon) -> Line | None:
    """The first of the rows with most dates. A title may hold a date or two."""

    def merit(line: Line) -> tuple[int, bool]:
        is_headed = any(key_of(cell) in map(key_of, _DRIVER_HEADERS) for cell in line.cells)
        return len(_date_columns(line.cells, within.start)), is_headed

    lines = [line for line in sheet.lines[:HEADER_DEPTH] if merit(line) >= (1, True)]
    columns_below = [line for line in lines if len(set(line.cells)) > merit(line)[0]]
    return max(columns_below, key=merit, default=None)


def _read_grid(sheet: Sheet, header: Line, within: Horizon, findings: Findings) -> WrittenRoster:
    columns = _date_columns(header.cells, within.start)
    style, dates = DateStyle((header.cells[column] for column in columns), within), {}
    for column in range(columns[0], columns[-1] + 1):
        text = header.cells[column]
        try:
            if column in columns or (text[:1].isdigit() and not any(map(str.isalpha, text))):
                dates[column] = style.date(text)
        except BadValue as why:
            findings.fault(f"{sheet.place}, row {header.number}", f"{quoted(text)} {why}")
    keys = [key_of(cell) for cell in header.cells[: columns[0]]]
    body = [line for line in sheet.lines if line.number > header.number]
    filled = [i for i in range(columns[0]) if any(any(line.cells[i : i + 1]) for line in body)]
    names_at = next((keys.index(key) for key in map(key_of, _DRIVER_HEADERS) if key in keys), [*filled, 0][0])
    roster = WrittenRoster(sheet.place, [], set(dates.values()))
    for line in body:
        cells = [*line.cells, *[""] * len(header.cells)]
        driver = cells[names_at]
        if is_footer(driver) or all(cells[column] == header.cells[column] for column in dates):
            continue
        roster.drivers.add(driver)
        for column, date in dates.items():
            place = f"{sheet.place}, row {line.number}, column {' '.join(header.cells[column].split())}"
            try:
                check_calculated(cells[column])
                if cells[column]:
                    roster.assignments.append(Assignment(driver, date, cells[column], place))
            except BadValue as why:
                findings.fault(place, f"{quoted(cells[column])} {why}")
    return roster


def _read_sheet(
    sheet: Sheet, within: Horizon, findings: Findings, *, with_times: bool
) -> WrittenRoster | None:
    if _LIST.is_in(sheet):
        return _read_list(sheet, within, findings, with_times=with_times)
    header = _grid_header(sheet, within)
    return _read_grid(sheet, header, within, findings) if header else None


def _read_parquet(path: Path) -> WrittenRoster:
    from bdrp_tools.exchange.files import read_bundle

    bundle = read_bundle(path)
    if bundle.roster is None:
        raise InputError(f"{path}: is a file of the kind {bundle.kind}, with no roster. bdrp-ga writes one.")
    return WrittenRoster.of(str(path), bundle.instance, bundle.roster)


def _is_parquet(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return file.read(4) == _PARQUET
    except OSError:
        return False


def read_written(path: Path, within: Horizon, findings: Findings, *, with_times: bool) -> WrittenRoster:
    """`within` is where the dates are expected, which settles those that could be read in two ways."""
    if _is_parquet(path):
        return _read_parquet(path)
    data, place = read_file(path), str(path)
    if is_workbook(data):
        book = Workbook(data, place)
        sheets = [book.sheet(name) for name in book.names]
    else:

        def score(cells: list[str]) -> int:
            return _LIST.score(cells) + len(_date_columns(cells, within.start))

        sheets = [read_csv(data, place, score, findings)]
    rosters = list(filter(None, (_read_sheet(s, within, findings, with_times=with_times) for s in sheets)))
    if not rosters:
        raise InputError(f"{place}: no roster is found in it. {_SHAPES}")
    return rosters[0]
