"""--template: a bundled depot as a folder or a workbook, for a planner to type over."""

import csv
import datetime as dt
import io
import re
import tempfile
from pathlib import Path

from bdrp_tools.readers.catalog import BUNDLED, TEMPLATE
from bdrp_tools.readers.depot.arrays import without_number
from bdrp_tools.readers.depot.entries import toml_entries
from bdrp_tools.readers.depot.storage import SETTINGS_FILE
from bdrp_tools.readers.depot.table_settings import TABLES
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.tables.sheets import WORKBOOK_SUFFIXES
from bdrp_tools.support.atomic import try_writing_in, write_atomically
from bdrp_tools.support.errors import InputError

_BUNDLED_ONLY = b"# not in the template"
_NAME_COLUMNS = ("duty", "driver", "skill", "skills")


def _typed(text: str) -> tuple[object, str]:
    """A value as a spreadsheet keeps it, with its cell's format."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return dt.date.fromisoformat(text), "yyyy-mm-dd"
    if match := re.fullmatch(r"(\d+):(\d\d)", text):
        return dt.timedelta(hours=int(match[1]), minutes=int(match[2])), "[h]:mm"
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return float(text), "General"
    return text, "General"


def _sheets(folder: Path) -> dict[str, list[list[str]]]:
    lines = (folder / SETTINGS_FILE).read_text("utf-8").splitlines()
    settings = [["key", "value", "remark"]]
    for key, entry in toml_entries(folder / SETTINGS_FILE, Findings()).items():
        line = lines[int(entry.place.rpartition(" ")[2]) - 1]
        settings.append([without_number(key), entry.text, line.partition("#")[2].strip()])
    tables = {name: (folder / f"{name}.csv").read_text("utf-8").splitlines() for name in TABLES}
    return {**{name: list(csv.reader(table)) for name, table in tables.items()}, "settings": settings}


def workbook_bytes(folder: Path) -> bytes:
    """A clean folder as one workbook. Columns of names are formatted as text, so that 007 stays 007."""
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        bold, as_text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
        for name, (header, *rows) in _sheets(folder).items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.write_row(0, 0, header, bold)
            for column, texts in enumerate(zip(header, *rows, strict=True)):
                is_name = texts[0] in _NAME_COLUMNS
                sheet.set_column(column, column, max(12, *map(len, texts)) + 2, as_text if is_name else None)
                for row, text in enumerate(texts[1:], start=1):
                    value, cell_format = (text, "@") if is_name else _typed(text)
                    sheet.write(
                        row, column, value, book.add_format({"num_format": cell_format, "align": "left"})
                    )
    return data.getvalue()


def _fill(folder: Path) -> None:
    """The bundled depot fixes what would differ between computers. A planner's own takes the defaults."""
    folder.mkdir()
    for file in (BUNDLED / TEMPLATE).iterdir():
        lines = file.read_bytes().splitlines(keepends=True)
        (folder / file.name).write_bytes(b"".join(line for line in lines if _BUNDLED_ONLY not in line))


def _write(path: Path) -> None:
    scratch_folder = path if path.is_dir() else path.parent
    try_writing_in(scratch_folder)
    with tempfile.TemporaryDirectory(dir=scratch_folder, prefix=".") as scratch:
        _fill(whole := Path(scratch, "template"))
        if path.suffix.lower() == ".xlsx":
            write_atomically(path, workbook_bytes(whole))
        elif path.is_dir():
            for file in whole.iterdir():
                file.rename(path / file.name)
        else:
            whole.rename(path)


def write_template(path: Path) -> None:
    """A workbook if the path ends in .xlsx, else a folder. Nothing is ever written over."""
    suffix = path.suffix.lower()
    if suffix in (*WORKBOOK_SUFFIXES, ".csv", ".toml") and suffix != ".xlsx":
        raise InputError(f"{path}: a template is a folder, or a workbook whose name ends in .xlsx.")
    try:
        if path.exists() and not (path.is_dir() and suffix != ".xlsx" and not any(path.iterdir())):
            raise InputError(
                f"{path}: exists already, and a template writes over nothing. Choose a new name."
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        _write(path)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
