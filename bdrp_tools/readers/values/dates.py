"""Dates in their usual spellings, and the days on which a duty runs."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.faults import BadValue, Tell, quoted, silent
from bdrp_tools.readers.limits import MOST_DAYS
from bdrp_tools.readers.values.cells import Serial1904, plain
from bdrp_tools.readers.values.day_codes import DayCodes
from bdrp_tools.readers.values.day_names import month_of, weekdays_meant
from bdrp_tools.readers.values.times import TimeStyle

_TIME_OF_DAY = re.compile(
    r"(?:,? |t)(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?)( ?z| utc| gmt| ?[-+]\d\d(?::?\d\d)?)?$"
)
# A timetable's weekdays, such as 12.4.67, are no date.
_DAYS_BY_NUMBER = re.compile("[1.][2.][3.][4.][5.][6.][7.]")
_CURE = "Write Mon-Fri, Sat, Mon|Wed or 2027-01-13."
_SERIAL_ZERO = dt.date(1899, 12, 30)  # from which spreadsheets count days
_YEARS = range(1950, 2200)


class Days(NamedTuple):
    weekdays: frozenset[int] = frozenset()
    dates: frozenset[dt.date] = frozenset()


class Moment(NamedTuple):
    """A date, and the minutes on the depot's clock if a time was written with it."""

    date: dt.date
    clock: int | None = None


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
    if len(text) > 60 or _DAYS_BY_NUMBER.fullmatch(text):
        return Readings()
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b", "", _TIME_OF_DAY.sub("", plain(text)))
    if re.search(r"[^\w ,./()-]", bare):
        return Readings()
    parts = re.findall(r"[0-9]+|[^\W\d]+", bare)
    readings = _from_parts(parts, near)
    if any(readings) or len(parts) < 2:
        return readings
    for word, rest in ((parts[0], parts[1:]), (parts[-1], parts[:-1])):
        if weekdays := weekdays_meant(word):
            dates = _from_parts(rest, near)
            fitting = (date if date and date.weekday() in weekdays else None for date in dates)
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


def _has_date(item: str) -> bool:
    return any(any(readings_of(end)) for end in _ends(item))


def _day_code(text: str) -> str:
    """What a list has besides dates."""
    return ",".join(item for item in _items(text) if not _has_date(item))


def has_run_of_dates(text: str) -> bool:
    return any(len(_ends(item)) > 1 and _has_date(item) for item in _items(text))


def _spelt_out(text: str) -> str:
    return text.as_date if isinstance(text, Serial1904) else text


def _check_year(text: str) -> None:
    """Refuses a text that would be a date if its year were in range."""
    year = re.search(r"(?<!\d)\d{4,9}(?!\d)", bare := plain(text))
    if year and int(year[0]) not in _YEARS and any(readings_of(bare.replace(year[0], "2028", 1))):
        size = "large" if int(year[0]) > _YEARS[-1] else "small"
        raise BadValue(f"has a year that is too {size}. Write one from {_YEARS[0]} to {_YEARS[-1]}.")


def _offset(text: str) -> dt.timezone:
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    span = dt.timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    if span > dt.timedelta(hours=14):
        raise BadValue("has an offset of more than 14 hours. Write the depot's own time.")
    return dt.timezone(-span if "-" in text else span)


