"""Bytes to cells: a CSV file, or each sheet of a workbook, as rows of text."""

import csv
import io
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from bdrp_tools.readers import limits
from bdrp_tools.readers.faults import Findings, PastLimit, quoted, some
from bdrp_tools.readers.tables.encoding import decode
from bdrp_tools.readers.values.cells import key_of, tidy
from bdrp_tools.readers.workbooks.formats import OLD_EXCEL, ZIP, open_book
from bdrp_tools.readers.workbooks.marks import SheetMarks
from bdrp_tools.readers.workbooks.merging import fill_merged
from bdrp_tools.readers.workbooks.shown import (
    Doubt,
    StruckOut,
    hidden_values,
    show_errors,
    show_serials_of_1904,
    shown_rows,
    strike_out,
)
from bdrp_tools.readers.workbooks.swapped_dates import doubt_swapped_dates
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.quiet import ignoring_warnings

HEADER_DEPTH = 100  # how many rows may stand above a header
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
HeaderScore = Callable[[list[str]], int]  # how much a row looks like the header that is sought
_END = "\0"  # never in decoded text


class Line(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty."""

    file: str
    lines: list[Line]
    delimiter: str = ""  # none in a workbook
    name: str = ""  # only in a workbook
    notes: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        """What messages call it."""
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def warn(self, findings: Findings) -> None:
        """Called by whoever reads the sheet, so that a workbook's unused sheets give no warning."""
        for note in self.notes:
            findings.note(note)


def refuse_doubts(
    lines: Iterable[Line], findings: Findings, *, grid: Collection[int] = (), record: Collection[int] = ()
) -> None:
    """Refuse the doubtful cells of the columns that are read. A struck-out cell of a `grid` is just empty."""
    columns = sorted({*grid, *record})
    for line in lines:
        for column in columns:
            cell = line.at(column)
            if isinstance(cell, Doubt) and not (isinstance(cell, StruckOut) and column in grid):
                findings.faults.append(cell.why)


def _filled(place: str, rows: Iterable[tuple[int, list[str]]]) -> list[Line]:
    lines, cells = [], 0
    for number, row in rows:
        cells += len(row)
        limits.check_count(place, cells, limits.MOST_CELLS, "cells")
        if any(row):
            lines.append(Line(number, row))
            limits.check_count(place, len(lines), limits.MOST_ROWS, "rows")
    return lines


def _split(text: str, delimiter: str, place: str) -> Iterator[tuple[int, list[str]]]:
    # An open quote swallows the rest of the file, and with it the end mark.
    reader = csv.reader(chain(io.StringIO(text), ["\n", _END]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            yield number, [tidy(cell) for cell in row]
            number = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(f'{place}, row {number}: a quote (") is never closed, or a value is far too long.')


def read_csv(
    data: bytes, place: str, header_score: HeaderScore, findings: Findings, encoding: str | None = None
) -> Sheet:
    """The delimiter is the one that yields the best header, and then the fewest rows longer than it."""
    text = decode(data, place, findings, encoding)
    limits.check_count(place, text.count("\n"), 2 * limits.MOST_ROWS, "lines")
    limits.check_count(place, max(map(text.count, ",;\t")), limits.MOST_CELLS, "cells")

    def merit(delimiter: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with Findings().gathering():
            rows.extend(islice((row for _, row in _split(text, delimiter, place) if any(row)), HEADER_DEPTH))
        header = max(rows, key=header_score, default=[])
        return header_score(header), -sum(any(row[len(header) :]) for row in rows)

    delimiter = max(",;\t|", key=merit)
    return Sheet(place, _filled(place, _split(text, delimiter, place)), delimiter)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLD_EXCEL))


class Workbook:
    """Its sheets as a spreadsheet shows them."""

    def __init__(self, data: bytes, place: str) -> None:
        self.place = place
        with self._opening():
            self._book = open_book(data, place)
        self.names = list(self._book.is_hidden)
        if not self.names:
            raise InputError(f"{place}: has no sheet of cells. Is it the right file?")

    def find(self, name: str) -> str | None:
        alike = [own for own in self.names if key_of(own) == key_of(name)]
        return name if name in self.names else next(iter(alike), None)

    def custom_property(self, name: str) -> str:
        with suppress(InputError), self._opening():
            return self._book.properties().get(name, "")
        return ""

    def sheet(self, name: str) -> Sheet:
        own = self.find(name)
        if own is None:
            raise InputError(f"{self.place}: there is no sheet {quoted(name)}, only {some(self.names)}.")
        place = f"{self.place}, sheet {own}"
        notes = ["is hidden, and is read all the same."] if self._book.is_hidden[own] else []
        marks = self._marks(own)
        if what := marks.unreadable:
            raise InputError(
                f"{self.place}: has {what}, which cannot be read in its format. Save it as .xlsx."
            )
        with self._opening():
            lines = _filled(place, enumerate(shown_rows(self._book.rows(own), marks)))
        rows = dict(lines)
        if marks.counts_from_1904:
            show_serials_of_1904(rows)
        notes += [*show_errors(rows, marks), *strike_out(rows, marks, place), *hidden_values(rows, marks)]
        doubt_swapped_dates(rows, place)
        fill_merged(rows, marks.merged, place)
        lines = _filled(place, ((row + 1, rows[row]) for row in sorted(rows)))
        return Sheet(self.place, lines, name=own, notes=tuple(f"{place}: {note}" for note in notes))

    def _marks(self, name: str) -> SheetMarks:
        try:
            with self._opening():
                return self._book.marks(name)
        except PastLimit as error:
            raise PastLimit(f"{self.place}, {error}") from None

    @contextmanager
    def _opening(self) -> Iterator[None]:
        try:
            with ignoring_warnings(module="openpyxl"):  # about styles and extensions, which are not read
                yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a damaged file can raise anything in the libraries, a panic too
            raise InputError(
                f"{self.place}: cannot be read as a workbook ({error}). It may be damaged or have a "
                "password: save it again as .xlsx."
            ) from None
