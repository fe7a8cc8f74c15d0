"""CSV files and workbooks as rows of text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from bdrp_tools.errors import InputError
from bdrp_tools.readers import limits
from bdrp_tools.readers.faults import Findings, quoted, some
from bdrp_tools.readers.tables.encoding import decode
from bdrp_tools.readers.values.cells import cell_text, key_of, tidy

HEADER_DEPTH = 100  # how many rows may stand above a header
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_END = "\0"  # never in decoded text


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. `place` names the sheet in messages."""

    place: str
    lines: list[Line]
    delimiter: str = ""  # none in a workbook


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


def read_csv(data: bytes, place: str, header_score: Callable[[list[str]], int], findings: Findings) -> Sheet:
    """The delimiter is the one that yields the best header, and then the fewest rows longer than it."""
    text = decode(data, place, findings)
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
    return data.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    """openpyxl reads .xlsx, as it also gives each cell's format. calamine reads the other kinds."""

    def __init__(self, data: bytes, place: str) -> None:
        self.place, self._data = place, data
        with self._opening():
            self._is_xlsx = data.startswith(_ZIP) and "xl/workbook.xml" in self._members()
            self._book = self._open_xlsx(results=True) if self._is_xlsx else self._open_other()
            self.names: list[str] = (
                [sheet.title for sheet in self._book.worksheets] if self._is_xlsx else self._book.sheet_names
            )

    def find(self, name: str) -> str | None:
        alike = [own for own in self.names if key_of(own) == key_of(name)]
        return name if name in self.names else next(iter(alike), None)

    def custom_property(self, name: str) -> str:
        properties = self._book.custom_doc_props if self._is_xlsx else ()
        return next((str(each.value) for each in properties if each.name == name), "")

    def sheet(self, name: str) -> Sheet:
        own = self.find(name)
        if own is None:
            raise InputError(f"{self.place}: there is no sheet {quoted(name)}, only {some(self.names)}.")
        place = f"{self.place}, sheet {own}"
        with self._opening():
            rows = self._xlsx_rows(own) if self._is_xlsx else self._other_rows(own)
            return Sheet(place, _filled(place, enumerate(rows, start=1)))

    @contextmanager
    def _opening(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which are not read
                yield
        except InputError:
            raise
        except Exception as error:  # a damaged file can raise almost anything in the libraries
            raise InputError(
                f"{self.place}: cannot be read as a workbook ({error}). It may be damaged or have a "
                "password: save it again as .xlsx."
            ) from None

    def _members(self) -> list[str]:
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_size(self.place, size, limits.MOST_UNPACKED_BYTES, unpacked=True)
            return archive.namelist()

    def _open_xlsx(self, *, results: bool) -> Any:
        from openpyxl import load_workbook

        return load_workbook(io.BytesIO(self._data), read_only=True, data_only=results, keep_links=False)

    def _open_other(self) -> Any:
        from python_calamine import CalamineWorkbook

        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def _other_rows(self, name: str) -> Iterator[list[str]]:
        for row in self._book.get_sheet_by_name(name).to_python(skip_empty_area=False):
            yield [cell_text(value) for value in row]

    def _xlsx_rows(self, name: str) -> Iterator[list[str]]:
        sheets = [self._book[name]]
        if self._has_formulas():
            sheets.append(self._open_xlsx(results=False)[name])
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs state a wrong size
        for rows in zip(*(sheet.iter_rows() for sheet in sheets), strict=True):
            yield [_xlsx_text(result, source) for result, source in zip(rows[0], rows[-1], strict=True)]

    def _has_formulas(self) -> bool:
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            return any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)


def _xlsx_text(result: Any, source: Any) -> str:
    if result.value is None:
        return UNCALCULATED if source.data_type == "f" and result.data_type == "n" else ""
    return cell_text(result.value, result.number_format or "")
