"""A calendar file for each driver, which a later import updates in place.

An event's id depends only on the depot, the driver and the service day, or is the one that the file has, so a
new duty on that day replaces the old one. Calendars take an update only if its SEQUENCE is higher, so that
number follows the clock. An import never deletes, so a day that was once worked and now is not goes out as a
cancelled event. For that, a file keeps the events of other periods. Times are in UTC, which needs no
description of the zone to be right.
"""

import datetime as dt
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, vText

from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.facts.lines import DriverLine
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.ics.published import (
    SentEvent,
    Slot,
    depot_mark,
    digest,
    driver_mark,
    event_id,
    published_events,
    text_of,
)
from bdrp_tools.report.public import public_view
from bdrp_tools.report.wording.words import details, with_times
from bdrp_tools.support.atomic import write_each
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import printable

SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)  # seconds since then fit 31 bits until 2093
KEPT = dt.timedelta(days=366)  # how long a file keeps an event that is past
LONGEST_STEM = 48  # characters, of up to four bytes each
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file on Windows has such a name


def _stem(driver: str) -> str:
    return re.sub(r"[^\w -]+", "_", unicodedata.normalize("NFKC", driver))[:LONGEST_STEM].strip(" -_")


def _possible_names(driver: str) -> list[str]:
    """The plain name, if it is safe, and one with a mark made from the name."""
    stem = _stem(driver)
    is_plain = stem and stem == driver and not _DEVICE.fullmatch(stem)
    return [f"{stem}.ics"] * bool(is_plain) + [f"{stem or 'driver'}~{digest(driver, 10)}.ics"]


def file_names(drivers: list[str]) -> list[str]:
    """Plain names stay, unless two files would then meet on some disk."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFKC", name).upper().casefold()

    alike = Counter(map(folded, drivers))
    return [_possible_names(driver)[0 if alike[folded(driver)] == 1 else -1] for driver in drivers]


def _moment(horizon: Horizon, day: int, clock: int, *, is_end: bool) -> dt.datetime:
    """With no time zone, the time floats: a calendar shows it as it is written."""
    midnight = dt.datetime.combine(horizon.start, dt.time())
    if horizon.timezone:
        midnight = midnight.replace(tzinfo=ZoneInfo(horizon.timezone)).astimezone(dt.UTC)
    return midnight + dt.timedelta(minutes=horizon.elapsed(day, clock, is_end=is_end))


def _event(view: View, duty: Duty, *, cancelled: bool = False) -> Event:
    event, horizon = Event(), view.horizon
    of_type = f" ({duty.type_name})" if view.has_types and duty.type_name != duty.name else ""
    event.add("summary", printable(f"{'Cancelled: duty' if cancelled else 'Duty'} {duty.name}{of_type}"))
    event.add("dtstart", _moment(horizon, duty.day, duty.start, is_end=False))
    event.add("dtend", _moment(horizon, duty.day, duty.end, is_end=True))
    described = (f"{with_times(duty)}, {format_minutes(duty.work)} of work", details(duty))
    event.add("description", printable("; ".join(filter(None, described))))
    if duty.place:
        event.add("location", printable(duty.place))
    event.add("status", "CANCELLED" if cancelled else "CONFIRMED")
    return event


def _cancelled_day(date: dt.date, what: str = "no duty") -> Event:
    event = Event()
    event.add("summary", printable(f"Cancelled: {what}"))
    event.add("dtstart", date)
    event.add("status", "CANCELLED")
    return event


def _withdrawn(view: View, line: DriverLine) -> dict[int, Event]:
    """By day, a cancelled event for each duty that a repair takes from the driver."""
    events = {}
    for change in view.changes:
        if change.driver != line.driver.name:
            continue
        if change.lost:
            events[change.day] = _event(view, change.lost[0].duty, cancelled=True)
        elif change.cancelled:
            what = f"duty {with_times(change.cancelled[0])}"
            events[change.day] = _cancelled_day(view.horizon.date(change.day), what)
    return events


def _events(view: View, line: DriverLine, published: Container[Slot]) -> Iterator[tuple[Slot, Event]]:
    """`published` is what the file that this one replaces holds."""
    withdrawn = _withdrawn(view, line)
    for day, duties in enumerate(line.days):
        date = view.horizon.date(day)
        # Only a planner's own table has a second duty in a day.
        for position in count():
            slot = date, position
            if position < len(duties):
                yield slot, _event(view, duties[position])
            elif position == 0 and day in withdrawn:
                yield slot, withdrawn[day]
            elif slot in published:
                yield slot, _cancelled_day(date)
            else:
                break


def _published(folder: Path, driver: str) -> dict[Slot, SentEvent]:
    """A file's name changes when a namesake joins or leaves, so the events may be under either one."""
    events = (old for name in _possible_names(driver) for old in published_events(text_of(folder / name)))
    mark = driver_mark(driver)
    return {old.slot: old for old in sorted(events, key=lambda old: old.sequence) if old.driver == mark}


