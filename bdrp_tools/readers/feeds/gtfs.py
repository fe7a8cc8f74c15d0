"""A feed's files, in a folder or a zip, and its calendar with the TODS supplements applied."""

import datetime as dt
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath

from bdrp_tools.readers import limits
from bdrp_tools.readers.faults import BadValue, Findings, line_to_paste, quoted, some, suggestion
from bdrp_tools.readers.tables.layout import EVERY_COLUMN, Layout
from bdrp_tools.readers.tables.sheets import read_csv
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.cells import key_of, words_of
from bdrp_tools.readers.workbooks.shown import letter_of
from bdrp_tools.support.errors import InputError

RUN_EVENTS = "run_events.txt"
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_BEARS_ON_WORK = re.compile(r"\b((un)?paid|break|work|skills?|qualif\w*|licen[cs]e|cancell?ed|status)\b")


class FeedFiles:
    def __init__(self, path: Path, findings: Findings, ignored: tuple[str, ...] = ()) -> None:
        self.path, self.findings, self._ignored = path, findings, ignored
        if not path.exists():
            raise InputError(f"{path}: there is no such feed. Correct tods.feed.")
        self._members: dict[str, zipfile.ZipInfo] = {}
        if not path.is_dir():
            with self._archive() as archive:
                files = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
            # Zipping a folder puts the feed one level down.
            homes = [file.parent for file in files if file.name == RUN_EVENTS]
            home = min(homes, key=lambda folder: len(folder.parts), default=None)
            for other in sorted(set(homes) - {home}):
                if home and len(other.parts) == len(home.parts):
                    raise InputError(f"{path}: has a feed in {home}/ and one in {other}/. Zip only one.")
                findings.note(f"{path}: the feed in {other}/ is not read, as that in {home}/ is.")
            self._members = {file.name: member for file, member in files.items() if file.parent == home}

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, UnicodeError) as error:
            raise InputError(f"{self.path}: cannot be read as a zip ({error}). Export it again.") from None

    def _read(self, name: str) -> bytes | None:
        if self.path.is_dir():
            return limits.read_file(self.path / name) if (self.path / name).exists() else None
        if (member := self._members.get(name)) is None:
            return None
        limits.check_size(str(self.path / name), member.file_size, limits.MOST_FILE_BYTES, unpacked=True)
        with self._archive() as archive, archive.open(member) as file:
            return file.read(limits.MOST_FILE_BYTES)

    def rows(self, name: str, layout: Layout) -> list[Row]:
        """No rows if the feed lacks the file."""
        sheet = read_csv(self._read(name) or b"", str(self.path / name), layout.score, self.findings)
        if not sheet.lines:
            return []
        table = Table(sheet, layout, self.findings)
        if EVERY_COLUMN not in self._ignored:
            self._review_unread(table)
        return table.rows

    def _review_unread(self, table: Table) -> None:
        headings = (column.heading or letter_of(column.at) for column in table.unread)
        unread = [heading for heading in headings if key_of(heading) not in map(key_of, self._ignored)]
        if bearing := [heading for heading in unread if _BEARS_ON_WORK.search(words_of(heading))]:
            self.findings.fault(
                table.place,
                f"these columns are not of the standard, but may bear on the work: "
                f"{some(map(quoted, bearing))}. To leave them out, "
                f"{line_to_paste('tods.ignore', [*self._ignored, *bearing])}.",
            )
        elif unread:
            table.note(
                f"these columns are not of the standard, and are not read: {some(map(quoted, unread), 40)}."
                f"{suggestion(unread[0], table.layout.optional)} List them in tods.ignore to hear no more."
            )


def agency_zone(path: Path) -> str:
    """The name that agency.txt gives. The file is not needed, so what is wrong with it is no fault."""
    with suppress(InputError):
        layout = Layout(("agency_timezone",), ignored=(EVERY_COLUMN,))
        for row in FeedFiles(path, Findings()).rows("agency.txt", layout):
            return row.text("agency_timezone")
    return ""


def _read_date(text: str) -> dt.date:
    try:
        if re.fullmatch(r"\d{8}|\d{4}-\d\d-\d\d", text):
            return dt.date.fromisoformat(text)
    except ValueError:
        pass
    raise BadValue("is not a date. A feed writes it as YYYYMMDD.")


def _choice(row: Row, column: str, yes: str, no: str) -> bool:
    if row.text(column) not in (yes, no):
        row.fault(column, f"must be {min(yes, no)} or {max(yes, no)}.")
    return row.text(column) == yes


def _supplemented(
    files: FeedFiles, stem: str, key: tuple[str, ...], values: tuple[str, ...]
) -> Iterator[dict[str, Row]]:
    """Each record as the row that holds each of its values. A deleted one holds only its key."""
    records: dict[tuple[str, ...], dict[str, Row]] = {}
    base = files.rows(f"{stem}.txt", Layout((*key, *values)))
    supplement = files.rows(f"{stem}_supplement.txt", Layout(key, (*values, "TODS_delete")))
    for rows in (base, supplement):
        seen: dict[tuple[str, ...], Row] = {}
        for row in rows:
            identity = tuple(row.need(column, str) or "" for column in key)
            first = seen.setdefault(identity, row)
            if first.line.cells != row.line.cells:
                row.fault(key[-1], f"is repeated: row {first.line.number} has it too. Remove one.")
            elif row.text("TODS_delete") == "1":
                records[identity] = dict.fromkeys(key, row)
            else:
                if row.text("TODS_delete") not in ("", "0"):
                    row.fault("TODS_delete", "must be 1 to delete the row, or else empty.")
                record = records.setdefault(identity, dict.fromkeys((*key, *values), row))
                record.update({column: row for column in values if row.text(column)})
    yield from records.values()


@dataclass
class Service:
    weekdays: frozenset[int] = frozenset()
    first: dt.date = dt.date.max
    last: dt.date = dt.date.min
    exceptions: dict[dt.date, bool] = field(default_factory=dict)  # whether it runs

    def runs_on(self, date: dt.date) -> bool:
        return self.exceptions.get(date, self.first <= date <= self.last and date.weekday() in self.weekdays)

    @cached_property
    def added(self) -> list[dt.date]:
        return [date for date, runs in self.exceptions.items() if runs]

    @cached_property
    def bounds(self) -> list[dt.date]:
        """Its first and its last date, if it ever runs."""
        dates = [self.first, self.last, *self.added] if self.weekdays else self.added
        return [min(dates), max(dates)] if dates else []

    def spans(self, date: dt.date) -> bool:
        return bool(self.bounds) and self.bounds[0] <= date <= self.bounds[1]


def read_services(files: FeedFiles) -> dict[str, Service]:
    """Every service that the calendars name. One that a supplement deletes is there, and never runs."""
    services: defaultdict[str, Service] = defaultdict(Service)
    for record in _supplemented(files, "calendar", ("service_id",), (*_WEEKDAYS, "start_date", "end_date")):
        service = services[record["service_id"].text("service_id")]
        if "start_date" in record:
            running = (i for i, name in enumerate(_WEEKDAYS) if _choice(record[name], name, "1", "0"))
            service.weekdays = frozenset(running)
            service.first = record["start_date"].need("start_date", _read_date) or dt.date.max
            service.last = record["end_date"].need("end_date", _read_date) or dt.date.min
    for record in _supplemented(files, "calendar_dates", ("service_id", "date"), ("exception_type",)):
        service = services[record["service_id"].text("service_id")]
        if (date := record["date"].get("date", _read_date)) and "exception_type" in record:
            service.exceptions[date] = _choice(record["exception_type"], "exception_type", "1", "2")
    return dict(services)
