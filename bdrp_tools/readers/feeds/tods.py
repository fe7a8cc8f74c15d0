"""The runs of a TODS feed as duties."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.readers.depot.settings import Feed
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import BadValue, Findings, quoted, some
from bdrp_tools.readers.feeds.gtfs import RUN_EVENTS, FeedFiles, Service, read_services
from bdrp_tools.readers.tables.table import Layout, Row
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.dates import span_of

_EVENTS = Layout(("service_id", "run_id", "event_type", "start_time", "end_time"), ("job_type",))
_LAST_HOUR = 72


class Event(NamedTuple):
    """Its times are in seconds."""

    start: int
    end: int
    kind: str
    job: str


def _read_seconds(text: str) -> int:
    match = re.fullmatch(r"(-?)(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", text)
    if not match or int(match[2]) >= (24 if match[1] else _LAST_HOUR):
        raise BadValue(f"is not a time before {_LAST_HOUR}:00:00. A feed writes it as HH:MM:SS.")
    seconds = int(match[2]) * 3600 + int(match[3]) * 60 + int(match[4] or 0)
    return -seconds if match[1] else seconds


def _events_by_run(rows: list[Row], services: dict[str, Service]) -> dict[tuple[str, str], list[Event]]:
    runs = defaultdict(list)
    unknown = set()
    for row in rows:
        service, run = row.need("service_id", str), row.need("run_id", str)
        start, end = row.need("start_time", _read_seconds), row.need("end_time", _read_seconds)
        if service is None or run is None or start is None or end is None or service in unknown:
            continue
        if service not in services:
            unknown.add(service)
            row.fault("service_id", "is in none of the feed's calendars. Add the GTFS calendar files to it.")
        elif end < start:
            row.fault("end_time", "is before start_time. Write a time after midnight as 25:10:00.")
        else:
            runs[service, run].append(
                Event(start, end, plain(row.text("event_type")), plain(row.text("job_type")))
            )
    return runs


def _seconds_covered(events: Iterable[Event]) -> int:
    """Events may overlap, and a moment counts once."""
    ordered = sorted(events)
    total, reached = 0, ordered[0].start if ordered else 0
    for event in ordered:
        total += max(0, event.end - max(event.start, reached))
        reached = max(reached, event.end)
    return total


def _duties(runs: dict[tuple[str, str], list[Event]], feed: Feed) -> Iterator[Duty]:
    unpaid, jobs = set(map(plain, feed.unpaid)), set(map(plain, feed.job_types))
    for (service, run), events in runs.items():
        if not jobs or any(event.job in jobs for event in events):
            # Seconds round outwards, so that no rest is counted that the driver does not have.
            start, end = (
                min(event.start for event in events) // 60,
                -(-max(event.end for event in events) // 60),
            )
            work = end - start - _seconds_covered(event for event in events if event.kind in unpaid) // 60
            yield Duty(run, 0, start, end, work, work, service_id=service, run_id=run)


def _note_unused_types(rows: list[Row], feed: Feed, findings: Findings) -> None:
    for key, column, wanted in (
        ("unpaid", "event_type", feed.unpaid),
        ("job_types", "job_type", feed.job_types),
    ):
        used = sorted({row.text(column) for row in rows} - {""})
        for name in wanted:
            if plain(name) not in map(plain, used):
                findings.note(
                    f"tods.{key}: no event has the {column} {quoted(name)}. The feed has: {some(used, 12)}."
                )


def _check_cover(path: Path, services: Iterable[Service], horizon: Horizon, findings: Findings) -> None:
    bounds = [date for service in services for date in service.bounds()]
    if bounds and (min(bounds) > horizon.start or horizon.day(max(bounds)) < horizon.days - 1):
        findings.note(
            f"{path}: the feed has runs from {min(bounds)} to {max(bounds)} only, "
            f"and the horizon is {span_of(horizon)}."
        )


def read_feed(folder: Path, feed: Feed, horizon: Horizon | None, findings: Findings) -> Timetable:
    files = FeedFiles(folder / feed.path.replace("\\", "/"), findings)
    rows = files.rows(RUN_EVENTS, _EVENTS)
    if not rows:
        raise InputError(f"{files.path}: {RUN_EVENTS} is missing or empty. A TODS feed keeps its runs there.")
    services = read_services(files)
    _note_unused_types(rows, feed, findings)
    by_service = defaultdict(list)
    for duty in _duties(_events_by_run(rows, services), feed):
        if duty.end > duty.start:
            by_service[duty.service_id].append(duty)
        else:
            findings.note(
                f"{files.path}: run {duty.run_id} of {duty.service_id} takes no time, and is left out."
            )
    if horizon:
        _check_cover(files.path, (services[name] for name in by_service), horizon, findings)

    def on(date: dt.date) -> dict[str, Duty]:
        running = [duty for name in by_service if services[name].runs_on(date) for duty in by_service[name]]
        uses = Counter(duty.run_id for duty in running)
        named = [d if uses[d.run_id] == 1 else replace(d, name=f"{d.service_id}:{d.run_id}") for d in running]
        duties = {duty.name: duty for duty in named}
        if len(duties) < len(named):
            name = Counter(duty.name for duty in named).most_common(1)[0][0]
            findings.fault(str(files.path), f"two runs would both be named {quoted(name)}. Rename one.")
        return duties

    return on
