"""What instance.toml says: the horizon, the rules, the costs, and where the duties are kept."""

import datetime as dt
import zoneinfo
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import tzlocal

from bdrp_tools.model.instance import MONDAY, SUNDAY, Horizon
from bdrp_tools.model.notation import ROSTER_COLUMNS, Notation
from bdrp_tools.model.rules import RULE_SWITCHES, RULE_UNITS, Rules, Window
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.depot.arrays import NAMED_ARRAYS, without_number
from bdrp_tools.readers.depot.duty_types import DutyType, read_types
from bdrp_tools.readers.depot.entries import Entries, EntryReader, read_list
from bdrp_tools.readers.depot.table_settings import (
    TABLE_KEYS,
    TableSettings,
    read_duty_settings,
    read_table_settings,
)
from bdrp_tools.readers.faults import BadValue, Findings, nearest, quoted, suggestion
from bdrp_tools.readers.limits import MOST_DAYS
from bdrp_tools.readers.tables.encoding import read_encoding
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.day_names import read_weekday, weekday_of
from bdrp_tools.readers.values.rule_values import (
    DEFAULT_DRIVER_COST,
    default_rules,
    one_of,
    or_none,
    read_rule,
    read_switch,
    shown,
)
from bdrp_tools.readers.values.times import TimeStyle

_KEYS = (
    *(f"horizon.{name}" for name in ("start", "days", "timezone", "holidays", "week_start")),
    *(
        f"rules.{name}"
        for name in (*RULE_UNITS, *RULE_SWITCHES, "use", "window", "window.days", "window.max", "window.of")
    ),
    *("costs.driver", "costs.change", "tods.feed", "tods.unpaid", "tods.job_types"),
    *("tods.gaps", "tods.shut", "tods.ignore", "grid.off", "grid.standby", "roster.ignore"),
    *(f"roster.columns.{name}" for name in ROSTER_COLUMNS),
    *(f"horizon.runs_as.{weekday}" for weekday in WEEKDAYS),
    *("costs.start_change", "costs.duty_change", *NAMED_ARRAYS),
    *(f"{array}.{name}" for array, names in NAMED_ARRAYS.items() for name in names),
    *TABLE_KEYS,
)
_ON_BY_DEFAULT = ("leave_from_midnight",)
_PATTERN_KEYS = (
    *NAMED_ARRAYS,
    *("rules.use_all", "rules.contract_week", "costs.start_change", "costs.duty_change"),
)


@dataclass(frozen=True)
class Feed:
    """The [tods] table."""

    path: str
    unpaid: tuple[str, ...] | None  # None until it is set
    job_types: tuple[str, ...]
    gaps: Literal["paid", "unpaid"] | None = None
    ignored: tuple[str, ...] = ()
    shut: frozenset[dt.date] = frozenset()  # dates that its calendar need not reach


@dataclass(frozen=True)
class Settings:
    horizon: Horizon | None  # None if it is at fault; the tables are then read just for their faults
    holidays: frozenset[dt.date]  # also outside the horizon
    runs_as: dict[dt.date, int]  # the weekday whose duties a date runs, also outside the horizon
    rules: Rules  # but for the patterns, which name what the tables hold
    driver_cost: float
    change_cost: float | None
    duties: tuple[TableSettings, ...]
    drivers: TableSettings
    leave: TableSettings
    requests: TableSettings
    feed: Feed | None
    notation: Notation | None
    start_change_cost: float
    duty_change_cost: float
    types: tuple[DutyType, ...]
    reader: EntryReader  # for the patterns

    def has(self, *tables: str) -> bool:
        """Whether any key begins with one of these."""
        return any(without_number(key).startswith(tables) for key in self.reader.entries)

    @property
    def has_patterns(self) -> bool:
        return self.has(*_PATTERN_KEYS)


