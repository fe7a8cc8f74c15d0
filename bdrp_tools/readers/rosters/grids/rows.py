"""The rows under a grid's headings: a driver's duties, or a duty's drivers."""

import datetime as dt
import re
from collections.abc import Iterator

from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.rosters.codes import Meaning
from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.driver_column import DriverColumn
from bdrp_tools.readers.rosters.grids.blocks import Block
from bdrp_tools.readers.rosters.matching import TIMES, span_in
from bdrp_tools.readers.rosters.written import Assignment, WrittenRoster
from bdrp_tools.readers.tables.layout import letter_of
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.tables.table import check_calculated, is_footer

_HOURS = re.compile(r"\d\d?[:.,]\d\d")


class GridRows:
    """Gathers one sheet's entries. In a turned grid, what is a row here is a column in the file."""

    def __init__(self, place: str, context: Context, *, is_turned: bool) -> None:
        self.place, self._context, self._is_turned = place, context, is_turned
        self._roster = WrittenRoster(place, [], set())
        self._left_out: dict[str, list[str]] = {}  # the rows, by the reason

    def _name(self, line: Line) -> str:
        return f"column {letter_of(line.number - 1)}" if self._is_turned else f"row {line.number}"

    def place_of(self, line: Line) -> str:
        return f"{self.place}, {self._name(line)}"

    def _leave_out(self, line: Line, reason: str) -> None:
        self._left_out.setdefault(reason, []).append(self._name(line))

    def check_above(self, block: Block) -> None:
        for line in block.above:
            if any(map(self._context.driver, line.cells[: min(block.main.clues)])) and any(
                self._context.is_duty(line.at(column)) for column in block.main.clues
            ):
                what = "has a driver's duties, but stands before the first dates. Move it, or remove it."
                self._context.findings.fault(self.place_of(line), what)

    def data_of(self, block: Block) -> list[Line]:
        """Without totals, and remarks that have a row to themselves."""
        left, data = min(block.main.clues), []
        for line in block.body:
            if any(map(is_footer, line.cells[:left])) and not any(
                map(self._context.driver, line.cells[:left])
            ):
                self._leave_out(line, "as totals")
            else:
                data.append(line)
        return data

    def _cells(
        self, block: Block, line: Line, dates: dict[int, dt.date]
    ) -> Iterator[tuple[dt.date, str, str]]:
        """Each cell that is filled, with its date and its place."""
        for column, date in dates.items():
            if text := line.at(column):
                heading = " ".join(block.main.line.at(column).split()) or letter_of(column)
                across = f"row {column + 1}" if self._is_turned else f"column {heading}"
                place = f"{self.place_of(line)}, {across}"
                if self._is_sound(text, place):
                    yield date, text, place

    def _is_sound(self, text: str, place: str) -> bool:
        try:
            check_calculated(text)
        except BadValue as why:
            self._context.findings.fault(place, f"{quoted(text)} {why}")
            return False
        return True

    def _is_work(self, text: str) -> bool:
        return self._context.is_duty(text) or self._context.codes.meaning(text) in (None, Meaning.STANDBY)

    def _has_only_times(self, texts: list[str]) -> bool:
        work = [
            text for text in texts if self._context.is_duty(text) or not self._context.codes.meaning(text)
        ]
        is_time = (TIMES.fullmatch(text) or _HOURS.fullmatch(text) for text in work)
        return bool(work) and all(is_time) and not any(map(self._context.is_duty, work))

    def _is_remark(self, name: str, texts: list[str]) -> bool:
        """Such as a key to the codes, or a count of the drivers at work."""
        context = self._context
        is_stranger = name not in context.drivers.all and not context.drivers.hint(name)
        return bool(texts) and is_stranger and not any(map(context.is_entry, texts))

    def _add_times(self, cells: list[tuple[dt.date, str, str]], first: int) -> None:
        """To the entries from `first` on, those of the row above, to be compared with their duties."""
        entries = self._roster.assignments
        above = {entries[at].date: at for at in range(first, len(entries)) if self._is_work(entries[at].duty)}
        for date, text, place in cells:
            if (times := TIMES.fullmatch(text)) and date in above:
                entries[above[date]] = entries[above[date]]._replace(span=span_in(*times.groups()))
            elif times:
                what = (
                    f"{quoted(text)} stands under no duty. Write the duty above it, or name the row's driver."
                )
                self._context.findings.fault(place, what)

    def read_by_driver(self, block: Block, drivers: DriverColumn, dates: dict[int, dt.date]) -> None:
        roster, above, first = self._roster, "", len(self._roster.assignments)
        roster.dates.update(dates.values())
        for line in self.data_of(block):
            driver, cells = drivers.name_in(line, self.place_of(line)), list(self._cells(block, line, dates))
            texts = [text for _, text, _ in cells]
            if driver in ("", above) and self._has_only_times(texts):
                self._leave_out(line, "as the times of the duties before")
                self._add_times(cells, first)
            elif not driver and any(map(self._is_work, texts)):
                self._leave_out(line, "for naming no driver")
            elif drivers.has_drivers and self._is_remark(driver, texts):
                self._leave_out(line, "for naming neither a driver nor a duty")
            elif self._is_sound(driver, self.place_of(line)):
                roster.drivers.add(above := driver)
                first = len(roster.assignments)
                roster.assignments.extend(Assignment(driver, *cell) for cell in cells)

    def read_by_duty(self, block: Block, column: int, dates: dict[int, dt.date]) -> None:
        roster, context, duty = self._roster, self._context, ""
        roster.dates.update(dates.values())
        for line in self.data_of(block):
            # A duty that takes several drivers may have a row for each, and its name only in the first.
            duty = line.at(column) or (duty if context.is_shared(duty) else "")
            for date, text, place in self._cells(block, line, dates):
                if not duty:
                    self._leave_out(line, "for naming no duty")
                elif context.driver(text) or not context.codes.meaning(text):
                    for driver in context.drivers_in(text) or [text]:
                        roster.drivers.add(driver)
                        roster.assignments.append(Assignment(driver, date, duty, place))

    def finish(self) -> WrittenRoster:
        for reason, names in self._left_out.items():
            self._context.findings.note(f"{self.place}: left out {reason}: {some(dict.fromkeys(names))}.")
        return self._roster
