"""The settings' patterns, with the types and drivers that they name."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from bdrp_tools.model.instance import SATURDAY, SUNDAY, Instance
from bdrp_tools.model.patterns import (
    ANY_WORK,
    DAY_OFF,
    EVERY_WEEKDAY,
    HOLIDAY,
    WORK_DAY,
    DaySet,
    FairRule,
    Pattern,
    RunRule,
    SequenceRule,
    TotalRule,
    WeeksRule,
)
from bdrp_tools.readers.depot.arrays import SIZES
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.entries import EntryReader, read_list
from bdrp_tools.readers.depot.rests import read_long_rest, read_short_rest
from bdrp_tools.readers.faults import BadValue, quoted, some, suggestion
from bdrp_tools.readers.limits import MOST_DAYS, MOST_KINDS_OF_WEEK, MOST_RULES, MOST_SEQUENCE_DAYS
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import Names, has_digits, plain
from bdrp_tools.readers.values.dates import DateStyle, Days
from bdrp_tools.readers.values.day_names import split_off_holiday
from bdrp_tools.readers.values.rule_values import one_of, or_none
from bdrp_tools.readers.values.times import TimeStyle
from bdrp_tools.support.text import either

P = TypeVar("P", bound=Pattern)
Fields = dict[str, Any]  # some of those of a rule
_read_days = partial(read_count, most=MOST_DAYS)


def _read_weight(text: str) -> float | None:
    if plain(text) in ("none", "must", "hard"):
        return None
    if not has_digits(text):
        raise BadValue('is not a weight. Write the price of a breach, or "none" for a hard rule.')
    return NumberStyle().cost(text)


def _read_weekdays(text: str) -> frozenset[int]:
    others, names_holidays = split_off_holiday(text)
    days = DateStyle([others]).days(others) if others else Days()
    if days.dates:
        raise BadValue('must be weekdays, such as "Sat|Sun", "Mon-Fri" or "Sun|holiday".')
    return days.weekdays | {HOLIDAY} if names_holidays else days.weekdays


def _read_span(text: str) -> Fields:
    if plain(text) in ("period", "week"):
        return {"per": plain(text)}
    if weeks := re.fullmatch(r"(\d+) ?weeks?", plain(text)):
        days = 7 * read_count(weeks[1], least=1, most=MOST_DAYS // 7)
        return {"per": "week"} if days == 7 else {"per": "weeks", "window": days}
    if not has_digits(text):
        raise BadValue('must be "period", "week", weeks as in "2 weeks", or a number of days.')
    return {"per": "window", "window": read_count(text, least=1, most=MOST_DAYS)}


def _amount_of(measure: str) -> Callable[[str], int]:
    return TimeStyle().duration if measure in ("work", "driving") else _read_days


class PatternReader:
    """`types` or `drivers` is None if its table was unreadable. Any name then passes.

    In a repair, a rule may still name those who have left.
    """

    def __init__(
        self,
        reader: EntryReader,
        instance: Instance,
        types: Iterable[str] | None,
        drivers: DriverNames | None,
        *,
        is_repair: bool,
    ) -> None:
        self.reader, self.instance, self.drivers, self.is_repair = reader, instance, drivers, is_repair
        self.types = None if types is None else Names(types)
        self.groups = Names({driver.group for driver in instance.drivers} - {""})
        self.places: dict[Pattern, str] = {}

    def _type(self, text: str) -> str:
        if plain(text) in (WORK_DAY, DAY_OFF):
            return plain(text)
        if self.types is None:
            return text
        if name := self.types.find(text):
            return name
        known = sorted(self.types.all)
        raise BadValue(
            f"names {quoted(text)}, which is no type of duty.{suggestion(text, known)} Write work, off or a "
            f"type: {some(known, 12)}. Types come from the duties' column type, or else from [[types]]. "
            "If that column means something else, list it in duties.ignore."
        )

    def _day_set(self, text: str) -> DaySet:
        days = frozenset(map(self._type, read_list(text)))
        if not days:
            raise BadValue('has a day without a name. Write work, off, or types joined by "|".')
        return days & {WORK_DAY, DAY_OFF} if WORK_DAY in days else days

    def _run_days(self, text: str) -> DaySet:
        if (days := self._day_set(text)) == {WORK_DAY, DAY_OFF}:
            raise BadValue("fits every day, so the run would never end. Leave out work, or off.")
        return days

    def _duty_set(self, text: str) -> DaySet:
        if DAY_OFF in (days := self._day_set(text)):
            raise BadValue(
                "cannot count days off: only duties add to a sum. For at least 2 days off a week, "
                'write measure = "days", per = "week" and max = 5.'
            )
        return days

    def _steps(self, text: str) -> tuple[DaySet, ...]:
        steps = text.split(",")
        if len(steps) > MOST_SEQUENCE_DAYS:
            raise BadValue(
                f"has {len(steps)} days, and the limit is {MOST_SEQUENCE_DAYS}. "
                "Shorten it, or use [[rules.run]] or [[rules.total]]."
            )
        return tuple(map(self._day_set, steps))

    def _named(self, text: str, drivers: DriverNames) -> list[str]:
        """The driver and the group of this name. A name that is spelt exactly comes first."""
        if text in self.groups.all or text in drivers.all:
            return [text]
        return [name for name in (self.groups.find(text), drivers.find(text)) if name]

    def _bound(self, text: str, key: str) -> frozenset[str]:
        if self.drivers is None:
            return frozenset(read_list(text))
        names: set[str] = set()
        for item in read_list(text):
            # A comma parts names too, unless it is within one: "Wood, Ash".
            parts = [item] if self._named(item, self.drivers) else filter(None, item.split(","))
            for part in map(str.strip, parts):
                names.update(found := self._named(part, self.drivers))
                if not found and self.is_repair:
                    place = self.reader.place_of(key)
                    self.reader.findings.note(f"{place}: {quoted(part)} is no driver or group any more.")
                elif not found:
                    hint = suggestion(part, self.groups.all) or self.drivers.hint(part)
                    raise BadValue(
                        f"names {quoted(part)}, which is neither a driver nor a group.{hint} "
                        "A driver's group is in the drivers' column group."
                    )
        return frozenset(names)

    def _shared(self, table: str) -> Fields:
        """The keys that every kind of rule takes."""
        reader, key = self.reader, f"{table}.drivers"
        if key in reader.entries and not read_list(reader.entries[key].text):
            reader.refuse(key, "names nobody. List drivers or groups, or leave the key out to bind all.")
        return {
            "name": reader.get(f"{table}.name", str) or "",
            "weight": reader.get(f"{table}.weight", _read_weight),
            "drivers": reader.get(key, or_none(partial(self._bound, key=key))),
        }

    def _limits(self, table: str, read: Callable[[str], int]) -> Fields:
        reader, keys = self.reader, (f"{table}.min", f"{table}.max")
        least, most = (reader.get(key, or_none(read)) for key in keys)
        if not any(key in reader.entries for key in (*keys, f"{table}.average")):
            reader.fault(table, "the rule has no min and no max. Add one, or both.")
        if least and most is not None and least > most:
            reader.refuse(keys[0], f"is above max, {reader.entries[keys[1]].text}. Lower it, or raise max.")
        return {"min": least or 0, "max": most}

    def _sum(self, table: str, measures: tuple[str, ...]) -> Fields:
        return {
            "measure": self.reader.need(f"{table}.measure", one_of(*measures), '"days"'),
            "of": self.reader.get(f"{table}.of", self._duty_set) or ANY_WORK,
            "on": self.reader.get(f"{table}.on", _read_weekdays) or EVERY_WEEKDAY,
        }

    def _run(self, table: str, shared: Fields) -> RunRule | None:
        of = self.reader.need(f"{table}.of", self._run_days, '"night"')
        limits = self._limits(table, _read_days)
        return RunRule(of=of, **shared, **limits) if of else None

    def _sequence(self, table: str, shared: Fields) -> SequenceRule | None:
        steps = self.reader.need(f"{table}.forbid", self._steps, '["late", "early"]')
        if steps and len(steps) == 1 and len(steps[0]) > 1:
            self.reader.findings.note(
                f"{self.reader.place_of(f'{table}.forbid')}: the sequence has one day, so it forbids each of "
                'these types altogether. For one day after another, write forbid = ["late", "early"].'
            )
        return SequenceRule(forbid=steps, **shared) if steps else None

    def _total(self, table: str, shared: Fields) -> TotalRule | None:
        reader, values = self.reader, shared | self._sum(table, ("days", "work", "driving", "weekends"))
        values |= reader.get(f"{table}.per", _read_span) or {}
        if values["measure"] is None:
            return None
        sizes = ((size, reader.get(f"{table}.over.{size}", TimeStyle().duration)) for size in sorted(SIZES))
        over = tuple((size, most) for size, most in sizes if most is not None)
        rule = TotalRule(**values, over=over, **self._limits(table, _amount_of(values["measure"])))
        if (average := reader.get(f"{table}.average", _amount_of(rule.measure))) is not None:
            if rule.per != "period" or rule.max is not None:
                reader.refuse(f"{table}.average", "sets the period's max by itself. Leave out per and max.")
            rule = replace(rule, max=average * max(7, self.instance.horizon.days) // 7)
        if rule.min and rule.window:
            reader.refuse(
                f"{table}.min",
                'cannot go with a number of days or weeks as per. Write per = "week" or "period".',
            )
        if rule.measure == "weekends" and rule.on.isdisjoint({SATURDAY, SUNDAY}):
            reader.refuse(f"{table}.on", "holds no day of a weekend. Leave it out, or add Sat or Sun.")
        return rule

    def _fair(self, table: str, shared: Fields) -> FairRule | None:
        values = shared | self._sum(table, ("days", "work", "driving"))
        if values["measure"] is None:
            return None
        tolerance = self.reader.get(f"{table}.tolerance", _amount_of(values["measure"]))
        rule, instance = FairRule(tolerance=tolerance or 0, **values), self.instance
        bound = [driver for driver in instance.drivers if driver.is_under(rule)]
        if not instance.rules.use_all and not (bound and all(map(instance.is_always_used, bound))):
            self.reader.fault(
                table,
                "a fair share needs every driver to be in use, or the cheapest roster would share among "
                "few. Add use_all = true under [rules].",
            )
        return rule

    def _kind_of_week(self, text: str) -> DaySet:
        return self._day_set(text) - {DAY_OFF}

    def _weeks(self, table: str, shared: Fields) -> WeeksRule | None:
        reader, start = self.reader, f"{table}.kinds."
        names = [key.removeprefix(start) for key in reader.entries if key.startswith(start)]
        if not 1 <= len(names) <= MOST_KINDS_OF_WEEK:
            example = 'kinds = { early = "early|middle", late = "middle|late" }'
            reader.fault(table, f"rules.weeks needs from 1 to {MOST_KINDS_OF_WEEK} kinds, as in {example}.")
            return None

        def kind(text: str) -> str:
            if name := Names(names).find(text) or Names(names).find(re.sub("[ -]", "_", text)):
                return name
            raise BadValue(f"names {quoted(text)}, which is none of its kinds. Write {either(names)}.")

        def round_of(text: str) -> tuple[str, ...]:
            if len(listed := read_list(text.replace(",", "|"))) > MOST_KINDS_OF_WEEK:
                raise BadValue(f"has {len(listed)} weeks, and the limit is {MOST_KINDS_OF_WEEK}. Shorten it.")
            return tuple(map(kind, listed))

        kinds = tuple((name, reader.get(start + name, self._kind_of_week) or frozenset()) for name in names)
        order: tuple[str, ...] | None = reader.get(f"{table}.order", or_none(round_of))
        return WeeksRule(kinds=kinds, order=order or (), **shared)

    def _each(self, array: str, read: Callable[[str, Fields], P | None]) -> tuple[P, ...]:
        reader, rules = self.reader, []
        reader.refuse_plain_value(array, f"is not a rule. Write a table under the heading [[{array}]].")
        tables = reader.tables(array)
        if len(tables) > MOST_RULES:
            what = f"more than the limit of {MOST_RULES:,} of [[{array}]]. Let one rule name several drivers."
            reader.fault(tables[MOST_RULES], what)
        for table in tables[:MOST_RULES]:
            if rule := read(table, self._shared(table)):
                rules.append(rule)
                self.places.setdefault(rule, reader.place_of(table))
        return tuple(rules)

    def read(self) -> Instance:
        rules = replace(
            self.instance.rules,
            runs=self._each("rules.run", self._run),
            sequences=self._each("rules.sequence", self._sequence),
            totals=self._each("rules.total", self._total),
            fair=self._each("rules.fair", self._fair),
            short_rests=self._each("rules.short_rest", partial(read_short_rest, self.reader)),
            long_rests=self._each("rules.long_rest", partial(read_long_rest, self.reader)),
            weeks=self._each("rules.weeks", self._weeks),
        )
        return replace(self.instance, rules=rules)
