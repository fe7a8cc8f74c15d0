"""The table of drivers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from bdrp_tools.model.instance import DAY, Driver, Duty, Horizon
from bdrp_tools.model.rules import RULE_SWITCHES, RULE_UNITS, format_minutes
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.arrays import NAMED_ARRAYS
from bdrp_tools.readers.depot.common_headings import Meaning, settle_headings
from bdrp_tools.readers.depot.contracts import ContractDates, are_contract_dates, refuse_other_dates
from bdrp_tools.readers.depot.driver_names import layout_with_drivers, written_names
from bdrp_tools.readers.depot.headers import DRIVER_HEADERS
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.depot.skills import read_held, skill_columns, skills_of
from bdrp_tools.readers.depot.timetable import time_style
from bdrp_tools.readers.depot.unread_columns import of_drivers, review_columns
from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.tables.layout import Layout
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import Names, has_lost_digits, natural_order, plain, read_name
from bdrp_tools.readers.values.marks import mark_of, read_mark
from bdrp_tools.readers.values.rule_values import read_rule, read_switch

_END_OF_NIGHT = 6 * 60
_MOST_FTE = 10
_IN_HOURS = re.compile(r"hours|hrs|\(h\)", re.IGNORECASE)


def _read_group(text: str) -> str:
    if "|" in text:
        raise BadValue("is not one name. A driver has one group, and a rule may list several.")
    return read_name(text)


def _read_fte(text: str) -> float:
    number = NumberStyle(["0.5" if "." in text else "0,5"]).cost(text.removesuffix("%"))
    fte = round(number / 100, 6) if text.endswith("%") else number
    if fte > _MOST_FTE:
        raise BadValue("is too large for a share of full time. Write 1 for full time, or such as 0.8 or 80%.")
    return fte


_MEANINGS = {
    "group": Meaning("the group by which rules name drivers", _read_group),
    "fte": Meaning("the size of a driver's share under [[rules.fair]]", _read_fte),
    "line": Meaning("a driver's line of a rota", partial(read_count, least=1, most=limits.MOST_DRIVERS)),
}
_USED_BY = {"group": [f"{array}.drivers" for array in NAMED_ARRAYS], "fte": ["rules.fair"]}


def drivers_layout(duties: Iterable[Duty]) -> Layout:
    layout = layout_with_drivers("drivers", DRIVER_HEADERS)
    doubtful = {**layout.doubtful, **dict.fromkeys(_MEANINGS, bool)}
    doubtful["skill"] = lambda texts: any(map(mark_of, texts))
    doubtful["from"] = doubtful["until"] = are_contract_dates
    return replace(layout, finders=(skill_columns(skills_of(duties)),), doubtful=doubtful)


class _DriverReader:
    def __init__(self, table: Table, horizon: Horizon | None, duties: Sequence[Duty]) -> None:
        self.horizon, self.dates = horizon, ContractDates(table, horizon) if horizon else None
        self.numbers = NumberStyle(table.texts("overtime_rate", "cost"), table.delimiter)
        self.times = time_style(
            table, ["last_end"], (r for r, unit in RULE_UNITS.items() if unit == "minutes")
        )
        self.needed, self.ticked = Names(skills_of(duties)), table.of_kind("skill")
        self.end_of_night = max([_END_OF_NIGHT, *(duty.end - DAY + 1 for duty in duties)])

    def read_skills(self, row: Row) -> dict[str, int | None]:
        last_day = self.dates.last_day if self.dates else lambda text: None
        listed = row.get("skills", partial(read_held, needed=self.needed, read_last_day=last_day)) or {}
        return {skill: None for skill, column in self.ticked.items() if row.get(column, read_mark)} | listed

    def read_last_end(self, row: Row) -> int | None:
        end = row.get("last_end", self.times.clock)
        if end is not None and end < self.end_of_night:
            row.fault(
                "last_end",
                f"is ambiguous. If it was after midnight, write {format_minutes(end % DAY + DAY)}. "
                "If the duty ended that early on the day before the start, leave the cell empty.",
            )
        return end

    def read_own_rule(self, row: Row, rule: str) -> int | None:
        if rule in RULE_SWITCHES:
            return int(row.get(rule, read_switch) or False)
        is_hours = RULE_UNITS[rule] == "minutes" and _IN_HOURS.search(row.table.heading(rule))
        if is_hours and re.fullmatch(r"\d{1,3}([.,](0+|50?|25|75))?", row.text(rule)):
            return self.times.duration(f"{row.text(rule)} h")
        return row.get(rule, partial(read_rule, rule, times=self.times, horizon=self.horizon))

    def driver(self, row: Row, name: str, label: str) -> Driver:
        rate, last_end = row.get("overtime_rate", self.numbers.cost), self.read_last_end(row)
        days_before = row.get("days_worked_before", partial(read_count, most=limits.MOST_DAYS))
        limited = [rule for rule in RULE_UNITS if plain(row.text(rule)) not in ("", "-", "n/a")]
        own_rules = sorted([*limited, *filter(row.text, RULE_SWITCHES)])
        fte, skills = row.get("fte", _read_fte), self.read_skills(row)
        first_day, last_day = self.dates.of(row) if self.dates else (None, None)
        return Driver(
            name,
            overtime_rate=1.0 if rate is None else rate,
            skills=frozenset(skills),
            days_worked_before=int(last_end is not None) if days_before is None else days_before,
            last_end=last_end,
            cost=row.get("cost", self.numbers.cost),
            own_rules=tuple((rule, self.read_own_rule(row, rule)) for rule in own_rules),
            label="" if label == name else label,
            group=row.get("group", _read_group) or "",
            fte=1.0 if fte is None else fte,
            line=row.get("line", _MEANINGS["line"].read),
            employed_from=first_day,
            employed_until=last_day,
            skills_until=tuple(sorted((skill, day) for skill, day in skills.items() if day is not None)),
        )


def in_order(drivers: Iterable[Driver]) -> tuple[Driver, ...]:
    return tuple(sorted(drivers, key=lambda driver: natural_order(driver.name)))


def _review(table: Table, drivers: Sequence[Driver], horizon: Horizon, duties: Sequence[Duty]) -> None:
    refuse_other_dates(table)
    read = [column for column in table.columns if any(table.texts(column))]
    bears = of_drivers(horizon, skills_of(duties), read)
    review_columns(table, bears, "max_week_work, contract_week, fte, from, until, skills")
    if gone := [each.name for each in drivers if not any(map(each.is_employed, range(horizon.days)))]:
        table.tell(f"not employed on any day of the horizon: {some(gone)}.")


def read_drivers(
    table: Table, settings: Settings, duties: Sequence[Duty], *, has_rota: bool
) -> tuple[Driver, ...]:
    needed = [column for column, keys in _USED_BY.items() if settings.has(*keys)]
    settle_headings(
        table, _MEANINGS, needed + ["line"] * has_rota, is_expected=settings.has_patterns or has_rota
    )
    limits.check_count(table.place, len(table.rows), limits.MOST_DRIVERS, "drivers")
    if not table.rows:
        table.findings.fault(table.place, "names no driver. Add a row for each.")
    reader = _DriverReader(table, settings.horizon, duties)
    drivers, rows, alike = [], dict[str, Row](), dict[str, str]()
    for row in (row for row in table.rows if any(plain(cell).strip("-=_ ") for cell in row.line.cells)):
        names = written_names(row)
        column, name = names[0] if names else ("driver", "")
        if names and column != "driver" and "driver" in table.columns:
            row.note(f"has no {table.heading('driver')}, so the driver is {quoted(name)}.")
        driver = reader.driver(row, name, names[1][1] if len(names) > 1 else "")
        if name in rows:
            row.fault(column, f"is repeated: row {rows[name].line.number} has it too. Rename or remove one.")
        elif name:
            if (twin := alike.setdefault(plain(name), name)) != name:
                row.note(f"{name} and {twin} are read as two drivers.")
            if has_lost_digits(name):
                row.note(
                    f"{name} looks like a number whose last digits a spreadsheet has dropped. "
                    "Give the column the format Text, and type the number again."
                )
            rows[name] = row
            drivers.append(driver)
    if settings.horizon:
        _review(table, drivers, settings.horizon, duties)
    return in_order(drivers)
