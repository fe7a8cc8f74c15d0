"""The changes of `bdrp-edit`, as public functions. Each raises `Refused` at an unaccepted breach."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from bdrp_tools.edit import lines
from bdrp_tools.edit.draft import Draft
from bdrp_tools.edit.naming import Date, Name, days_named, driver_named, duty_named, shown
from bdrp_tools.edit.outcome import Edit, Reason, log_entry, tidy
from bdrp_tools.edit.places import is_taken_over
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.instance import Instance
from bdrp_tools.model.journal import PLAIN_LEAVE, Published
from bdrp_tools.model.locks import amended, locked_days
from bdrp_tools.model.wording import date_span, dates_in_brief
from bdrp_tools.readers.depot.leave.time_away import read_kind
from bdrp_tools.report.facts.changes import find_changes, since_published
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import counted


def _dates(instance: Instance, days: range) -> str:
    return date_span(instance.horizon, days[0], days[-1])


def give(
    bundle: Bundle, driver: Name, date: Date, duty: Name, *, accept: Reason = None, reason: Reason = None
) -> Edit:
    """`bdrp-edit give`."""
    if bundle.kind == "rota":
        return lines.give(bundle, driver, date, duty, accept, reason)
    draft, instance = Draft(bundle), bundle.instance
    position, days = driver_named(instance, driver), days_named(instance.horizon, date)
    index, day = duty_named(instance, days[0], duty), days[0]
    if index is not None and position not in (holders := draft.holders(index)):
        names = [shown(instance, holder) for holder in holders]
        if is_taken_over(instance.duties[index], names):
            draft.put(holders[0], day, set(draft.on(holders[0], day)) - {index})
    draft.put(position, day, () if index is None else [index])
    given = "the day off" if index is None else instance.duties[index].name
    return draft.finish(
        f"gave {shown(instance, position)} {given} on {_dates(instance, days)}", accept, reason
    )


def swap(
    bundle: Bundle,
    driver: Name,
    other: Name,
    date: Date,
    until: Date | None = None,
    *,
    accept: Reason = None,
    reason: Reason = None,
) -> Edit:
    """`bdrp-edit swap`."""
    if bundle.kind == "rota":
        return lines.swap(bundle, driver, other, date, until, accept, reason)
    draft, instance = Draft(bundle), bundle.instance
    first, second = driver_named(instance, driver), driver_named(instance, other)
    if first == second:
        raise InputError(f"a swap takes two drivers, and both are {shown(instance, first)}")
    for day in (days := days_named(instance.horizon, date, until)):
        theirs = draft.on(second, day)
        draft.put(second, day, draft.on(first, day))
        draft.put(first, day, theirs)
    what = f"swapped {shown(instance, first)} and {shown(instance, second)}, {_dates(instance, days)}"
    return draft.finish(what, accept, reason)


def away(
    bundle: Bundle,
    driver: Name,
    date: Date,
    until: Date | None = None,
    *,
    kind: str = PLAIN_LEAVE,
    accept: Reason = None,
    reason: Reason = None,
) -> Edit:
    """`bdrp-edit away`."""
    draft, instance, kind = Draft(bundle), bundle.instance, read_kind(tidy(kind, "--kind"))
    position = driver_named(instance, driver)
    days = days_named(instance.horizon, date, until, may_run_on=True)
    draft.enter_absence(position, dict.fromkeys(days, kind))
    if days[-1] >= instance.horizon.days:
        draft.notes.append("the days after this roster pass into the next, by --previous")
    return draft.finish(
        f"{shown(instance, position)} is away ({kind}), {_dates(instance, days)}", accept, reason
    )


def back(
    bundle: Bundle,
    driver: Name,
    date: Date,
    until: Date | None = None,
    *,
    accept: Reason = None,
    reason: Reason = None,
) -> Edit:
    """`bdrp-edit back`: ends an absence that `away` entered, and without `until` all the rest of it."""
    draft, instance = Draft(bundle), bundle.instance
    position = driver_named(instance, driver)
    days = days_named(instance.horizon, date, until, may_run_on=True)
    was = instance.drivers[position]
    entered = {each.day: each for each in was.entered}
    while until is None and days[-1] in entered and days.stop in entered:
        days = range(days.start, days.stop + 1)
    # Leave from the depot's table stays, as the next repair would bring it back.
    ended = {
        day for day in days if (day < instance.first_day or (day in entered and not entered[day].was_leave))
    }
    if not entered.keys() & days and not was.leave & ended:
        why = f"no absence is entered for {shown(instance, position)}, {_dates(instance, days)}."
        if was.leave.intersection(days):
            why += " Leave from the depot's table ends there, and with bdrp-solve --repair."
        raise InputError(why)
    kept = tuple(each for each in was.entered if each.day not in days)
    draft.drivers[position] = replace(was, leave=was.leave - ended, entered=kept)
    if still := sorted(draft.drivers[position].leave.intersection(days)):
        draft.notes.append(f"the depot's table still has leave on {dates_in_brief(instance.horizon, still)}")
    return draft.finish(f"{shown(instance, position)} is not away, {_dates(instance, days)}", accept, reason)


def lock(
    bundle: Bundle, driver: Name, date: Date, until: Date | None = None, *, reason: Reason = None
) -> Edit:
    """`bdrp-edit lock`."""
    return _set_lock(bundle, driver, date, until, reason, on=True)


def unlock(
    bundle: Bundle, driver: Name, date: Date, until: Date | None = None, *, reason: Reason = None
) -> Edit:
    """`bdrp-edit unlock`."""
    return _set_lock(bundle, driver, date, until, reason, on=False)


def _set_lock(
    bundle: Bundle, driver: Name, date: Date, until: Date | None, reason: Reason, *, on: bool
) -> Edit:
    draft, instance = Draft(bundle), bundle.instance
    position, days = driver_named(instance, driver), days_named(instance.horizon, date, until)
    was = instance.drivers[position]
    draft.drivers[position] = replace(
        was, locked=was.locked.union(days) if on else was.locked.difference(days)
    )
    what = f"{'locked' if on else 'unlocked'} {shown(instance, position)}, {_dates(instance, days)}"
    edit = draft.finish(what, None, reason)
    if on or not (held := sorted(locked_days(edit.bundle.instance, position).intersection(days))):
        return edit
    why = f"an accepted breach locks {dates_in_brief(instance.horizon, held)}, until a change by hand ends it"
    if edit.bundle is bundle:
        raise InputError(why)
    return replace(edit, notes=(*edit.notes, why))


def load(
    bundle: Bundle,
    table: str | PathLike[str],
    *,
    accept: Reason = None,
    reason: Reason = None,
    on_message: Callable[[str], None] = lambda message: None,
) -> Edit:
    """`bdrp-edit load`. `on_message` hears what was assumed, or left out."""
    from bdrp_tools.edit.table import load_roster

    load_table = lines.load if bundle.kind == "rota" else load_roster
    return load_table(bundle, Path(table), accept, reason, on_message)


def publish(bundle: Bundle, *, reason: Reason = None) -> Edit:
    """`bdrp-edit publish`."""
    instance, roster = bundle.instance, Draft(bundle).roster
    held = ((instance.drivers[driver], instance.duties[duty]) for driver, duty in roster.assignments)
    told = tuple((driver.name, duty.day, duty.name, duty.start, duty.end) for driver, duty in held)
    what = "published"
    if instance.published:
        drivers = {change.driver for change in find_changes(instance, roster, since_published(instance))}
        what += f", with changes for {counted(len(drivers), 'driver')}"
    entry = log_entry(what, (), tidy(reason, "--reason"))
    instance = amended(instance, published=Published(entry.time, told), log=(*instance.log, entry))
    return Edit(
        replace(bundle, instance=instance), what, notes=("slips now show only what changes after this",)
    )
