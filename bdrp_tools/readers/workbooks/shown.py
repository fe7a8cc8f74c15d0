"""A sheet's values and marks together, as the text that a spreadsheet shows."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.values.cells import Number, Serial1904, cell_text, tidy
from bdrp_tools.readers.workbooks.marks import ERROR_CODES, Position, SheetMarks

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result
RECALCULATE = (
    "Open the workbook, recalculate it (Excel: Ctrl+Alt+F9, LibreOffice: Ctrl+Shift+F9), and save. If all of "
    "a sheet's formulas do give 0 or nothing, type the values."
)
Rows = dict[int, list[str]]  # by number, from 0 and in order

_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^]]*\]|(.)')


class Doubt(str):
    """A cell that must not be relied on. `why` is the whole fault, for a reader that would use it."""

    why: str

    def __new__(cls, text: str, why: str) -> "Doubt":
        doubt = super().__new__(cls, text)
        doubt.why = why
        return doubt


class StruckOut(Doubt):
    """A grid takes it for an empty cell. A list refuses it, as an empty cell there stands for a default."""


@lru_cache(maxsize=1024)
def letter_of(column: int) -> str:
    """As a spreadsheet heads the column, which counts from 0."""
    return (letter_of(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def index_of(letters: str) -> int | None:
    if not re.fullmatch("[A-Z]{1,2}", letters):
        return None
    return sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(letters[::-1])) - 1


def cell_name(position: Position) -> str:
    return f"{letter_of(position[1])}{position[0] + 1}"


@lru_cache(maxsize=256)
def _code_pattern(number_format: str) -> tuple[str | None, ...]:
    """The parts of a format for codes, such as `0000` or `"D"000`, with None for each digit. Else nothing."""
    parts: list[str | None] = []
    for literal, escaped, bare in _FORMAT_PART.findall(number_format.partition(";")[0]):
        if bare and bare not in "0#-/: ":
            return ()
        if bare != "#":
            parts.append(None if bare == "0" else literal or escaped or bare)
    is_unit = any(part and part.strip() for part in parts[-1:])  # as in 00 "days"
    return tuple(parts) if parts.count(None) > 1 and not is_unit else ()


def shown_text(value: object, number_format: str) -> str:
    text = cell_text(value, number_format)
    pattern = _code_pattern(number_format) if isinstance(text, Number) and text.isdigit() else ()
    if not pattern:
        return text
    digits = text.zfill(count := pattern.count(None))
    spare = len(digits) - count
    places = iter([digits[: spare + 1], *digits[spare + 1 :]])
    code = "".join(next(places) if part is None else part for part in pattern).strip()
    return Number(code) if code.isdigit() else code


def shown_rows(values: Iterable[list[tuple[object, str]]], marks: SheetMarks) -> Iterator[list[str]]:
    for row, cells in enumerate(values):
        yield [
            shown_text(
                marks.texts.get((row, column), value),
                number_format or marks.number_formats.get((row, column), ""),
            )
            for column, (value, number_format) in enumerate(cells)
        ]


def text_at(rows: Rows, position: Position) -> str:
    cells = rows.get(position[0], [])
    return cells[position[1]] if position[1] < len(cells) else ""


def put(rows: Rows, position: Position, text: str) -> None:
    cells = rows.setdefault(position[0], [])
    cells += [""] * (position[1] + 1 - len(cells))
    cells[position[1]] = text


def show_serials_of_1904(rows: Rows) -> None:
    """Dates that have lost their format. Successive numbers in a row are dates, as a grid's headings."""
    for cells in rows.values():
        serials = {
            column: int(text)
            for column, text in enumerate(cells)
            if isinstance(text, Number) and re.fullmatch(r"[3-7]\d{4}", text)
        }
        for column, serial in serials.items():
            is_heading = any(serials.get(column + step) == serial + step for step in (-1, 1))
            cells[column] = Serial1904(serial).as_date if is_heading else Serial1904(serial)


def strike_out(rows: Rows, marks: SheetMarks, place: str) -> Iterator[str]:
    """Takes out what is struck out. Yields warnings."""
    struck = [position for position in marks.struck if text_at(rows, position)]
    for position in struck:
        why = (
            f"{place}, cell {cell_name(position)}: {quoted(text_at(rows, position))} is struck out, but not "
            "all of its row is. Strike out the whole row, or else correct the cell or empty it."
        )
        put(rows, position, tidy(marks.struck[position]) or StruckOut("", why))
    whole = {row: None for row, _ in struck if not any(rows[row])}
    names = [f"row {row + 1}" for row in whole] + [cell_name(at) for at in struck if at[0] not in whole]
    if names:
        yield f"what is struck out is left out: {some(names, 20)}."


def _is_placeholder(text: str) -> bool:
    """Zero in any format, or nothing: what a program that cannot calculate stores as a formula's result."""
    return bool(re.fullmatch(r"[0:.]*|1899-12-3[01]|false", text))


def show_errors(rows: Rows, marks: SheetMarks) -> Iterator[str]:
    """Puts errors and formulas that were never calculated into their cells. Yields warnings."""
    for position, error in marks.errors.items():
        put(rows, position, error if error in ERROR_CODES.values() else "#VALUE!")
    stored = [position for position, has_result in marks.formulas.items() if has_result]
    doubtful = [position for position in stored if _is_placeholder(text_at(rows, position))]
    missing = [position for position, has_result in marks.formulas.items() if not has_result]
    are_all_doubtful = len(doubtful) == len(stored)
    if are_all_doubtful:
        missing += [position for position in doubtful if text_at(rows, position)]
        doubtful = [position for position in doubtful if not text_at(rows, position)]
    if doubtful and (marks.asks_for_calculation or are_all_doubtful):
        cells = some(map(cell_name, doubtful))
        yield f"the formulas in {cells} give 0 or nothing, and may never have been calculated. {RECALCULATE}"
    for position in missing:
        put(rows, position, UNCALCULATED)


def hidden_values(rows: Rows, marks: SheetMarks) -> Iterator[str]:
    """Warnings of the rows and columns that are read, though a spreadsheet does not show them."""
    last = max(rows, default=0)
    numbers = {row + 1 for span in marks.hidden_rows for row in span[: last + 1] if any(rows.get(row, ()))}
    if numbers:
        listed = some(map(str, sorted(numbers)))
        yield f"hidden rows are read too: {listed}. Delete those that should not count."
    if marks.hidden_columns:
        filled = {column for cells in rows.values() for column, text in enumerate(cells) if text}
        if columns := [each for each in sorted(filled) if any(each in span for span in marks.hidden_columns)]:
            yield f"hidden columns count like the others: {some(map(letter_of, columns))}."
