"""The runs of a TODS feed as duties."""

import datetime as dt
import re
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from zoneinfo import ZoneInfo

from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.readers.depot.entries import Entries, Entry
from bdrp_tools.readers.depot.settings import Feed, read_zone
from bdrp_tools.readers.faults import BadValue, Findings, line_to_paste, quoted, some
from bdrp_tools.readers.feeds.calendar_gaps import is_calendar_gap, why_no_service
from bdrp_tools.readers.feeds.choices import refuse_open_choices
from bdrp_tools.readers.feeds.gtfs import RUN_EVENTS, FeedFiles, Service, agency_zone, read_services
from bdrp_tools.readers.feeds.runs import Event, FeedRun, clocks_change_near, on_the_clock
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.table import Row
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import counted

_EVENTS = Layout(
    ("service_id", "run_id", "event_type", "start_time", "end_time"),
    ("job_type", "trip_id"),
    ignored=(
        *("event_sequence", "piece_id", "block_id"),
        *("start_location", "start_mid_trip", "end_location", "end_mid_trip"),
    ),
)
_LAST_HOUR = 72


def _read_seconds(text: str) -> int:
    match = re.fullmatch(r"(-?)(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", text)
    if not match or int(match[2]) >= (24 if match[1] else _LAST_HOUR):
        raise BadValue(f"is not a time before {_LAST_HOUR}:00:00. A feed writes it as HH:MM:SS.")
    seconds = int(match[2]) * 3600 + int(match[3]) * 60 + int(match[4] or 0)
    return -seconds if match[1] else seconds


def _runs(rows: list[Row], services: dict[str, Service]) -> list[FeedRun]:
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
            kind, job = plain(row.text("event_type")), plain(row.text("job_type"))
            runs[service, run].append(Event(start, end, kind, job, bool(row.text("trip_id"))))
    return [FeedRun(*key, events) for key, events in runs.items()]


def _of_job_types(runs: list[FeedRun], feed: Feed, files: FeedFiles) -> list[FeedRun]:
    jobs = set(map(plain, feed.job_types))
    kept = [run for run in runs if not jobs or any(event.job in jobs for event in run.events)]
    if len(kept) < len(runs):
        files.findings.news.append(
            f"{files.path}: left out {counted(len(runs) - len(kept), 'run')} of other job types."
        )
    return kept


def _path(folder: Path, written: str) -> Path:
    return folder / written.replace("\\", "/")


def default_to_agency_zone(entries: Entries, folder: Path) -> None:
    if "tods.feed" in entries and "horizon.timezone" not in entries:
        path = _path(folder, entries["tods.feed"].text)
        if name := agency_zone(path):
            entries["horizon.timezone"] = Entry(name, str(path / "agency.txt"))


def _zone(files: FeedFiles, horizon: Horizon) -> ZoneInfo | None:
    """The depot's zone, or else the agency's, which still says what the feed's times are on the clock."""
    agency = None
    with suppress(BadValue):
        agency = ZoneInfo(read_zone(agency_zone(files.path)))
    if not horizon.timezone:
        return agency
    zone = ZoneInfo(horizon.timezone)
    noons = (dt.datetime.combine(horizon.date(day), dt.time(12)) for day in range(horizon.days))
    if agency and any(zone.utcoffset(noon) != agency.utcoffset(noon) for noon in noons):
        files.findings.note(
            f"{files.path}: times are read in {zone}, but agency.txt has {agency}. Check horizon.timezone."
        )
    return zone


@dataclass
class FeedTimetable:
    """Called with a date, it gives the runs of that date as duties, by name."""

    files: FeedFiles
    by_service: list[tuple[Service, list[Duty]]]
    zone: ZoneInfo | None
    shut: frozenset[dt.date]
    is_sound: bool  # whether its rows were all read

    def __call__(self, date: dt.date) -> dict[str, Duty]:
        running = [duty for service, duties in self.by_service if service.runs_on(date) for duty in duties]
        if self.zone and clocks_change_near(date, self.zone):
            running = [on_the_clock(duty, date, self.zone) for duty in running]
        uses = Counter(duty.run_id for duty in running)
        named = [d if uses[d.run_id] == 1 else replace(d, name=f"{d.service_id}:{d.run_id}") for d in running]
        duties = {duty.name: duty for duty in named}
        if len(duties) < len(named):
            name = Counter(duty.name for duty in named).most_common(1)[0][0]
            what = f"two runs would both be named {quoted(name)}. Rename one."
            self.files.findings.fault(str(self.files.path), what)
        return duties

    def refuse_lapses(self, horizon: Horizon, first_day: int) -> None:
        """A repair's earlier days need no cover, so a new feed may begin after them."""
        services = [service for service, _ in self.by_service]
        dates = (horizon.date(day) for day in range(first_day, horizon.days))
        lapses = [
            date for date in dates if date not in self.shut and is_calendar_gap(date, services, horizon)
        ]
        if lapses and self.is_sound:
            shut = [*map(str, sorted(self.shut)), "..".join(map(str, sorted({lapses[0], lapses[-1]})))]
            self.files.findings.fault(
                str(self.files.path),
                f"has no runs for {some(map(str, lapses), 3)}, as a calendar "
                f"{why_no_service(lapses[0], services)} and no other stands in. Export a feed for the whole "
                f"horizon, or shorten that. If no duty runs then, {line_to_paste('tods.shut', shut)}.",
            )


def read_feed(folder: Path, feed: Feed, horizon: Horizon | None, findings: Findings) -> FeedTimetable:
    files, faults_before = FeedFiles(_path(folder, feed.path), findings, feed.ignored), len(findings.faults)
    rows = files.rows(RUN_EVENTS, _EVENTS)
    if not rows:
        raise InputError(f"{files.path}: {RUN_EVENTS} is missing or empty. A TODS feed keeps its runs there.")
    services = read_services(files)
    runs = _of_job_types(_runs(rows, services), feed, files)
    is_sound = len(findings.faults) == faults_before
    dates = [horizon.date(day) for day in range(horizon.days)] if horizon and is_sound else []
    current = {name for name, service in services.items() if any(map(service.runs_on, dates))}
    refuse_open_choices([run for run in runs if run.service_id in current], rows, feed, files)
    by_service = defaultdict(list)
    for duty in (run.duty(feed) for run in runs):
        if duty.end > duty.start:
            by_service[duty.service_id].append(duty)
        else:
            findings.note(
                f"{files.path}: run {duty.run_id} of {duty.service_id} takes no time, and is left out."
            )
    of_services = [(services[name], duties) for name, duties in by_service.items()]
    zone = _zone(files, horizon) if horizon else None
    return FeedTimetable(files, of_services, zone, feed.shut, is_sound and horizon is not None)
