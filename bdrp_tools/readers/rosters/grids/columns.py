"""Every column of a block is accounted for: as a date's, as the drivers', or in a warning or a fault."""

import datetime as dt
import re
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.driver_column import is_driver_heading
from bdrp_tools.readers.tables.layout import heading_key, letter_of
from bdrp_tools.readers.tables.sheets import Line

_SUM = re.compile(
    r"total|sum|hours|hrs|std|stunden|heures|horas|days|week|wk|^(h|ore|uren|start|end|on|off)$"
)
_DIGITS_OF_A_DATE = 4


class Panel(NamedTuple):
    """Weeks side by side may each have their own column of drivers."""

    beside: Sequence[int]  # the columns in which the drivers may be
    dates: dict[int, dt.date]  # by column


class Columns:
    def __init__(self, headings: Sequence[str], body: Sequence[Line], place: str, context: Context) -> None:
        self._headings, self._body, self._place, self._context = headings, body, place, context

    def _holds_entries(self, column: int) -> bool:
        texts = [text for line in self._body if (text := line.at(column))]
        heading = self._headings[column]
        if _SUM.search(heading_key(heading)) or is_driver_heading(heading, self._context):
            return False
        return 2 * sum(map(self._context.is_entry, texts)) > len(texts) or (
            any(map(self._context.is_duty, texts)) and not all(text.isdigit() for text in texts)
        )

    def _holds_only_duties(self, column: int) -> bool:
        """Small numbers are rather counts, even where duties have such names."""
        texts = [text for line in self._body if (text := line.at(column))]
        duties = (text for text in texts if self._context.is_duty(text) and not re.fullmatch(r"\d\d?", text))
        return all(map(self._context.is_entry, texts)) and any(duties)

    def _refuse(self, column: int) -> None:
        heading = self._headings[column]
        self._context.findings.fault(
            self._place,
            f"column {letter_of(column)} holds duties or days off, but "
            f"{f'its heading {quoted(heading)} is not understood' if heading else 'has no heading'}. "
            "Write its date, such as 2027-01-13, or else list the column in roster.ignore.",
        )

    def _may_be_last_date(self, column: int) -> bool:
        """Of a column just after the dates, as opposed to one of counts, such as "Duties in 28 days"."""
        digits = sum(map(str.isdigit, self._headings[column]))
        texts = filter(None, (line.at(column) for line in self._body))
        return digits >= _DIGITS_OF_A_DATE or (digits > 0 and not all(map(str.isdigit, texts)))

    def with_undated(self, dates: dict[int, dt.date], ignored: Collection[int]) -> dict[int, dt.date]:
        """The dates, with those that their place gives to columns whose headings are not understood."""
        known, found, has_pairs, seconds = sorted(dates), dict(dates), False, list[int]()
        for column in range(known[0], len(self._headings)):
            heading, at = self._headings[column], bisect_left(known, column)
            if column in dates or column in ignored:
                continue
            before, after = known[at - 1], known[at] if at < len(known) else None
            days_apart = 1 if after is None else (dates[after] - dates[before]).days
            has_pairs = has_pairs or (not heading and after is not None)
            if not self._holds_entries(column):
                if after is None and sum(map(str.isdigit, heading)) >= 6 and not _SUM.search(heading.lower()):
                    self._refuse(column)
            elif after is not None and days_apart == after - before:
                found[column] = dates[before] + dt.timedelta(column - before)
                self._note(
                    f"column {letter_of(column)}, headed {quoted(heading)}, is read as {found[column]}, "
                    "which is the date between its neighbours."
                )
            elif not heading and has_pairs and days_apart == 1:
                found[column] = dates[before]  # under a date that is merged across its columns
                seconds.append(column)
            elif days_apart != 1 or (
                after is None and column == before + 1 and self._may_be_last_date(column)
            ):
                self._refuse(column)
            elif heading and self._holds_only_duties(column):
                self._context.findings.fault(
                    self._place,
                    f"column {letter_of(column)}, headed {quoted(heading)}, holds duties. If they are "
                    "worked, head it with their date. If not, list it in roster.ignore.",
                )
        if seconds:
            self._note(
                f"read as more duties of the date on their left, as they have no heading: the columns "
                f"{some(map(letter_of, seconds))}. If they hold something else, list them in roster.ignore."
            )
        return dict(sorted(found.items()))

    def _note(self, what: str) -> None:
        self._context.findings.note(f"{self._place}: {what}")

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
