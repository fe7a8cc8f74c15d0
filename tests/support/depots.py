"""Small depots on disk, for the readers' tests."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from bdrp_tools.readers.source import read_instance
from bdrp_tools.support.errors import InputError

EXAMPLES = Path(__file__).parents[2] / "examples"
HORIZON = "[horizon]\nstart = 2027-01-04\ndays = 14\n"
DUTIES = "duty,days,start,end,work\nE,daily,06:00,14:30,8:00\nL,daily,15:00,23:30,7:30\n"


def write_depot(folder, settings=HORIZON, **tables):
    folder.mkdir(exist_ok=True)
    (folder / "instance.toml").write_text(settings, "utf-8")
    for name, text in {"duties": DUTIES, "drivers": "driver\nAnn\nBo\nCy\n", **tables}.items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def read_depot(folder, settings=HORIZON, **tables):
    return read_instance(write_depot(folder, settings, **tables))


def read_with_warnings(folder, settings=HORIZON, **tables):
    """The instance, and all its warnings as one text."""
    warnings = []
    return read_instance(write_depot(folder, settings, **tables), on_warning=warnings.append), "\n".join(
        warnings
    )


def write_book(path, **sheets):
    """A cell is a value, or a value and its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(row, column, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = value[1]
    book.save(path)
    return path


def refusal(read, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        read(*arguments, **keywords)
    return str(caught.value)


def content(instance):
    """Without what tells of the form that it came in."""
    duties = tuple(replace(duty, service_id="", run_id="") for duty in instance.duties)
    return replace(instance, name="", note="", duties=duties)


def duty(instance, day, name):
    return instance.duties[instance.duty_index[day, name]]


def driver(instance, name):
    return instance.drivers[instance.driver_index[name]]


def by_name(instance, pairs):
    return {(instance.drivers[i].name, instance.duties[j].day, instance.duties[j].name) for i, j in pairs}
