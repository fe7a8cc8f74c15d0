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


def settle_headings(table: Table, meanings: Mapping[str, Meaning], needed: Collection[str]) -> None:
    """Takes each column that does not fit its meaning out of the table, and warns either way.

    One that the settings name, or that is `needed` by what they ask for, is read like any other.
    """
    key, own = table.layout.key, table.layout.own
    doubted = [c for c in meanings if c not in needed and c not in own and next(table.texts(c), None)]
    if not doubted:
        return
    others = [column for column in table.columns if column not in doubted]
    for row in table.rows:
        if not any(map(row.text, others)):
            table.findings.note(f"{row.place}: has no {table.layout.required[0]}, and is left out.")
    table.rows = [row for row in table.rows if any(map(row.text, others))]
    for column in doubted:
        heading, words = quoted(table.heading(column)), meanings[column].words
        if why := _objection(table, column, meanings[column]):
            del table.columns[column]
            table.note(
                f"the column {heading} is not read, as it does not seem to be {words}: {why} "
                f"If it means something else, list it in {key}.ignore."
            )
        else:
            table.note(
                f"the column {heading} is read as {words}. If it means something else, list it in "
                f"{key}.ignore. To hear no more of it, set {key}.columns.{column} = {heading}."
            )
