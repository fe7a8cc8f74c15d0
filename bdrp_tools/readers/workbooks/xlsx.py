"""Excel's .xlsx and .xlsm, Strict Open XML included.

openpyxl streams the values with their formats. In that mode it drops the marks, so they come from the XML.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from bdrp_tools.readers.workbooks.marks import Merged, SheetMarks, linked_parts, through
from bdrp_tools.readers.workbooks.xlsx_styles import LOOKS, Styles

_STRICT = b"http://purl.oclc.org/ooxml/"
_MARKED = re.compile(rb"""hidden=["'][1t]| (?:ht|width)=["']0["']|mergeCell|<(?:\w+:)?f[ >/]|t=["']e["']""")


def _transitional_part(part: bytes) -> bytes:
    part = re.sub(re.escape(_STRICT) + rb"(\w+)/", rb"http://schemas.openxmlformats.org/\1/2006/", part)
    part = re.sub(rb"(/2006/(?:relationships/)?(?:custom|extended))Properties", rb"\1-properties", part)
    # openpyxl drops a duration's seconds if they have more than three decimals.
    return re.sub(rb"(>PT\w+\.\d{3})\d+S<", rb"\1S<", part)


def _transitional(data: bytes) -> bytes:
    """Strict Open XML differs in its namespaces, and openpyxl knows only the usual ones."""
    with zipfile.ZipFile(io.BytesIO(data)) as strict:
        if _STRICT not in strict.read("xl/workbook.xml"):
            return data
        with zipfile.ZipFile(usual := io.BytesIO(), "w") as archive:
            for name in dict.fromkeys(strict.namelist()):
                archive.writestr(name, _transitional_part(strict.read(name)))
    return usual.getvalue()


def _is_hidden(element: Any, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size) or 1) == 0


def _mark_row(marks: SheetMarks, element: Any, row: int, styles: Styles | None) -> None:
    if _is_hidden(element, "ht"):
        marks.hidden_rows.append(through(row, row))
    column, cells = -1, {}
    for cell in element.iterfind("{*}c"):
        column = coordinate_to_tuple(cell.get("r"))[1] - 1 if cell.get("r") else column + 1
        cells[column] = cell
        if cell.get("t") == "e":
            marks.errors[row, column] = cell.findtext("{*}v") or ""
        if cell.find("{*}f") is not None:
            is_text = cell.get("t") in ("str", "inlineStr")  # which may be empty
            marks.formulas[row, column] = is_text or bool(cell.findtext("{*}v"))
    if styles:
        styles.mark_row(marks, row, cells)


def _mark(marks: SheetMarks, part: bytes, styles: Styles | None) -> None:
    row = -1
    for _, element in iterparse(io.BytesIO(part)):
        match element.tag.rpartition("}")[2]:
            case "row":
                row = int(float(element.get("r") or row + 2)) - 1
                _mark_row(marks, element, row, styles)
                element.clear()
            case "col" if _is_hidden(element, "width"):
                marks.hidden_columns.append(range(int(element.get("min")) - 1, int(element.get("max"))))
            case "mergeCell":
                left, top, right, bottom = range_boundaries(element.get("ref"))
                marks.merged.append(Merged(range(top - 1, bottom), range(left - 1, right)))


class XlsxBook:
    def __init__(self, data: bytes) -> None:
        self._data = _transitional(data)
        self._book = load_workbook(io.BytesIO(self._data), read_only=True, data_only=True, keep_links=False)
        self.is_hidden = {sheet.title: sheet.sheet_state != "visible" for sheet in self._book.worksheets}

    def properties(self) -> dict[str, str]:
        return {each.name: str(each.value) for each in self._book.custom_doc_props}

    def rows(self, name: str) -> Iterator[list[tuple[object, str]]]:
        sheet = self._book[name]
        sheet.reset_dimensions()  # some programs state a wrong size
        for row in sheet.iter_rows():
            yield [(cell.value, "" if cell.value is None else cell.number_format or "") for cell in row]

    @cached_property
    def _shared_parts(self) -> list[bytes]:
        """The styles and the strings."""
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            members = {name.lower(): name for name in archive.namelist()}
            names = (members.get(f"xl/{part}.xml") for part in ("styles", "sharedstrings"))
            return [archive.read(name) if name else b"" for name in names]

    @cached_property
    def _styles(self) -> Styles:
        return Styles(*self._shared_parts)

    def marks(self, name: str) -> SheetMarks:
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            book = fromstring(archive.read("xl/workbook.xml"))
            sheet = next(each for each in book.iterfind("{*}sheets/*") if each.get("name") == name)
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            part = archive.read(linked_parts(archive, "workbook.xml")[link])
        asks = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
        marks = SheetMarks(asks_for_calculation=asks, counts_from_1904=self._book.epoch.year == 1904)
        # Most sheets have no marks, and to parse the XML for them would take nearly twice as long again.
        styles = self._styles if any(map(LOOKS.search, [part, *self._shared_parts])) else None
        if styles or _MARKED.search(part):
            _mark(marks, part, styles)
        return marks
