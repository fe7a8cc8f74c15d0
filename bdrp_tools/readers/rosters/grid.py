"""A roster as a grid: each row has a driver's duties, or a duty's drivers."""

import datetime as dt
import re
from collections import Counter

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.grids.blocks import GridBlock, HeadingRow
from bdrp_tools.readers.grids.columns import Heads
from bdrp_tools.readers.grids.date_rows import is_run_of_dates
from bdrp_tools.readers.grids.dated import DatedGridReader
from bdrp_tools.readers.grids.driver_column import DriverColumn
from bdrp_tools.readers.grids.grid import DayGrid, GridCell
from bdrp_tools.readers.grids.headings import DayDetail, Title
from bdrp_tools.readers.grids.reader import Likelihood
from bdrp_tools.readers.rosters.codes import CodeMeaning
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.undated import with_undated
from bdrp_tools.readers.rosters.written import RosterEntry, WrittenRoster
from bdrp_tools.readers.tables.sheets import Line, Sheet
from bdrp_tools.readers.values.spans import TIMES, span_in

_HOURS = re.compile(r"\d\d?[:.,]\d\d")


def _is_work(text: str, context: RosterContext) -> bool:
    return context.is_duty(text) or context.codes.meaning(text) in (None, CodeMeaning.STANDBY)


def _has_only_times(texts: list[str], context: RosterContext) -> bool:
    """Codes for a day off may stand among them."""
    others = [text for text in texts if not context.is_entry(text)]
    are_times = all(TIMES.fullmatch(text) or _HOURS.fullmatch(text) for text in others)
    return bool(others) and are_times and not any(map(context.is_duty, texts))


def _is_remark(name: str, texts: list[str], context: RosterContext) -> bool:
    """Whether a row is no driver's, but such as a key to the codes, or a count of those at work."""
    is_stranger = name not in context.drivers.all and not context.drivers.hint(name)
    return bool(texts) and is_stranger and not any(map(context.is_entry, texts))


def _add_times(cells: list[GridCell[dt.date]], above: list[RosterEntry], context: RosterContext) -> None:
    """Adds a row of times to the entries of the row above, to be compared with their duties."""
    worked = {entry.date: at for at, entry in enumerate(above) if _is_work(entry.duty, context)}
    for date, text, place in cells:
        if (times := TIMES.fullmatch(text)) and date in worked:
            above[worked[date]] = above[worked[date]]._replace(span=span_in(*times.groups()))
        elif times:
            what = f"{quoted(text)} stands under no duty. Write the duty above it, or name the row's driver."
            context.findings.fault(place, what)


def _read_by_driver(
    grid: DayGrid[dt.date], drivers: DriverColumn, roster: WrittenRoster, context: RosterContext
) -> None:
    places, last_driver, rows = grid.places, "", [list[RosterEntry]()]
    for line in grid.rows:
        driver, cells = drivers.name_in(line, places.of(line)), list(grid.cells(line))
        texts = [cell.text for cell in cells]
        if driver in ("", last_driver) and _has_only_times(texts, context):
            places.leave_out(line, "as the times of the duties before", warn=True)
            _add_times(cells, rows[-1], context)
        elif not driver and any(_is_work(text, context) for text in texts):
            places.leave_out(line, "for naming no driver", warn=True)
        elif drivers.has_drivers and _is_remark(driver, texts, context):
            places.leave_out(line, "for naming neither a driver nor a duty", warn=True)
        elif grid.is_sound(driver, places.of(line)):
            roster.drivers.add(last_driver := driver)
            rows.append([RosterEntry(driver, *cell) for cell in cells])
    roster.assignments.extend(entry for row in rows for entry in row)


def _read_by_duty(grid: DayGrid[dt.date], column: int, roster: WrittenRoster, context: RosterContext) -> None:
    duty = ""
    for line in grid.rows:
        # A duty that takes several drivers may have a row for each, and its name only in the first.
        duty = line.at(column) or (duty if context.is_shared(duty) else "")
        for date, text, place in grid.cells(line):
            if not duty:
                grid.places.leave_out(line, "for naming no duty", warn=True)
            elif context.driver(text) or not context.codes.meaning(text):
                for driver in context.drivers_in(text) or [text]:
                    roster.drivers.add(driver)
                    roster.assignments.append(RosterEntry(driver, date, duty, place))


