"""Writes one sheet in each format of workbook that is read."""

import datetime as dt
import re
import struct
import zipfile
from dataclasses import dataclass
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt
from openpyxl.utils.cell import range_boundaries

FORMATS = ("xlsx", "xlsm", "strict", "xls", "xlsb", "ods")
ERRORS = {"#DIV/0!": 7, "#REF!": 23, "#N/A": 42}
DATE = "yyyy-mm-dd"


class Shown(NamedTuple):
    """A number with its format, and the text that this gives."""

    value: float
    format: str
    text: str


class Formula(NamedTuple):
    """Without a result, it is stored as a program stores it that cannot calculate."""

    result: float | None = None


class Struck(NamedTuple):
    """Text that is struck out, and what follows it in the same cell."""

    text: str
    rest: str = ""


@dataclass
class Page:
    rows: list
    merged: tuple = ()  # such as "A2:A4"
    hidden_rows: tuple = ()  # from 0
    hidden_columns: tuple = ()
    centred: tuple = ()  # the row and column of each cell that is "centred across", but in .ods
    from_1904: bool = False  # but in .ods

    def cells(self):
        for row, values in enumerate(self.rows):
            yield from (
                (row, column, _as_number(v)) for column, v in enumerate(values) if v not in ("", None)
            )

    def areas(self):
        """Each as top, bottom, left and right, from 0."""
        return [(t - 1, b - 1, le - 1, r - 1) for le, t, r, b in map(range_boundaries, self.merged)]


def _as_number(value):
    if isinstance(value, dt.date):
        return Shown((value - dt.date(1899, 12, 30)).days, DATE, value.isoformat())
    return Shown(value, "General", str(value)) if isinstance(value, int | float) else value


