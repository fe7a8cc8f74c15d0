"""Columns whose headings, such as "Type", "Count" or "Line", an operator may use for something else."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from bdrp_tools.readers.faults import BadValue, quoted
from bdrp_tools.readers.tables.table import Table, check_calculated


class Meaning(NamedTuple):
    words: str
    read: Callable[[str], Any]


def _objection(table: Table, column: str, meaning: Meaning) -> str:
    """Why the column cannot have this meaning, or nothing."""
    for text, row in {row.text(column): row for row in reversed(table.rows) if row.text(column)}.items():
        try:
            check_calculated(text)
            meaning.read(text)
        except BadValue as why:
            return f"in row {row.line.number}, {quoted(text)} {why}"
    return ""


def _drop_rows_of_only(table: Table, columns: Collection[str]) -> None:
    """Leave out the rows that fill no other column, such as a sum under a column of counts."""
    others = [column for column in table.columns if column not in columns]
    for row in table.rows:
        if not any(map(row.text, others)):
            row.note(f"has no {table.layout.required[0]}, and is left out.")
    table.rows = [row for row in table.rows if any(map(row.text, others))]


def settle_headings(
    table: Table, meanings: Mapping[str, Meaning], needed: Collection[str], *, is_expected: bool
) -> None:
    """Takes each column that does not fit its meaning out of the table, and says how each was taken.

    One that is `needed` stays, so that a bad value is a fault. To read one is a warning, unless such columns
    are expected, as beside patterns. One that the settings name is read like any other.
    """
    key = table.layout.key
    present = [column for column in meanings if column not in table.layout.own and any(table.texts(column))]
    if doubted := [column for column in present if column not in needed]:
        _drop_rows_of_only(table, doubted)
    for column in present:
        heading, words = quoted(table.heading(column)), meanings[column].words
        cure = f"If it means something else, list it in {key}.ignore."
        if why := column in doubted and _objection(table, column, meanings[column]):
            del table.columns[column]
            table.note(f"the column {heading} is not read, as it does not seem to be {words}: {why} {cure}")
        elif not is_expected:
            confirm = f"To hear no more of it, set {key}.columns.{column} = {heading}."
            table.note(f"the column {heading} is read as {words}. {cure} {confirm}")
    read = [quoted(table.heading(column)) for column in present if column in table.columns]
    if is_expected and read:
        table.tell(
            f"read {', '.join(read)} for the rules. List any that means something else in {key}.ignore."
        )
