"""The runs of a TODS feed as duties."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.depot.settings import Feed
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import BadValue, Findings, quoted, some
from bdrp_tools.readers.feeds.gtfs import RUN_EVENTS, FeedFiles, Service, agency_zone, read_services
from bdrp_tools.readers.feeds.runs import Event, Run, clocks_change_near, on_the_clock
from bdrp_tools.readers.tables.table import Layout, Row
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.dates import span_of
from bdrp_tools.text import counted

_EVENTS = Layout(
    ("service_id", "run_id", "event_type", "start_time", "end_time"),
    ("job_type",),
    ignored=(
        *("event_sequence", "piece_id", "block_id", "trip_id"),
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


def _runs(rows: list[Row], services: dict[str, Service]) -> list[Run]:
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
    return [Run(*key, events) for key, events in runs.items()]


def _of_job_types(runs: list[Run], feed: Feed, files: FeedFiles) -> list[Run]:
    jobs = set(map(plain, feed.job_types))
    kept = [run for run in runs if not jobs or any(event.job in jobs for event in run.events)]
    if len(kept) < len(runs):
        files.findings.news.append(
            f"{files.path}: left out {counted(len(runs) - len(kept), 'run')} of other job types."
        )
    kinds = {frozenset(event.job for event in run.events if event.job) for run in runs} - {frozenset()}
    if not jobs and kinds and not frozenset.intersection(*kinds):
        files.findings.note(
            f"{files.path}: the runs of all job types are read as duties: "
            f"{some(map(quoted, sorted(frozenset.union(*kinds))))}. List your drivers' in tods.job_types."
        )
    return kept


def _note_gaps(runs: list[Run], files: FeedFiles) -> None:
    if gapped := [run for run in runs if run.gaps >= 60]:
        worst = max(gapped, key=lambda run: run.gaps)
        files.findings.note(
            f"{files.path}: the gaps between events count as work, in {counted(len(gapped), 'run')}. "
            f"They come to {format_minutes(worst.gaps // 60)} in run {worst.run_id} of {worst.service_id}. "
            'Set tods.gaps to "unpaid" if they are no work, or else to "paid".'
        )


def _zone(files: FeedFiles, horizon: Horizon) -> ZoneInfo | None:
    """The depot's zone, or else the agency's, which still says what the feed's times are on the clock."""
    agency, days = agency_zone(files), range(horizon.days)
    if not horizon.timezone:
        noons = (
            dt.datetime.combine(horizon.date(day), dt.time(12), agency) for day in range(-1, days.stop + 1)
        )
        if len({noon.utcoffset() for noon in noons}) > 1:
            files.findings.note(
                f"{files.path}: the agency's clocks change in the horizon. To count rest in real time, "
                f'set horizon.timezone = "{agency}".'
            )
        return agency
    zone = ZoneInfo(horizon.timezone)
    noons = (dt.datetime.combine(horizon.date(day), dt.time(12)) for day in days)
    if agency and any(zone.utcoffset(noon) != agency.utcoffset(noon) for noon in noons):
        files.findings.note(
            f"{files.path}: times are read in {zone}, but agency.txt has {agency}. Check horizon.timezone."
        )
    return zone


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
    files = FeedFiles(folder / feed.path.replace("\\", "/"), findings, feed.ignored)
    rows = files.rows(RUN_EVENTS, _EVENTS)
    if not rows:
        raise InputError(f"{files.path}: {RUN_EVENTS} is missing or empty. A TODS feed keeps its runs there.")
    services = read_services(files)
    _note_unused_types(rows, feed, findings)
    by_service = defaultdict(list)
    runs = _of_job_types(_runs(rows, services), feed, files)
    if feed.gaps is None:
        _note_gaps(runs, files)
    for duty in (run.duty(feed) for run in runs):
        if duty.end > duty.start:
            by_service[duty.service_id].append(duty)
        else:
            findings.note(
                f"{files.path}: run {duty.run_id} of {duty.service_id} takes no time, and is left out."
            )
    if horizon:
        _check_cover(files.path, (services[name] for name in by_service), horizon, findings)
    zone = _zone(files, horizon) if horizon else None

    def on(date: dt.date) -> dict[str, Duty]:
        running = [duty for name in by_service if services[name].runs_on(date) for duty in by_service[name]]
        if zone and clocks_change_near(date, zone):
            running = [on_the_clock(duty, date, zone) for duty in running]
        uses = Counter(duty.run_id for duty in running)
        named = [d if uses[d.run_id] == 1 else replace(d, name=f"{d.service_id}:{d.run_id}") for d in running]
        duties = {duty.name: duty for duty in named}
        if len(duties) < len(named):
            name = Counter(duty.name for duty in named).most_common(1)[0][0]
            findings.fault(str(files.path), f"two runs would both be named {quoted(name)}. Rename one.")
        return duties

    return on