def _duty_column(grid: DayGrid[dt.date], context: RosterContext) -> int | None:
    """The one that names each row's duty, if the cells name drivers."""
    cells = {line.at(column) for line in grid.rows for day in grid.days for column in day.entries}
    if sum(bool(context.drivers_in(cell)) for cell in cells) <= sum(map(context.is_entry, cells)):
        return None
    duties = {column: sum(map(context.is_duty, grid.block.texts(column))) for column in grid.name_columns()}
    return max(duties, key=duties.__getitem__) if any(duties.values()) else None


def _read_grid(grid: DayGrid[dt.date], roster: WrittenRoster, context: RosterContext) -> None:
    roster.dates.update(day.day for day in grid.days)
    drivers = grid.driver_column()
    if drivers.is_headed or (duties := _duty_column(grid, context)) is None:
        drivers.warn()
        _read_by_driver(grid, drivers, roster, context)
        read = drivers.read
    else:
        if drivers.has_drivers:
            context.findings.note(
                f"{roster.place}: is read with a row for each duty, as its cells name drivers. If each row "
                "is a driver's, head their column driver."
            )
        _read_by_duty(grid, duties, roster, context)
        read = {duties}
    # Our own grids have the drivers' names under "label".
    grid.note_unread(column for column in grid.unread(read) if grid.block.headings[column] != "label")


class RosterGridReader(DatedGridReader):
    words: RosterContext

    def read(self, sheet: Sheet) -> WrittenRoster | None:
        """None if the sheet is no grid."""
        if not (found := self.find(sheet)):
            return None
        roster = WrittenRoster(sheet.place, [], set())
        for grid in self.grids(found):
            _read_grid(grid, roster, self.words)
        return roster

    def likelihood(self, blocks: list[GridBlock], *, is_turned: bool) -> Likelihood:
        """Much else has a row of numbers or weekdays, or a column of dates, so those must head drivers."""
        context, first = self.words, blocks[0]
        if first.main.detail is DayDetail.DATE and not is_turned:
            cells = (cell for block in blocks for line in block.body for cell in line.cells)
            is_roster = any(map(context.is_driver_heading, first.headings)) or any(
                context.drivers_in(cell) or context.is_duty(cell) for cell in cells
            )
        else:
            is_roster = any(self._is_of_roster(line, block.main) for block in blocks for line in block.body)
        if not is_roster:
            return Likelihood.NONE
        return Likelihood.CERTAIN if is_run_of_dates(first.main) else Likelihood.POSSIBLE

    def _is_of_roster(self, line: Line, main: HeadingRow) -> bool:
        """Whether the row has a driver's duties, or a duty's drivers."""
        context, left = self.words, main.left_of(line)
        if any(context.drivers_in(text) and not context.is_entry(text) for text in main.texts_in(line)):
            return any(map(context.is_duty, line.cells))
        return context.has_driver(left) or bool(context.drivers.find(" ".join(left)))

    def is_stray(self, line: Line, main: HeadingRow) -> bool:
        return self.words.has_driver(main.left_of(line)) and any(map(self.words.is_duty, main.texts_in(line)))

    def dates(self, block: GridBlock, title: Title, place: str) -> Heads[dt.date]:
        if not (dates := super().dates(block, title, place)):
            return {}
        found = with_undated(dates, block, place, self.words)
        if block.subheader:  # a date may be repeated over its columns
            return {column: date for column, date in found.items() if found.get(column - 1) != date}
        if repeated := [str(date) for date, count in Counter(dates.values()).items() if count > 1]:
            what = f"several columns have the date {some(repeated, 3)}, and all are read."
            self.words.findings.note(f"{place}: {what}")
        return found
