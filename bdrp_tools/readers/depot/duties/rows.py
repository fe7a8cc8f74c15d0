"""The rows of a table of duties: each one's name, times, skills, and the dates on which it runs."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.duties.piece_columns import find_piece_columns
from bdrp_tools.readers.depot.duties.pieces import RowTimes, TimeReader
from bdrp_tools.readers.depot.duties.staffing import STAFFING_COLUMNS, Staffing, staffing_reader
from bdrp_tools.readers.depot.headers import DUTY_HEADERS
from bdrp_tools.readers.depot.skills import numbered_skill_columns, read_needs
from bdrp_tools.readers.depot.unread_columns import of_duties, review_columns
from bdrp_tools.readers.depot.weekday_columns import are_marks, find_weekday_columns, marked_weekdays
from bdrp_tools.readers.faults import quoted
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.cells import read_name
from bdrp_tools.readers.values.dates import DateStyle, Days, has_run_of_dates, readings_of
from bdrp_tools.readers.values.day_codes import days_in_words


def _are_dates(texts: list[str]) -> bool:
    """Whether columns "From" and "To" hold dates, and not places, whose numbers can look like dates."""
    return any(any(readings_of(text)) and not (text.isdigit() and len(text) == 5) for text in texts)


DESCRIPTIONS = ("place", "breaks", "notes")  # for the driver to read
_REQUIRED = ("duty", "days", "start", "end")
DUTIES = Layout(
    _REQUIRED,
    tuple(column for column in DUTY_HEADERS if column not in _REQUIRED),
    DUTY_HEADERS,
    key="duties",
    finders=(find_weekday_columns, find_piece_columns, numbered_skill_columns),
    stand_ins={"days": ("weekday",), "start": ("start",), "end": ("end",)},
    doubtful={"from": _are_dates, "until": _are_dates, "weekday": are_marks, "piece": bool}
    | dict.fromkeys((*STAFFING_COLUMNS, *DESCRIPTIONS), bool),
    descriptive=DESCRIPTIONS,
)
# The settings give this table's days, so a column such as "Date" is more likely to mean something else.
DUTIES_OF_KNOWN_DAYS = replace(
    DUTIES,
    required=("duty", "start", "end"),
    optional=("days", *DUTIES.optional),
    headers={**DUTY_HEADERS, "days": ("days",)},
)


class Running(NamedTuple):
    """When a row runs."""

    days: Days = Days()
    exceptions: frozenset[dt.date] = frozenset()
    first: dt.date = dt.date.min
    last: dt.date = dt.date.max

    def allows(self, date: dt.date) -> bool:
        return self.first <= date <= self.last and date not in self.exceptions


@dataclass(frozen=True, eq=False)
class DutyRow:
    name: str
    times: RowTimes
    skills: frozenset[str]
    running: Running
    staffing: Staffing

    @property
    def row(self) -> Row:
        return self.times.row


class _RunningReader:
    def __init__(self, table: Table, usual_days: Days | None, zone: str | None) -> None:
        self.usual_days, self.weekdays = usual_days, table.of_kind("weekday")
        self.dates = DateStyle(table.texts("days", "except", "from", "until"), note=table.note, zone=zone)
        self.has_warned_of_term = False

    def is_blank(self, row: Row) -> bool:
        return not any(map(row.text, ("days", *self.weekdays.values())))

    def _written(self, row: Row) -> Days | None:
        days, text = row.get("days", self.dates.days), row.text("days")
        if not (days and days.weekdays and has_run_of_dates(text)):
            return days
        if "|" not in text:
            row.fault(
                "days",
                "is ambiguous. For those weekdays within a term, give its dates in the columns from and "
                "until. For the weekdays and the dates too, join them with |.",
            )
        elif not self.has_warned_of_term:
            self.has_warned_of_term = True
            row.note(
                f"{quoted(text)} is read as those weekdays in every week, and each of those "
                "dates too. To limit a row to a term, give its dates in the columns from and until."
            )
        return days

    def _days(self, row: Row) -> Days | None:
        written, marked = self._written(row), marked_weekdays(row, self.weekdays)
        if marked:
            if written and written.weekdays and not marked <= written.weekdays:
                row.fault("days", f"contradicts the weekdays' columns: {days_in_words(marked)}. Correct one.")
            elif written and written.weekdays not in (marked, frozenset()):
                row.note(
                    f"the weekdays' columns say {days_in_words(marked)}, and are followed. "
                    f"The column {row.table.heading('days')} says {quoted(row.text('days'))}."
                )
            if written and not written.weekdays:
                return Days(dates=frozenset(date for date in written.dates if date.weekday() in marked))
            return Days(marked, written.dates if written else frozenset())
        if row.text("days") or not row.is_sound:
            return written
        if self.weekdays:
            row.note("no weekday is marked, so the row is left out.")
            return None
        return self.usual_days or row.need("days", self.dates.days)

    def read(self, row: Row, above: Running | None) -> Running:
        """A further piece that names no days runs with the one `above` it."""
        usual = above or Running(self._days(row) or Days())
        first, last = row.get("from", self.dates.date), row.get("until", self.dates.date)
        if first and last and last < first:
            row.fault("until", f"is before the first day of the term, {first}. Both dates are included.")
        exceptions = row.get("except", self.dates.dates) or usual.exceptions
        return Running(usual.days, exceptions, first or usual.first, last or usual.last)


def read_duty_rows(
    table: Table, usual_days: Days | None, horizon: Horizon | None, *, has_patterns: bool
) -> Iterator[DutyRow]:
    limits.check_count(table.place, len(table.rows), limits.MOST_DUTIES, "duties")
    staffing = staffing_reader(table, is_expected=has_patterns)
    zone = horizon.timezone if horizon else None
    running, times = _RunningReader(table, usual_days, zone), TimeReader(table)
    if numbered := [column for column in times.columns.clocks if " " in column]:
        headings = (table.heading(column) for column in sorted(numbered, key=table.columns.__getitem__))
        table.tell(f"took the columns {', '.join(map(quoted, headings))} for the pieces of split duties.")
    if shown := [quoted(table.heading(column)) for column in DESCRIPTIONS if any(table.texts(column))]:
        table.tell(f"drivers' copies show {', '.join(shown)}. List what they may not see in duties.ignore.")
    skill_columns = ["skill", *table.of_kind("skill").values()]
    last: DutyRow | None = None
    lengths, weekly = {}, set()
    for row in table.rows:
        goes_on = last and row.text("piece") and not row.text("duty")
        name = last.name if last and goes_on else row.need("duty", read_name)
        is_further_piece = last and last.name == name and row.text("piece") and running.is_blank(row)
        when = running.read(row, last.running if last and is_further_piece else None)
        duty_times = times.read(row)
        if when.days.weekdays and (when.first, when.last) == (dt.date.min, dt.date.max):
            weekly.add(row.line.number)
        if duty_times.work is None and duty_times.pieces:
            lengths[row.line.number] = duty_times.length - duty_times.unpaid
        skills = frozenset(skill for column in skill_columns for skill in row.get(column, read_needs) or ())
        duty_row = DutyRow(name or "", duty_times, skills, when, staffing(row))
        if name:
            yield (last := duty_row)
    bears = of_duties(horizon, lengths, weekly, table.columns, table.layout.own)
    review_columns(
        table, bears, "work, unpaid, start, end, days, except, skill, count", descriptive=["breaks"]
    )
