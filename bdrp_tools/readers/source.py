"""A planner's files become an instance."""

import csv
import datetime as dt
import tomllib
from collections.abc import Callable, Sequence
from pathlib import Path

from bdrp_tools.errors import InputError
from bdrp_tools.model.instance import DAY, Driver, Duty, Horizon, Instance
from bdrp_tools.model.rules import Rules

BUNDLED = Path(__file__).parent / "bundled"
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def _minutes(text: str) -> int:
    hours, minutes = text.removeprefix("-").split(":")
    return (int(hours) * 60 + int(minutes)) * (-1 if text.startswith("-") else 1)


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def _runs_on(part: str, date: dt.date) -> bool:
    if part[0].isdigit():
        return part == date.isoformat()
    first, last = WEEKDAYS.index(part[:3]), WEEKDAYS.index(part[-3:])
    return (date.weekday() - first) % 7 <= (last - first) % 7


def read_instance(
    source: str | Path,
    *,
    overrides: Sequence[str] = (),
    previous: Path | None = None,
    repair: Path | None = None,
    repair_from: dt.date | str | None = None,
    on_message: Callable[[str], None] = lambda message: None,
) -> Instance:
    if overrides or previous or repair or repair_from:
        raise InputError("only a plain folder can be read")
    folder = Path(source) if Path(source).exists() else BUNDLED / source
    if not folder.is_dir():
        raise InputError(f"{source} is neither a folder nor the name of a bundled instance")
    config = tomllib.loads((folder / "instance.toml").read_text("utf-8"))
    horizon = Horizon(**config["horizon"])
    values: dict = {k: _minutes(v) if isinstance(v, str) else v for k, v in config["rules"].items()}
    duties = {}
    for row in _rows(folder / "duties.csv"):
        start, end = _minutes(row["start"]), _minutes(row["end"])
        end += DAY * (end < start)
        work = _minutes(row["work"]) if row.get("work") else end - start
        for day in range(horizon.days):
            date = horizon.date(day)
            if any(_runs_on(p, date) for p in row["days"].split("|")) and str(date) not in row.get(
                "except", ""
            ):
                duties[day, row["duty"]] = Duty(
                    row["duty"], day, start, end, work, work, row.get("skill", "")
                )
    leave = _rows(folder / "leave.csv")
    drivers = [
        Driver(
            row["driver"],
            float(row.get("overtime_rate") or 1),
            frozenset(filter(None, row.get("skills", "").split("|"))),
            int(row.get("days_worked_before") or 0),
            _minutes(row["last_end"]) if row.get("last_end") else None,
            frozenset(
                day
                for span in leave
                if span["driver"] == row["driver"]
                for day in range(horizon.days)
                if span["from"] <= str(horizon.date(day)) <= span["to"]
            ),
        )
        for row in _rows(folder / "drivers.csv")
    ]
    ordered = tuple(duties[key] for key in sorted(duties))
    note = "synthetic" if folder.parent == BUNDLED else ""
    cost = float(config["costs"]["driver"])
    return Instance(folder.name, horizon, Rules(**values), cost, ordered, tuple(drivers), note=note)
