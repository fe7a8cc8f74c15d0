"""A rota in a file: our Parquet file, or a depot's list or grid, in CSV or a workbook."""

from functools import partial
from pathlib import Path

from bdrp_tools.model.rota import WEEK
from bdrp_tools.readers.faults import quoted
from bdrp_tools.readers.grids.headings import clue_in
from bdrp_tools.readers.grids.reader import turned
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.rosters.files import refuse_sheet, sheets_in, widest_row
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.grid import read_grid
from bdrp_tools.readers.rotas.lists import LIST, read_list
from bdrp_tools.readers.rotas.numbering import one_rota
from bdrp_tools.readers.rotas.weekdays import LEAST_DAYS, cycle_days, weeks_in
from bdrp_tools.readers.rotas.written import RotaCell, Section, WrittenLine, WrittenRota
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line, Sheet
from bdrp_tools.readers.values.spans import is_times
from bdrp_tools.support.errors import InputError

# Those of our own workbooks, and of a depot's, that may have weekdays and hold no rota.
_OTHER_SHEETS = (
    *("lines", "weeks", "costs", "breaches", "comparison", "summary"),
    *("duties", "drivers", "leave", "requests", "settings"),
)
_NUMBERS = {3: "three", 4: "four", 5: "five", 6: "six", 8: "eight", 9: "nine", 10: "ten"}


def _read_parquet(data: bytes, place: str) -> WrittenRota:
    from bdrp_tools.exchange.files import read_bundle

    bundle = read_bundle(data, place)
    if bundle.rota is None:
        raise InputError(f"{place}: is a file of the kind {bundle.kind}, with no rota. bdrp-rota writes one.")
    duties, horizon, lines = bundle.instance.duties, bundle.instance.horizon, []
    for number, held in enumerate(bundle.rota.lines, 1):
        line = WrittenLine(str(number), f"{place}, line {number}")
        for day, duty in enumerate(held):
            name = "" if duty is None else duties[duty].name
            line.entries[horizon.weekday(day)] = RotaCell(name, line.place)
        lines.append(line)
    return WrittenRota(place, lines, horizon.weekday(0), is_fixed=bundle.rota.is_fixed, lists_days_off=True)


def _score(week: RotaContext, cells: list[str]) -> int:
    """How much a row looks like one of a rota's, to choose a CSV file's delimiter."""
    days = sum(map(len, weeks_in(cells, week.middle)))
    return 100 * days + LIST.score(cells) + sum(map(week.is_entry, cells[1:]))


def _work_in(sections: list[Section], week: RotaContext) -> set[tuple[int, str]]:
    """The duties that only one line can hold."""
    cells = (
        (day, entry) for section in sections for line in section.lines for day, entry in line.entries.items()
    )
    named = ((day, week.names[day].find(entry.text.partition("\n")[0])) for day, entry in cells)
    return {(day, name) for day, name in named if name and week.duties[day][name].count == 1}


def _has_work(sections: list[Section], week: RotaContext) -> bool:
    """A table of duties may have weekdays too, with ticks under them."""
    texts = (entry.text for section in sections for line in section.lines for entry in line.entries.values())
    return any(week.is_duty(text) or (is_times(text) and len(text) > 2) for text in texts)


def _may_be_line(row: Line, week: RotaContext) -> bool:
    return sum(map(week.is_duty, row.cells)) > 2 and sum(map(week.is_entry, row.cells)) >= LEAST_DAYS


def _sections(sheets: dict[str, Sheet], week: RotaContext) -> list[Section]:
    """A workbook may have a sheet for each of a depot's rotas, but no two versions of one."""
    read, unread = {}, []
    for name, sheet in sheets.items():
        cells = (cell for row in sheet.lines for cell in row.cells)
        may_be_rota = sheet.lines and (len(sheets) == 1 or any(map(week.is_entry, cells)))
        if may_be_rota and (sections := read_list(sheet, week) or read_grid(sheet, week)):
            read[name] = sections
            sections[0].title = name if len(sheets) > 1 else sections[0].title
        elif sheet.lines:
            unread.append(sheet)
    for sheet in unread:
        if read and any(_may_be_line(row, week) for row in sheet.lines):
            refuse_sheet(sheet, "has duties and days off, but no rota is found in it", week)
        else:
            week.findings.news.append(f"{sheet.place}: is not read, as no rota is found in it.")
    if with_work := {name: sections for name, sections in read.items() if _has_work(sections, week)}:
        for name in (name for name in read if name not in with_work):
            week.findings.note(f"{sheets[name].place}: is not read, as its weekdays hold no duty.")
        read = with_work
    seen: dict[str, set[tuple[int, str]]] = {}
    for name, sections in read.items():
        work = _work_in(sections, week)
        for other in (other for other in seen if 2 * len(work & seen[other]) > len(work)):
            raise InputError(
                f"{sheets[name].place}: holds the same duties as the sheet {quoted(other)}. Keep only one."
            )
        seen[name] = work
    return [section for sections in read.values() for section in sections]


def _counted_days(sheet: Sheet, week: RotaContext) -> int:
    """How many days a grid has that numbers them, along the top or down the side. Else 0."""
    near, rows = week.middle, sheet.lines[:HEADER_DEPTH]
    down = turned(sheet)[:HEADER_DEPTH]
    # Bare numbers down the side are rather those of lines.
    rows += (row for row in down if any(clue_in(text, near).ordinal for text in row.cells))
    return next(filter(None, (cycle_days(row.cells, near) for row in rows)), 0)


def _no_rota(place: str, sheets: list[Sheet], week: RotaContext) -> InputError:
    for sheet in sheets:
        if days := _counted_days(sheet, week):
            if days % WEEK:
                return InputError(
                    f"{sheet.place}: its cycle has {_NUMBERS.get(days, days)} days, and a line has seven, as "
                    "duties run by weekday. Write it out week by week, under weekdays, until it repeats."
                )
            return InputError(
                f"{sheet.place}: numbers its {days} days, but duties run by weekday. Head the days with "
                'weekdays such as "Mon", and give each week a line.'
            )
    return InputError(
        f"{place}: no rota is found in it. {widest_row(sheets)} A grid has a row for each line, under a row "
        'of weekdays such as "Mon". A list has the columns line, day and duty.'
    )


def read_written(path: Path, week: RotaContext) -> WrittenRota:
    data, place = read_file(path), str(path)
    if data.startswith(b"PAR1") or path.suffix == ".parquet":
        return _read_parquet(data, place)
    sheets, _ = sheets_in(data, place, _OTHER_SHEETS, partial(_score, week), week)
    if not (sections := _sections({sheet.name: sheet for sheet in sheets}, week)):
        raise _no_rota(place, sheets, week)
    return one_rota(sections, place, week.findings)
