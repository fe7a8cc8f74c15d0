"""What a driver's calendar file holds from earlier exports, which the next one must update or hand on."""

import datetime as dt
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from icalendar import Event

_EVENT = re.compile(r"^BEGIN:VEVENT\n.*?^END:VEVENT\n", re.MULTILINE | re.DOTALL)


class Published(NamedTuple):
    date: dt.date  # the service day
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


def event_id(date: dt.date, position: int, driver: str) -> str:
    """`driver` is a digest of the name, and `position` counts the day's duties from 0."""
    return f"{date:%Y%m%d}-{position + 1}-{driver}@bdrp-tools"


def published_events(path: Path, driver: str) -> dict[str, Published]:
    """By id. The text is only searched, as parsing a year of every driver's events would take minutes."""
    events = {}
    for text in _EVENT.findall(path.read_text("utf-8", "replace") if path.is_file() else ""):
        uid = re.search(rf"^UID:((\d{{8}})-\d+-{driver}@bdrp-tools)$", text, re.MULTILINE)
        sequence = re.search(r"^SEQUENCE:(\d{1,10})", text, re.MULTILINE)
        if uid and sequence:
            with suppress(ValueError):
                events[uid[1]] = Published(dt.date.fromisoformat(uid[2]), int(sequence[1]), text)
    return events
