"""Converts an instance of Curtois and Qu's shift scheduling benchmark to a folder that bdrp-parse reads.

Usage:
  shifts.py FILE FOLDER

FILE is in the benchmark's text format, such as Instance7.txt. Every roster has the same cost in both.
"""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from docopt import docopt

from bdrp_tools.model.rules import format_minutes
from benchmark.generate import START, write_table

SHIFT_START = 8 * 60  # the benchmark has only lengths, and no rule here reads the clock
FIELDS = {  # the least and the most in a line of each section
    "HORIZON": (1, 1),
    "SHIFTS": (3, 3),
    "STAFF": (8, 8),
    "DAYS_OFF": (1, None),
    "SHIFT_ON_REQUESTS": (4, 4),
    "SHIFT_OFF_REQUESTS": (4, 4),
    "COVER": (5, 5),
}
UNUSED_RULES = (
    *("min_rest", "max_consecutive_work_days", "min_days_off_per_week", "min_sundays_off"),
    *("max_week_work", "max_period_work", "max_work_days", "contract_day"),
)

Rule = tuple[str, dict[str, Any]]  # its kind, and its keys


class Line(NamedTuple):
    place: str  # the file and the line's number
    fields: list[str]

    def fault(self, what: str) -> SystemExit:
        return SystemExit(f"{self.place}: {what}")

    def number(self, text: str) -> int:
        if not text.isdecimal() and text != "-0":
            raise self.fault(f"{text!r} must be a whole number, 0 or more")
        return int(text)

    def date(self, text: str) -> dt.date:
        """Day 0 is a Monday."""
        return START + dt.timedelta(self.number(text))


def read_sections(path: Path) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {name: [] for name in FIELDS}
    name = ""
    for number, text in enumerate(path.read_text("utf-8-sig", errors="replace").splitlines(), 1):
        line = Line(f"{path}, line {number}", [field.strip() for field in text.split(",")])
        if not text.strip() or text.lstrip().startswith("#"):
            continue
        is_heading = text.startswith("SECTION_")
        name = text.strip().removeprefix("SECTION_") if is_heading else name
        if name not in FIELDS:
            raise line.fault(f"expected one of {', '.join(f'SECTION_{known}' for known in FIELDS)}")
        least, most = FIELDS[name]
        if not is_heading:
            if not least <= len(line.fields) <= (most or len(line.fields)):
                raise line.fault(f"a line of SECTION_{name} has {least} values, joined by commas")
            sections[name].append(line)
    if empty := [name for name in ("HORIZON", "SHIFTS", "STAFF", "COVER") if not sections[name]]:
        raise SystemExit(f"{path}: SECTION_{empty[0]} is missing or empty")
    return sections


def own_rules(line: Line, days: int) -> Iterator[Rule]:
    """Of one member of staff. All are hard."""
    most_work, least_work, longest, shortest, least_off, weekends = map(line.number, line.fields[2:])
    yield "total", {"measure": "work", "min": format_minutes(least_work), "max": format_minutes(most_work)}
    yield "total", {"measure": "weekends", "max": weekends}
    yield "run", {"of": "work", "min": shortest, "max": longest}
    yield "run", {"of": "off", "min": least_off}
    for limit in filter(None, line.fields[1].split("|")):
        shift, _, most = limit.partition("=")
        if line.number(most) < days:
            yield "total", {"measure": "days", "of": shift, "max": int(most)}


def rule_text(rule: Rule) -> str:
    kind, keys = rule
    return f"[[rules.{kind}]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def settings(sections: dict[str, list[Line]]) -> str:
    horizon, staff = sections["HORIZON"][0], sections["STAFF"]
    days = horizon.number(horizon.fields[0])
    off = "".join(f'{name} = "none"\n' for name in UNUSED_RULES)
    parts = [f"[horizon]\nstart = {START}\ndays = {days}\n", "[costs]\ndriver = 0\n"]
    parts.append(f"[rules]\nuse_all = true\n{off}")
    for shift, _, barred in (line.fields for line in sections["SHIFTS"]):
        parts += [rule_text(("sequence", {"forbid": [shift, barred]}))] if barred else []
    bound_by = defaultdict(list)
    for line in staff:
        for rule in own_rules(line, days):
            bound_by[rule_text(rule)].append(line.fields[0])
    for text, drivers in bound_by.items():
        parts.append(text if len(drivers) == len(staff) else f"{text}drivers = {json.dumps(drivers)}\n")
    return "\n".join(parts)


def duties(sections: dict[str, list[Line]]) -> Iterator[dict[str, object]]:
    lengths = {line.fields[0]: line.number(line.fields[1]) for line in sections["SHIFTS"]}
    for line in sections["COVER"]:
        day, shift, *numbers = line.fields
        if shift not in lengths:
            raise line.fault(f"SECTION_SHIFTS has no shift {shift}")
        times = {"start": format_minutes(SHIFT_START), "end": format_minutes(SHIFT_START + lengths[shift])}
        places = zip(("count", "uncovered_cost", "extra_cost"), map(line.number, numbers), strict=True)
        yield {"duty": shift, "days": line.date(day), **times, "type": shift, **dict(places)}


def requests(sections: dict[str, list[Line]]) -> Iterator[dict[str, object]]:
    """A day off is a pin, since leave would lower the least work."""
    for line in sections["DAYS_OFF"]:
        for day in filter(None, line.fields[1:]):
            yield {"driver": line.fields[0], "date": line.date(day), "duty": "off", "weight": "must"}
    for name, prefix in ("SHIFT_ON_REQUESTS", ""), ("SHIFT_OFF_REQUESTS", "not "):
        for line in sections[name]:
            driver, day, shift, weight = line.fields
            yield {
                "driver": driver,
                "date": line.date(day),
                "duty": prefix + shift,
                "weight": line.number(weight),
            }


def convert(path: Path, folder: Path) -> None:
    sections = read_sections(path)
    staff: list[dict[str, object]] = [{"driver": line.fields[0]} for line in sections["STAFF"]]
    tables = {"duties": list(duties(sections)), "drivers": staff, "requests": list(requests(sections))}
    text = settings(sections)
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        if rows:
            write_table(folder / f"{name}.csv", rows)
        else:
            (folder / f"{name}.csv").unlink(missing_ok=True)
    (folder / "instance.toml").write_text(text)


if __name__ == "__main__":
    arguments = docopt(__doc__)
    try:
        convert(Path(arguments["FILE"]), Path(arguments["FOLDER"]))
    except OSError as error:
        raise SystemExit(f"{error.filename}: {error.strerror}") from None