class DateStyle:
    """How one table writes dates. One such as 13/04/2027 settles the order for 03/04/2027.

    Given the horizon that the dates must lie in, as in a roster, that can settle it too, and the year.
    `note` is told of guesses, and of what is left out. A time with an offset is moved to `zone`.
    """

    def __init__(
        self,
        texts: Iterable[str] = (),
        within: Horizon | None = None,
        *,
        note: Tell = silent,
        zone: str | None = None,
    ) -> None:
        self._near = within.date(within.days // 2) if within else None
        self._texts, self._note, self._zone = set(texts), note, zone
        self._time_left_out, self._known = False, dict[str, Days]()
        items = {end for text in self._texts for item in _items(text) for end in _ends(item)}
        readings = [each for each in (readings_of(item, self._near) for item in items) if any(each)]
        self._orders = [order for order in (0, 1) if all(each[order] for each in readings)]
        self._shows_month_first = 0 not in self._orders
        if within and len(self._orders) == 2 and any(one != other for one, other in readings):
            days = [[within.day(each[order] or dt.date.min) for each in readings] for order in (0, 1)]
            self._orders = [order for order in (0, 1) if all(0 <= day < within.days for day in days[order])]
            if len(self._orders) == 1:
                first = ("day", "month")[self._orders[0]]
                note(f"dates are read with the {first} first, as only then are they in the horizon.")

    def is_date(self, text: str) -> bool:
        return any(readings_of(text, self._near))

    @cached_property
    def _codes(self) -> DayCodes:
        return DayCodes(filter(None, map(_day_code, self._texts)), self._note)

    def moment(self, text: str) -> Moment:
        date, time = self._written_date(text), _TIME_OF_DAY.search(plain(text))
        if not time:
            return Moment(date)
        # Without its seconds, as 23:59:59 would round up into the next day.
        clock = TimeStyle().clock(re.sub(r"(?<=:\d\d):[\d.]+", "", time[1]))
        if not time[2] or date.year == dt.MAXYEAR:
            return Moment(date, clock)
        if self._zone is None:
            raise BadValue(
                "has an offset from UTC, but the depot has no time zone. Set horizon.timezone, or write the "
                "depot's own time."
            )
        midnight = dt.datetime.combine(date, dt.time(), _offset(time[2]))
        local = (midnight + dt.timedelta(minutes=clock)).astimezone(ZoneInfo(self._zone))
        return Moment(local.date(), local.hour * 60 + local.minute)

    def date(self, text: str) -> dt.date:
        """For a column of whole days."""
        time = _TIME_OF_DAY.search(plain(text)) if ":" in text else None
        if time and time[2] and self._zone:
            date, clock = self.moment(text)
        else:
            date, clock = self._written_date(text), time and TimeStyle().clock(time[1])
        if clock and not self._time_left_out:
            self._time_left_out = True
            self._note(f"the time of day on a date is not read: {quoted(text)} stands for all of {date}.")
        return date

    def _written_date(self, text: str) -> dt.date:
        readings = readings_of(_spelt_out(text), self._near)
        dates = sorted(set(filter(None, readings)))
        if not dates:
            _check_year(text)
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
        text = _spelt_out(text)
        if text not in self._known:
            self._known[text] = self._days(text)
        return self._known[text]

    def _days(self, text: str) -> Days:
        code = _day_code(text)
        weekdays = set((code and self._codes.weekdays(code)) or ())
        dates: set[dt.date] = set()
        for item in [item for item in _items(text) if not weekdays or _has_date(item)]:
            try:
                if named := None if _has_date(item) else self._codes.weekdays(item):
                    weekdays |= named
                else:
                    dates.update(self._span(item))
            except BadValue as why:
                raise why if item == text else BadValue(f"holds {quoted(item)}, which {why}") from None
        if not weekdays and not dates:
            raise BadValue(f"names no day. {_CURE}")
        return Days(frozenset(weekdays), frozenset(dates))

    def _span(self, item: str) -> list[dt.date]:
        if not _has_date(item) and sum(map(str.isdigit, item)) < 4:
            raise BadValue(f"is neither a day nor a date. {_CURE}")
        ends = [self.date(end) for end in _ends(item)]
        length = (ends[-1] - ends[0]).days
        if len(ends) > 2 or not 0 <= length <= 2 * MOST_DAYS:
            raise BadValue(
                "is not a run of dates. Write one as 2027-01-11..2027-01-15, of two years at most."
            )
        return [ends[0] + dt.timedelta(day) for day in range(length + 1)]


def span_of(horizon: Horizon) -> str:
    return f"{horizon.start} to {horizon.date(horizon.days - 1)}"
