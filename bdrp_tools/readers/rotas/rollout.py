"""--rota: each driver with a line holds its duties, week by week, as in a repair from the first day."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, OldDuty, Repair
from bdrp_tools.model.rota import WEEK, Rota
from bdrp_tools.model.wording import WEEKDAYS, count_of_duties
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import Findings, some
from bdrp_tools.readers.rotas.files import read_written
from bdrp_tools.readers.rotas.holders import with_lines
from bdrp_tools.readers.rotas.own_rota import duties_of, empty_rota, note_first_weekday
from bdrp_tools.readers.rotas.week import Week
from bdrp_tools.readers.rotas.written import WrittenRota

_REACH = 26 * WEEK  # days either side of the horizon in which a rota's duty may run, as in term time


def _usual_duties(horizon: Horizon, timetable: Timetable) -> Iterator[Duty]:
    """Those of the horizon come first."""
    for day in (*range(horizon.days + _REACH), *range(-1, -_REACH, -1)):
        if (date := horizon.date(day)) not in horizon.holidays:
            yield from (replace(duty, day=day) for duty in timetable(date).values())


def _days_gone(written: WrittenRota, rota: Rota, week: Week) -> int:
    """Of the first week's line, before the horizon starts."""
    horizon, first = week.instance.horizon, written.first_weekday
    if first is not None and (written.is_fixed is not None or first == horizon.week_start):
        return (horizon.weekday(0) - first) % WEEK
    if first is not None and not rota.is_fixed:
        note_first_weekday(written, week, f"use --set horizon.week_start={WEEKDAYS[first]}")
    return 0


def _repair(instance: Instance, rota: Rota, lines: list[dict[int, Duty]], days_gone: int) -> Repair:
    held, cancelled, retimed = [], [], []
    for position, driver in enumerate(instance.drivers):
        if driver.line is None or (first := rota.line_numbered(driver.line)) is None:
            continue
        for day in range(instance.horizon.days):
            line = lines[rota.line_after(first, (days_gone + day) // WEEK)]
            if (usual := line.get(instance.horizon.weekday(day))) is None:
                continue
            was = OldDuty(position, day, usual.name, (usual.start, usual.end))
            if (index := instance.duty_index.get((day, usual.name))) is None:
                cancelled.append(was)
                continue
            held.append((position, index))
            if was.times != (instance.duties[index].start, instance.duties[index].end):
                retimed.append(was)
    return Repair(0, tuple(held), tuple(cancelled), tuple(retimed), of="rota")


def _price_of_change(instance: Instance) -> float:
    """A round figure above what any one price can come to for one duty."""
    longest = max(duty.end - duty.start for duty in instance.duties)
    by_minute = [instance.start_change_cost, *(driver.overtime_rate for driver in instance.drivers)]
    prices = [instance.duty_change_cost, *(request.weight or 0.0 for request in instance.requests)]
    for rule in instance.rules.patterns:
        is_by_minute = getattr(rule, "measure", "") in ("work", "driving")
        (by_minute if is_by_minute else prices).append(rule.weight or 0.0)
    return 10.0 ** math.ceil(math.log10(max(*prices, longest * max(by_minute)) or 1))


def with_rest_days(instance: Instance, findings: Findings) -> Instance:
    """Work on a rest day is a change too. It costs more than to bring in a driver who has no line."""
    repair = instance.repair
    assert repair is not None
    if instance.change_cost is None and not instance.driver_cost:
        instance = replace(instance, change_cost=_price_of_change(instance))
        findings.news.append(f"took costs.change = {instance.change_cost:g}, as costs.driver is 0.")
    spare = [driver for driver in instance.drivers if driver.line is None and not driver.has_left]
    if not spare:
        return instance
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
        if driver.line is not None and (position, day) not in working and day not in driver.leave
    )
    dearest = max(0.0 if instance.is_always_used(driver) else instance.cost_of(driver) for driver in spare)
    cost = instance.cost_of_change + dearest
    return replace(instance, repair=replace(repair, rest_days=rest_days, rest_day_cost=cost))


def _note_lines_before(
    instance: Instance, rota: Rota, days_gone: int, last: Instance, findings: Findings
) -> None:
    """The column `line` is of this horizon's first week, so it must be moved on for each period."""
    if last.repair is None or last.repair.of == "roster":
        return
    weeks = -((instance.horizon.day(last.horizon.start) + days_gone) // WEEK)
    before: dict[str, Driver] = {driver.name: driver for driver in last.drivers}
    behind = []
    for driver in instance.drivers:
        was = rota.line_numbered(before.get(driver.name, Driver("")).line)
        if was is not None and rota.line_numbered(driver.line) not in (
            None,
            due := rota.line_after(was, weeks),
        ):
            behind.append(f"{driver.name} has line {driver.line} and not {rota.number_of(due)}")
    if behind:
        findings.note(f"the drivers' lines do not follow on from the previous roster: {some(behind)}.")


def rolled_out(
    instance: Instance,
    path: Path,
    timetable: Timetable,
    findings: Findings,
    *,
    is_fixed: bool,
    last: Instance | None,
) -> Instance:
    """`last` is the instance of the previous roster, if that is known."""
    week = Week(instance, _usual_duties(instance.horizon, timetable), findings)
    written = read_written(path, week)
    rota, lines = empty_rota(written, week, is_fixed=is_fixed), duties_of(written, week)
    instance, days_gone = with_lines(instance, rota, written.place, findings), _days_gone(written, rota, week)
    repair = _repair(instance, rota, lines, days_gone)
    if repair.cancelled:
        dates = some(str(instance.horizon.date(day)) for day in sorted({old.day for old in repair.cancelled}))
        findings.news.append(
            f"{written.place}: cancelled on {dates}: {count_of_duties(len(repair.cancelled))}."
        )
    if last:
        _note_lines_before(instance, rota, days_gone, last, findings)
    return replace(instance, repair=repair)


def still_rolled_out(instance: Instance, old: Instance | None) -> Instance:
    """The repair of a roster that came from a rota spares its rest days and its shares as that did."""
    if not (old and old.repair and instance.repair) or old.repair.of == "roster":
        return instance
    lines = {driver.name: driver.line for driver in old.drivers}
    drivers = tuple(replace(driver, line=lines.get(driver.name, driver.line)) for driver in instance.drivers)
    return replace(instance, drivers=drivers, repair=replace(instance.repair, of="rolled-out roster"))
