"""A sheet with a header: its columns by name, and its cells read with their place in the file."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from bdrp_tools.errors import InputError
from bdrp_tools.readers.faults import BadValue, Findings, nearest, quoted, some, suggestion
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.tables.sheets import (
    HEADER_DEPTH,
    UNCALCULATED,
    Line,
    Sheet,
    Workbook,
    is_workbook,
    read_csv,
)
from bdrp_tools.readers.values.cells import key_of

T = TypeVar("T")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)")
_FOOTER = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table. `headers` has what a column may be headed, if not just its name."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    may_be_empty: bool = False  # so that a blank file or sheet is a table with no rows

    def renamed(self, headers: Mapping[str, str]) -> "Layout":
        """With an operator's own headers, all of which must then be there."""
        taken = set(map(key_of, headers.values()))
        return replace(
            self,
            required=tuple(dict.fromkeys([*self.required, *headers])),
            optional=tuple(
                name for name in self.optional if name not in headers and key_of(name) not in taken
            ),
            headers={**self.headers, **{name: (header,) for name, header in headers.items()}},
        )

    def headers_of(self, column: str) -> tuple[str, ...]:
        return self.headers.get(column, (column,))

    def locate(self, cells: Sequence[str]) -> dict[str, int]:
        keys = [key_of(cell) for cell in cells]
        found: dict[str, int] = {}
        for column in (*self.required, *self.optional):
            for key in map(key_of, self.headers_of(column)):
                if key in keys:
                    found.setdefault(column, keys.index(key))
        return found

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header. Any required column outweighs all the optional ones."""
        return sum(100 if column in self.required else 1 for column in self.locate(cells))

    def is_in(self, sheet: Sheet) -> bool:
        return any(self.score(line.cells) >= 100 * len(self.required) for line in sheet.lines[:HEADER_DEPTH])


class Table:
    def __init__(self, sheet: Sheet, layout: Layout, findings: Findings) -> None:
        self.place, self.delimiter, self.findings = sheet.place, sheet.delimiter, findings
        if not sheet.lines and layout.may_be_empty:
            if sheet.delimiter:
                findings.note(f"{self.place} is empty, and is read as a table with no rows.")
            sheet = replace(sheet, lines=[Line(1, list(layout.required))])
        if not sheet.lines:
            raise InputError(f"{self.place}: is empty. It needs the columns {', '.join(layout.required)}.")
        self.header = max(sheet.lines[:HEADER_DEPTH], key=lambda line: layout.score(line.cells))
        self.columns = layout.locate(self.header.cells)
        self._check_header(layout)
        body = (line for line in sheet.lines if line.number > self.header.number)
        self.rows = [Row(self, line) for line in body if self._holds_data(line)]

    def texts(self, *columns: str) -> Iterator[str]:
        """All that is written in these columns, as evidence of how the table spells its values."""
        return (text for row in self.rows for column in columns if (text := row.text(column)))

    def _check_header(self, layout: Layout) -> None:
        place, cells = f"{self.place}, row {self.header.number}", self.header.cells
        others = [cell for index, cell in enumerate(cells) if cell and index not in self.columns.values()]
        if missing := [layout.headers_of(name)[0] for name in layout.required if name not in self.columns]:
            raise InputError(
                f"{place}: the header has no column {' and no column '.join(map(quoted, missing))}. It has "
                f"{some(map(quoted, filter(None, cells)), 10)}.{suggestion(missing[0], others)}"
            )
        for index in self.columns.values():
            if sum(key_of(cell) == key_of(cells[index]) for cell in cells) > 1:
                self.findings.fault(place, f"two columns are headed {quoted(cells[index])}. Rename one.")
        absent = [name for name in layout.optional if name not in self.columns]
        for other in others:
            if meant := nearest(other, absent, cutoff=0.8):
                self.findings.note(f"{place}: the column {quoted(other)} is not read. Did you mean {meant}?")

    def _holds_data(self, line: Line) -> bool:
        cells, header = line.cells, self.header.cells
        known = [(cells[index], header[index]) for index in self.columns.values() if index < len(cells)]
        if all(text.casefold() in ("", heading.casefold()) for text, heading in known) and not any(
            cells[len(header) :]
        ):
            return False  # a remark beside the table, or the header again on a new page
        first = next(filter(None, cells))
        if is_footer(first) or (first.startswith("# ") and not any(cells[1:])):
            self.findings.note(
                f"{self.place}, row {line.number}: {quoted(first)} is not data, and is left out."
            )
            return False
        if self.delimiter and any(cells[len(header) :]):
            self.findings.fault(
                f"{self.place}, row {line.number}",
                f"has more values than the header has columns, such as {quoted(cells[len(header)])}. "
                f"Put quotes round a value that holds {quoted(self.delimiter)}.",
            )
        return any(text for text, _ in known)


@dataclass(slots=True)
class Row:
    table: Table
    line: Line
    is_sound: bool = True  # until a fault is found in it

    @property
    def place(self) -> str:
        return f"{self.table.place}, row {self.line.number}"

    def text(self, column: str) -> str:
        index = self.table.columns.get(column)
        return self.line.cells[index] if index is not None and index < len(self.line.cells) else ""

    def fault(self, column: str, what: str) -> None:
        """`what` goes on from the cell's value, as a BadValue does."""
        self.is_sound = False
        index, text = self.table.columns.get(column), self.text(column)
        heading = column if index is None else " ".join(self.table.header.cells[index].split())
        self.table.findings.fault(
            f"{self.place}, column {heading}", f"{quoted(text)} {what}" if text else what
        )

    def get(self, column: str, read: Callable[[str], T]) -> T | None:
        """The cell's value. It is None if the cell is empty, or at fault."""
        text = self.text(column)
        try:
            check_calculated(text)
            return read(text) if text else None
        except BadValue as why:
            self.fault(column, str(why))
            return None

    def need(self, column: str, read: Callable[[str], T]) -> T | None:
        if not self.text(column):
            self.fault(column, "is empty, but needs a value.")
        return self.get(column, read)


def is_footer(text: str) -> bool:
    return bool(_FOOTER.fullmatch(text))


def check_calculated(text: str) -> None:
    if text == UNCALCULATED:
        raise BadValue("is a formula without a result. Open the workbook in a spreadsheet, and save it.")
    if text.startswith("#") and _SPREADSHEET_ERROR.fullmatch(text):
        raise BadValue("is a spreadsheet's error. Mend the cell, and save again.")


def read_table(path: Path, layout: Layout, findings: Findings, sheet: str | None = None) -> Table:
    """From a CSV file, or from a workbook: the sheet named, or else the only one with these columns."""
    data, place = read_file(path), str(path)
    if not is_workbook(data):
        if sheet:
            raise InputError(f"{place}: is not a workbook, so it has no sheet {quoted(sheet)}.")
        return Table(read_csv(data, place, layout.score, findings), layout, findings)
    book = Workbook(data, place)
    if sheet:
        return Table(book.sheet(sheet), layout, findings)
    sheets = {name: book.sheet(name) for name in book.names}
    fitting = [name for name in sheets if layout.is_in(sheets[name])] or book.names[:1]
    if len(fitting) != 1:
        raise InputError(
            f"{place}: the table could be any of the sheets {some(fitting)}. "
            'Keep one, or name it in [[duties]] with sheet = "...".'
        )
    return Table(sheets[fitting[0]], layout, findings)
