"""Sheets and files that stand beside a depot's tables, and hold what would have changed the roster."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from bdrp_tools.model.instance import Instance
from bdrp_tools.readers.depot.driver_names import DriverNames, layout_with_drivers
from bdrp_tools.readers.depot.drivers import drivers_layout
from bdrp_tools.readers.depot.duties.rows import DUTIES_OF_KNOWN_DAYS
from bdrp_tools.readers.depot.headers import DUTY_HEADERS, LEAVE_HEADERS, WHO
from bdrp_tools.readers.depot.leave.time_away import is_leave_code
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.depot.skills import skills_of
from bdrp_tools.readers.depot.storage import BookDepot, Depot
from bdrp_tools.readers.depot.unread_columns import dates_in, may_bear, names_weekdays, of_drivers, words
from bdrp_tools.readers.faults import Findings, line_to_paste, nearest, quoted
from bdrp_tools.readers.limits import MEGABYTE, read_file
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Sheet, Workbook, is_workbook, read_csv
from bdrp_tools.readers.tables.table import Table
from bdrp_tools.readers.values.cells import Names, plain, words_of
from bdrp_tools.support.errors import InputError

_NAMED = {
    "requests": words("requests? wish* preferences? pins? wunsch*"),
    "leave": words(
        "leave* absen* vacation* holidays? hols sick* time_off days_off away *availab* training courses? "
        "medicals? appointments? *urlaub* krank* abwesen* conges? vacaciones ferias? ferie verlof"
    ),
    "drivers": words(
        "drivers? staff employees? operators? starters joiners leavers agency contracts? restrictions? "
        "part_?tim* limits licen[cs]es? skills qualifications? fahrer*"
    ),
    "duties": words("duty duties runs shifts dienste?"),
}
_SET_ASIDE = words("old backup bak copy archive* former example template sample")
_WHO = layout_with_drivers("", WHO)
_DUTY = Layout(("duty",), (), DUTY_HEADERS)
_SPELLS = layout_with_drivers("", LEAVE_HEADERS, "from", "to")
_WISHES = Layout(("weight",), (), {"weight": ("weight", "penalty")})


class _OtherSheet(NamedTuple):
    name: str  # of the sheet, or of the file that has no other
    file: str
    sheet: Sheet

    @property
    def key(self) -> str:
        """The key by which the settings would name it."""
        return "file" if self.name == self.file else "sheet"


def _kind_by_name(name: str) -> str | None:
    text = words_of(name)
    kinds = [kind for kind, is_named in _NAMED.items() if is_named(text)]
    return "leave" if "leave" in kinds else next(iter(kinds), nearest(text, _NAMED, cutoff=0.75))


def _sheets_of(book: Workbook, file: str, read: set[str]) -> Iterator[_OtherSheet]:
    for name in book.names:
        if f"{book.place}, sheet {name}" not in read and name != book.find("settings"):
            with suppress(InputError):
                is_alone = file and len(book.names) == 1
                yield _OtherSheet(file if is_alone else name, file, book.sheet(name))


def _others(depot: Depot, encoding: str) -> Iterator[_OtherSheet]:
    """What cannot be opened is no table. Nor is a workbook or a large file whose name gives no hint."""
    read = set(depot.places_read)
    if isinstance(depot, BookDepot):
        yield from _sheets_of(depot.book, "", read)
        return
    for name in depot.other_names():
        path, is_named = depot.folder / name, _kind_by_name(Path(name).stem)
        if str(path) in read or name.startswith(("~$", ".")) or not path.is_file():
            continue
        with suppress(InputError):
            data = read_file(path) if is_named else read_file(path, MEGABYTE)
            if not is_workbook(data):
                yield _OtherSheet(name, name, read_csv(data, str(path), _SPELLS.score, Findings(), encoding))
            elif is_named and not (book := Workbook(data, str(path))).find("roster"):
                yield from _sheets_of(book, name, read)


class _SheetClassifier:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance, self.settings, self.drivers = instance, settings, DriverNames(instance.drivers)
        self.duties = Names(duty.name for duty in instance.duties)

    def _is_current(self, texts: set[str], *, by_weekday: bool) -> bool:
        horizon = self.instance.horizon
        dates = [date for text in texts for date in dates_in(text, horizon.start)]
        if not dates:
            return by_weekday and any(map(names_weekdays, texts))
        return max(dates) >= horizon.date(-7) and min(dates) <= horizon.date(horizon.days)

    def _tells_of_drivers(self, sheet: Sheet) -> bool:
        """Whether it has other drivers, or more of ours than their names and addresses."""
        instance = self.instance
        with suppress(InputError):
            table = Table(sheet, drivers_layout(instance.duties), Findings())
            bears = of_drivers(instance.horizon, skills_of(instance.duties), read=())
            names = (
                [*map(row.text, WHO), f"{row.text('first_name')} {row.text('last_name')}"]
                for row in table.rows
            )
            return (
                any(table.texts(*table.columns.keys() - WHO.keys() - {"group", "line"}))
                or any(may_bear(column, bears) for column in table.unread)
                or not any(self.drivers.find(name) for each in names for name in each if name.strip())
            ) and bool(table.rows)
        return False

    def kind_of(self, other: _OtherSheet, named: str | None) -> str | None:
        """The table that it should be part of, if it bears on the horizon."""
        sheet, settings = other.sheet, self.settings
        has_who, has_duty = _WHO.is_in(sheet), _DUTY.is_in(sheet)
        if DUTIES_OF_KNOWN_DAYS.is_in(sheet) and not has_who and len(sheet.lines) > 1:
            is_chosen = bool(settings.feed) or any(each.file or each.sheet for each in settings.duties)
            return None if is_chosen else "duties"
        if not self.instance.drivers:
            return None
        texts = {text for line in sheet.lines for text in line.cells if text}
        if has_duty and has_who:
            is_wish = named == "requests" or _WISHES.is_in(sheet)
            return "requests" if is_wish and self._is_current(texts, by_weekday=True) else None
        is_list, marks = _SPELLS.is_in(sheet), self._marks(sheet)
        if not is_list and 3 * sum(bool(self.duties.find(text)) for text in marks) > len(marks):
            return None  # a roster or a rota
        if named == "drivers":
            is_chosen = bool(settings.drivers.file or settings.drivers.sheet)
            return "drivers" if not is_chosen and self._tells_of_drivers(sheet) else None
        is_named = named in ("leave", "requests")
        full_names = {" ".join(pair) for line in sheet.lines for pair in pairwise(line.cells[:4])}
        if not any(map(self.drivers.find, texts | full_names)):
            return None
        is_chart = 0 < 0.8 * len(marks) <= sum(len(text) > 1 and is_leave_code(text) for text in marks)
        if not (is_named or is_list or is_chart):
            return None
        return (named if is_named else "leave") if self._is_current(texts, by_weekday=is_named) else None

    def _marks(self, sheet: Sheet) -> list[str]:
        """What stands beside the drivers' names."""
        rows = (line.cells for line in sheet.lines[:HEADER_DEPTH])
        named = (cells for cells in rows if any(map(self.drivers.find, cells[:2])))
        return [text for cells in named for text in cells[1:] if text and not self.drivers.find(text)]


