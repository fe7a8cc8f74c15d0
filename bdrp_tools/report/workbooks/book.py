"""Sheets and tables of a workbook, in one style."""

import datetime as dt
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import xlsxwriter
from rich.cells import cell_len

from bdrp_tools.model.instance import DAY
from bdrp_tools.report.wording import words

WIDEST_COLUMN = 90
A4 = 9
HEADER = {"bold": True, "bg_color": "#1d2939", "font_color": "#ffffff"}
FIGURE = {"align": "left"}  # under its header, and clear of the text in the next column

Row = TypeVar("Row")
Columns = dict[str, Callable[[Row], object]]  # each title, with what it shows of a row
Sheets = dict[str, tuple[Sequence[str], Sequence[Sequence[object]]]]  # by name: the header and the rows


class Book:
    """Text is written only as text, so no name becomes a formula, a number or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str, frozen_columns: int = 0) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.freeze_panes(1, frozen_columns)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        return sheet

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        sheet, widths, last = self.sheet(name), [len(title) + 2 for title in header], 0
        for column, title in enumerate(header):
            self.text(sheet, 0, column, title, self.style(**HEADER))
        for last, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                self._write(sheet, last, column, value)
                widths[column] = max(widths[column], cell_len(value) if isinstance(value, str) else 10)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(WIDEST_COLUMN, width + 2))
        sheet.autofilter(0, 0, last, len(header) - 1)

    def tables(self, sheets: Sheets) -> None:
        """Each that has a row."""
        for name, (header, rows) in sheets.items():
            if rows:
                self.table(name, header, rows)

    def columns(self, name: str, columns: Columns[Row], rows: Iterable[Row]) -> None:
        self.table(name, list(columns), ([cell(row) for cell in columns.values()] for row in rows))

    def text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if not text:
            sheet.write_blank(row, column, None, style)
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take such a string for ready-made markup, but escapes it in pieces.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)

    def _write(self, sheet: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, str):
            self.text(sheet, row, column, value, self.style(num_format="@"))
        elif isinstance(value, dt.date):
            sheet.write_datetime(row, column, value, self.style(**FIGURE, num_format="yyyy-mm-dd"))
        elif isinstance(value, dt.timedelta):
            minutes = round(value.total_seconds() / 60)
            if minutes < 0:  # a spreadsheet cannot show a time before midnight
                sheet.write_string(row, column, words.clock(minutes), self.style(**FIGURE))
            else:
                sheet.write_number(row, column, minutes / DAY, self.style(**FIGURE, num_format="[h]:mm"))
        elif value is not None:
            sheet.write(row, column, value, self.style(**FIGURE))


@contextmanager
def new_book(target: io.BytesIO) -> Iterator[Book]:
    with xlsxwriter.Workbook(target, {"in_memory": True}) as workbook:
        yield Book(workbook)