class _Export:
    def __init__(self, view: View, folder: Path, now: dt.datetime) -> None:
        self.view, self.folder, self.now = view, folder, now
        self.published = {line.driver.name: _published(folder, line.driver.name) for line in view.lines}
        self.depot = self._mark_of_depot()

    def _mark_of_depot(self) -> str:
        """The one that most of the drivers have already, so that the depot's file may be renamed."""
        marks = Counter(
            mark for own in self.published.values() for mark in {old.depot for old in own.values()}
        )
        usual = (mark for mark, drivers in marks.most_common() if mark and 2 * drivers >= len(self.published))
        return next(usual, depot_mark(self.view.instance.name))

    def _stamped(self, event: Event, uid: str, before: Iterable[SentEvent]) -> bytes:
        by_clock = int((self.now - SEQUENCE_EPOCH).total_seconds()) + bool(self.view.instance.repair)
        event.add("uid", uid)
        event.add("sequence", max(0, by_clock, *(old.sequence + 1 for old in before)))
        event.add("dtstamp", self.now)
        event.add("last-modified", self.now)
        return event.to_ical()

    def calendar(self, line: DriverLine) -> bytes:
        calendar, driver, horizon = Calendar(), line.driver, self.view.horizon
        calendar.add("version", "2.0")
        calendar.add("prodid", "-//bdrp-tools//bdrp-report//EN")
        calendar.add("x-wr-calname", vText(printable(driver.label or driver.name)))
        published, oldest = self.published[driver.name], min(self.now.date(), horizon.start) - KEPT
        kept = {slot: old.to_ical() for slot, old in published.items() if slot[0] >= oldest}
        for slot, event in _events(self.view, line, published):
            uid = published[slot].uid if slot in published else event_id(slot, driver, self.depot)
            kept[slot] = self._stamped(event, uid, published.values())
        if not kept:  # a calendar must hold something
            calendar.add_component(Timezone.from_tzinfo(dt.UTC, "UTC", oldest, horizon.start))
        head, end, tail = calendar.to_ical().rpartition(b"END:VCALENDAR")
        return b"".join([head, *(kept[slot] for slot in sorted(kept)), end, tail])

    def _is_of_the_depot(self, events: list[SentEvent]) -> bool:
        """Another depot may share the folder. A file with no mark shows by its duties whose it is."""
        if marks := {old.depot for old in events} - {None}:
            return self.depot in marks
        unfolded = "".join(old.text for old in events).replace("\n ", "")
        duties = {vText(printable(with_times(duty))).to_ical().decode() for duty in self.view.instance.duties}
        return any(f"\nDESCRIPTION:{duty}" in unfolded for duty in duties)

    def leavers(self) -> Iterator[tuple[Path, bytes]]:
        """The files of those who are not among the drivers, with their duties of this period cancelled."""
        drivers, horizon = set(map(driver_mark, self.published)), self.view.horizon
        # A further dot marks a copy, such as one that could not take its file's place.
        for path in sorted(path for path in self.folder.glob("*.ics") if "." not in path.stem):
            text = text_of(path)
            events = [old for old in published_events(text) if old.driver not in drivers]
            in_period = [old for old in events if 0 <= horizon.day(old.slot[0]) < horizon.days]
            standing = [old for old in in_period if "\nSTATUS:CANCELLED\n" not in old.text]
            if standing and self._is_of_the_depot(events):
                for old in standing:
                    cancelled = self._stamped(_cancelled_day(old.slot[0]), old.uid, events)
                    text = text.replace(old.text, cancelled.decode().replace("\r\n", "\n"))
                yield path, text.replace("\n", "\r\n").encode()


def write_calendars(view: View, folder: Path, now: dt.datetime | None = None) -> list[Path]:
    """Makes the folder if need be, and touches nothing in it but the files of this depot's drivers."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Name another") from error
    view = public_view(view)
    export = _Export(view, folder, now or dt.datetime.now(dt.UTC).replace(microsecond=0))
    files = dict(export.leavers())
    for line, name in zip(view.lines, file_names([line.driver.name for line in view.lines]), strict=True):
        files[folder / name] = export.calendar(line)
    write_each(files)
    return list(files)
