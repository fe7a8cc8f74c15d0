"""Where a depot's settings and tables are kept: in a folder, or in one workbook."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bdrp_tools.readers.depot.entries import Entries, sheet_entries, toml_entries
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.faults import Findings, nearest, quoted, some
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.sheets import (
    WORKBOOK_SUFFIXES,
    HeaderScore,
    Sheet,
    Workbook,
    is_workbook,
    read_csv,
)
from bdrp_tools.readers.tables.table import Table, fits
from bdrp_tools.readers.values.cells import key_of
from bdrp_tools.support.errors import InputError

SETTINGS_FILE = "instance.toml"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
_STAFF = re.compile("driver|staff|employee|operator|fahrer")
_CURE = "bdrp-parse --template PATH writes a depot to start from."


class Folder:
    def __init__(self, path: Path, findings: Findings, settings_file: str = SETTINGS_FILE) -> None:
        self.folder, self.findings = path, findings
        self.name = path.resolve().name
        self.places_read: dict[str, str] = {}  # the table that each file or sheet held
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

    def files_of(self, name: str) -> list[Path]:
        """The files that could be the table, the CSV file first."""
        return [f for suffix in _TABLE_SUFFIXES for f in self._files if f.name.casefold() == name + suffix]

    def has(self, name: str) -> bool:
        return bool(self.files_of(name))

    def other_names(self) -> list[str]:
        return [file.name for file in self._files if file.suffix.lower() in _TABLE_SUFFIXES]


class BookDepot:
    def __init__(self, path: Path, findings: Findings) -> None:
        data = read_file(path)
        if not is_workbook(data):
            raise InputError(f"{path}: is neither a folder with {SETTINGS_FILE} nor a workbook. {_CURE}")
        self.folder, self.findings, self.name = path.parent, findings, path.stem
        self.book = Workbook(data, str(path))
        self.places_read: dict[str, str] = {}
        self.settings_place = self.place_of("settings")

    def entries(self) -> Entries:
        return sheet_entries(self.book.sheet("settings"), self.findings)

    def place_of(self, name: str) -> str:
        return f"{self.book.place}, sheet {name}"

    def has(self, name: str) -> bool:
        return self.book.find(name) is not None

    def other_names(self) -> list[str]:
        return self.book.names


Depot = Folder | BookDepot


def open_depot(path: Path, findings: Findings) -> Depot:
    if path.is_dir():
        return Folder(path, findings)
    if path.suffix.lower() == ".toml":
        return Folder(path.parent, findings, path.name)
    return BookDepot(path, findings)


def open_sheets(depot: Depot, settings: TableSettings, score: HeaderScore) -> list[Sheet]:
    """The sheets that may hold a table: where the settings say, or else under the table's usual name."""
    if settings.file:
        path = depot.folder / settings.file.replace("\\", "/")
    elif isinstance(depot, BookDepot):
        return [depot.book.sheet(settings.sheet or settings.name)]
    elif settings.sheet and not depot.has(settings.name):
        raise InputError(
            f'{depot.settings_place}: name the workbook of sheet {quoted(settings.sheet)}, with file = "...".'
        )
    else:
        path = next(iter(depot.files_of(settings.name)), Path(depot.place_of(settings.name)))
    data = read_file(path)
    if is_workbook(data):
        book = Workbook(data, str(path))
        return [book.sheet(name) for name in ([settings.sheet] if settings.sheet else book.names)]
    if settings.sheet:
        raise InputError(f"{path}: is not a workbook, so it has no sheet {quoted(settings.sheet)}.")
    return [read_csv(data, str(path), score, depot.findings, settings.encoding)]


def only_sheet(sheets: list[Sheet], holds_table: Callable[[Sheet], object], key: str) -> Sheet:
    """If none holds the table, the first, so that its fault is told."""
    fitting = list(filter(holds_table, sheets)) if len(sheets) > 1 else []
    if len(fitting) > 1:
        names = some(sheet.name for sheet in fitting)
        raise InputError(
            f"{fitting[0].file}: the table could be any of the sheets {names}. "
            f"Keep one, or say which to read in {key}.sheet."
        )
    return (fitting or sheets)[0]


def table_in(sheets: list[Sheet], depot: Depot, settings: TableSettings, layout: Layout) -> Table:
    layout = settings.applied_to(layout)
    table = Table(only_sheet(sheets, partial(fits, layout=layout), settings.name), layout, depot.findings)
    depot.places_read[table.place] = settings.name
    return table


def open_table(depot: Depot, settings: TableSettings, layout: Layout) -> Table:
    return table_in(open_sheets(depot, settings, settings.applied_to(layout).score), depot, settings, layout)


def has_table(depot: Depot, settings: TableSettings) -> bool:
    return bool(settings.file or settings.sheet or depot.has(settings.name))


def note_staff_lists(depot: Depot) -> None:
    """Warn of the files or sheets that may be meant as the missing table of drivers."""
    for other in depot.other_names():
        stem = key_of(other.partition(".")[0])
        if nearest(stem, ["drivers"], cutoff=0.75) or _STAFF.search(stem):
            depot.findings.note(f"{quoted(other)} is not read. Should it be {depot.place_of('drivers')}?")
