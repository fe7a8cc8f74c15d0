"""One grid: rows under days, with further columns beside them. Whatever is not read of it is told."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple

from bdrp_tools.readers.faults import BadValue, Findings, quoted, some
from bdrp_tools.readers.grids.blocks import GridBlock
from bdrp_tools.readers.grids.columns import Day, DayColumns
from bdrp_tools.readers.grids.driver_column import DriverColumn
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.tables.layout import EVERY_COLUMN
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.tables.table import check_calculated
from bdrp_tools.readers.workbooks.shown import letter_of


class GridPlaces:
    """What messages call a sheet's rows and columns. In a turned grid, a row is a column of the file.

    It also gathers the rows that are left out, to tell of them once.
    """

    def __init__(self, sheet: str, *, is_turned: bool) -> None:
        self.sheet, self.is_turned = sheet, is_turned
        self._left_out = defaultdict[tuple[str, bool], set[int]](set)

    def _row(self, number: int) -> str:
        return f"column {letter_of(number - 1)}" if self.is_turned else f"row {number}"

    def column(self, column: int, heading: str) -> str:
        name = f"row {column + 1}" if self.is_turned else f"column {letter_of(column)}"
        return f"{name} ({heading})" if heading else name

    def of(self, line: Line) -> str:
        return f"{self.sheet}, {self._row(line.number)}"

    def leave_out(self, line: Line, reason: str = "as titles or notes", *, warn: bool = False) -> None:
        self._left_out[reason, warn].add(line.number)

    def tell(self, findings: Findings) -> None:
        for (reason, warn), numbers in self._left_out.items():
            tell = findings.note if warn else findings.news.append
            tell(f"{self.sheet}: left out {reason}: {some(map(self._row, sorted(numbers)))}.")


class GridCell(NamedTuple, Generic[Day]):
    day: Day
    text: str
    place: str


@dataclass(frozen=True)
class DayGrid(Generic[Day]):
    block: GridBlock  # whose body has only this grid's rows, without totals
    days: list[DayColumns[Day]]
    columns: range  # all of them, as other grids may stand beside it
    places: GridPlaces
    words: Vocabulary

    @property
    def rows(self) -> list[Line]:
        return self.block.body

    @property
    def place(self) -> str:
        return self.places.of(self.block.main.line)

    def place_of(self, row: Line, day: DayColumns[Day], column: int) -> str:
        return f"{self.places.of(row)}, {self.places.column(column, day.heading)}"

    def is_sound(self, text: str, place: str) -> bool:
        """A spreadsheet's error is a fault."""
        try:
            check_calculated(text)
        except BadValue as why:
            self.words.findings.fault(place, f"{quoted(text)} {why}")
            return False
        return True

    def cells(self, row: Line) -> Iterator[GridCell[Day]]:
        """The row's cells under the days, but for the empty ones."""
        for day in self.days:
            for column in filter(row.at, day.entries):
                if self.is_sound(text := row.at(column), place := self.place_of(row, day, column)):
                    yield GridCell(day.day, text, place)

    def _others(self) -> list[int]:
        entries = {column for day in self.days for column in day.entries}
        return [column for column in self.columns if column not in entries]

    def name_columns(self) -> dict[int, str]:
        """Where the rows' names may be, with the headings: before the days, or else under such a heading."""
        headings, first = self.block.headings, self.days[0].entries[0]
        columns = list(range(self.columns.start, first))
        if not any(self.words.heads_row_names(headings[column]) for column in columns):
            columns += (
                at for at in self._others() if at > first and self.words.heads_row_names(headings[at])
            )
        kept = [column for column in columns if column not in self.block.ignored]
        return {column: headings[column] for column in kept or columns}

    def driver_column(self) -> DriverColumn:
        return DriverColumn(self.name_columns(), self.rows, self.places.sheet, self.words)

    def unread(self, read: Collection[int]) -> list[int]:
        """The columns that hold anything, and are neither the days' entries, nor `read`, nor ignored."""
        columns = [] if EVERY_COLUMN in self.words.ignored else self._others()
        return [at for at in columns if at not in (*read, *self.block.ignored) and self.block.texts(at)]

    def column_names(self, columns: Iterable[int]) -> str:
        return some((self.places.column(column, self.block.headings[column]) for column in columns), 40)

    def note_unread(self, columns: Iterable[int]) -> None:
        if names := self.column_names(columns):
            cure = f"To hear no more of a column, list it in {self.words.key}.ignore."
            self.words.findings.note(f"{self.places.sheet}: not read: {names}. {cure}")
