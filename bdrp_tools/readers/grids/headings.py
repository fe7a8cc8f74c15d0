"""What a grid's heading says of its date: all of it, the day of the month, or only the weekday."""

import datetime as dt
import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from bdrp_tools.readers.values.cells import plain, without_accents
from bdrp_tools.readers.values.dates import readings_of
from bdrp_tools.readers.values.day_names import month_of, weekdays_meant

_LONGEST = 80
_WORD = r"([2-6]\.?a|[^\W\d]+)(?:[- ]feira)?\b\.?"  # Portuguese numbers its weekdays
_WEEKDAY_FIRST = re.compile(rf"{_WORD}[ ,/-]*(.*)")
_WEEKDAY_LAST = re.compile(rf"(.*\d\S*?)[ ,/(-]+{_WORD}\)?")
# Any short word before a date may be a weekday of a language that is not known.
_FOREIGN_WEEKDAY = re.compile(r"(?!(wk|wc|kw|week|hrs|std|from|to|vom|bis)$)[^\W\d]{2,4}")
_DAY = re.compile(r"(\d\d?)(?:st|nd|rd|th|er|\.|[oa])?")
_COUNTED_DAY = re.compile(r"(?:day|tag|jour|dia|giorno|dag) ?(\d{1,3})")
_REMARK = re.compile(r"\s*(\([^()]*\)|\[[^][]*\]|[*†!]+)\s*$")
_DATE_IN_TITLE = re.compile(
    r"(?=\b(\d{1,4}[-./]\d\d?(?:[-./]\d{1,4})?"
    r"|\d\d?(?:\w\w|\.)? (?:de |of )?[a-z]{3,}\.?(?:,? (?:de )?\d{4})?"
    r"|[a-z]{3,}\.? \d\d?(?:\w\w)?(?:,? \d{4})?)\b)(?<![-./\d])"
)


class DayDetail(IntEnum):
    WEEKDAY = 0
    DAY = 1
    DATE = 2


class Clue(NamedTuple):
    """A heading may be read in several ways: "mar 5" is 5 March, or Tuesday the 5th."""

    dates: tuple[dt.date, ...] = ()  # the customary reading first
    day: int | None = None  # of the month
    weekdays: frozenset[int] = frozenset()
    ordinal: int | None = None  # as in "Day 3"
    is_contradictory: bool = False  # a date with another weekday

    def has(self, detail: DayDetail) -> bool:
        if detail is DayDetail.DATE:
            return bool(self.dates) or self.is_contradictory
        if detail is DayDetail.DAY:
            return bool(self.day or self.ordinal)
        return bool(self.weekdays) and not self.has(DayDetail.DAY) and not self.has(DayDetail.DATE)


def _dates(text: str, near: dt.date) -> tuple[dt.date, ...]:
    return tuple(dict.fromkeys(filter(None, readings_of(text, near))))


def _day(text: str) -> int | None:
    match = _DAY.fullmatch(text)
    return int(match[1]) if match and 1 <= int(match[1]) <= 31 else None


def _read(text: str, near: dt.date) -> Clue:
    whole = _dates(text, near)
    if counted := _COUNTED_DAY.fullmatch(text):
        return Clue(ordinal=int(counted[1]))
    first = _WEEKDAY_FIRST.fullmatch(re.sub(r"^([^\W\d]+)(?=\d)", r"\1 ", text))
    last = _WEEKDAY_LAST.fullmatch(text)
    for word, rest in [*([first.groups()] if first else []), *([last.groups()[::-1]] if last else [])]:
        if weekdays := weekdays_meant(word):
            dates, day = _dates(rest, near), _day(rest)
            if dates or day or not rest:
                fitting = tuple(dict.fromkeys([*(d for d in dates if d.weekday() in weekdays), *whole]))
                return Clue(fitting, day, weekdays, is_contradictory=bool(dates) and not fitting)
    if not whole and first and _FOREIGN_WEEKDAY.fullmatch(first[1]) and not month_of(first[1]):
        return Clue(_dates(first[2], near))
    return Clue(whole, _day(text))


@lru_cache(maxsize=4096)
def clue_in(heading: str, near: dt.date) -> Clue:
    """A remark may follow the date, in brackets, on a line of its own, or in words: "1 Jan New Year"."""
    if not heading or len(heading) > _LONGEST:
        return Clue()
    text = without_accents(plain(heading))
    words = text.split()
    shorter = (
        " ".join(words[:end]) for end in range(len(words) - 1, 0, -1) if not re.search(r"\d", words[end])
    )
    clues = (_read(each, near) for each in (text, _REMARK.sub("", text)))
    with_remark = (clue for each in shorter if (clue := _read(each, near)).dates)
    return next(filter(any, clues), None) or next(with_remark, Clue())


class Title(NamedTuple):
    """What the text above a grid says of its dates, as "January 2027" or "Week commencing 4/1" does."""

    dates: tuple[tuple[dt.date, ...], ...] = ()  # each with its readings
    months: frozenset[int] = frozenset()
    years: frozenset[int] = frozenset()


def title_in(texts: Iterable[str], near: dt.date) -> Title:
    text = " | ".join(without_accents(plain(each[: 4 * _LONGEST])) for each in texts)
    dates = tuple(filter(None, (_dates(each, near) for each in _DATE_IN_TITLE.findall(text))))
    months = {month_of(word) for word in re.findall(r"[a-z]{3,}", text)}
    numbered = re.findall(r"(?<![-./\d])(?:(\d\d?)[-./]20\d\d|20\d\d-(\d\d))(?![-./\d])", text)
    months |= {int(one or other) for one, other in numbered} | {date.month for each in dates for date in each}
    years = frozenset(map(int, re.findall(r"\b20\d\d\b", text)))
    return Title(dates, frozenset(filter(None, months)), years)
