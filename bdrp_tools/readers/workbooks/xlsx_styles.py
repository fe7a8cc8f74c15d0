"""What .xlsx says of how a cell's text looks: struck out, centred across, or with escaped characters."""

import re
from collections.abc import Iterator
from typing import Any

from defusedxml.ElementTree import fromstring

from bdrp_tools.readers.workbooks.marks import SheetMarks

LOOKS = re.compile(rb"<(?:\w+:)?strike(?! val=.(?:0|false))|centerContinuous|_x[0-9A-Fa-f]{4}_")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def _unescaped(text: str) -> str:
    """The file has _x000D_ for a carriage return. Two such codes may be the halves of one character."""
    units = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _is_struck(font: Any) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in font.iterfind("{*}strike"))


class Styles:
    """Of a whole workbook, from its parts for styles and for shared strings, which it may lack."""

    def __init__(self, styles: bytes, strings: bytes) -> None:
        root = fromstring(styles or "<none/>")
        fonts = {str(at) for at, font in enumerate(root.iterfind("{*}fonts/*")) if _is_struck(font)}
        numbered = {str(at): style for at, style in enumerate(root.iterfind("{*}cellXfs/*"))}
        self._struck = {at for at, style in numbered.items() if style.get("fontId") in fonts}
        across = "{*}alignment[@horizontal='centerContinuous']"
        self._centred = {at for at, style in numbered.items() if style.find(across) is not None}
        self._strings = fromstring(strings or "<none/>").findall("{*}si")

    def _runs(self, cell: Any) -> Iterator[tuple[str, bool]]:
        """A run without a font of its own has the cell's."""
        is_struck, value = cell.get("s", "0") in self._struck, cell.findtext("{*}v") or ""
        string = self._strings[int(value)] if cell.get("t") == "s" and value else cell.find("{*}is")
        if string is None:
            yield value, is_struck
            return
        for run in (string, *string.iterfind("{*}r")):
            font = run.find("{*}rPr")
            yield run.findtext("{*}t") or "", is_struck if font is None else _is_struck(font)

    def mark_row(self, marks: SheetMarks, row: int, cells: dict[int, Any]) -> None:
        centred = {}
        for column, cell in cells.items():
            written = list(self._runs(cell))
            runs = [(_unescaped(text), is_struck) for text, is_struck in written]
            if runs != written:
                marks.texts[row, column] = "".join(text for text, _ in runs)
            marks.add_runs((row, column), runs)
            if cell.get("s", "0") in self._centred:
                centred[column] = any(text for text, _ in runs) or cell.find("{*}f") is not None
        marks.add_centred(row, centred)
