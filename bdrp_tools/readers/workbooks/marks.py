"""What a sheet's file says of its cells beside their values, which the libraries that read values drop."""

import posixpath
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple

Position = tuple[int, int]  # row and column, from 0

# The binary formats number their errors, and leave out the number formats that are built in.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
BUILT_IN_FORMATS = {2: "0.00", 4: "#,##0.00"}


class Merged(NamedTuple):
    rows: range
    columns: range


@dataclass
class Marks:
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    errors: dict[Position, str] = field(default_factory=dict)
    number_formats: dict[Position, str] = field(default_factory=dict)
    formulas: dict[Position, bool] = field(default_factory=dict)  # whether a result is stored
    asks_for_calculation: bool = False  # as a program does that writes formulas, and cannot calculate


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
