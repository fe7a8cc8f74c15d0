"""A roster in a file: our Parquet file, or a planner's list or grid, in CSV or a workbook."""

from pathlib import Path

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Horizon
from bdrp_tools.model.stamp import STAMP_PROPERTY
from bdrp_tools.readers.depot.timetable import read_times, time_style
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.rosters.copies import Original, one_roster
from bdrp_tools.readers.rosters.grid import date_columns, grid_header, read_grid
from bdrp_tools.readers.rosters.written import DRIVER_HEADERS, Assignment, WrittenRoster
from bdrp_tools.readers.tables.sheets import Sheet, Workbook, is_workbook, read_csv
from bdrp_tools.readers.tables.table import Layout, Table
from bdrp_tools.readers.values.cells import key_of
from bdrp_tools.readers.values.dates import DateStyle

_LIST = Layout(
    ("driver", "date", "duty"),
    ("start", "end", "work", "driving"),
    {"driver": DRIVER_HEADERS, "date": ("date", "day"), "duty": ("duty", "run_id", "run", "shift")},
)
# Sheets of our own workbooks that have drivers and dates, and are no roster.
_OTHER_SHEETS = (
    *("totals", "changes", "wishes", "costs", "breaches", "shares", "summary"),
    *("drivers", "leave", "requests", "settings"),
)
_PARQUET = b"PAR1"


def _read_list(sheet: Sheet, within: Horizon, findings: Findings, *, with_times: bool) -> WrittenRoster:
    table = Table(sheet, _LIST, findings)
    dates = DateStyle(table.texts("date"), within)
    times = time_style(table, ("start", "end"), ("work", "driving"))
    roster = WrittenRoster(sheet.place, [], set(), set(table.texts("driver")))
    for row in table.rows:
        driver, duty = row.get("driver", str) or "", row.get("duty", str)
        date = row.need("date", dates.date) if duty else row.get("date", dates.date)
        if date:
            roster.dates.add(date)
        if date and duty:
            has_times = with_times and row.text("start") and row.text("end")
            timed = read_times(row, duty, times, within, date) if has_times else None
            roster.assignments.append(Assignment(driver, date, duty, row.place, timed, row.text("work")))
    return roster


def _sheets(path: Path, data: bytes, within: Horizon, findings: Findings) -> tuple[list[Sheet], Original]:
    """The sheets that may hold the roster."""
    if is_workbook(data):
        book = Workbook(data, str(path))
        names = [name for name in book.names if key_of(name) not in _OTHER_SHEETS] or book.names
        totals = book.sheet("totals") if book.find("totals") else None
        return list(map(book.sheet, names)), Original(book.custom_property(STAMP_PROPERTY), totals)

    def score(cells: list[str]) -> int:
        return _LIST.score(cells) + 100 * len(date_columns(cells, within.start))

    return [read_csv(data, str(path), score, findings)], Original()


def _read_parquet(source: Path | bytes, place: str) -> WrittenRoster:
    from bdrp_tools.exchange.files import read_bundle

    bundle = read_bundle(source, place)
    if bundle.roster is None:
        raise InputError(f"{place}: is a file of the kind {bundle.kind}, with no roster. bdrp-ga writes one.")
    return WrittenRoster.of(place, bundle.instance, bundle.roster)


def read_written(path: Path, within: Horizon, findings: Findings, *, with_times: bool) -> WrittenRoster:
    """`within` is where the dates are expected, which settles those that could be read in two ways."""
    if path.suffix == ".parquet":
        return _read_parquet(path, str(path))
    data = read_file(path)
    if data.startswith(_PARQUET):
        return _read_parquet(data, str(path))
    sheets, original = _sheets(path, data, within, findings)
    rosters = []
    for sheet in sheets:
        if _LIST.is_in(sheet):
            rosters.append(_read_list(sheet, within, findings, with_times=with_times))
        elif header := grid_header(sheet, within):
            rosters.append(read_grid(sheet, header, within, findings))
    if not rosters:
        raise InputError(
            f"{path}: no roster is found in it. A list has the columns driver, date and duty. "
            "A grid has a row for each driver, under a row of dates."
        )
    return one_roster(rosters, original, str(path))
