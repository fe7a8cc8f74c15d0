"""What a folder's calendars hold from earlier exports, which the next one must update or hand on."""

import datetime as dt
import hashlib
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from icalendar import Event

from bdrp_tools.model.instance import Driver

_EVENT = re.compile(r"^BEGIN:VEVENT\n.*?^END:VEVENT\n", re.MULTILINE | re.DOTALL)
_UID = re.compile(r"^UID:((\d{8})-(\d{1,6})-(\w{24})(?:-(\w{8})-\w+)?@bdrp-tools)$", re.MULTILINE)

Slot = tuple[dt.date, int]  # the service day, and the place among its duties, from 0


class SentEvent(NamedTuple):
    uid: str
    slot: Slot
    driver: str  # as `driver_mark` gives it
    depot: str | None  # as `depot_mark` gives it. The first release wrote none
    sequence: int
    text: str

    def to_ical(self) -> bytes:
        """As it stands, but in UTC if it names a zone, as the file that it goes into defines none."""
        if re.search(r"^DT(START|END);.*TZID", self.text, re.MULTILINE):
            with suppress(ValueError):
                event = Event.from_ical(self.text)
                for key in ("dtstart", "dtend"):
                    event.add(key, event.pop(key).dt.astimezone(dt.UTC))
                return event.to_ical()
        return self.text.replace("\n", "\r\n").encode()


def digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:length]


def driver_mark(name: str) -> str:
    return digest(name, 24)


def depot_mark(name: str) -> str:
    return digest(name, 8)


def event_id(slot: Slot, driver: Driver, depot: str) -> str:
    """`depot` is from `depot_mark`. The label tells apart one staff number at two depots of one name."""
    date, position = slot
    owner = f"{driver_mark(driver.name)}-{depot}-{digest(driver.label, 6)}"
    return f"{date:%Y%m%d}-{position + 1}-{owner}@bdrp-tools"


def text_of(path: Path) -> str:
    return path.read_text("utf-8", "replace") if path.is_file() else ""


def published_events(calendar: str) -> list[SentEvent]:
    """Only those that we wrote. The text is searched, as parsing a year of events takes minutes."""
    events = []
    for text in _EVENT.findall(calendar):
        uid, sequence = _UID.search(text), re.search(r"^SEQUENCE:(\d{1,10})", text, re.MULTILINE)
        if uid and sequence:
            with suppress(ValueError):
                slot = dt.date.fromisoformat(uid[2]), int(uid[3]) - 1
                events.append(SentEvent(uid[1], slot, uid[4], uid[5], int(sequence[1]), text))
    return events
