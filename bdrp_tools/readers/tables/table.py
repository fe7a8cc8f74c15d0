"""Cells to a table: a sheet's columns by name, and its values with their place in the file."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from bdrp_tools.readers.faults import BadValue, FaultyCell, Findings, quoted, some, suggestion
from bdrp_tools.readers.tables.header import find_header
from bdrp_tools.readers.tables.layout import Layout, columns_named, heading_key
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line, Sheet, refuse_doubts
from bdrp_tools.readers.tables.unread import Unread, seems_split, unread_in, unread_warning
from bdrp_tools.readers.workbooks.shown import RECALCULATE, UNCALCULATED, letter_of
from bdrp_tools.support.errors import InputError

T = TypeVar("T")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)")
_FOOTER = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)
_MARKUP = re.compile(r"(```+|~~~+) ?\w*|:?-{3,}:?|:-+:?|-+:|={3,}")


class LackingColumn(InputError):
    """The header lacks a required column, so the table may be of another shape."""


class Table:
    def __init__(self, sheet: Sheet, layout: Layout, findings: Findings) -> None:
        self.place, self.delimiter, self.findings = sheet.place, sheet.delimiter, findings
        self.layout = layout
        sheet.warn(findings)
        lines = [line for line in sheet.lines if not _is_markup(line)]
        if not lines and layout.may_be_empty:
            if sheet.delimiter:
                findings.note(f"{self.place} is empty, and is read as a table with no rows.")
            lines = [Line(1, [layout.headers_of(column)[0] for column in layout.required])]
        if not lines:
            raise InputError(f"{self.place}: is empty. It needs the columns {', '.join(layout.required)}.")
        self._header = find_header(lines[:HEADER_DEPTH], layout)
        self.headings = [" ".join(heading.text.split()) for heading in self._header.headings]
        self.header = Line(self._header.lines[-1].number, self.headings)
        body = [line for line in lines if line.number > self.header.number and not self._is_header(line)]
        found = self._header.found
        self.columns = {column: found[column].at for column in found if self._is_meant(column, body)}
        self._check_header()
        body = [line for line in body if not self._is_aside(line)]
        read = set(self.columns.values())
        self._refuse_split_values(body, read)
        self.unread = unread_in(self._header, body, layout, read)
        record = read - {self.columns.get(column) for column in layout.descriptive}
        self.rows = [Row(self, line) for line in body if any(map(line.at, record))]
        grid = {*(read - record), *(self.columns[column] for column in self.of_kind("weekday").values())}
        lines = [*self._header.lines, *(row.line for row in self.rows)]
        refuse_doubts(lines, findings, grid=grid, record=record)

    def texts(self, *columns: str) -> Iterator[str]:
        """All that is written in these columns, as evidence of how the table spells its values."""
        there = [column for column in columns if column in self.columns]
        return (text for row in self.rows for column in there if (text := row.text(column)))

    def heading(self, column: str) -> str:
        """What the planner calls a column: its heading, or else its letter."""
        index = self.columns.get(column)
        return column if index is None else self.header.at(index) or letter_of(index)

    def of_kind(self, kind: str) -> dict[str, str]:
        """The columns that a finder named, such as "weekday 0", each by the last part of its name."""
        parts = ((column, *column.partition(" ")) for column in self.columns)
        return {rest: column for column, first, _, rest in parts if first == kind and rest}

    def note(self, what: str) -> None:
        self.findings.note(f"{self.place}: {what}")

    def note_unread(self, columns: Sequence[Unread]) -> None:
        if columns:
            self.note(unread_warning(columns, self.layout, self._header.found))

    def tell(self, what: str) -> None:
        self.findings.news.append(f"{self.place}: {what}")

    @cached_property
    def cure(self) -> str:
        """What to tell the planner if a column was not found, or was taken for the wrong one."""
        if not self.layout.key:
            return "Correct the header."
        return f"Say in {self.layout.key}.columns which header or letter each column has."

    def _is_meant(self, column: str, body: list[Line]) -> bool:
        kind = column.partition(" ")[0]
        test = self.layout.doubtful.get(kind)
        if test is None or column in self.layout.own:
            return True
        alike = [each for name, each in self._header.found.items() if name.partition(" ")[0] == kind]
        return test([text for line in body for each in alike if (text := line.at(each.at))])

    def _check_header(self) -> None:
        layout, found = self.layout, self._header.found
        numbers = " and ".join(str(line.number) for line in self._header.lines)
        place = f"{self.place}, {'rows' if len(self._header.lines) > 1 else 'row'} {numbers}"
        written = [quoted(text) for text in self.headings if text]
        if missing := [layout.headers_of(name)[0] for name in layout.missing(self.columns)]:
            others = [text for i, text in enumerate(self.headings) if text and i not in self.columns.values()]
            raise LackingColumn(
                f"{place}: the header has no column {' and no column '.join(map(quoted, missing))}. It has "
                f"{some(written, 10)}.{suggestion(missing[0], others)} "
                f"{self.cure}"
            )
        for column, index in self.columns.items():
            if found[column].rivals and (column in layout.required or column not in layout.doubtful):
                both = " and ".join(
                    f"{letter_of(i)} ({quoted(self.headings[i])})" for i in (index, *found[column].rivals)
                )
                cure = f", or name one in {layout.key}.columns.{column}" if layout.key else ""
                raise InputError(f"{place}: two columns could be {column}: {both}. Rename one{cure}.")
        if self._header.is_guessed and self.header.number:
            self.note(f"row {numbers} is taken for the header, and is not read. It has {some(written, 4)}.")
        elif len(self._header.lines) > 1:
            self.tell(f"took rows {numbers} for the header.")
        taken = [
            f"{quoted(self.heading(column))} for {column}"
            for column in self.columns
            if " " not in column
            and (column not in layout.own or found[column].by_letter)
            and heading_key(self.heading(column)).rstrip("s") != heading_key(column).rstrip("s")
        ]
        if taken and layout.key:
            self.tell(f"took the {'columns' if len(taken) > 1 else 'column'} {', '.join(taken)}.")

    def _is_header(self, line: Line) -> bool:
        """Whether the header stands here again, as on a new page."""
        for header in self._header.lines:
            texts = (
                (line.at(each.at).casefold(), header.at(each.at).casefold())
                for each in self._header.found.values()
            )
            sameness = (text == heading for text, heading in texts if text)
            if next(sameness, False) and all(sameness):
                return True
        return False

    def _is_aside(self, line: Line) -> bool:
        first = next(filter(None, line.cells))
        if not _FOOTER.fullmatch(first) and not (first.startswith("# ") and not any(line.cells[1:])):
            return False
        self.findings.note(f"{self.place}, row {line.number}: {quoted(first)} is not data, and is left out.")
        return True

    def _refuse_split_values(self, body: list[Line], read: set[int]) -> None:
        header = self._header
        if self.delimiter and len(self.headings) not in columns_named(self.layout.ignored, header.headings):
            long = (line for line in body if len(line.cells) > len(self.headings))
            if split := [line for line in long if seems_split(line, header, read, self.delimiter)]:
                rows = some(str(line.number) for line in split)
                raise InputError(
                    f"{self.place}, {'rows' if len(split) > 1 else 'row'} {rows}: has more values than the "
                    f"header has columns, such as {quoted(split[0].cells[len(self.headings)])}. Put quotes "
                    f"round a value that holds {quoted(self.delimiter)}, or give the last column a heading."
                )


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
        return "" if index is None else self.line.at(index)

    def note(self, what: str) -> None:
        self.table.findings.note(f"{self.place}: {what}")

    def fault(self, column: str, what: str) -> None:
        """`what` goes on from the cell's value, as a BadValue does."""
        self.is_sound = False
        table, text, heading = self.table, self.text(column), self.table.heading(column)
        cell = FaultyCell(table.place, len(table.rows), table.cure, heading, self.line.number)
        table.findings.fault(
            f"{self.place}, column {heading}", f"{quoted(text)} {what}" if text else what, cell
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


def _is_markup(line: Line) -> bool:
    """A code fence, or the rule under a header, as a table has that was copied from Markdown."""
    return all(map(_MARKUP.fullmatch, filter(None, line.cells)))


def check_calculated(text: str) -> None:
    if text == UNCALCULATED:
        raise BadValue(f"is a formula without a result. {RECALCULATE}")
    if text.startswith("#") and _SPREADSHEET_ERROR.fullmatch(text):
        raise BadValue("is a spreadsheet's error. Mend the cell, and save again.")


def fits(sheet: Sheet, layout: Layout) -> bool:
    """Whether the sheet has the table's required columns."""
    return bool(sheet.lines) and not layout.missing(find_header(sheet.lines[:HEADER_DEPTH], layout).found)