def _how_to_read(kind: str, other: _OtherSheet, depot: Depot) -> str:
    """Leave and duties may be kept in several places."""
    read, key = [place for place, held in depot.places_read.items() if held == kind], other.key
    if kind == "duties":
        return f"give each table of duties a [[duties]] of its own, with its {key}"
    parts = [place.partition(", sheet ") for place in read]
    if read and (kind != "leave" or (key == "sheet" and not all(sheet for _, _, sheet in parts))):
        return f"move its rows to {read[0]}"
    names = [os.path.relpath(file, depot.folder) if key == "file" else sheet for file, _, sheet in parts]
    line = line_to_paste(f"{kind}.{key}", [*dict.fromkeys(names), other.name] if names else other.name)
    return line + f", and file = {quoted(other.file)}" * bool(other.file and key == "sheet")


def review_other_tables(depot: Depot, settings: Settings, instance: Instance) -> None:
    classifier = _SheetClassifier(instance, settings)
    tables = (settings.drivers, settings.leave, settings.requests, *settings.duties)
    ignored = {plain(name) for table in tables for name in table.ignored}
    for other in _others(depot, settings.drivers.encoding):
        stem = Path(other.file).stem
        name = stem if other.key == "file" else other.name
        if not ignored.isdisjoint(map(plain, (name, other.name, other.file))):
            continue
        named, place = _kind_by_name(name) or _kind_by_name(stem), other.sheet.place
        if kind := None if _SET_ASIDE(words_of(f"{stem} {name}")) else classifier.kind_of(other, named):
            own = dict.fromkeys(name for table in tables if table.name == kind for name in table.ignored)
            depot.findings.fault(
                place,
                f"is not read, but seems to hold {kind} of the horizon. To read it, "
                f"{_how_to_read(kind, other, depot)}. To leave it out, "
                f"{line_to_paste(f'{kind}.ignore', [*own, other.name])}",
            )
        elif named and instance.drivers:
            depot.findings.note(
                f"{place} is not read. If it holds {named}, name it in {named}.{other.key}. "
                f"To hear no more of it, list it in {named}.ignore."
            )