def read_zone(text: str) -> str:
    zones = {name.casefold(): name for name in zoneinfo.available_timezones() - {"localtime"}}
    if text.casefold() not in zones:
        hint = suggestion(text, zones.values())
        raise BadValue(f'is not a time zone. Write an IANA name, such as "Europe/Lisbon".{hint}')
    return zones[text.casefold()]


def _service_of(key: str) -> int | None:
    """The weekday of a key such as `horizon.runs_as.Sat`."""
    table, _, name = key.rpartition(".")
    return weekday_of(plain(name)) if table == "horizon.runs_as" else None


class _SettingsReader(EntryReader):
    times = TimeStyle()

    def check_keys(self) -> None:
        for numbered, entry in self.entries.items():
            key = without_number(numbered)
            if key not in _KEYS and _service_of(key) is None and not key.startswith("rules.weeks.kinds."):
                same_name = [known for known in _KEYS if known.split(".")[-1] == key.split(".")[-1]]
                array = key.rpartition(".")[0]
                same_table = [f"{array}.{name}" for name in NAMED_ARRAYS.get(array, ())]
                meant = nearest(key, same_table or same_name or _KEYS, cutoff=0)
                # In TOML, a key belongs to the last heading above it.
                if same_table and (own := f"rules.{key.rpartition('.')[2]}") in _KEYS:
                    meant = f"{own}, which goes under [rules], before the next heading"
                self.findings.fault(entry.place, f"there is no key {quoted(key)}. Did you mean {meant}?")

    def read_start(self, text: str) -> dt.date:
        start = self.dates.date(text)
        if start.year == dt.MAXYEAR:
            raise BadValue("is too far ahead. Write the roster's first date.")
        return start

    def zone(self) -> str | None:
        if "horizon.timezone" in self.entries:
            return self.get("horizon.timezone", or_none(read_zone))
        try:
            return read_zone(tzlocal.get_localzone_name() or "UTC")
        except (LookupError, ValueError):
            cure = 'Set horizon.timezone to the depot\'s, such as "Europe/Lisbon".'
            self.findings.fault(self.place, f"names no time zone, and this computer's is not known. {cure}")
            return None

    def horizon(self, holidays: frozenset[dt.date]) -> Horizon | None:
        start = self.need("horizon.start", self.read_start, "2027-01-04")
        days = self.need("horizon.days", partial(read_count, least=1, most=MOST_DAYS), "28")
        zone = self.zone()
        week_start = self.get("horizon.week_start", or_none(read_weekday))
        if start is None or days is None:
            return None
        if "horizon.week_start" not in self.entries and days % 7 and start.weekday() != MONDAY:
            week_start = MONDAY
        inside = sorted(date for date in holidays if 0 <= (date - start).days < days)
        if outside := sorted(holidays.difference(inside)):
            self.findings.news.append(f"holidays outside the horizon: {', '.join(map(str, outside))}.")
        return Horizon(start, days, zone, tuple(inside), week_start)

    def runs_as(self, holidays: frozenset[dt.date]) -> dict[dt.date, int]:
        services = dict.fromkeys(holidays, SUNDAY)
        for key in self.entries:
            if (weekday := _service_of(key)) is None:
                continue
            for date in sorted(self.get(key, or_none(self.dates.dates)) or ()):
                if (other := services.setdefault(date, weekday)) != weekday:
                    what = f"{date} already runs as {WEEKDAYS[other]}, by horizon.holidays or runs_as."
                    self.fault(key, f"{what} Name it once.")
        return services

    def rules(self, horizon: Horizon | None) -> Rules:
        given = [rule for rule in RULE_UNITS if f"rules.{rule}" in self.entries]
        values: dict[str, Any] = {
            rule: self.need(
                f"rules.{rule}", partial(read_rule, rule, times=self.times, horizon=horizon), '"none"'
            )
            for rule in given
        }
        taken = {r: v for r, v in (default_rules(horizon) if horizon else {}).items() if r not in given}
        if horizon and taken:
            listed = ", ".join(shown(rule, value) for rule, value in taken.items())
            self.findings.news.append(f"took the defaults for {horizon.days} days: {listed}.")
        switches = {rule: self.get(f"rules.{rule}", read_switch) for rule in RULE_SWITCHES}
        values |= taken | {
            rule: rule in _ON_BY_DEFAULT if on is None else on for rule, on in switches.items()
        }
        return Rules(**values, windows=self.windows())

    def windows(self) -> tuple[Window, ...]:
        cure = "Set rules.window.days, rules.window.max and rules.window.of."
        self.refuse_plain_value("rules.window", f"is not a window. {cure}")
        windows = set()
        for table in self.tables("rules.window"):
            days = self.need(f"{table}.days", partial(read_count, least=1, most=MOST_DAYS), "7")
            most = self.need(f"{table}.max", or_none(self.times.duration), '"60:00"')
            measure = self.get(f"{table}.of", one_of("work", "driving"))
            if days is not None and most is not None:
                windows.add(Window(days, most, measure or "work"))
        return tuple(sorted(windows, key=lambda window: (window.days, window.of, window.max)))

    def feed(self) -> Feed | None:
        if not any(key.startswith("tods.") for key in self.entries):
            return None
        for key in filter(lambda key: _service_of(key) is not None, self.entries):
            self.fault(
                key, "horizon.runs_as cannot go with [tods], whose calendar decides what runs. Remove it."
            )
        if self.tables("duties"):
            self.findings.fault(self.place, "has both [tods] and [[duties]]. Keep one of them.")
        job_types, ignored = (self.get(key, read_list) or () for key in ("tods.job_types", "tods.ignore"))
        unpaid, shut = self.get("tods.unpaid", or_none(read_list)), self.get("tods.shut", self.dates.dates)
        return Feed(
            self.need("tods.feed", str, '"feed.zip"') or "",
            (unpaid or ()) if "tods.unpaid" in self.entries else None,
            job_types,
            self.get("tods.gaps", one_of("paid", "unpaid")),
            ignored,
            shut or frozenset(),
        )

    def notation(self) -> Notation | None:
        keys = ("grid.off", "grid.standby", "roster.ignore")
        off, standby, ignored = (self.get(key, read_list) or () for key in keys)
        headers = {name: self.get(f"roster.columns.{name}", str) for name in ROSTER_COLUMNS}
        columns = tuple((name, header) for name, header in headers.items() if header)
        notation = Notation(off, standby, columns, ignored, self.get("files.encoding", read_encoding) or "")
        return None if notation == Notation() else notation


