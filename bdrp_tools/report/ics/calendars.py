"""A calendar file for each driver, which a later import updates in place.

An event's id depends only on the driver and the service day, so a new duty on that day replaces the old
one. Calendars take an update only if its SEQUENCE is higher, so that number follows the clock. An import
never deletes, so a day that was once worked and now is not goes out as a cancelled event. For that, a
file keeps the events of other periods. Times are in UTC, which needs no description of the zone to be right.
"""

import datetime as dt
import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterator
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, vText

from bdrp_tools.atomic import check_writable, write_atomically
from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.facts.lines import Line
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.ics.published import Published, event_id, published_events
from bdrp_tools.report.wording.words import with_times
from bdrp_tools.text import printable

SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)  # seconds since then fit 31 bits until 2093
KEPT = dt.timedelta(days=366)  # how long a file keeps an event that is past
LONGEST_STEM = 48  # characters, of up to four bytes each
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file on Windows has such a name


def _digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:length]


def _stem(driver: str) -> str:
    return re.sub(r"[^\w -]+", "_", unicodedata.normalize("NFKC", driver))[:LONGEST_STEM].strip(" -_")


def _possible_names(driver: str) -> list[str]:
    """The plain name, if it is safe, and one with a mark made from the name."""
    stem = _stem(driver)
    is_plain = stem and stem == driver and not _DEVICE.fullmatch(stem)
    return [f"{stem}.ics"] * bool(is_plain) + [f"{stem or 'driver'}~{_digest(driver, 10)}.ics"]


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
            events[change.day] = _event(view, change.lost[0].duty, cancelled=True)
        elif change.cancelled:
            what = f"duty {with_times(change.cancelled[0])}"
            events[change.day] = _cancelled_day(view.horizon.date(change.day), what)
    return events


def _events(view: View, line: Line, published: Container[str]) -> Iterator[tuple[str, Event]]:
    """Each event with its id. `published` holds the ids in the file that this one replaces."""
    driver, withdrawn = _digest(line.driver.name, 24), _withdrawn(view, line)
    for day, duties in enumerate(line.days):
        date = view.horizon.date(day)
        # Only a planner's own table has a second duty in a day.
        for position in count():
            uid = event_id(date, position, driver)
            if position < len(duties):
                yield uid, _event(view, duties[position])
            elif position == 0 and day in withdrawn:
                yield uid, withdrawn[day]
            elif uid in published:
                yield uid, _cancelled_day(date)
            else:
                break


def _published(folder: Path, driver: str) -> dict[str, Published]:
    """A file's name changes when a namesake joins or leaves, so the events may be under either one."""
    files = (published_events(folder / name, _digest(driver, 24)) for name in _possible_names(driver))
    return dict(sorted((pair for events in files for pair in events.items()), key=lambda p: p[1].sequence))


def _calendar(view: View, line: Line, published: dict[str, Published], now: dt.datetime) -> bytes:
    calendar, driver = Calendar(), line.driver
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//bdrp-tools//bdrp-report//EN")
    calendar.add("x-wr-calname", vText(printable(driver.label or driver.name)))
    events = dict(_events(view, line, published))
    by_clock = int((now - SEQUENCE_EPOCH).total_seconds()) + bool(view.instance.repair)
    sequence = max(0, by_clock, *(old.sequence + 1 for old in published.values()))
    for uid, event in events.items():
        for key, value in (("uid", uid), ("sequence", sequence), ("dtstamp", now), ("last-modified", now)):
            event.add(key, value)
    oldest = min(now.date(), view.horizon.start) - KEPT
    kept = {uid: old.to_ical() for uid, old in published.items() if old.date >= oldest}
    kept |= {uid: event.to_ical() for uid, event in events.items()}
    if not kept:  # a calendar must hold something
        calendar.add_component(Timezone.from_tzinfo(dt.UTC, "UTC", oldest, view.horizon.start))
    head, end, tail = calendar.to_ical().rpartition(b"END:VCALENDAR")
    return b"".join([head, *(kept[uid] for uid in sorted(kept)), end, tail])


def write_calendars(view: View, folder: Path, now: dt.datetime | None = None) -> list[Path]:
    """Makes the folder if need be, and touches nothing in it but these drivers' files."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Name another") from error
    now, files = now or dt.datetime.now(dt.UTC).replace(microsecond=0), {}
    for line, name in zip(view.lines, file_names([line.driver.name for line in view.lines]), strict=True):
        check_writable(folder / name)
        files[folder / name] = _calendar(view, line, _published(folder, line.driver.name), now)
    for path, content in files.items():
        write_atomically(path, content)
    return list(files)
