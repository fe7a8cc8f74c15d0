"""A duty from its pieces, which stand in one row or in several. The time between them is not work."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.depot.duties.piece_columns import PieceColumns
from bdrp_tools.readers.depot.timetable import checked_duty, read_duration, read_span, time_style
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.cells import natural_order
from bdrp_tools.readers.values.spans import Span, length_of


class RowTimes(NamedTuple):
    """`work` and `driving` are None where the row does not state them."""

    row: Row
    pieces: tuple[Span, ...]
    work: int | None
    driving: int | None
    unpaid: int = 0  # of its length, where `work` is not stated

    @property
    def length(self) -> int:
        return length_of(self.pieces)


def _clock_times(pieces: Sequence[Span]) -> str:
    return " and ".join(f"{format_minutes(start)}-{format_minutes(end)}" for start, end in pieces)


def _one_after_another(pieces: Sequence[Span]) -> bool:
    return all(one[1] <= other[0] for one, other in pairwise(pieces)) and pieces[-1][1] - pieces[0][0] <= DAY


def _in_order(pieces: Sequence[Span], row: Row, column: str) -> tuple[Span, ...]:
    """A piece that starts before the last one ended is after midnight, or else is listed out of turn."""
    onward = [pieces[0]]
    for start, end in pieces[1:]:
        onward.append((start + DAY, end + DAY) if start < onward[-1][1] else (start, end))
    readings = [each for each in (onward, sorted(pieces)) if _one_after_another(each)]
    if not readings:
        row.fault(column, f"gives pieces that overlap, or span over 24 hours: {_clock_times(pieces)}.")
        return ()
    best = min(readings, key=lambda each: each[-1][1] - each[0][0])
    if best != onward:
        row.note(f"the pieces are not in order, and are read as {_clock_times(best)}.")
    return tuple(best)


class TimeReader:
    def __init__(self, table: Table) -> None:
        self.columns = PieceColumns(table)
        self.by_piece = {kind: table.of_kind(kind) for kind in ("work", "driving")}
        durations = [column for kind, each in self.by_piece.items() for column in (kind, *each.values())]
        self.style = time_style(table, self.columns.clocks, [*durations, "unpaid"])

    def _unpaid(self, row: Row, pieces: tuple[Span, ...]) -> int:
        text = row.text("unpaid")
        if not pieces or not text.strip("-\u2013\u2014 "):
            return 0
        is_minutes = text.isdecimal() and len(text) in (2, 3) and text[0] != "0" and int(text) % 5 == 0
        unpaid = (int(text) if is_minutes else read_duration(row, "unpaid", self.style)) or 0
        if unpaid in (0, pieces[-1][1] - pieces[0][0] - length_of(pieces)):
            return 0  # it is the time between the pieces
        if len(pieces) > 1 or row.text("piece"):
            row.fault("unpaid", "may or may not hold the time between the pieces. Give the duty's work.")
        elif unpaid >= length_of(pieces):
            row.fault("unpaid", f"leaves no work of a duty that lasts {format_minutes(length_of(pieces))}.")
        return unpaid if row.is_sound else 0

    def _stated(self, row: Row, kind: str, usual: dict[str, int]) -> tuple[int | None, dict[str, int]]:
        """The row's work or driving, and each piece's."""
        own = {
            number: read_duration(row, column, self.style) for number, column in self.by_piece[kind].items()
        }
        stated = {number: value for number, value in own.items() if value is not None and number in usual}
        total = read_duration(row, kind, self.style)
        if total is not None and stated and "1" not in own:  # beside "work 2", "work" is the first piece's
            stated, total = stated | {"1": total}, None
        each = usual | stated
        return sum(each.values()) if total is None and stated else total, each

    def _stretched(self, row: Row, pieces: tuple[Span, ...]) -> tuple[Span, ...]:
        """To the whole duty's start and end, as signing on and off is work."""
        given = {kind: row.get(kind, self.style.clock) for kind in self.columns.whole}
        start, end = given.get("start"), given.get("end")
        before = 0 if start is None else (pieces[0][0] - start) % DAY
        after = 0 if end is None else (end - pieces[-1][1]) % DAY
        if max(before, after) > DAY // 2 or before + pieces[-1][1] - pieces[0][0] + after > DAY:
            row.fault(
                "start" if before > after else "end", f"does not fit the pieces, {_clock_times(pieces)}."
            )
            return ()
        pieces = ((pieces[0][0] - before, pieces[0][1]), *pieces[1:])
        return (*pieces[:-1], (pieces[-1][0], pieces[-1][1] + after))

    def read(self, row: Row) -> RowTimes:
        """Without pieces if the times are at fault."""
        columns = self.columns.of(row)
        spans = {number: read_span(row, start, end, self.style) for number, start, end in columns}
        pieces = tuple(filter(None, spans.values())) if all(spans.values()) else ()
        if len(pieces) > 1:
            pieces = _in_order(pieces, row, columns[-1][1])
        if pieces and self.columns.whole:
            pieces = self._stretched(row, pieces)
        work, each = self._stated(row, "work", {n: span[1] - span[0] for n, span in spans.items() if span})
        unpaid = self._unpaid(row, pieces) if work is None else 0
        return RowTimes(row, pieces, work, self._stated(row, "driving", each)[0], unpaid)


def _summed(parts: Sequence[RowTimes], kind: str, usual: list[int]) -> tuple[int | None, list[int]]:
    """The duty's work or driving if a row states any, and each row's."""
    stated: list[int | None] = [getattr(part, kind) for part in parts]
    values = {value for value in stated if value is not None}
    too_long = [p for p, value, most in zip(parts, stated, usual, strict=True) if value and value > most]
    if too_long and len(values) == 1:
        parts[0].row.table.note(f"a {kind} that is longer than its piece is read as that of the whole duty.")
        return values.pop(), usual
    for part in too_long:
        part.row.fault(
            kind, f"is too long for its piece. Give each piece's {kind}, or the duty's in each row."
        )
    each = [most if value is None else min(value, most) for value, most in zip(stated, usual, strict=True)]
    return sum(each) if values else None, each


def joined(parts: Sequence[RowTimes]) -> RowTimes:
    """The rows of one duty as one. Numbered pieces go by their numbers, and others by their rows."""
    if all(part.row.text("piece").isdigit() for part in parts):
        parts = sorted(parts, key=lambda part: natural_order(part.row.text("piece")))
    if not all(part.pieces for part in parts):
        return parts[0]._replace(pieces=())
    pieces = _in_order([piece for part in parts for piece in part.pieces], parts[-1].row, "piece")
    work, each = _summed(parts, "work", [part.length for part in parts])
    return RowTimes(parts[0].row, pieces, work, _summed(parts, "driving", each)[0])


def duty_of(times: RowTimes, name: str, gain: int) -> Duty:
    """`gain` is what a clock change adds to the time in which the stated work must fit."""
    if not times.pieces:
        return Duty(name, 0, 0, 0, 0, 0)  # holds its place, so that it causes no false faults in other tables
    work = times.length - times.unpaid if times.work is None else times.work
    return checked_duty(times.row, name, (times.pieces[0][0], times.pieces[-1][1]), work, times.driving, gain)