def _zip(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def _xlsx(path, page):
    with xlsxwriter.Workbook(path, {"in_memory": True, "date_1904": page.from_1904}) as book:
        sheet, struck = book.add_worksheet("one"), book.add_format({"font_strikeout": True})
        for top, bottom, left, right in page.areas():
            sheet.merge_range(top, left, bottom, right, "")
        for row, column, value in page.cells():
            if isinstance(value, Shown):
                sheet.write_number(row, column, value.value, book.add_format({"num_format": value.format}))
            elif isinstance(value, Struck) and value.rest:
                sheet.write_rich_string(row, column, struck, *value)
            elif isinstance(value, Struck):
                sheet.write_string(row, column, value.text, struck)
            elif isinstance(value, Formula) or value in ERRORS:
                sheet.write_formula(row, column, "=1", None, value if value in ERRORS else value.result or 0)
            else:
                sheet.write_string(row, column, value)
        for row, column in page.centred:
            sheet.write(row, column, page.rows[row][column], book.add_format({"align": "center_across"}))
        for row in page.hidden_rows:
            sheet.set_row(row, options={"hidden": True})
        for column in page.hidden_columns:
            sheet.set_column(column, column, options={"hidden": True})


def _strict(path, page):
    _xlsx(path, page)
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    _zip(
        path, {name: re.sub(usual, rb"http://purl.oclc.org/ooxml/\1/", part) for name, part in parts.items()}
    )


def _xls(path, page):
    book, struck = xlwt.Workbook(), xlwt.easyxf("font: struck_out on")
    book.dates_1904 = page.from_1904
    sheet = book.add_sheet("one", cell_overwrite_ok=True)
    for area in page.areas():
        sheet.merge(*area)
    for row, column, value in page.cells():
        if isinstance(value, Shown):
            sheet.write(row, column, value.value, xlwt.easyxf(num_format_str=value.format))
        elif isinstance(value, Struck) and value.rest:
            sheet.write_rich_text(row, column, [(value.text, struck.font), (value.rest, xlwt.Font())])
        elif isinstance(value, Struck):
            sheet.write(row, column, value.text, struck)
        elif isinstance(value, Formula):
            sheet.write(row, column, value.result or xlwt.Formula("1"))  # xlwt cannot store a result
        elif value in ERRORS:
            sheet.row(row).set_cell_error(column, ERRORS[value])
        else:
            sheet.write(row, column, value)
    for row, column in page.centred:
        sheet.write(row, column, page.rows[row][column], xlwt.easyxf("align: horiz center_across_selection"))
    for row in page.hidden_rows:
        sheet.row(row).hidden = True
    for column in page.hidden_columns:
        sheet.col(column).hidden = True
    book.save(str(path))


def _record(kind, body=b""):
    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    return packed(kind) + packed(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(encoded := text.encode("utf-16-le")) // 2) + encoded


def _xlsb_cell(column, value, formats, follows):
    where = struct.pack("<II", column, formats.index(value.format) + 1 if isinstance(value, Shown) else 0)
    if isinstance(value, Shown) and follows:
        return _record(16, where[4:] + struct.pack("<d", value.value))
    if isinstance(value, Shown):
        return _record(5, where + struct.pack("<d", value.value))
    if isinstance(value, Formula):
        return _record(9, where + struct.pack("<dHIBHI", value.result or 0, 0, 3, 0x1E, 1, 0))
    value = "".join(value)
    return _record(3, where + bytes([ERRORS[value]])) if value in ERRORS else _record(6, where + _wide(value))


def _xlsb(path, page):
    formats = sorted({value.format for _, _, value in page.cells() if isinstance(value, Shown)})
    styles = [_record(615, struct.pack("<I", len(formats)))]
    styles += [_record(44, struct.pack("<H", 164 + i) + _wide(text)) for i, text in enumerate(formats)]
    is_struck = any(isinstance(value, Struck) for _, _, value in page.cells())
    font = _record(43, struct.pack("<HH17x", 220, 0x08 * is_struck) + _wide("Arial"))
    styles += [
        _record(616),
        _record(611, struct.pack("<I", 1)),
        font,
        _record(612),
        _record(617, struct.pack("<I", len(formats) + 1)),
    ]
    numbers, alignment = (0, *range(164, 164 + len(formats))), 6 if page.centred else 2
    styles += [_record(47, struct.pack("<HH8xB3x", 0, number, 0x10 | alignment)) for number in numbers]
    sheet = [_record(129), _record(148, struct.pack("<4I", 0, len(page.rows), 0, max(map(len, page.rows))))]
    sheet += [_record(60, struct.pack("<4IH", each, each, 9, 0, 1)) for each in page.hidden_columns]
    sheet.append(_record(145))
    for row in range(len(page.rows)):
        sheet.append(_record(0, struct.pack("<IIHBB5x", row, 0, 300, 0, 0x10 * (row in page.hidden_rows))))
        cells = {column: value for at, column, value in page.cells() if at == row}
        sheet += [_xlsb_cell(column, cells[column], formats, column - 1 in cells) for column in cells]
    sheet += [_record(146), *(_record(176, struct.pack("<4I", *area)) for area in page.areas()), _record(130)]
    book = [_record(131), _record(153, struct.pack("<II", 0x20 | page.from_1904, 0) + _wide(""))]
    book += [_record(156, struct.pack("<II", 0, 1) + _wide("r1") + _wide("one")), _record(144)]
    link = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = f'<Relationships><Relationship Id="r1" Type="{link}/{{}}" Target="{{}}"/></Relationships>'
    parts = {
        "_rels/.rels": links.format("officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": b"".join([*book, _record(157, bytes(26)), _record(132)]),
        "xl/_rels/workbook.bin.rels": links.format("worksheet", "worksheets/sheet1.bin"),
        "xl/styles.bin": b"".join([*styles, _record(618)]),
        "xl/worksheets/sheet1.bin": b"".join(sheet),
    }
    _zip(path, parts)


def _ods_cell(value):
    """Its attributes, and its text."""
    value = _as_number(value)
    if isinstance(value, Shown) and "yy" in value.format:
        date = dt.date(1899, 12, 30) + dt.timedelta(value.value)
        return f'office:value-type="date" office:date-value="{date}"', value.text
    if isinstance(value, Struck):
        return 'office:value-type="string"' + ' table:style-name="out"' * (not value.rest), "".join(value)
    if isinstance(value, Shown):
        return f'office:value-type="float" office:value="{value.value}"', value.text
    if isinstance(value, Formula):
        attributes, text = _ods_cell(value.result)
        return f'table:formula="of:=1" {attributes}', text
    if value in ERRORS:
        return 'table:formula="of:=1" office:value-type="string" office:string-value=""', value
    return ('office:value-type="string"' if value else ""), value or ""


def _ods(path, page):
    def hidden(is_hidden):
        return ' table:visibility="collapse"' * is_hidden

    spans = {
        (top, left): f' table:number-rows-spanned="{bottom - top + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
        for top, bottom, left, right in page.areas()
    }
    width = max(map(len, page.rows))
    xml = [f"<table:table-column{hidden(column in page.hidden_columns)}/>" for column in range(width)]
    for row, values in enumerate(page.rows):
        xml.append(f"<table:table-row{hidden(row in page.hidden_rows)}>")
        for column, (attributes, text) in enumerate(map(_ods_cell, values)):
            lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in text.splitlines())
            if isinstance(value := values[column], Struck) and value.rest:
                lines = lines.replace(
                    value.text, f'<text:span text:style-name="out">{value.text}</text:span>'
                )
            xml.append(
                f"<table:table-cell {attributes}{spans.get((row, column), '')}>{lines}</table:table-cell>"
            )
        xml.append('<table:table-cell table:number-columns-repeated="1000"/></table:table-row>')
    xml.append('<table:table-row table:number-rows-repeated="999999"><table:table-cell/></table:table-row>')
    names = " ".join(
        f"xmlns:{name}={quoteattr(f'urn:oasis:names:tc:opendocument:xmlns:{name}:1.0')}"
        for name in ("office", "style", "table", "text")
    )
    content = (
        f'<office:document-content {names}><office:automatic-styles><style:style style:name="out">'
        '<style:text-properties style:text-line-through-type="single"/></style:style>'
        '</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="one">'
        f"{''.join(xml)}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    _zip(path, {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def write_page(stem, form, page):
    """`stem` is the file's path, less its suffix."""
    path = stem.with_suffix(".xlsx" if form == "strict" else f".{form}")
    {"xlsx": _xlsx, "xlsm": _xlsx, "strict": _strict, "xls": _xls, "xlsb": _xlsb, "ods": _ods}[form](
        path, page
    )
    return path
