"""What a sheet's file says of its cells beside their values, which the libraries that read values drop."""

import posixpath
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

Position = tuple[int, int]  # row and column, from 0

# The binary formats number their errors, and leave out the number formats that are built in.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
BUILT_IN_FORMATS = {2: "0.00", 4: "#,##0.00", 14: "mm-dd-yy"}


class Merged(NamedTuple):
    rows: range
    columns: range


@dataclass
class SheetMarks:
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    errors: dict[Position, str] = field(default_factory=dict)
    number_formats: dict[Position, str] = field(default_factory=dict)
    formulas: dict[Position, bool] = field(default_factory=dict)  # whether a result is stored
    asks_for_calculation: bool = False  # on opening, as when a program wrote formulas without results
    texts: dict[Position, str] = field(default_factory=dict)  # where the library's value is not what is shown
    struck: dict[Position, str] = field(default_factory=dict)  # with the text that is not struck out
    counts_from_1904: bool = False
    unreadable: str = ""  # what the workbook has that would be misread in its format

    def add_runs(self, position: Position, runs: Iterable[tuple[str, bool]]) -> None:
        """A cell's text in parts, each with whether it is struck out."""
        runs = list(runs)
        if any(is_struck and text.strip() for text, is_struck in runs):
            self.struck[position] = "".join(text for text, is_struck in runs if not is_struck)

    def add_centred(self, row: int, is_filled: dict[int, bool]) -> None:
        """A value that is "centred across" the empty cells on its right looks merged with them."""
        for first in filter(is_filled.get, is_filled):
            last = first
            while is_filled.get(last + 1) is False:
                last += 1
            if last > first:
                self.merged.append(Merged(through(row, row), through(first, last)))


def through(first: int, last: int) -> range:
    return range(first, last + 1)


def linked_parts(archive: zipfile.ZipFile, workbook: str) -> dict[str, str]:
    """The members of an .xlsx or .xlsb file, by the ids that its workbook part knows them by."""
    from defusedxml.ElementTree import fromstring

    links = fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    return {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target"))).lstrip("/")
        for link in links
    }
