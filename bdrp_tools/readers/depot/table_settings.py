"""Where the settings say that a table is kept, and what they call its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.depot.entries import EntryReader, read_list
from bdrp_tools.readers.depot.headers import DRIVER_HEADERS, DUTY_HEADERS, LEAVE_HEADERS, REQUEST_HEADERS
from bdrp_tools.readers.tables.encoding import read_encoding
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.values.dates import DateStyle, Days

MOST_PIECES = 9
_WEEKDAY_COLUMNS = {name.lower(): f"weekday {day}" for day, name in enumerate(WEEKDAYS)}
_PIECE_COLUMNS = {
    f"{name}_{piece}": f"{name} {piece}"
    for name in ("start", "end", "work", "driving")
    for piece in range(1, MOST_PIECES + 1)
}
# By table: the keys of its `columns`, each with the column's name in the table's layout.
_COLUMNS = {
    "duties": {name: name for name in DUTY_HEADERS} | _WEEKDAY_COLUMNS | _PIECE_COLUMNS,
    "drivers": {name: name for name in DRIVER_HEADERS},
    "leave": {name: name for name in LEAVE_HEADERS} | _WEEKDAY_COLUMNS,
    "requests": {name: name for name in REQUEST_HEADERS},
}
TABLES = tuple(_COLUMNS)
TABLE_KEYS = (
    *(f"{table}.{name}" for table in _COLUMNS for name in ("file", "sheet", "ignore")),
    *(f"{table}.columns.{name}" for table, columns in _COLUMNS.items() for name in columns),
    *("duties.days", "leave.at_work", "leave.away", "files.encoding"),
)


@dataclass(frozen=True)
class TableSettings:
    """One [[duties]] table, or [drivers], [leave] or [requests]."""

    name: str
    file: str | None = None
    sheet: str | None = None
    headers: dict[str, str] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    days: Days | None = None  # of duties that have none of their own
    at_work: tuple[str, ...] = ()  # the statuses, and the codes of a wall chart, that are not leave
    away: tuple[str, ...] = ()  # those that are
    encoding: str = ""  # of a text file that is not Unicode

    def applied_to(self, layout: Layout) -> Layout:
        return layout.renamed(self.headers, self.ignored)

    def parts(self) -> list["TableSettings"]:
        """Leave may be kept in several files or sheets, such as one for each month."""
        files, sheets = (read_list(text or "") or (None,) for text in (self.file, self.sheet))
        return [replace(self, file=file, sheet=sheet) for file in files for sheet in sheets]


def read_table_settings(reader: EntryReader, table: str, days: Days | None = None) -> TableSettings:
    kind = table.partition(".")[0]
    headers = {name: reader.get(f"{table}.columns.{key}", str) for key, name in _COLUMNS[kind].items()}
    return TableSettings(
        kind,
        reader.get(f"{table}.file", str),
        reader.get(f"{table}.sheet", str),
        {name: header for name, header in headers.items() if header},
        reader.get(f"{table}.ignore", read_list) or (),
        days,
        reader.get(f"{table}.at_work", read_list) or (),
        reader.get(f"{table}.away", read_list) or (),
        reader.get("files.encoding", read_encoding) or "",
    )


def read_duty_settings(reader: EntryReader) -> Iterator[TableSettings]:
    tables = reader.tables("duties")
    # Only these speak of weekdays, but any date of the settings may show whether the day comes first.
    texts = (
        entry.text
        for key, entry in reader.entries.items()
        if re.fullmatch(r"duties\.\d+\.days", key) or re.search(r"\d[-/.]\d+[-/.]\d", entry.text)
    )
    dates = DateStyle(texts, note=lambda what: reader.findings.note(f"{reader.place}: {what}"))
    for table in tables:
        if len(tables) > 1 and f"{table}.sheet" not in reader.entries:
            reader.need(f"{table}.file", str, '"weekday.csv"')
        settings = read_table_settings(reader, table, reader.get(f"{table}.days", dates.days))
        if len(tables) == 1 or settings.file or settings.sheet:
            yield settings
