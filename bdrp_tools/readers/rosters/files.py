"""A roster in a file: our Parquet file, or a planner's list or grid, in CSV or a workbook."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.copies import Original, one_roster
from bdrp_tools.readers.rosters.grid import RosterGridReader
from bdrp_tools.readers.rosters.lists import list_layout, read_list
from bdrp_tools.readers.rosters.written import WrittenRoster
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, HeaderScore, Sheet, Workbook, is_workbook, read_csv
from bdrp_tools.readers.values.cells import key_of
from bdrp_tools.support.errors import InputError

# Sheets of our own workbooks that have drivers and dates, and are no roster.
_OTHER_SHEETS = (
    *("totals", "changes", "wishes", "costs", "breaches", "shares", "summary", "payroll", "log"),
    *("drivers", "leave", "requests", "settings"),
)
_PARQUET = b"PAR1"


def sheets_in(
    data: bytes, place: str, others: Collection[str], score: HeaderScore, context: RosterContext
) -> tuple[list[Sheet], Workbook | None]:
    """A CSV file's one sheet, or all of a workbook's but the `others` and those in roster.ignore."""
    if not is_workbook(data):
        return [read_csv(data, place, score, context.findings, context.notation.encoding)], None
    book, known = Workbook(data, place), {*others, *map(key_of, context.notation.ignored)}
    names = [name for name in book.names if key_of(name) not in known] or book.names
    return list(map(book.sheet, names)), book


def refuse_sheet(sheet: Sheet, why: str, context: RosterContext) -> None:
    context.findings.fault(sheet.place, f"{why}. Give it headings, or else list its name in roster.ignore.")


def _read_parquet(source: Path | bytes, place: str) -> WrittenRoster:
    from bdrp_tools.exchange.files import read_bundle

    bundle = read_bundle(source, place)
    if bundle.roster is None:
        raise InputError(f"{place}: is a file of the kind {bundle.kind}, with no roster. bdrp-ga writes one.")
    return WrittenRoster.of(place, bundle.instance, bundle.roster)


def widest_row(sheets: list[Sheet]) -> str:
    """A sentence that shows what a file holds, in which nothing was found."""
    tops = ((sheet, line) for sheet in sheets for line in sheet.lines[:HEADER_DEPTH])
    if not (widest := max(tops, key=lambda top: sum(map(bool, top[1].cells)), default=None)):
        return "It is empty."
    sheet, line = widest
    where = f" of sheet {sheet.name}" if sheet.name else ""
    return f"Row {line.number}{where} has {some(map(quoted, filter(None, line.cells)), 10)}."


def _looks_like_a_roster(sheet: Sheet, context: RosterContext) -> bool:
    """Whether a row has a driver and, in another cell, a duty."""
    rows = (set(line.cells) for line in sheet.lines[:HEADER_DEPTH])
    return any(
        any(map(context.is_duty, row - {cell})) for row in rows for cell in row if context.driver(cell)
    )


def read_written(path: Path, context: RosterContext) -> WrittenRoster:
    if path.suffix == ".parquet":
        return _read_parquet(path, str(path))
    data = read_file(path)
    if data.startswith(_PARQUET):
        return _read_parquet(data, str(path))
    layout, grids = list_layout(context), RosterGridReader(context, is_past=context.is_past)
    sheets, book = sheets_in(
        data, str(path), _OTHER_SHEETS, lambda cells: layout.score(cells) + grids.score(cells), context
    )
    original = Original.of(book) if book else Original()
    read = [(sheet, read_list(sheet, context) or grids.read(sheet)) for sheet in sheets if sheet.lines]
    rosters = [roster for _, roster in read if roster]
    if not rosters:
        raise InputError(
            f"{path}: no roster is found in it. {widest_row(sheets)} A list has the columns driver, date and "
            "duty: name your own headers in roster.columns.driver, roster.columns.date and "
            "roster.columns.duty. A grid has a row for each of the depot's drivers, under a row of dates."
        )
    for sheet, roster in read:
        if roster is None and _looks_like_a_roster(sheet, context):
            refuse_sheet(sheet, "has drivers and duties, but is neither a list nor a grid", context)
    return replace(one_roster(rosters, original, str(path), context.codes), lines=original.lines())
