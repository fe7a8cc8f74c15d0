"""A roster as it is written down, by names and dates, before it is matched to an instance."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.roster import Roster

DRIVER_HEADERS = ("driver", "drivers", "employee_id", "employee", "staff number", "staff no", "name")


class Assignment(NamedTuple):
    """`driver` is empty for an uncovered duty. In a grid, `duty` is a cell, which may also mark a day off."""

    driver: str
    date: dt.date
    duty: str
    place: str
    times: Duty | None = None  # where the roster states them
    work: str = ""  # as a list's column of work has it


@dataclass(frozen=True)
class WrittenRoster:
    place: str
    assignments: list[Assignment]
    dates: set[dt.date]  # all that it speaks of, with or without duties
    drivers: set[str] = field(default_factory=set)  # the idle ones too
    instance: Instance | None = None  # that of a Parquet file

    @classmethod
    def of(cls, place: str, instance: Instance, roster: Roster) -> "WrittenRoster":
        horizon, assignments = instance.horizon, []
        for driver, index in roster.assignments:
            duty, name = instance.duties[index], instance.drivers[driver].name
            assignments.append(Assignment(name, horizon.date(duty.day), duty.name, place, duty))
        dates = set(map(horizon.date, range(horizon.days)))
        return cls(place, assignments, dates, {driver.name for driver in instance.drivers}, instance)
