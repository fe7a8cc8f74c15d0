"""A roster as it is written down, by names and dates, before it is matched to an instance."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.values.spans import Span


class RosterEntry(NamedTuple):
    """`driver` is the instance's name for them, or else what is written.

    `duty` is as it is written, so it may also be several duties, or mark a day off.
    """

    driver: str
    date: dt.date
    duty: str
    place: str
    times: Duty | None = None  # where the roster states them
    work: str = ""  # as a list's column of work has it
    span: Span | None = None  # a start and an end that are only compared with the duty's


@dataclass(frozen=True)
class WrittenRoster:
    place: str
    assignments: list[RosterEntry]
    dates: set[dt.date]  # all that it speaks of, with or without duties
    drivers: set[str] = field(default_factory=set)  # the idle ones too
    instance: Instance | None = None  # that of a Parquet file
    is_of_feed: bool = False  # whether it is a feed's employee_run_dates.txt
    lines: dict[str, int | None] = field(default_factory=dict)  # by driver, if it is known to be from a rota
    is_list: bool = False  # so it has no empty cell for a day off
    unedited: "WrittenRoster | None" = None  # the other copy in a workbook of ours

    @classmethod
    def of(cls, place: str, instance: Instance, roster: Roster) -> "WrittenRoster":
        horizon, assignments = instance.horizon, []
        for driver, index in roster.assignments:
            duty, name = instance.duties[index], instance.drivers[driver].name
            assignments.append(RosterEntry(name, horizon.date(duty.day), duty.name, place, duty))
        dates = set(map(horizon.date, range(horizon.days)))
        lines = {driver.name: driver.line for driver in instance.drivers}
        is_of_rota = instance.repair and instance.repair.of != "roster"
        return cls(place, assignments, dates, set(lines), instance, lines=lines if is_of_rota else {})
