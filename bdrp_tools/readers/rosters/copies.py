"""One roster from a workbook's several sheets.

Sheets for different dates or drivers are joined. Our own workbook has the roster twice, as a grid and as a
list, and a planner edits either. The untouched sheet is the one that fits the workbook's stamp or, where a
spreadsheet has dropped that, the one that still adds up to the totals.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from bdrp_tools.model.stamp import STAMP_PROPERTY, stamp
from bdrp_tools.readers.faults import BadValue, Findings, some
from bdrp_tools.readers.rosters.codes import CodeMeaning, Codes, is_no_driver
from bdrp_tools.readers.rosters.written import RosterEntry, WrittenRoster
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.sheets import Sheet, Workbook
from bdrp_tools.readers.tables.table import Table
from bdrp_tools.readers.values.amounts import read_count
from bdrp_tools.readers.values.times import TimeStyle
from bdrp_tools.support.errors import InputError

_TOTALS = Layout(("driver", "work days", "work"))
_LINES = Layout(("driver", "line"))
Work = Mapping[tuple[dt.date, str], int]  # minutes, by date and duty
Assigned = set[tuple[str, dt.date, str]]  # a driver, a date and a duty


class Original(NamedTuple):
    """What a workbook of ours still tells of the roster that it was written with."""

    stamp: str = ""
    totals: Sheet | None = None

    @classmethod
    def of(cls, book: Workbook) -> "Original":
        return cls(
            book.custom_property(STAMP_PROPERTY), book.sheet("totals") if book.find("totals") else None
        )

    def lines(self) -> dict[str, int | None]:
        """Who is on which line, if the roster came from a rota."""
        if not (self.totals and _LINES.is_in(self.totals)):
            return {}
        rows = Table(self.totals, _LINES, Findings()).rows
        return {row.text("driver"): row.get("line", read_count) for row in rows}


def _entries(roster: WrittenRoster, listed: set[str], codes: Codes) -> Assigned:
    """Who works what. The `listed` names are duties, even if they look like a day off or like two duties."""
    return {
        (entry.driver, entry.date, duty)
        for entry in roster.assignments
        if entry.driver and (entry.duty in listed or codes.meaning(entry.duty) in (None, CodeMeaning.STANDBY))
        for duty in ([entry.duty] if entry.duty in listed else entry.duty.split("|"))
    }


def _adds_up(entries: Assigned, totals: Table, work: Work) -> bool:
    worked = defaultdict(list)
    for driver, date, duty in entries:
        worked[driver].append((date, duty))
    for row in totals.rows:
        duties = worked.pop(row.text("driver"), [])
        if len({date for date, _ in duties}) != row.get("work days", read_count):
            return False
        is_known = all(duty in work for duty in duties)
        if is_known and sum(work[duty] for duty in duties) != row.get("work", TimeStyle().duration):
            return False
    return not worked


def _are_untouched(copies: list[Assigned], original: Original, listed: list[RosterEntry]) -> list[bool]:
    if original.stamp:
        return [stamp(entries) == original.stamp for entries in copies]
    if original.totals and _TOTALS.is_in(original.totals):
        totals = Table(original.totals, _TOTALS, Findings())
        with suppress(BadValue):
            work = {(entry.date, entry.duty): TimeStyle().duration(entry.work) for entry in listed}
            return [_adds_up(entries, totals, work) for entries in copies]
    return [False, False]


def _the_edited_one(
    one: WrittenRoster, other: WrittenRoster, original: Original, codes: Codes
) -> WrittenRoster:
    listed = [entry for roster in (one, other) for entry in roster.assignments if entry.work]
    in_both = {entry.duty for entry in one.assignments} & {entry.duty for entry in other.assignments}
    duties = in_both.union(entry.duty for entry in listed)
    entries = [_entries(roster, duties, codes) for roster in (one, other)]
    if entries[0] == entries[1]:
        return one
    untouched = _are_untouched(entries, original, listed)
    if untouched[0] != untouched[1]:
        return other if untouched[0] else one
    differences = some(sorted({f"{driver} on {date}" for driver, date, _ in entries[0] ^ entries[1]}))
    raise InputError(
        f"{one.place} and {other.place.rpartition(', ')[2]} hold different rosters, for {differences}. "
        "Delete the sheet that is out of date."
    )


def _overlap(one: WrittenRoster, other: WrittenRoster) -> bool:
    """Whether they speak of the same dates, and not of two groups of drivers."""
    names = [{name for name in roster.drivers if not is_no_driver(name)} for roster in (one, other)]
    return bool(one.dates & other.dates) and not (all(names) and names[0].isdisjoint(names[1]))


def one_roster(rosters: list[WrittenRoster], original: Original, place: str, codes: Codes) -> WrittenRoster:
    if len(rosters) == 1:
        return rosters[0]
    kept = dict(enumerate(rosters))
    for first, second in combinations(range(len(rosters)), 2):
        if first in kept and second in kept and _overlap(kept[first], kept[second]):
            edited = _the_edited_one(kept[first], kept[second], original, codes)
            del kept[second if edited is kept[first] else first]
    # A sheet that is dropped may still be the one that has the duties' times.
    timed = {(e.date, e.duty): e for roster in rosters for e in roster.assignments if e.times}
    assignments = [
        entry._replace(times=known.times, work=known.work)
        if not entry.times and (known := timed.get((entry.date, entry.duty)))
        else entry
        for roster in kept.values()
        for entry in roster.assignments
    ]
    dates = set().union(*(roster.dates for roster in rosters))
    drivers = set().union(*(roster.drivers for roster in rosters))
    is_list = all(roster.is_list for roster in rosters)
    unedited = rosters[1 - min(kept)] if (len(rosters), len(kept)) == (2, 1) else None
    return WrittenRoster(place, assignments, dates, drivers, is_list=is_list, unedited=unedited)
