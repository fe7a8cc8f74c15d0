"""A planner's own roster, matched to an instance. What breaks a rule is left for the checker to find."""

import datetime as dt
from collections import defaultdict
from pathlib import Path

from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.faults import Findings, Tell, in_all, quoted, silent, some
from bdrp_tools.readers.rosters.codes import is_no_driver
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.files import read_written
from bdrp_tools.readers.rosters.matching import DutyMatcher
from bdrp_tools.readers.rosters.written import RosterEntry, WrittenRoster
from bdrp_tools.readers.values.dates import span_of
from bdrp_tools.support.text import counted

_MOST_STRANGERS = 5  # beyond this, the wrong column or the wrong depot is the likelier cause
_REPAIR = "If the input has changed since, use bdrp-parse --repair."  # a Parquet file is not edited


def read_roster(
    path: str | Path, instance: Instance, *, on_message: Tell = silent, on_warning: Tell = silent
) -> Roster:
    """From a list or a grid, in CSV or a workbook, or from a roster's Parquet file."""
    context = context_of(instance)
    with context.findings.reporting(on_message, on_warning):
        return matched(read_written(Path(path), context), context)


def context_of(instance: Instance) -> RosterContext:
    by_date = defaultdict[dt.date, dict[str, Duty]](dict)
    for duty in instance.duties:
        by_date[instance.horizon.date(duty.day)][duty.name] = duty
    return RosterContext(instance, lambda date: by_date.get(date, {}), Findings(), instance.horizon)


def matched(written: WrittenRoster, context: RosterContext) -> Roster:
    instance, horizon = context.instance, context.instance.horizon
    matcher = DutyMatcher(context, written.place, map(horizon.date, range(horizon.days)))
    pairs, outside, strangers = list[tuple[int, int]](), list[RosterEntry](), dict[str, RosterEntry]()
    for entry in written.assignments:
        driver, day = context.position(entry.driver), horizon.day(entry.date)
        if (driver is None and is_no_driver(entry.driver)) or (named := matcher.named(entry)) == []:
            continue
        if not 0 <= day < horizon.days:
            outside.append(entry)
            continue
        if driver is None:
            strangers.setdefault(entry.driver, entry)
        if named is None:
            matcher.refuse(entry)
        elif driver is not None:
            pairs += [(driver, instance.duty_index[day, duty]) for duty in named]
    _report_strangers(list(strangers.values()), written, context)
    matcher.report(_REPAIR if written.instance else 'Write a duty of that date, or "off".')
    _report_outside(outside, written, context)
    return Roster.of(pairs)


def _report_strangers(firsts: list[RosterEntry], written: WrittenRoster, context: RosterContext) -> None:
    """`firsts` has the first entry of each name that is no driver's."""
    if len(firsts) > _MOST_STRANGERS:
        cure = "Add them to the drivers, or name the right column in roster.columns.driver."
        listed = some((quoted(entry.driver) for entry in firsts), 20)
        context.findings.fault(
            firsts[0].place,
            f"{len(firsts):,} names are not among the instance's drivers: "
            f"{listed}. {_REPAIR if written.instance else cure}",
        )
        return
    cure = _REPAIR if written.instance else "Correct the name, or add the driver."
    for entry in firsts:
        hint = context.drivers.hint(entry.driver) or f" {cure}"
        what = f"{quoted(entry.driver)} is not one of the instance's drivers.{hint}"
        context.findings.fault(entry.place, what)


def _report_outside(entries: list[RosterEntry], written: WrittenRoster, context: RosterContext) -> None:
    """A feed's list may run on for months, so only its part within the horizon is meant."""
    horizon = context.instance.horizon
    span = span_of(horizon)
    overlaps = any(0 <= horizon.day(date) < horizon.days for date in written.dates)
    if entries and written.is_of_feed and overlaps:
        rows = counted(len(entries), "row")
        context.findings.note(f"{written.place}: left out {rows} with a date outside the horizon, {span}.")
    elif entries:
        context.findings.fault(
            entries[0].place,
            f"{entries[0].date} is outside the horizon, {span}.{in_all(entries)} Remove those dates, or "
            "change horizon.start and horizon.days.",
        )
