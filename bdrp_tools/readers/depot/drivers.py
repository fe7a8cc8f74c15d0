"""The tables of drivers and of their leave."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from bdrp_tools.model.instance import DAY, Driver, Duty, Horizon
from bdrp_tools.model.rules import RULE_UNITS, format_minutes
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.timetable import time_style
from bdrp_tools.readers.faults import suggestion
from bdrp_tools.readers.tables.table import Layout, Row, Table
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import Names, natural_order, plain, read_name
from bdrp_tools.readers.values.dates import DateStyle
from bdrp_tools.readers.values.rule_values import read_rule

DRIVERS = Layout(
    ("driver",),
    ("overtime_rate", "skills", "days_worked_before", "last_end", "cost", *RULE_UNITS),
    {"skills": ("skills", "skill")},
    key="drivers",
)
LEAVE = Layout(("driver", "from", "to"), may_be_empty=True)
_END_OF_NIGHT = 6 * 60


class _Reader:
    def __init__(self, table: Table, horizon: Horizon | None, duties: Sequence[Duty]) -> None:
        self.horizon = horizon
        self.numbers = NumberStyle(table.texts("overtime_rate", "cost"), table.delimiter)
        self.times = time_style(
            table, ["last_end"], (r for r, unit in RULE_UNITS.items() if unit == "minutes")
        )
        self.skills = Names(duty.skill for duty in duties if duty.skill)
        self.end_of_night = max([_END_OF_NIGHT, *(duty.end - DAY + 1 for duty in duties)])

    def read_skills(self, text: str) -> frozenset[str]:
        """Spelt as the duties spell them. Commas part skills too, unless a duty's skill has one."""
        names: list[str] = []
        for part in map(str.strip, read_name(text).split("|")):
            names += [part] if self.skills.find(part) else map(str.strip, re.split("[,;\n]", part))
        return frozenset(self.skills.find(name) or name for name in names if name)

    def read_last_end(self, row: Row) -> int | None:
        end = row.get("last_end", self.times.clock)
        if end is not None and end < self.end_of_night:
            row.fault(
                "last_end",
                f"is ambiguous. If it was after midnight, write {format_minutes(end % DAY + DAY)}. "
                "If the duty ended that early on the day before the start, leave the cell empty.",
            )
        return end

    def driver(self, row: Row, name: str) -> Driver:
        rate, last_end = row.get("overtime_rate", self.numbers.cost), self.read_last_end(row)
        days_before = row.get("days_worked_before", partial(read_count, most=limits.MOST_DAYS))
        own_rules = (
            (rule, row.get(rule, partial(read_rule, rule, times=self.times, horizon=self.horizon)))
            for rule in sorted(RULE_UNITS)
            if row.text(rule)
        )
        return Driver(
            name,
            overtime_rate=1.0 if rate is None else rate,
            skills=row.get("skills", self.read_skills) or frozenset(),
            days_worked_before=int(last_end is not None) if days_before is None else days_before,
            last_end=last_end,
            cost=row.get("cost", self.numbers.cost),
            own_rules=tuple(own_rules),
        )


def in_order(drivers: Iterable[Driver]) -> tuple[Driver, ...]:
    return tuple(sorted(drivers, key=lambda driver: natural_order(driver.name)))


def read_drivers(table: Table, horizon: Horizon | None, duties: Sequence[Duty]) -> tuple[Driver, ...]:
    limits.check_count(table.place, len(table.rows), limits.MOST_DRIVERS, "drivers")
    if not table.rows:
        table.findings.fault(table.place, "names no driver. Add a row for each.")
    reader = _Reader(table, horizon, duties)
    drivers, rows, alike = [], dict[str, Row](), dict[str, str]()
    for row in table.rows:
        name = row.need("driver", read_name) or ""
        driver = reader.driver(row, name)
        if name in rows:
            row.fault(
                "driver", f"is repeated: row {rows[name].line.number} has it too. Rename or remove one."
            )
        elif name:
            if (twin := alike.setdefault(plain(name), name)) != name:
                table.findings.note(f"{row.place}: {name} and {twin} are read as two drivers.")
            rows[name] = row
            drivers.append(driver)
    return in_order(drivers)


def find_driver(row: Row, names: Names | None) -> str | None:
    """The driver whom a row names. Without `names`, the table of drivers was unreadable."""
    text = row.need("driver", str)
    if text is None or names is None:
        return None
    name = names.find(text)
    if name is None:
        hint = suggestion(text, names.all) if len(row.table.findings.faults) < 50 else ""
        row.fault("driver", f"is not one of the drivers.{hint or ' Add the driver, or remove the row.'}")
    return name


def with_leave(
    drivers: Sequence[Driver], table: Table, horizon: Horizon, names: Names | None
) -> tuple[Driver, ...]:
    """Leave outside the horizon is no mistake, as one table may hold a whole year's."""
    dates = DateStyle(table.texts("from", "to"))
    leave = defaultdict[str, set[int]](set)
    for row in table.rows:
        name, first, last = find_driver(row, names), row.need("from", dates.date), row.need("to", dates.date)
        if first and last and last < first:
            row.fault("to", f"is before the first day of the leave, {first}. Both dates are included.")
        elif name and first and last:
            leave[name].update(range(max(0, horizon.day(first)), min(horizon.days, horizon.day(last) + 1)))
    return tuple(replace(driver, leave=frozenset(leave[driver.name])) for driver in drivers)
