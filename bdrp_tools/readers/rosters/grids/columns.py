"""Every column of a block is accounted for: as a date's, as the drivers', or in a warning or a fault."""

import datetime as dt
import re
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from bdrp_tools.readers.faults import quoted
from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.driver_column import is_driver_heading
from bdrp_tools.readers.tables.header import cell_at
from bdrp_tools.readers.tables.layout import heading_key, letter_of
from bdrp_tools.readers.tables.sheets import Line

_SUM = re.compile(
    r"total|sum|hours|hrs|std|stunden|heures|horas|days|week|wk|^(h|ore|uren|start|end|on|off)$"
)


class Panel(NamedTuple):
    """Weeks side by side may each have their own column of drivers."""

    beside: Sequence[int]  # the columns in which the drivers may be
    dates: dict[int, dt.date]  # by column


class Columns:
    def __init__(self, headings: Sequence[str], body: Sequence[Line], place: str, context: Context) -> None:
        self._headings, self._body, self._place, self._context = headings, body, place, context

    def _holds_entries(self, column: int) -> bool:
        texts = [text for line in self._body if (text := cell_at(line, column))]
        heading = self._headings[column]
        if _SUM.search(heading_key(heading)) or is_driver_heading(heading, self._context):
            return False
        return 2 * sum(map(self._context.is_entry, texts)) > len(texts) or (
            any(map(self._context.is_duty, texts)) and not all(text.isdigit() for text in texts)
        )

    def _refuse(self, column: int) -> None:
        heading = self._headings[column]
        self._context.findings.fault(
            self._place,
            f"column {letter_of(column)} holds duties or days off, but "
            f"{f'its heading {quoted(heading)} is not understood' if heading else 'has no heading'}. "
            "Write its date, such as 2027-01-13, or else list the column in roster.ignore.",
        )

    def with_undated(self, dates: dict[int, dt.date], ignored: Collection[int]) -> dict[int, dt.date]:
        """The dates, with those that their place gives to columns whose headings are not understood."""
        known, found, has_pairs = sorted(dates), dict(dates), False
        for column in range(known[0], len(self._headings)):
            heading, at = self._headings[column], bisect_left(known, column)
            if column in dates or column in ignored:
                continue
            before, after = known[at - 1], known[at] if at < len(known) else None
            has_pairs = has_pairs or (not heading and after is not None)
            if not self._holds_entries(column):
                if after is None and sum(map(str.isdigit, heading)) >= 6 and not _SUM.search(heading.lower()):
                    self._refuse(column)
            elif after is not None and (dates[after] - dates[before]).days == after - before:
                found[column] = dates[before] + dt.timedelta(column - before)
                self._context.findings.note(
                    f"{self._place}: column {letter_of(column)}, headed {quoted(heading)}, is read as "
                    f"{found[column]}, which is the date between its neighbours."
                )
            elif not heading and has_pairs and (after is None or (dates[after] - dates[before]).days == 1):
                found[column] = dates[before]  # under a date that is merged across its columns
            elif after is not None or (column == before + 1 and re.search(r"\d", heading)):
                self._refuse(column)
        return dict(sorted(found.items()))

    def _headed_as_drivers(self, columns: range) -> list[int]:
        return [each for each in columns if is_driver_heading(self._headings[each], self._context)]

    def panels(self, dates: dict[int, dt.date]) -> Iterator[Panel]:
        left, right = range(min(dates)), range(max(dates) + 1, len(self._headings))
        beside = [*left, *([] if self._headed_as_drivers(left) else self._headed_as_drivers(right))]
        panel, last = Panel(beside, {}), min(dates)
        for column, date in dates.items():
            between = range(last + 1, column)
            if self._headed_as_drivers(between):
                yield panel
                panel = Panel(between, {})
            panel.dates[column], last = date, column
        yield panel