def read_notation(entries: Entries, findings: Findings) -> Notation | None:
    reader = _SettingsReader(entries, "--set", findings)
    reader.check_keys()
    return reader.notation()


def read_settings(entries: Entries, place: str, findings: Findings) -> Settings:
    reader = _SettingsReader(entries, place, findings)
    reader.check_keys()
    holidays = reader.get("horizon.holidays", or_none(reader.dates.dates)) or frozenset()
    horizon = reader.horizon(holidays)
    rules = reader.rules(horizon)
    if horizon and "horizon.timezone" not in entries:
        findings.news.append(f"took this computer's time zone, {horizon.timezone}, for horizon.timezone.")
    driver_cost, change_cost, start_change, duty_change = (
        reader.get(f"costs.{key}", NumberStyle().cost)
        for key in ("driver", "change", "start_change", "duty_change")
    )
    return Settings(
        horizon,
        holidays,
        reader.runs_as(holidays),
        rules,
        DEFAULT_DRIVER_COST if driver_cost is None else driver_cost,
        change_cost,
        tuple(read_duty_settings(reader)),
        read_table_settings(reader, "drivers"),
        read_table_settings(reader, "leave"),
        read_table_settings(reader, "requests"),
        reader.feed(),
        reader.notation(),
        start_change or 0.0,
        duty_change or 0.0,
        tuple(read_types(reader)),
        reader,
    )
