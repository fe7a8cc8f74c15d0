"""The drivers, dates and duties that a planner names, in any spelling that their tables may have."""

import datetime as dt

from bdrp_tools.model.instance import Horizon, Instance
from bdrp_tools.model.wording import named_date, some_of
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.faults import BadValue, quoted, suggestion
from bdrp_tools.readers.limits import MOST_DAYS
from bdrp_tools.readers.values.cells import Names
from bdrp_tools.readers.values.dates import DateStyle, span_of
from bdrp_tools.support.errors import InputError

Date = dt.date | str  # or a rota's weekday
Name = str | int  # a staff number, a duty's or a line's may come as a number
OFF = "off"


def driver_named(instance: Instance, name: Name) -> int:
    if (text := str(name)) in instance.driver_index:
        return instance.driver_index[text]
    names = DriverNames(instance.drivers)
    if (found := names.find(text)) is None:
        cure = names.hint(text) or " A new driver comes in by the depot's table, and bdrp-solve --repair."
        raise InputError(f"{quoted(text)} is not one of the drivers.{cure}")
    return instance.driver_index[found]


def _day(horizon: Horizon, date: Date) -> int:
    if isinstance(date, dt.date):
        return date.toordinal() - horizon.start.toordinal()
    try:
        return horizon.day(DateStyle([date], horizon).date(date))
    except BadValue as why:
        raise InputError(f"{quoted(date)} {why}") from None


def days_named(horizon: Horizon, date: Date, until: Date | None = None, *, may_run_on: bool = False) -> range:
    """Both are included. With `may_run_on`, the last may lie after the horizon."""
    first = _day(horizon, date)
    last = first if until is None else _day(horizon, until)
    if 0 <= first < horizon.days and last < first:
        raise InputError(f"{horizon.date(last)} is before the first date, {horizon.date(first)}.")
    for day, days in (first, horizon.days), (last, horizon.days + MOST_DAYS * may_run_on):
        if not 0 <= day < days:
            raise InputError(f"{horizon.date(day)} is outside the roster, which is for {span_of(horizon)}.")
    return range(first, last + 1)


def duty_named(instance: Instance, day: int, name: Name, when: str = "") -> int | None:
    """None for a day off, unless a duty of that day has the very name."""
    today, text = [duty.name for duty in instance.duties if duty.day == day], str(name)
    found = text if text in today else None if text.strip().lower() == OFF else Names(today).find(text)
    if found is None and text.strip().lower() != OFF:
        cure = suggestion(text, today) or f" It has {some_of(today, 12) or 'none'}."
        raise InputError(f"{when or named_date(instance.horizon, day)} has no duty {quoted(text)}.{cure}")
    return None if found is None else instance.duty_index[day, found]


def shown(instance: Instance, position: int) -> str:
    driver = instance.drivers[position]
    return f"{driver.name} {driver.label}".strip()
