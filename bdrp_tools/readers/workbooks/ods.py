"""The marks of OpenDocument's .ods, which keeps each cell's text as it is shown, beside its value."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import Any

from defusedxml.ElementTree import fromstring, iterparse

from bdrp_tools.readers import limits
from bdrp_tools.readers.workbooks.marks import Merged, SheetMarks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#(N/[AD]|N[VB]|\S+[!?])|(Err|Fehler) ?:\d{3}")


def _span(element: Any, first: int, attribute: str) -> range:
    return range(first, first + int(element.get(_TABLE + attribute, 1)))


def _is_hidden(element: Any) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _format_of(shown: str) -> str:
    """A number format that gives this text, where the text has more to it than the number."""
    if re.fullmatch(r"\d+[.,]\d\d", shown):
        return "0.00"
    if re.fullmatch(r"[^\W\d]*[-/ ]?\d+([-/:]\d+)*", shown) and not re.fullmatch(r"-?(0|[1-9]\d*)", shown):
        return "".join("0" if letter.isdigit() else f"\\{letter}" for letter in shown)
    return ""


def _date_format(cell: Any, shown: str) -> str:
    """A number format that says no more than whether the date is shown with its day or its month first."""
    month, first = cell.get(f"{_OFFICE}date-value", "")[5:7], re.match(r"(\d\d?)\W\d", shown)
    return "" if not first else "m/d" if first[1].zfill(2) == month else "d/m"


class _Strikes:
    """Which styles strike text out. A cell without a style has that of its row, or else of its column."""

    def __init__(self) -> None:
        self._styles: dict[str, Any] = {}
        self._columns: list[tuple[range, str]] = []
        self.has_any = False

    def add_style(self, style: Any) -> None:
        self._styles[style.get(f"{_STYLE}name")] = style
        self.has_any = self.has_any or bool(self._says(style.get(f"{_STYLE}name")))

    def add_columns(self, element: Any, columns: range) -> None:
        self._columns.append((columns, element.get(f"{_TABLE}default-cell-style-name", "")))

    def _says(self, name: str | None) -> bool | None:
        seen = set()
        while name in self._styles and name not in seen:
            seen.add(name)
            for properties in self._styles[name].iterfind("{*}text-properties"):
                lines = {properties.get(f"{_STYLE}text-line-through-{part}") for part in ("style", "type")}
                if lines != {None}:
                    return "none" not in lines
            name = self._styles[name].get(f"{_STYLE}parent-style-name")
        return None

    def _runs(self, element: Any, is_struck: bool) -> Iterator[tuple[str, bool]]:
        if (own := self._says(element.get(f"{_TEXT}style-name"))) is not None:
            is_struck = own
        spacing = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n", f"{_TEXT}p": "\n"}
        yield spacing.get(element.tag, "") + (element.text or ""), is_struck
        for inner in element:
            yield from self._runs(inner, is_struck)
            yield inner.tail or "", is_struck

    def mark(self, marks: SheetMarks, row: Any, cell: Any, rows: range, columns: range) -> None:
        if not self.has_any or not (lines := cell.findall("{*}p")):
            return
        limits.check_count(
            "a sheet", len(marks.struck) + len(rows) * len(columns), limits.MOST_CELLS, "cells"
        )
        own = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
        for position in product(rows, columns):
            style = own or next((name for span, name in self._columns if position[1] in span), None)
            is_struck = bool(self._says(style))
            marks.add_runs(position, (run for line in lines for run in self._runs(line, is_struck)))


def _mark_cell(marks: SheetMarks, cell: Any, rows: range, columns: range) -> None:
    kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    shown = "\n".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    is_error = "error" in (kind, cell.get(f"{_CALC}value-type")) or (is_formula and _ERROR.fullmatch(shown))
    number_format = _format_of(shown) if kind == "float" else _date_format(cell, shown) * (kind == "date")
    if is_formula or is_error or number_format:
        count = len(marks.formulas) + len(marks.errors) + len(marks.number_formats) + len(rows) * len(columns)
        limits.check_count("a sheet", count, limits.MOST_CELLS, "cells")
        for position in product(rows, columns):
            if is_formula:
                # LibreOffice stores an empty result as an empty paragraph, with no type.
                marks.formulas[position] = kind is not None or cell.find("{*}p") is not None
            if is_error:
                marks.errors[position] = shown
            if number_format:
                marks.number_formats[position] = number_format
    merged = Merged(
        _span(cell, rows.start, "number-rows-spanned"), _span(cell, columns.start, "number-columns-spanned")
    )
    if len(merged.rows) * len(merged.columns) > 1:
        marks.merged.append(merged)


def _mark_row(marks: SheetMarks, row: Any, rows: range, strikes: _Strikes) -> None:
    if _is_hidden(row):
        marks.hidden_rows.append(rows)
    columns = range(0)
    for cell in row:
        columns = _span(cell, columns.stop, "number-columns-repeated")
        _mark_cell(marks, cell, rows, columns)
        strikes.mark(marks, row, cell, rows, columns)


def read_marks(data: bytes, name: str) -> SheetMarks:
    marks, rows, columns, is_inside = SheetMarks(), range(0), range(0), False
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        strikes = _Strikes()
        if "styles.xml" in archive.namelist():
            for style in fromstring(archive.read("styles.xml")).iterfind(f"{_OFFICE}styles/{_STYLE}style"):
                strikes.add_style(style)
        for event, element in iterparse(content, ("start", "end")):
            if element.tag == f"{_TABLE}table":
                if is_inside and event == "end":
                    break
                is_inside = is_inside or element.get(f"{_TABLE}name") == name
            elif event == "end" and element.tag == f"{_STYLE}style":
                strikes.add_style(element)
            elif element.tag == f"{_TABLE}null-date":
                marks.counts_from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                if is_inside:
                    rows = _span(element, rows.stop, "number-rows-repeated")
                    _mark_row(marks, element, rows, strikes)
                element.clear()
            elif event == "end" and is_inside and element.tag == f"{_TABLE}table-column":
                columns = _span(element, columns.stop, "number-columns-repeated")
                strikes.add_columns(element, columns)
                if _is_hidden(element):
                    marks.hidden_columns.append(columns)
    return marks
