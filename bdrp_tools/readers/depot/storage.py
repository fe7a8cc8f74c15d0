"""Where a depot's settings and tables are kept: in a folder, or in one workbook."""

import re
from collections.abc import Sequence
from pathlib import Path

from bdrp_tools.errors import InputError
from bdrp_tools.readers.depot.entries import Entries, sheet_entries, toml_entries
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.faults import Findings, nearest, quoted
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.tables.sheets import WORKBOOK_SUFFIXES, Workbook, is_workbook
from bdrp_tools.readers.tables.table import Layout, Table, read_table
from bdrp_tools.readers.values.cells import key_of

SETTINGS_FILE = "instance.toml"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
_OTHER_NAMES = {
    "drivers": "driver|staff|employee|operator|fahrer",
    "leave": "leave|absence|vacation|urlaub",
    "requests": "request|wishes|preferences",
}
_CURE = "bdrp-parse --template PATH writes a depot to start from."


class Folder:
    def __init__(self, path: Path, findings: Findings, settings_file: str = SETTINGS_FILE) -> None:
        self.folder, self.findings = path, findings
        self.name = path.resolve().name
        try:
            self._files = sorted(path.iterdir())
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
        alike = [file for file in self._files if file.name.casefold() == settings_file.casefold()]
        if not alike:
            raise InputError(f"{path}: the folder has no {settings_file}. {_CURE}")
        self.settings_place = str(alike[0])

    def entries(self) -> Entries:
        return toml_entries(Path(self.settings_place), self.findings)

    def place_of(self, name: str) -> str:
        return str(self.folder / f"{name}.csv")

    def _find(self, name: str) -> list[Path]:
        """The files that could be the table, the CSV file first."""
        return [f for suffix in _TABLE_SUFFIXES for f in self._files if f.name.casefold() == name + suffix]

    def has(self, name: str) -> bool:
        return bool(self._find(name))

    def other_names(self) -> list[str]:
        return [file.name for file in self._files if file.suffix.lower() in _TABLE_SUFFIXES]

    def table(self, name: str, layout: Layout) -> Table:
        first, *others = self._find(name) or [Path(self.place_of(name))]
        for other in others:
            self.findings.note(f"{other} is not read, as {first.name} is.")
        return read_table(first, layout, self.findings)

    def sheet_table(self, sheet: str, layout: Layout) -> Table:
        raise InputError(
            f'{self.settings_place}: name the workbook of sheet {quoted(sheet)}, with file = "...".'
        )


class Book:
    def __init__(self, path: Path, findings: Findings) -> None:
        data = read_file(path)
        if not is_workbook(data):
            raise InputError(f"{path}: is neither a folder with {SETTINGS_FILE} nor a workbook. {_CURE}")
        self.folder, self.findings, self.name = path.parent, findings, path.stem
        self._book = Workbook(data, str(path))
        self.settings_place = self.place_of("settings")

    def entries(self) -> Entries:
        return sheet_entries(self._book.sheet("settings"), self.findings)

    def place_of(self, name: str) -> str:
        return f"{self._book.place}, sheet {name}"

    def has(self, name: str) -> bool:
        return self._book.find(name) is not None

    def other_names(self) -> list[str]:
        return self._book.names

    def table(self, name: str, layout: Layout) -> Table:
        return Table(self._book.sheet(name), layout, self.findings)

    sheet_table = table


Depot = Folder | Book


def open_depot(path: Path, findings: Findings) -> Depot:
    if path.is_dir():
        return Folder(path, findings)
    if path.suffix.lower() == ".toml":
        return Folder(path.parent, findings, path.name)
    return Book(path, findings)


def open_table(depot: Depot, settings: TableSettings, layout: Layout) -> Table:
    """From where the settings say, or else from the file or the sheet of the usual name."""
    layout = layout.renamed(settings.headers, settings.ignored)
    if settings.file:
        return read_table(
            depot.folder / settings.file.replace("\\", "/"), layout, depot.findings, settings.sheet
        )
    return depot.sheet_table(settings.sheet, layout) if settings.sheet else depot.table(layout.key, layout)


def note_unused(depot: Depot, name: str, settings: Sequence[TableSettings]) -> None:
    """The table of the usual name is passed over if the settings name others."""
    named = {key_of(Path(each.file).stem if each.file else each.sheet or name) for each in settings}
    if settings and name not in named and depot.has(name):
        depot.findings.note(f"{depot.place_of(name)} is not read, as the settings name another table.")


def has_table(depot: Depot, name: str, settings: TableSettings) -> bool:
    """An optional table under another name would be lost without a word, so it gets a note."""
    note_unused(depot, name, [settings])
    if settings.file or settings.sheet or depot.has(name):
        return True
    for other in depot.other_names():
        stem = key_of(other.partition(".")[0])
        if nearest(stem, [name], cutoff=0.75) or re.search(_OTHER_NAMES[name], stem):
            depot.findings.note(f"{quoted(other)} is not read. Should it be {depot.place_of(name)}?")
    return False
