"""What each column of a grid holds: a day's duty or times, the line, its driver, or its totals."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.readers.rosters.driver_column import is_driver_heading
from bdrp_tools.readers.rotas.cells import is_times
from bdrp_tools.readers.rotas.numbering import is_line_heading, number_of
from bdrp_tools.readers.rotas.week import Week
from bdrp_tools.readers.rotas.weekdays import Head, is_days_off_heading, subheading_of
from bdrp_tools.readers.tables.layout import Heading, Layout
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.values.languages import Weekdays


class Day(NamedTuple):
    weekdays: Weekdays
    column: int  # of the duty
    others: tuple[int, ...]


class Columns:
    """Of one week's grid. `within` are all that belong to it, as several may stand side by side."""

    def __init__(
        self, heads: list[Head], header: Sequence[Line], body: Sequence[Line], within: range, week: Week
    ) -> None:
        self._header, self._body, self._within, self._week = header, body, within, week
        headings = [Heading(self.heading(column)) for column in range(within.stop)]
        self._ignored = Layout((), ignored=week.notation.ignored).ignores(headings)
        self.days = [self._day(head, span) for head, span in zip(heads, self._spans(heads), strict=True)]
        of_days = {column for day in self.days for column in (day.column, *day.others)}
        rest = [column for column in within if column not in of_days and self.texts(column)]
        self.line = self._line_column(rest, min(of_days))
        rest = [column for column in rest if column != self.line]
        self.drivers = [column for column in rest if self._has_drivers(column)]
        off = (column for column in rest if is_days_off_heading(self.heading(column)))
        self.days_off = next(off, None) if any(len(day.weekdays) > 1 for day in self.days) else None
        self.unread = [
            column for column in rest if column not in (*self.drivers, self.days_off, *self._ignored)
        ]

    def heading(self, column: int) -> str:
        return " ".join(next(filter(None, (row.at(column) for row in self._header[::-1])), "").split())

    def texts(self, column: int) -> list[str]:
        return [text for row in self._body if (text := row.at(column))]

    def _continues(self, head: Head, column: int) -> bool:
        text = self._header[0].at(column)
        return text in ("", self._header[0].at(head.column)) or bool(subheading_of(text))

    def _spans(self, heads: list[Head]) -> list[list[int]]:
        """The last day is no wider than the others. A heading may stand over the middle of its columns."""
        widths = [later.column - head.column for head, later in pairwise(heads)]
        first, shift, width = heads[0].column, 0, max(widths, default=1)
        while shift + 1 < min(widths, default=1) and first - shift > self._within.start:
            outer, inner = first - shift - 1, first - shift - 1 + width
            if not self.heading(outer) or self.heading(outer) != self.heading(inner):
                break
            shift += 1
        starts = [head.column - shift for head in heads]
        ends = [*starts[1:], min(starts[-1] + width, self._within.stop)]
        return [
            [column for column in range(start, end) if self._continues(head, column)]
            for head, start, end in zip(heads, starts, ends, strict=True)
        ]

    def _day(self, head: Head, span: list[int]) -> Day:
        def merit(column: int) -> tuple[bool, bool, int]:
            kind, texts = subheading_of(self.heading(column)), self.texts(column)
            return kind == "duty", not kind or kind == "start", sum(map(self._week.names_work, texts))

        main = max(span, key=merit) if len(span) > 1 else span[0]
        others = (column for column in span if column != main and self._may_hold_times(head, column))
        return Day(head.weekdays, main, tuple(column for column in others if column not in self._ignored))

    def _may_hold_times(self, head: Head, column: int) -> bool:
        """As opposed to the day's hours, or its route."""
        is_plain = self.heading(column) in ("", " ".join(self._header[0].at(head.column).split()))
        return is_plain or subheading_of(self.heading(column)) in ("duty", "start", "end")

    def _line_column(self, columns: list[int], first_day: int) -> int | None:
        """Under any other heading, only numbers that count up will do: they could be staff numbers."""
        merits = {}
        for column in columns:
            heading, texts = self.heading(column), list(dict.fromkeys(self.texts(column)))
            numbers = [number for number in map(number_of, texts) if number is not None]
            steps = sum(later == earlier + 1 for earlier, later in pairwise(numbers))
            counts_up = 2 * steps >= max(1, len(numbers) - 1) or numbers == [1]
            if is_line_heading(heading) and (len(texts) > 1 or counts_up or len(self._body) == 1):
                merits[column] = (2 if column < first_day or counts_up else 0, counts_up, len(texts), True)
            elif counts_up and column < first_day and not is_driver_heading(heading, self._week.context):
                merits[column] = (2 if len(texts) > 1 else 1, True, len(texts), False)
        best = max(merits, key=merits.__getitem__, default=None)
        return best if best is not None and merits[best][0] else None

    def _has_drivers(self, column: int) -> bool:
        context, texts = self._week.context, self.texts(column)
        names = [text for text in texts if not is_times(text)]
        is_full = 2 * sum(bool(context.drivers_in(text)) for text in names) > len(texts)
        return is_driver_heading(self.heading(column), context) or is_full
