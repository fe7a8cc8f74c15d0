"""The files that a depot is read from, which no output may replace.

A Parquet file or a pipe does not say where its depot lies. So the depots round the output are asked too.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from bdrp_tools.readers.depot.entries import override
from bdrp_tools.readers.depot.storage import SETTINGS_FILE, Folder, open_depot
from bdrp_tools.readers.depot.table_settings import TABLES
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.limits import read_file
from bdrp_tools.readers.tables.sheets import WORKBOOK_SUFFIXES, Workbook, is_workbook
from bdrp_tools.support.errors import InputError

_PUBLISHED = "employee_run_dates.txt"  # the one file of a feed that is ours to write


def _is_same(one: Path, other: Path) -> bool:
    """Through any link. A device, such as /dev/stdin, is nobody's file."""
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return os.path.realpath(one) == os.path.realpath(other)


def _files_of(source: Path, overrides: Sequence[str]) -> Iterator[Path]:
    """A depot's files, also the tables that it lacks. A fault ends the list, and is told elsewhere."""
    yield source
    with suppress(InputError, OSError):
        depot = open_depot(source, Findings())
        if isinstance(depot, Folder):
            yield Path(depot.settings_place)
            yield from map(Path, map(depot.place_of, TABLES))
            yield from (file for table in TABLES for file in depot.files_of(table))
        entries = depot.entries()
        for assignment in overrides:
            override(entries, assignment, depot.findings)
        for key, entry in entries.items():
            if key.endswith((".file", ".feed")):
                yield (named := depot.folder / entry.text.replace("\\", "/"))
                yield from (file for file in named.glob("*.txt") if file.name != _PUBLISHED)


def _is_a_depot(output: Path) -> bool:
    if output.suffix.lower() in WORKBOOK_SUFFIXES and os.path.isfile(output):
        with suppress(InputError):
            data = read_file(output)
            return is_workbook(data) and Workbook(data, str(output)).find("settings") is not None
    return False


def _depots_round(output: Path) -> Iterator[Path]:
    """The folders that hold it. If it is there to be lost, also those that may name it as `../leave.csv`."""
    above = Path(os.path.realpath(output)).parents
    yield from (folder for folder in above if os.path.isfile(folder / SETTINGS_FILE))
    for folder in above[:2] if os.path.isfile(output) else ():
        with suppress(OSError):
            yield from (settings.parent for settings in folder.glob(f"*/{SETTINGS_FILE}"))


def refuse_to_replace(output: Path, inputs: Iterable[Path] = (), overrides: Sequence[str] = ()) -> None:
    """`inputs` are the depots and the other files that the work will read, and `overrides` its --set."""
    inputs = [path for path in inputs if os.path.exists(path)]
    if any(_is_same(output, path) for path in inputs):
        raise InputError(f"cannot write {output}: it is also the input. Name another file")
    if _is_a_depot(output):
        raise InputError(f"cannot write {output}: it is a depot's own workbook. Name another file")
    # A pipe can be read only once.
    named = [(path, overrides) for path in inputs if os.path.isdir(path) or os.path.isfile(path)]
    for depot, settings in [*named, *((folder, ()) for folder in _depots_round(output))]:
        if any(_is_same(output, file) for file in _files_of(depot, settings)):
            raise InputError(f"cannot write {output}: it is an input of the depot {depot}. Name another file")
