"""The marks of OpenDocument's .ods, which keeps each cell's text as it is shown, beside its value."""

import io
import re
import zipfile
from itertools import product
from typing import Any

from defusedxml.ElementTree import iterparse

from bdrp_tools.readers import limits
from bdrp_tools.readers.workbooks.marks import Marks, Merged

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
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


def _mark_cell(marks: Marks, cell: Any, rows: range, columns: range) -> None:
    kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    shown = "\n".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    is_error = "error" in (kind, cell.get(f"{_CALC}value-type")) or (is_formula and _ERROR.fullmatch(shown))
    number_format = _format_of(shown) if kind == "float" else ""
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


def _mark_row(marks: Marks, row: Any, rows: range) -> None:
    if _is_hidden(row):
        marks.hidden_rows.append(rows)
    columns = range(0)
    for cell in row:
        columns = _span(cell, columns.stop, "number-columns-repeated")
        _mark_cell(marks, cell, rows, columns)


def read_marks(data: bytes, name: str) -> Marks:
    marks, rows, columns, is_inside = Marks(), range(0), range(0), False
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if element.tag == f"{_TABLE}table":
                if is_inside and event == "end":
                    break
                is_inside = is_inside or element.get(f"{_TABLE}name") == name
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                if is_inside:
                    rows = _span(element, rows.stop, "number-rows-repeated")
                    _mark_row(marks, element, rows)
                element.clear()
            elif event == "end" and is_inside and element.tag == f"{_TABLE}table-column":
                columns = _span(element, columns.stop, "number-columns-repeated")
                if _is_hidden(element):
                    marks.hidden_columns.append(columns)
    return marks
