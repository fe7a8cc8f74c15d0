"""The table of wishes and pins."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bdrp_tools.model.instance import Duty, Instance, Request
from bdrp_tools.readers.depot.driver_columns import find_driver, layout_with_drivers
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.headers import REQUEST_HEADERS
from bdrp_tools.readers.faults import BadValue, suggestion
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.amounts import NumberStyle
from bdrp_tools.readers.values.cells import Names, plain
from bdrp_tools.readers.values.dates import DateStyle, span_of

REQUESTS = layout_with_drivers("requests", REQUEST_HEADERS, "date", "duty", "weight", may_be_empty=True)


class Asked(NamedTuple):
    request: Request
    row: Row


def names_by_day(duties: Iterable[Duty]) -> defaultdict[int, Names]:
    names = defaultdict(list)
    for duty in duties:
        names[duty.day].append(duty.name)
    return defaultdict(lambda: Names(()), {day: Names(of_day) for day, of_day in names.items()})


def _read_weight(text: str, numbers: NumberStyle) -> float | None:
    if plain(text) == "must":
        return None
    if not any(map(str.isdigit, text)):
        raise BadValue('is not a weight. Write what the wish costs if it is not met, or "must" to pin it.')
    return numbers.cost(text)


class RequestReader:
    """`lenient` leaves out dates outside the horizon. Without `duties_known`, no duty is missed."""

    def __init__(
        self, instance: Instance, drivers: DriverNames | None, *, lenient: bool, duties_known: bool
    ) -> None:
        self.instance, self.drivers, self.lenient, self.duties_known = (
            instance,
            drivers,
            lenient,
            duties_known,
        )
        self.duties = names_by_day(instance.duties)

    def read(self, table: Table) -> Iterator[Asked]:
        horizon = self.instance.horizon
        within = None if self.lenient else horizon
        dates = DateStyle(table.texts("date"), within, note=table.note, zone=horizon.timezone)
        numbers = NumberStyle(table.texts("weight"), table.delimiter)
        if dates.guess:
            table.note(dates.guess)
        seen: dict[tuple[int, int, int | None], Row] = {}
        for row in table.rows:
            name, day = find_driver(row, self.drivers), self._day(row, dates)
            wanted, weight = (
                row.need("duty", str),
                row.need("weight", lambda text: _read_weight(text, numbers)),
            )
            if day is None or wanted is None:
                continue
            is_off = plain(wanted) in ("off", "day off")
            duty = None if is_off else self._duty(row, day, is_pin=weight is None)
            driver = self.instance.driver_index.get(name or "")
            if name and (driver is None or self.instance.drivers[driver].has_left):
                table.findings.note(f"{row.place}: {name} has left, so the request is left out.")
            elif driver is not None and row.is_sound and (is_off or duty is not None):
                if (first := seen.setdefault((driver, day, duty), row)) is not row:
                    table.findings.note(
                        f"{row.place} repeats the request of row {first.line.number}. Both count."
                    )
                yield Asked(Request(driver, day, duty, weight), row)

    def _day(self, row: Row, dates: DateStyle) -> int | None:
        horizon, date = self.instance.horizon, row.need("date", dates.date)
        if date is None:
            return None
        if 0 <= horizon.day(date) < horizon.days:
            return horizon.day(date)
        if self.lenient:
            row.table.findings.note(f"{row.table.place}: dates outside the horizon are left out.")
        else:
            row.fault("date", f"is outside the horizon, {span_of(horizon)}. Correct it, or remove the row.")
        return None

    def _duty(self, row: Row, day: int, *, is_pin: bool) -> int | None:
        text, instance = row.text("duty"), self.instance
        if name := self.duties[day].find(text):
            return instance.duty_index[day, name]
        what = f"does not run on {instance.horizon.date(day)}"
        if day < instance.first_day or (
            not is_pin and self.duties_known and (instance.repair or self.lenient)
        ):
            row.table.findings.note(f"{row.place}: {text} {what}, so the request is left out.")
        elif self.duties_known:
            hint = suggestion(text, self.duties[day].all) if len(row.table.findings.faults) < 50 else ""
            row.fault("duty", f'{what}. Name a duty of that date, or "off".{hint}')
        return None


def in_canonical_order(asked: Iterable[Asked]) -> tuple[Request, ...]:
    def key(request: Request) -> tuple[int, int, int, float]:
        duty = -1 if request.duty is None else request.duty
        return request.driver, request.day, duty, -1 if request.weight is None else request.weight

    requests = [each.request for each in asked]
    pins = {request for request in requests if request.weight is None}
    return tuple(sorted([*pins, *(request for request in requests if request.weight is not None)], key=key))
