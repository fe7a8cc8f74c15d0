"""One roster from a workbook's several sheets.

Sheets for different dates are joined. Our own workbook has the roster twice, as a grid and as a list, and a
planner edits either. The sheet that no longer adds up to the workbook's totals is then the edited one.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations

from bdrp_tools.errors import InputError
from bdrp_tools.readers.amounts import read_count
from bdrp_tools.readers.faults import BadValue, Findings, some
from bdrp_tools.readers.roster_matching import is_day_off, is_no_driver
from bdrp_tools.readers.sheets import Sheet
from bdrp_tools.readers.tables import Layout, Table
from bdrp_tools.readers.times import TimeStyle
from bdrp_tools.readers.written_roster import WrittenRoster

_TOTALS = Layout(("driver", "work days", "work"))
Work = Mapping[tuple[dt.date, str], int]  # minutes, by date and duty


def _entries(roster: WrittenRoster, listed: set[str]) -> set[tuple[str, dt.date, str]]:
    """A name that a list has as a duty is one, even if it looks like a day off or like two duties."""
    return {
        (entry.driver, entry.date, duty)
        for entry in roster.assignments
        if not is_no_driver(entry.driver) and (entry.duty in listed or not is_day_off(entry.duty))
        for duty in ([entry.duty] if entry.duty in listed else entry.duty.split("|"))
    }


def _adds_up(entries: set[tuple[str, dt.date, str]], totals: Table, work: Work) -> bool:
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


def _the_edited_one(one: WrittenRoster, other: WrittenRoster, totals: Sheet | None) -> WrittenRoster:
    timed = [entry for roster in (one, other) for entry in roster.assignments if entry.work]
    entries = [_entries(roster, {entry.duty for entry in timed}) for roster in (one, other)]
    if entries[0] == entries[1]:
        return one
    if totals and _TOTALS.is_in(totals):
        try:
            work = {(entry.date, entry.duty): TimeStyle().duration(entry.work) for entry in timed}
        except BadValue:
            work = {}
        untouched = [_adds_up(each, Table(totals, _TOTALS, Findings()), work) for each in entries]
        if untouched[0] != untouched[1]:
            return other if untouched[0] else one
    differences = some(sorted({f"{driver} on {date}" for driver, date, _ in entries[0] ^ entries[1]}))
    raise InputError(
        f"{one.place} and {other.place.rpartition(', ')[2]} hold different rosters, for {differences}. "
        "Delete the sheet that is out of date."
    )


def one_roster(rosters: list[WrittenRoster], totals: Sheet | None, place: str) -> WrittenRoster:
    if len(rosters) == 1:
        return rosters[0]
    kept = dict(enumerate(rosters))
    for first, second in combinations(range(len(rosters)), 2):
        if first in kept and second in kept and kept[first].dates & kept[second].dates:
            edited = _the_edited_one(kept[first], kept[second], totals)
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
    return WrittenRoster(place, assignments, dates, set().union(*(roster.drivers for roster in rosters)))
