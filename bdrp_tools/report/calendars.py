"""A calendar file for each driver, which a later import updates in place.

An event's id depends only on the driver and the service day, so a new duty on that day replaces the old
one. Calendars take an update only if its SEQUENCE is higher, so that number follows the clock. An import
never deletes, so a day that was once worked and now is not goes out as a cancelled event.
"""

import datetime as dt
import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, vText

from bdrp_tools.atomic import check_writable, write_atomically
from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.view import Line, View
from bdrp_tools.report.words import with_times
from bdrp_tools.text import printable

SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)  # seconds since then fit 31 bits until 2093
LONGEST_STEM = 48  # characters, of up to four bytes each
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file on Windows has such a name


def _digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:length]


def file_names(drivers: list[str]) -> list[str]:
    """Plain names stay. Any other gets a mark made from the name, so that no two files meet on any disk."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFKC", name).upper().casefold()

    alike, names = Counter(map(folded, drivers)), []
    for driver in drivers:
        stem = re.sub(r"[^\w -]+", "_", unicodedata.normalize("NFKC", driver))[:LONGEST_STEM].strip(" -_")
        is_plain = stem and stem == driver and alike[folded(driver)] == 1 and not _DEVICE.fullmatch(stem)
        names.append(f"{stem}.ics" if is_plain else f"{stem or 'driver'}~{_digest(driver, 10)}.ics")
    return names


def _moment(horizon: Horizon, day: int, clock: int, *, is_end: bool) -> dt.datetime:
    """With no time zone, the time floats: a calendar shows it as it is written."""
    zone = ZoneInfo(horizon.timezone) if horizon.timezone else None
    moment = dt.datetime.combine(horizon.date(day), dt.time(), zone) + dt.timedelta(minutes=clock)
    if zone and moment.utcoffset() != moment.replace(fold=1).utcoffset():
        # Only UTC can say which reading of a repeated or skipped time the rules took.
        midnight = dt.datetime.combine(horizon.start, dt.time(), zone).astimezone(dt.UTC)
        return midnight + dt.timedelta(minutes=horizon.elapsed(day, clock, is_end=is_end))
    return moment


def _event(horizon: Horizon, duty: Duty, *, cancelled: bool = False) -> Event:
    event = Event()
    event.add("summary", printable(f"{'Cancelled: duty' if cancelled else 'Duty'} {duty.name}"))
    event.add("dtstart", _moment(horizon, duty.day, duty.start, is_end=False))
    event.add("dtend", _moment(horizon, duty.day, duty.end, is_end=True))
    event.add("description", printable(f"{with_times(duty)}, {format_minutes(duty.work)} of work"))
    event.add("status", "CANCELLED" if cancelled else "CONFIRMED")
    return event


def _cancelled_day(date: dt.date, what: str = "no duty") -> Event:
    event = Event()
    event.add("summary", printable(f"Cancelled: {what}"))
    event.add("dtstart", date)
    event.add("status", "CANCELLED")
    return event


def _withdrawn(view: View, line: Line) -> dict[int, Event]:
    """By day, a cancelled event for each duty that a repair takes from the driver."""
    events = {}
    for change in view.changes:
        if change.driver != line.driver.name:
            continue
        if change.lost:
            events[change.day] = _event(view.horizon, change.lost[0].duty, cancelled=True)
        elif change.cancelled:
            what = f"duty {with_times(change.cancelled[0])}"
            events[change.day] = _cancelled_day(view.horizon.date(change.day), what)
    return events


def _events(view: View, line: Line, published: set[str]) -> Iterator[tuple[str, Event]]:
    """Each event with its id. `published` holds the ids in the file that this one replaces."""
    driver, withdrawn = _digest(line.driver.name, 24), _withdrawn(view, line)
    for day, duties in enumerate(line.days):
        date = view.horizon.date(day)
        # Only a planner's own table has a second duty in a day.
        for position in count():
            uid = f"{date:%Y%m%d}-{position + 1}-{driver}@bdrp-tools"
            if position < len(duties):
                yield uid, _event(view.horizon, duties[position])
            elif position == 0 and day in withdrawn:
                yield uid, withdrawn[day]
            elif uid in published:
                yield uid, _cancelled_day(date)
            else:
                break


def _calendar(view: View, line: Line, zone: Timezone, old: str, now: dt.datetime) -> bytes:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//bdrp-tools//bdrp-report//EN")
    calendar.add("x-wr-calname", vText(printable(line.driver.name)))
    events = list(_events(view, line, set(re.findall(r"^UID:(\S+)", old, re.MULTILINE))))
    # A calendar must hold something, so a spare driver's holds a time zone.
    if view.horizon.timezone or not events:
        calendar.add_component(zone)
    by_clock = int((now - SEQUENCE_EPOCH).total_seconds()) + bool(view.instance.repair)
    sequence = max(0, by_clock, *(int(n) + 1 for n in re.findall(r"^SEQUENCE:(\d{1,10})", old, re.MULTILINE)))
    for uid, event in events:
        for key, value in (("uid", uid), ("sequence", sequence), ("dtstamp", now), ("last-modified", now)):
            event.add(key, value)
        calendar.add_component(event)
    return calendar.to_ical()


def write_calendars(view: View, folder: Path, now: dt.datetime | None = None) -> list[Path]:
    """Makes the folder if need be, and touches nothing in it but these drivers' files."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Name another") from error
    now, horizon = now or dt.datetime.now(dt.UTC).replace(microsecond=0), view.horizon
    first, last = horizon.date(-7), horizon.date(horizon.days + 7)
    zone = Timezone.from_tzinfo(ZoneInfo(horizon.timezone or "UTC"), first_date=first, last_date=last)
    files = {}
    for line, name in zip(view.lines, file_names([line.driver.name for line in view.lines]), strict=True):
        path = folder / name
        check_writable(path)
        old = path.read_text("utf-8", "replace") if path.is_file() else ""
        files[path] = _calendar(view, line, zone, old, now)
    for path, content in files.items():
        write_atomically(path, content)
    return list(files)
