"""The marks of Excel's binary .xlsb. The records are those of [MS-XLSB].

calamine gives the values alone, so an error would be an empty cell, and a merged cell hold for one day.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from enum import IntEnum

from bdrp_tools.readers.workbooks.marks import (
    BUILT_IN_FORMATS,
    ERROR_CODES,
    Merged,
    SheetMarks,
    linked_parts,
    through,
)


class Record(IntEnum):
    ROW = 0
    PACKED_NUMBER = 2
    ERROR = 3
    NUMBER = 5
    TEXT_FORMULA = 8
    NUMBER_FORMULA = 9
    TRUTH_FORMULA = 10
    ERROR_FORMULA = 11
    NEXT_BLANK = 12  # to NEXT_TEXT: the cells 1 to 7 again, without the column, which is the next one
    NEXT_TEXT = 18
    FONT = 43
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGED = 176
    CELL_STYLES = 617


_ROW_IS_HIDDEN, _COLUMN_IS_HIDDEN, _CALCULATE_ON_LOAD = 0x10, 0x01, 0x01
_IS_STRUCK_OUT, _COUNTS_FROM_1904, _ALIGNMENT, _CENTRED_ACROSS = 0x08, 0x01, 0x07, 6
_SIGN_AT = {Record.PACKED_NUMBER: 11, Record.NUMBER: 15, Record.NUMBER_FORMULA: 15}  # in the byte's top bit


def _number_at(part: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    number = 0
    for count, byte in enumerate(part[at : at + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, at + count + 1
    raise ValueError("a record is cut short")


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _number_at(part, at)
        size, at = _number_at(part, at)
        yield kind, part[at : at + size]
        at += size


def _text_at(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, struct.unpack_from("<i", body, at)[0])
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _formats_by_style(part: bytes) -> dict[int, str]:
    formats, numbers = dict(BUILT_IN_FORMATS), list[int]()
    for kind, body in _records(part):
        if kind == Record.FORMAT:
            formats[struct.unpack_from("<H", body)[0]] = _text_at(body, 2)[0]
        elif kind == Record.CELL_STYLES:
            numbers.clear()  # those before were named styles
        elif kind == Record.STYLE:
            numbers += struct.unpack_from("<H", body, 2)
    return {style: formats[number] for style, number in enumerate(numbers) if number in formats}


def _unreadable_style(part: bytes) -> str:
    for kind, body in _records(part):
        if kind == Record.FONT and body[2] & _IS_STRUCK_OUT:
            return "text that is struck out"
        if kind == Record.STYLE and body[12] & _ALIGNMENT == _CENTRED_ACROSS:
            return "text that is centred across cells"
    return ""


def _mark(marks: SheetMarks, part: bytes, formats: dict[int, str]) -> None:
    row = column = 0
    for kind, body in _records(part):
        if Record.NEXT_BLANK <= kind <= Record.NEXT_TEXT:
            kind, body = kind - Record.NEXT_BLANK + 1, struct.pack("<I", column + 1) + body
        if kind == Record.ROW:
            row, column = struct.unpack_from("<I", body)[0], -1
            if body[11] & _ROW_IS_HIDDEN:
                marks.hidden_rows.append(through(row, row))
        elif kind <= Record.ERROR_FORMULA or kind == Record.RICH_TEXT:
            column, style = struct.unpack_from("<IH", body)
            if Record.TEXT_FORMULA <= kind <= Record.ERROR_FORMULA:
                marks.formulas[row, column] = True
            if kind in (Record.ERROR, Record.ERROR_FORMULA):
                marks.errors[row, column] = ERROR_CODES.get(body[8], "")
            elif kind in _SIGN_AT:
                marks.number_formats[row, column] = formats.get(style, "")
                # Only with dates from 1904 can a time be negative, and calamine takes -0:15 for 23:45.
                if marks.counts_from_1904 and body[_SIGN_AT[Record(kind)]] & 0x80:
                    marks.unreadable = "a negative number or time beside dates that count from 1904"
        elif kind == Record.COLUMNS and body[16] & _COLUMN_IS_HIDDEN:
            marks.hidden_columns.append(through(*struct.unpack_from("<II", body)))
        elif kind == Record.MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            marks.merged.append(Merged(through(top, bottom), through(left, right)))


def read_marks(data: bytes, name: str) -> SheetMarks:
    marks, links = SheetMarks(), {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for kind, body in _records(archive.read("xl/workbook.bin")):
            if kind == Record.SHEET:
                link, end = _text_at(body, 8)
                links[_text_at(body, end)[0]] = link
            elif kind == Record.PROPERTIES:
                marks.counts_from_1904 = bool(body[0] & _COUNTS_FROM_1904)
            elif kind == Record.CALCULATION:
                marks.asks_for_calculation = any(flags & _CALCULATE_ON_LOAD for flags in body[24:25])
        styles = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
        part = archive.read(linked_parts(archive, "workbook.bin")[links[name]])
    marks.unreadable = _unreadable_style(styles)
    _mark(marks, part, _formats_by_style(styles))
    return marks
