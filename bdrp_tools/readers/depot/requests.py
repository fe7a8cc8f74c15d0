"""The table of wishes and pins."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from bdrp_tools.model.instance import Horizon, Instance, Request
from bdrp_tools.model.patterns import DAY_OFF, WORK_DAY
from bdrp_tools.readers import limits
from bdrp_tools.readers.depot.driver_names import DriverNames, find_driver, layout_with_drivers
from bdrp_tools.readers.depot.headers import REQUEST_HEADERS
from bdrp_tools.readers.depot.unread_columns import of_leave, review_columns
from bdrp_tools.readers.faults import BadValue, some, suggestion
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.amounts import NumberStyle
from bdrp_tools.readers.values.cells import Names, has_digits, plain
from bdrp_tools.readers.values.dates import DateStyle, Days, span_of
from bdrp_tools.readers.values.day_names import split_off_holiday

REQUESTS = layout_with_drivers("requests", REQUEST_HEADERS, "date", "duty", "weight", may_be_empty=True)


class Asked(NamedTuple):
    request: Request
    row: Row


def _read_weight(text: str, numbers: NumberStyle) -> float | None:
    if plain(text) == "must":
        return None
    if not has_digits(text):
        raise BadValue('is not a weight. Write what the wish costs if it is not met, or "must" to pin it.')
    return numbers.cost(text)


def _read_days(text: str, dates: DateStyle, horizon: Horizon) -> Days:
    if dates.is_date(text):
        return Days(dates=frozenset({dates.date(text)}))
    others, names_holidays = split_off_holiday(text)
    days = dates.days(others) if others else Days()
    holidays = (date for date in horizon.holidays if names_holidays and horizon.day(date) >= 0)
    return Days(days.weekdays, days.dates.union(holidays))


class _Wish(NamedTuple):
    """What a cell asks for on one day, as the fields of a `Request`."""

    duty: int | None = None
    type: str = ""
    negated: bool = False


class RequestReader:
    """`lenient` leaves out dates outside the horizon. Without `types`, any duty or type passes."""

    def __init__(
        self, instance: Instance, drivers: DriverNames | None, types: Iterable[str] | None, *, lenient: bool
    ) -> None:
        self.instance, self.drivers, self.lenient = instance, drivers, lenient
        by_day = defaultdict(list)
        for duty in instance.duties:
            by_day[duty.day].append(duty.name)
        self.duties = [Names(by_day[day]) for day in range(instance.horizon.days)]
        self.duties_known = types is not None
        self.types, self.of_any_day = Names(types or ()), Names(duty.name for duty in instance.duties)

    def read(self, table: Table) -> Iterator[Asked]:
        horizon = self.instance.horizon
        within = None if self.lenient else horizon
        dates = DateStyle(table.texts("date"), within, note=table.note, zone=horizon.timezone)
        numbers = NumberStyle(table.texts("weight"), table.delimiter)
        seen: dict[tuple[int, int, _Wish], Row] = {}
        review_columns(table, of_leave([row.line.number for row in table.rows]), "date, duty, weight")
        for row in table.rows:
            is_current = self._is_current(row, dates)
            name = find_driver(row, self.drivers, is_current=is_current)
            if not (name or is_current):
                continue
            days = self._days(row, dates)
            wanted, weight = row.need("duty", str), row.need("weight", partial(_read_weight, numbers=numbers))
            if not days or wanted is None:
                continue
            wishes = self._wishes(row, days, is_pin=weight is None)
            driver = self.instance.driver_index.get(name or "")
            if name and (driver is None or self.instance.drivers[driver].has_left):
                row.note(f"{name} has left, so the request is left out.")
            elif driver is not None and row.is_sound:
                for day, wish in wishes.items():
                    if (first := seen.setdefault((driver, day, wish), row)) is not row:
                        table.findings.note(
                            f"{row.place} repeats the request of row {first.line.number}. Both count."
                        )
                    yield Asked(Request(driver, day, wish.duty, weight, wish.type, wish.negated), row)
                limits.check_count(table.place, len(seen), limits.MOST_ROWS, "requests on all dates")

    def _is_current(self, row: Row, dates: DateStyle) -> bool:
        horizon = self.instance.horizon
        with suppress(BadValue):
            weekdays, written = _read_days(row.text("date"), dates, horizon)
            return bool(weekdays) or not written or any(0 <= horizon.day(d) < horizon.days for d in written)
        return True

    def _days(self, row: Row, dates: DateStyle) -> list[int]:
        horizon = self.instance.horizon
        written = row.need("date", partial(_read_days, dates=dates, horizon=horizon))
        if written is None:
            return []
        if not any(written):
            row.note("horizon.holidays has no date in the horizon, so it asks for nothing.")
        days = {day for day in map(horizon.day, written.dates) if 0 <= day < horizon.days}
        if len(days) < len(written.dates) and (self.lenient or days or written.weekdays):
            row.table.note("dates outside the horizon are left out.")
        elif len(days) < len(written.dates):
            row.fault("date", f"is outside the horizon, {span_of(horizon)}. Correct it, or remove the row.")
        if written.weekdays:
            days.update(day for day in range(horizon.days) if horizon.weekday(day) in written.weekdays)
        return sorted(days)

    def _wish(self, text: str, day: int) -> _Wish | None:
        """A duty's name wins over a type's, unless only the type is spelt just so."""
        if plain(text) in (DAY_OFF, "day off"):
            return _Wish()
        name = self.duties[day].find(text)
        if name and (name == text or text not in self.types.all):
            return _Wish(duty=self.instance.duty_index[day, name])
        if name := self.types.find(text):
            return _Wish(type=name)
        if plain(text) == WORK_DAY:
            return _Wish(negated=True)
        other = _after_not(text)
        wish = self._wish(other, day) if other and not _after_not(other) else None
        return None if wish is None else wish._replace(negated=not wish.negated)

    def _wishes(self, row: Row, days: list[int], *, is_pin: bool) -> dict[int, _Wish]:
        text, instance = row.text("duty"), self.instance
        wishes = {day: wish for day in days if (wish := self._wish(text, day)) is not None}
        if not (missed := [day for day in days if day not in wishes]):
            return wishes
        name = _after_not(text) or text
        what = f"does not run on {some((str(instance.horizon.date(day)) for day in missed), 3)}"
        is_avoided = name != text and self.of_any_day.find(name)
        may_be_gone = not is_pin and self.duties_known and (instance.repair or self.lenient)
        if wishes and not is_avoided:
            row.note(f"{name} {what}, so the request holds for the other dates.")
        elif not wishes and (missed[-1] < instance.first_day or may_be_gone or is_avoided):
            row.note(f"{name} {what}, so the request is left out.")
        elif not wishes and self.duties_known:
            known = self.duties[missed[0]].all | self.types.all
            hint = suggestion(name, known) if len(row.table.findings.faults) < 50 else ""
            row.fault("duty", f'{what}. Name a duty of that date, a type, or "off".{hint}')
        return wishes


def _after_not(text: str) -> str:
    word, _, rest = text.partition(" ")
    return rest.strip() if plain(word) == "not" else ""


def in_canonical_order(asked: Iterable[Asked]) -> tuple[Request, ...]:
    def key(request: Request) -> tuple[int, int, int, float, str, bool]:
        duty, weight = (-1 if value is None else value for value in (request.duty, request.weight))
        return request.driver, request.day, int(duty), weight, request.type, request.negated

    requests = [each.request for each in asked]
    pins = {request for request in requests if request.weight is None}
    return tuple(sorted([*pins, *(request for request in requests if request.weight is not None)], key=key))
