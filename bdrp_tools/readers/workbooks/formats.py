"""Which reader takes a workbook. Each loads its libraries only when it is needed."""

import io
import zipfile
from collections.abc import Iterator
from typing import Protocol

from bdrp_tools.readers import limits
from bdrp_tools.readers.workbooks.marks import SheetMarks

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class BookFormat(Protocol):
    is_hidden: dict[str, bool]  # for each sheet, in order

    def properties(self) -> dict[str, str]: ...

    def rows(self, name: str) -> Iterator[list[tuple[object, str]]]:
        """Each cell's value, and its number format unless the marks have that."""

    def marks(self, name: str) -> SheetMarks: ...


class CalamineBook:
    """An .xls, .xlsb or .ods file. calamine reads the values alone."""

    def __init__(self, data: bytes, members: list[str]) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._data, self._members = data, members
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = (sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
        self.is_hidden = {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in sheets}

    def properties(self) -> dict[str, str]:
        return self._book.workbook_properties.custom_properties

    def rows(self, name: str) -> Iterator[list[tuple[object, str]]]:
        for row in self._book.get_sheet_by_name(name).to_python(skip_empty_area=False):
            yield [(value, "") for value in row]

    def marks(self, name: str) -> SheetMarks:
        if "content.xml" in self._members:
            from bdrp_tools.readers.workbooks.ods import read_marks
        elif self._members:
            from bdrp_tools.readers.workbooks.xlsb import read_marks
        else:
            from bdrp_tools.readers.workbooks.xls import read_marks
        return read_marks(self._data, name)


def open_book(data: bytes, place: str) -> BookFormat:
    members = []
    if data.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_size(place, size, limits.MOST_UNPACKED_BYTES, unpacked=True)
            members = archive.namelist()
    if "xl/workbook.xml" in members:
        from bdrp_tools.readers.workbooks.xlsx import XlsxBook

        return XlsxBook(data)
    return CalamineBook(data, members)
