"""A rota for programs: as a list in CSV, and as one line of JSON."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator

from bdrp_tools.model.check.rota import LineViolation
from bdrp_tools.model.instance import Duty
from bdrp_tools.model.rota import WEEK
from bdrp_tools.report import records
from bdrp_tools.report.csv_text import ClockTime, as_csv
from bdrp_tools.report.records import Record
from bdrp_tools.report.rotas.view import RotaView

LIST_HEADER = ("line", "day", "duty", "start", "end", "work", "type", "skill", "status")


def _cells(duty: Duty) -> tuple[object, ...]:
    times = ClockTime(minutes=duty.start), ClockTime(minutes=duty.end), dt.timedelta(minutes=duty.work)
    return duty.name, *times, duty.type_name, duty.skill


def _rows(view: RotaView) -> Iterator[tuple[object, ...]]:
    held = Counter[Duty | None]()
    for line in view.rota_lines:
        held.update(line.days)
        for day, duty in zip(view.weekdays, line.days, strict=True):
            is_extra = duty is not None and duty.extra_cost is not None and held[duty] > duty.count
            yield line.name, day, *(_cells(duty) if duty else [""] * 6), "extra" * is_extra
    for day, cover in zip(view.weekdays, view.cover, strict=True):
        yield from (("", day, *_cells(duty), "uncovered") for duty in cover.uncovered)
        yield from (("", day, *_cells(duty), "open") for duty in cover.open)


def rota_as_csv(view: RotaView) -> str:
    return as_csv([LIST_HEADER, *_rows(view)])


def _violation(view: RotaView, found: LineViolation) -> Record:
    return {
        "rule": found.rule,
        "line": view.rota.number_of(found.line),
        "day": view.weekdays[found.first_day],
        "to_line": view.rota.number_of(found.last_line),
        "to_day": view.weekdays[found.last_day],
        "value": found.value,
        "limit": found.limit,
        "unit": found.unit,
        "message": found.what,
    }


def _lines(view: RotaView) -> Iterator[Record]:
    weeks = range(view.depot.horizon.days // WEEK)
    for at, line in enumerate(view.rota_lines):
        yield {
            "line": view.rota.number_of(at),
            "name": line.name,
            "duties": {day: duty and duty.name for day, duty in zip(view.weekdays, line.days, strict=True)},
            "work": line.work,
            "overtime": line.overtime,
            "soft_cost": line.soft_cost,
            "skills": line.skills,
            "driver": line.driver or None,
            "weeks": [view.rota.number_of(view.rota.line_after(at, week)) for week in weeks],
        }


def _week(view: RotaView, week: Record) -> Record:
    """A line has no dates."""
    line = view.rota.number_of(view.instance.driver_index[week["driver"]])
    owed = [{"minutes": each["minutes"]} for each in week["owed"]]
    return {"line": line} | {key: week[key] for key in week if key not in ("driver", "from")} | {"owed": owed}


def rota_record(view: RotaView) -> Record:
    """A roster's keys, with lines and weekdays in place of drivers and dates."""
    record, verdict, duties = records.record(view), view.verdict, view.instance.duties
    for kind in ("uncovered", "open", "extra"):
        places = (duties[index] for index in getattr(verdict, kind))
        record[f"{kind}_duties"] = [{"day": view.weekdays[duty.day], "duty": duty.name} for duty in places]
    return record | {
        "days": view.depot.horizon.days,
        "drivers": len(view.depot.drivers),
        "violations": [_violation(view, found) for found in verdict.violations],
        "breaches": [_violation(view, found) | {"cost": found.cost} for found in verdict.breaches],
        "accepted": [
            {"rule": it.rule, "line": int(it.driver.split()[-1]), "day": view.weekdays[it.first_day]}
            | {"message": it.what, "reason": it.reason}
            for it in view.accepted
        ],
        "weeks": [_week(view, week) for week in record["weeks"]],
        "lines": len(view.rota.lines),
        "fixed": view.rota.is_fixed,
        "least_lines": view.proven.least_lines,
        "by_line": list(_lines(view)),
    }
