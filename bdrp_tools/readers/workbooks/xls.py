"""The marks of Excel's old .xls. xlrd gives all of them but the formulas."""

import datetime as dt
import io
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from bdrp_tools.readers.values.cells import cell_text
from bdrp_tools.readers.workbooks.marks import ERROR_CODES, Merged, Position, SheetMarks, through

_BEGIN, _END, _SHEET, _FORMULA = 0x0809, 0x000A, 0x0085, 0x0006  # record types of [MS-XLS]
_WORKSHEET, _CENTRED_ACROSS = 0, 6


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The type and body of each record of the sheet or workbook that begins at `at`, without its charts."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _formulas(data: bytes, worksheet: int) -> list[Position]:
    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    sheets = [body for kind, body in _records(stream, 0) if kind == _SHEET and body[5] == _WORKSHEET]
    (start,) = struct.unpack_from("<I", sheets[worksheet])
    return [struct.unpack_from("<HH", body) for kind, body in _records(stream, start) if kind == _FORMULA]


def _mark_row(marks: SheetMarks, sheet: Any, row: int) -> None:
    book, centred = sheet.book, {}
    struck = {index for index, font in enumerate(book.font_list) if font.struck_out}
    for column, cell in enumerate(sheet.row(row)):
        if cell.ctype == xlrd.XL_CELL_EMPTY:
            continue
        style, text = book.xf_list[cell.xf_index], str(cell.value)
        if style.alignment.hor_align == _CENTRED_ACROSS:
            centred[column] = cell.ctype != xlrd.XL_CELL_BLANK
        fonts = [(0, style.font_index), *sheet.rich_text_runlist_map.get((row, column), ()), (len(text), 0)]
        marks.add_runs((row, column), ((text[a:b], font in struck) for (a, font), (b, _) in pairwise(fonts)))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            marks.errors[row, column] = ERROR_CODES.get(cell.value, "")
        elif cell.ctype == xlrd.XL_CELL_DATE and cell.value < 1:  # calamine takes -0:15 for 23:45
            marks.texts[row, column] = cell_text(dt.timedelta(cell.value))
        elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            number_format = book.format_map.get(style.format_key)
            marks.number_formats[row, column] = (number_format and number_format.format_str) or ""
    marks.add_centred(row, centred)


def read_marks(data: bytes, name: str) -> SheetMarks:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    sheet = book.sheet_by_name(name)
    marks = SheetMarks(
        [Merged(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
        [through(row, row) for row, info in sheet.rowinfo_map.items() if info.hidden],
        [through(column, column) for column, info in sheet.colinfo_map.items() if info.hidden],
        formulas=dict.fromkeys(_formulas(data, sheet.number), True),
        counts_from_1904=bool(book.datemode),
    )
    for row in range(sheet.nrows):
        _mark_row(marks, sheet, row)
    return marks
