"""Dates in their usual spellings, and the days on which a duty runs."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.faults import BadValue, quoted
from bdrp_tools.readers.limits import MOST_DAYS
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.day_names import month_of, weekday_of, weekdays_in

_TIME_OF_DAY = re.compile(
    r"(?:,? |t)\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?: ?z| utc| ?[-+]\d\d:?\d\d)?$"
)
_SERIAL_ZERO = dt.date(1899, 12, 30)  # from which spreadsheets count days
_YEARS = range(1950, 2200)


class Days(NamedTuple):
    weekdays: frozenset[int] = frozenset()
    dates: frozenset[dt.date] = frozenset()


class Readings(NamedTuple):
    """What a text means if the day comes first, and if the month does. Most spellings mean one date."""

    day_first: dt.date | None = None
    month_first: dt.date | None = None


def _date(year: str, month: str | int, day: str, near: dt.date | None) -> dt.date | None:
    """Without a year, the date nearest to `near`."""
    if not year:
        years = (near.year - 1, near.year, near.year + 1) if near else ()
        dates = filter(None, (_date(str(each), month, day, None) for each in years))
        return min(dates, key=lambda date: abs(date - (near or date)), default=None)
    try:
        date = dt.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if date.year in _YEARS or date.year == dt.MAXYEAR else None


def _from_parts(parts: list[str], near: dt.date | None) -> Readings:
    numbers = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    date = None
    if len(words) == 1 and len(numbers) in (1, 2) and (month := month_of(words[0])):
        day, year = reversed(numbers) if len(numbers) == 2 and len(numbers[0]) == 4 else [*numbers, ""][:2]
        date = _date(year, month, day, near)
    elif words or not numbers or len(numbers) > 3:
        date = None
    elif len(numbers) == 1:
        digits = numbers[0]
        if len(digits) == 8:
            date = _date(digits[:4], digits[4:6], digits[6:], near)
        elif len(digits) == 5 and 36_000 < int(digits) < 74_000:
            date = _SERIAL_ZERO + dt.timedelta(int(digits))
    elif len(numbers[0]) == 4:
        date = _date(numbers[0], numbers[1], numbers[2], near) if len(numbers) == 3 else None
    else:
        first, second, year = [*numbers, ""][:3]
        return Readings(_date(year, second, first, near), _date(year, first, second, near))
    return Readings(date, date)


@lru_cache(maxsize=4096)
def readings_of(text: str, near: dt.date | None = None) -> Readings:
    if len(text) > 60:
        return Readings()
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b", "", _TIME_OF_DAY.sub("", plain(text)))
    if re.search(r"[^\w ,./()-]", bare):
        return Readings()
    parts = re.findall(r"[0-9]+|[^\W\d]+", bare)
    readings = _from_parts(parts, near)
    if any(readings) or len(parts) < 2:
        return readings
    for word, rest in ((parts[0], parts[1:]), (parts[-1], parts[:-1])):
        if (weekday := weekday_of(word)) is not None:
            fitting = (
                date if date and date.weekday() == weekday else None for date in _from_parts(rest, near)
            )
            return Readings(*fitting)
    return readings


def _items(text: str) -> list[str]:
    """The entries of a list. A comma parts them too, unless it is inside a date."""
    items: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[|;\n]", text))):
        items += [part] if any(readings_of(part)) else filter(None, map(str.strip, part.split(",")))
    return items


def _ends(item: str) -> list[str]:
    return re.split(r" ?\.\. ?| (?:to|-) ", plain(item))


class DateStyle:
    """How one table writes dates. One such as 13/04/2027 settles the order for 03/04/2027.

    Given the horizon that the dates must lie in, as in a roster, that can settle it too, and the year.
    """

    def __init__(self, texts: Iterable[str] = (), within: Horizon | None = None) -> None:
        self._near = within.date(within.days // 2) if within else None
        items = {end for text in set(texts) for item in _items(text) for end in _ends(item)}
        readings = [each for each in (readings_of(item, self._near) for item in items) if any(each)]
        self._orders = [order for order in (0, 1) if all(each[order] for each in readings)]
        self._shows_month_first = 0 not in self._orders
        self.guess = ""  # how the horizon settled the order, where nothing in the table did
        if within and len(self._orders) == 2 and any(one != other for one, other in readings):
            days = [[within.day(each[order] or dt.date.min) for each in readings] for order in (0, 1)]
            self._orders = [order for order in (0, 1) if all(0 <= day < within.days for day in days[order])]
            if len(self._orders) == 1:
                first = ("day", "month")[self._orders[0]]
                self.guess = f"dates are read with the {first} first, as only then are they in the horizon."

    def is_date(self, text: str) -> bool:
        return any(readings_of(text, self._near))

    def date(self, text: str) -> dt.date:
        readings = readings_of(text, self._near)
        dates = sorted(set(filter(None, readings)))
        if not dates:
            raise BadValue("is not a date. Write it as year-month-day, such as 2027-01-13.")
        if len(dates) == 1:
            return dates[0]
        if len(self._orders) == 1:
            return readings[self._orders[0]] or dates[0]
        if not self._shows_month_first and re.search(r"\d\. ?\d+\.", text):
            return readings.day_first or dates[0]  # with points, the day comes first by custom
        one, other = (f"{date} for {date.day} {date:%B}" for date in dates)
        raise BadValue(f"is ambiguous: the day or the month may come first. Write {one}, or {other}.")

    def dates(self, text: str) -> frozenset[dt.date]:
        days = self.days(text)
        if days.weekdays:
            raise BadValue("must be dates, such as 2027-01-13|2027-01-14.")
        return days.dates

    def days(self, text: str) -> Days:
        weekdays: set[int] = set()
        dates: set[dt.date] = set()
        for item in _items(text):
            if named := weekdays_in(item):
                weekdays |= named
                continue
            try:
                dates.update(self._span(item))
            except BadValue as why:
                raise why if item == text else BadValue(f"holds {quoted(item)}, which {why}") from None
        if not weekdays and not dates:
            raise BadValue("names no day. Write Mon-Fri, Sat, Mon|Wed or 2027-01-13.")
        return Days(frozenset(weekdays), frozenset(dates))

    def _span(self, item: str) -> list[dt.date]:
        if not any(map(str.isdigit, item)):
            raise BadValue("is neither a day nor a date. Write Mon-Fri, Sat, Mon|Wed or 2027-01-13.")
        ends = [self.date(end) for end in _ends(item)]
        length = (ends[-1] - ends[0]).days
        if len(ends) > 2 or not 0 <= length <= 2 * MOST_DAYS:
            raise BadValue(
                "is not a run of dates. Write one as 2027-01-11..2027-01-15, of two years at most."
            )
        return [ends[0] + dt.timedelta(day) for day in range(length + 1)]


def span_of(horizon: Horizon) -> str:
    return f"{horizon.start} to {horizon.date(horizon.days - 1)}"
