"""--rota: each driver with a line holds its duties, week by week, as in a repair from the first day."""

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from bdrp_tools.model.instance import Duty, Horizon, Instance, OldDuty
from bdrp_tools.model.rota import WEEK, Rota
from bdrp_tools.model.wording import count_of_duties
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import Findings, some
from bdrp_tools.readers.rosters.changes import repair_of, with_price_of_change
from bdrp_tools.readers.rosters.old_roster import OldRoster
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.files import read_written
from bdrp_tools.readers.rotas.holders import moved_on, with_lines
from bdrp_tools.readers.rotas.own_rota import duties_of, empty_rota
from bdrp_tools.readers.rotas.shares import with_shares_of_lines
from bdrp_tools.readers.rotas.written import WrittenRota

_REACH = 26 * WEEK  # days either side of the horizon in which a rota's duty may run, as in term time


def _usual_duties(horizon: Horizon, timetable: Timetable, unusual: Collection[dt.date]) -> Iterator[Duty]:
    """The duties of ordinary dates in and round the horizon. Those of the horizon come first."""
    for day in (*range(horizon.days + _REACH), *range(-1, -_REACH, -1)):
        if (date := horizon.date(day)) not in unusual:
            yield from (replace(duty, day=day) for duty in timetable(date).values())


def _days_gone(written: WrittenRota, horizon: Horizon) -> int:
    """How many days of the first week's line lie before the horizon's start."""
    first = horizon.first_weekday if written.first_weekday is None else written.first_weekday
    return (horizon.weekday(0) - first) % WEEK


def _duties_by_line(
    instance: Instance, rota: Rota, lines: list[dict[int, Duty]], days_gone: int
) -> Iterator[OldDuty]:
    for position, driver in enumerate(instance.drivers):
        if driver.line is None or (first := rota.line_numbered(driver.line)) is None:
            continue
        for day in range(instance.horizon.days):
            line = lines[rota.line_after(first, (days_gone + day) // WEEK)]
            if usual := line.get(instance.horizon.weekday(day)):
                yield OldDuty(position, day, usual.name, (usual.start, usual.end))


def with_rest_days(instance: Instance) -> Instance:
    """Work on a rest day is a change too. It costs more than to bring in a driver who has no line."""
    repair = instance.repair
    assert repair is not None
    working = {(driver, instance.duties[duty].day) for driver, duty in repair.held}
    working |= {(old.driver, old.day) for old in repair.cancelled}
    # Whoever asks for a duty on a rest day has volunteered.
    working |= {
        (r.driver, r.day) for r in instance.requests if (r.duty is not None or bool(r.type)) != r.negated
    }
    rest_days = tuple(
        (position, day)
        for position, driver in enumerate(instance.drivers)
        for day in range(repair.first_day, instance.horizon.days)
        if driver.line is not None and (position, day) not in working and instance.is_available(driver, day)
    )
    spare = [driver for driver in instance.drivers if driver.line is None and not driver.has_left]
    dearest = max((instance.cost_of(d) for d in spare if not instance.is_always_used(d)), default=0.0)
    cost = instance.cost_of_change + dearest
    return replace(instance, repair=replace(repair, rest_days=rest_days, rest_day_cost=cost))


def with_changes_priced(instance: Instance, findings: Findings) -> Instance:
    """With the price of a change, and a rota's rest days and shares. Leave and requests must be read."""
    assert instance.repair is not None
    is_of_rota, instance = instance.repair.of != "roster", with_price_of_change(instance, findings)
    return with_shares_of_lines(with_rest_days(instance)) if is_of_rota else instance


def rolled_out(
    instance: Instance,
    path: Path,
    timetable: Timetable,
    unusual: Collection[dt.date],
    findings: Findings,
    *,
    is_fixed: bool,
    last: OldRoster | None,
) -> Instance:
    """`last` is the previous roster, if the drivers' lines follow on from it."""
    week = RotaContext(instance, _usual_duties(instance.horizon, timetable, unusual), findings)
    written = read_written(path, week)
    rota, lines = empty_rota(written, week, is_fixed=is_fixed), duties_of(written, week)
    days_gone = _days_gone(written, instance.horizon)
    if last and last.written.lines:
        weeks = -((instance.horizon.day(min(last.written.dates)) + days_gone) // WEEK)
        instance = moved_on(instance, rota, last, weeks, findings)
        rota = replace(rota, drivers=())  # they were beside their lines in some other week
    instance = with_lines(instance, rota, written.place, findings)
    repair = repair_of(instance, _duties_by_line(instance, rota, lines, days_gone), timetable, unusual)
    if repair.cancelled:
        dates = some(str(instance.horizon.date(day)) for day in sorted({old.day for old in repair.cancelled}))
        findings.news.append(
            f"{written.place}: cancelled on {dates}: {count_of_duties(len(repair.cancelled))}."
        )
    return replace(instance, repair=replace(repair, of="rota"))


def still_rolled_out(instance: Instance, old: OldRoster) -> Instance:
    """The repair of a roster that came from a rota spares its rest days and its shares as that did.

    Of a table that does not say who is on which line, the drivers' column `line` tells.
    """
    assert instance.repair is not None
    lines = old.written.lines
    drivers = tuple(replace(driver, line=lines.get(driver.name, driver.line)) for driver in instance.drivers)
    if not (lines or (old.instance is None and any(driver.line for driver in drivers))):
        return instance
    return replace(instance, drivers=drivers, repair=replace(instance.repair, of="rolled-out roster"))
