"""A roster in a file: our Parquet file, or a planner's list or grid, in CSV or a workbook."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from bdrp_tools.errors import InputError
from bdrp_tools.model.stamp import STAMP_PROPERTY
from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.copies import Original, one_roster
from bdrp_tools.readers.rosters.grids.grid import GridReader
from bdrp_tools.readers.rosters.grids.headings import clue_in
from bdrp_tools.readers.rosters.lists import list_layout, read_list
from bdrp_tools.readers.rosters.written import WrittenRoster
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Sheet, Workbook, is_workbook, read_csv
from bdrp_tools.readers.values.cells import key_of

# Sheets of our own workbooks that have drivers and dates, and are no roster.
_OTHER_SHEETS = (
    *("totals", "changes", "wishes", "costs", "breaches", "shares", "summary", "payroll", "log"),
    *("drivers", "leave", "requests", "settings"),
)
_PARQUET = b"PAR1"


def sheets_to_read(book: Workbook, others: Collection[str], context: Context) -> list[str]:
    """Not those that are known to hold something else."""
    known = {*others, *map(key_of, context.notation.ignored)}
    return [name for name in book.names if key_of(name) not in known] or book.names


def refuse_sheet(sheet: Sheet, why: str, context: Context) -> None:
    context.findings.fault(sheet.place, f"{why}. Give it headings, or else list its name in roster.ignore.")


def _sheets(path: Path, data: bytes, context: Context) -> tuple[list[Sheet], Original]:
    """The sheets that may hold the roster."""
    if is_workbook(data):
        book = Workbook(data, str(path))
        names = sheets_to_read(book, _OTHER_SHEETS, context)
        totals = book.sheet("totals") if book.find("totals") else None
        return list(map(book.sheet, names)), Original(book.custom_property(STAMP_PROPERTY), totals)
    layout = list_layout(context)

    def score(cells: list[str]) -> int:
        clues = [clue_in(cell, context.middle) for cell in cells[1:]]
        hints = sum(map(any, clues)) + sum(bool(context.driver(cell)) for cell in cells)
        unsplit = sum(";" in cell or "\t" in cell for cell in cells)  # a date may hold a comma
        return layout.score(cells) + 100 * sum(bool(clue.dates) for clue in clues) + hints - 300 * unsplit

    return [read_csv(data, str(path), score, context.findings, context.notation.encoding)], Original()


def _read_parquet(source: Path | bytes, place: str) -> WrittenRoster:
    from bdrp_tools.exchange.files import read_bundle

    bundle = read_bundle(source, place)
    if bundle.roster is None:
        raise InputError(f"{place}: is a file of the kind {bundle.kind}, with no roster. bdrp-ga writes one.")
    return WrittenRoster.of(place, bundle.instance, bundle.roster)


def _no_roster(path: Path, sheets: list[Sheet]) -> InputError:
    tops = ((sheet, line) for sheet in sheets for line in sheet.lines[:HEADER_DEPTH])
    widest = max(tops, key=lambda top: sum(map(bool, top[1].cells)), default=None)
    seen = "It is empty."
    if widest:
        sheet, line = widest
        where = f"Row {line.number}{sheet.place.removeprefix(str(path)).replace(',', ' of', 1)}"
        seen = f"{where} has {some(map(quoted, filter(None, line.cells)), 10)}."
    return InputError(
        f"{path}: no roster is found in it. {seen} A list has the columns driver, date and duty: name your "
        "own headers in roster.columns.driver, roster.columns.date and roster.columns.duty. A grid has a "
        "row for each of the depot's drivers, under a row of dates."
    )


def _looks_like_a_roster(sheet: Sheet, context: Context) -> bool:
    """Whether a row has a driver and, in another cell, a duty."""
    rows = (set(line.cells) for line in sheet.lines[:HEADER_DEPTH])
    return any(
        any(map(context.is_duty, row - {cell})) for row in rows for cell in row if context.driver(cell)
    )


def read_written(path: Path, context: Context) -> WrittenRoster:
    if path.suffix == ".parquet":
        return _read_parquet(path, str(path))
    data = read_file(path)
    if data.startswith(_PARQUET):
        return _read_parquet(data, str(path))
    sheets, original = _sheets(path, data, context)
    grids = GridReader(context)
    read = [(sheet, read_list(sheet, context) or grids.read(sheet)) for sheet in sheets if sheet.lines]
    rosters = [roster for _, roster in read if roster]
    if not rosters:
        raise _no_roster(path, sheets)
    for sheet, roster in read:
        if roster is None and _looks_like_a_roster(sheet, context):
            refuse_sheet(sheet, "has drivers and duties, but is neither a list nor a grid", context)
    return replace(one_roster(rosters, original, str(path), context.codes), lines=original.lines())
