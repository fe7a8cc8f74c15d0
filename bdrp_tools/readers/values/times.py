"""Clock times and durations, in minutes."""

import re
from collections.abc import Iterable

from bdrp_tools.model.instance import DAY
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.faults import BadValue, Tell, silent
from bdrp_tools.readers.values.cells import Number, plain

EARLIEST, LATEST = -DAY, 2 * DAY
LONGEST = 100_000 * 60 - 1

_COLON = re.compile(r"(\d{1,5}) ?: ?([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|uhr))?")
_LETTERS = re.compile(r"(\d{1,5}) ?(?:h|u|hrs?|hours?) ?(?:([0-5]?\d) ?(?:m|mins?|minutes?)|([0-5]\d))?")
_DOTTED = re.compile(r"(\d{1,5})[.,](\d{1,20})")
_DOTTED_SECONDS = re.compile(r"(\d{1,3})\.([0-5]\d)\.([0-5]\d)")
_ISO = re.compile(r"pt(\d{1,5})h([0-5]?\d)m([0-5]?\d(?:\.\d+)?)s")  # how .ods keeps 24 hours and more
_COMPACT = re.compile(r"(\d{1,2})([0-5]\d)")
_HALF_DAY = re.compile(r"(\d{1,2})(?:[:.h]?([0-5]\d))?(?::[0-5]\d)? ?([ap])\.? ?(?:m\.?)?")
# A spreadsheet saves 25:10 as a time on its calendar's first day, pandas as "1 days 01:10:00", and .NET
# as "1.01:10".
_DAYS_AHEAD = re.compile(
    r"(?:1900-01-(\d\d)[ t]|0?1[/.]0?(1)[/.]1900 |(\d{1,3}) days?,? |(\d)\.(?=\d\d?:)|1899-12-3[01][ t])(.+)"
)
_NEXT_DAY = re.compile(r"(.+?) ?\(?\+1 ?(?:d|day)?\)?")
_AFTER_MIDNIGHT = re.compile(r"(\d{1,2}):?([0-5]\d) ?xm?")  # beside 530a and 530p, on American run sheets
_SECONDS = re.compile(r"\d:\d\d:(?!00|59[.,]9)\d\d")
# More digits than any of the forms above takes.
_TOO_LARGE = re.compile(r"0*([1-9]\d{5,}|[1-9]([.,]\d+)?e\+?0*([5-9]|[1-9]\d+)|inf)([:.,]\d+){0,2} ?[a-z]*")
_QUARTERS = {"25", "5", "50", "75"}


def _marked(text: str) -> int | None:
    """A time whose form leaves no doubt about hours and minutes."""
    if match := _COLON.fullmatch(text) or _DOTTED_SECONDS.fullmatch(text) or _ISO.fullmatch(text):
        seconds = float((match[3] or "0").replace(",", "."))
        return int(match[1]) * 60 + int(match[2]) + (seconds >= 30)
    if match := _LETTERS.fullmatch(text):
        return int(match[1]) * 60 + int(match[2] or match[3] or 0)
    if (match := _HALF_DAY.fullmatch(text)) and int(match[1]) <= 12:
        return (int(match[1]) % 12 + 12 * (match[3] == "p")) * 60 + int(match[2] or 0)
    if (match := _DAYS_AHEAD.fullmatch(text)) and len(match[5]) < 16:
        clock = _marked(match[5])
        return None if clock is None else int(next(filter(None, match.groups()[:4]), 0)) * DAY + clock
    if (match := _AFTER_MIDNIGHT.fullmatch(text)) and int(match[1]) <= 12:
        return DAY + int(match[1]) % 12 * 60 + int(match[2])
    return None


def _is_day_fraction(text: str) -> bool:
    """As a spreadsheet shows a time that has lost its format: 0.253472 for 6:05."""
    match = _DOTTED.fullmatch(text)
    return bool(match and len(match[2]) >= 5 and int(match[1]) < 2)


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))


def _fractions(texts: Iterable[str]) -> set[str]:
    """The digits after the point, unless they are all 0."""
    return {match[2] for match in map(_DOTTED.fullmatch, texts) if match and int(match[2])}


def _are_quarters(texts: set[str]) -> bool:
    """Whether all are a workbook's numbers in quarters of an hour, such as 7.25 and 7.50."""
    dotted = {text for text in texts if _fractions([text])}
    return bool(dotted) and all(isinstance(t, Number) for t in dotted) and _fractions(dotted) <= _QUARTERS


class TimeStyle:
    """How one table writes times. Its other values settle 6.1, 20 and 7.50, or else those are refused."""

    def __init__(
        self, clocks: Iterable[str] = (), durations: Iterable[str] = (), note: Tell = silent
    ) -> None:
        clocks, durations = set(clocks), set(durations)
        times = {plain(text).lstrip("-") for text in clocks}
        spans = {plain(text) for text in durations}
        self._note = note
        self._day_fractions = any(map(_is_day_fraction, times))
        self._compact = any(map(_COMPACT.fullmatch, times))
        self._zeros_lost = all(re.fullmatch(r"0|[1-9]\d*", text) for text in times)
        minutes = {match[2] for match in map(_DOTTED.fullmatch, times) if match}
        self._may_be_decimal = _are_quarters(clocks)
        self._dotted = not self._may_be_decimal and any(len(each) == 2 and each != "25" for each in minutes)
        fractions = {match[2] for match in map(_DOTTED.fullmatch, spans) if match}
        self._decimal_hours = any(digits[0] >= "6" or len(digits) > 2 for digits in fractions) or (
            not self._dotted and (fractions - {"0"} == {"5"} or _are_quarters(durations))
        )

    def clock(self, text: str) -> int:
        """Minutes from the service day's midnight."""
        bare = plain(text)
        if match := _NEXT_DAY.fullmatch(bare):
            minutes = self._unsigned_clock(match[1]) % DAY + DAY
        else:
            minutes = self._unsigned_clock(bare.removeprefix("-")) * (-1 if bare.startswith("-") else 1)
        if _SECONDS.search(bare):
            self._note("times have seconds, which are rounded to the nearest minute.")
        if not EARLIEST <= minutes <= LATEST:
            raise _out_of_day("large" if minutes > 0 else "small")
        return minutes

    def _unsigned_clock(self, text: str) -> int:
        if (minutes := _marked({"noon": "12:00", "midnight": "0:00"}.get(text, text))) is not None:
            return minutes
        if self._day_fractions and re.fullmatch(r"[01]([.,]\d+)?", text):
            return round(_decimal(text) * DAY)
        if match := _COMPACT.fullmatch(text):
            return int(match[1]) * 60 + int(match[2])
        if re.fullmatch(r"\d\d?", text):
            if not self._compact or int(text) == 0:
                return int(text) * 60
            if self._zeros_lost and int(text) < 60:
                return int(text)
            raise BadValue(f"is ambiguous: hours or minutes? Write {int(text)}:00, or 0:{int(text):02d}.")
        if (match := _DOTTED.fullmatch(text)) and len(match[2]) <= 2 and match[2] < "6":
            if int(match[2]) and (self._may_be_decimal or (len(match[2]) == 1 and not self._dotted)):
                raise _ambiguous(match)
            return _hours_and_minutes(match)
        if _TOO_LARGE.fullmatch(text) or re.fullmatch(r"[1-9]\d\d[0-5]\d", text):
            raise _out_of_day("large")
        raise BadValue("is not a time. Write it as 6:05, or as 25:10 for after midnight.")

    def duration(self, text: str) -> int:
        """A rule's length of time, where a bare number could be hours or minutes."""
        bare = plain(text)
        if (minutes := _marked(bare)) is not None:
            return minutes
        if (match := re.fullmatch(r"(\d{1,7}) ?(?:m|mins?|minutes?)", bare)) and int(match[1]) <= LONGEST:
            return int(match[1])
        if match := re.fullmatch(r"(\d{1,5}[.,]\d{1,9}) ?(?:h|hrs?|hours?)", bare):
            return round(_decimal(match[1]) * 60)
        if match := _DOTTED.fullmatch(bare):
            return self._dotted_duration(match)
        if _TOO_LARGE.fullmatch(bare):
            raise BadValue(f'is too large. Write a duration of "{format_minutes(LONGEST)}" at most.')
        if re.fullmatch(r"\d{1,6}", bare):
            if (match := _COMPACT.fullmatch(bare)) and (self._compact or re.fullmatch(r"0\d{3}", bare)):
                return int(match[1]) * 60 + int(match[2])
            if int(bare) == 0:
                return 0
            as_minutes = format_minutes(int(bare))
            raise BadValue(f'is ambiguous: hours or minutes? Write "{int(bare)}:00", or "{as_minutes}".')
        raise BadValue('is not a duration. Write hours and minutes, as "7:30".')

    def duty_duration(self, text: str) -> int:
        """A length of time within one duty, where a small bare number can only be hours."""
        if self._day_fractions and re.fullmatch(r"0[.,]\d+", text):
            return round(_decimal(text) * DAY)
        if re.fullmatch(r"[0-9]{1,2}", text) and int(text) <= 24:
            return int(text) * 60
        return self.duration(text)

    def _dotted_duration(self, match: re.Match[str]) -> int:
        if int(match[2]) == 0:
            return int(match[1]) * 60
        if _is_day_fraction(match[0]):
            raise BadValue("is ambiguous: hours, or a share of a day? Give the cell the format [h]:mm.")
        if self._decimal_hours:
            self._note("durations are read as decimal hours: 7.5 is 7:30.")
            return round(_decimal(match[0]) * 60)
        if self._dotted:
            self._note("durations are read as hours and minutes, like the times beside them: 7.50 is 7:50.")
            return _hours_and_minutes(match)
        raise _ambiguous(match)


def _out_of_day(size: str) -> BadValue:
    return BadValue(
        f"is too {size}. Write a time between {format_minutes(EARLIEST)} and {format_minutes(LATEST)}."
    )


def _hours_and_minutes(match: re.Match[str]) -> int:
    return int(match[1]) * 60 + int(match[2].ljust(2, "0"))


def _ambiguous(match: re.Match[str]) -> BadValue:
    readings = format_minutes(_hours_and_minutes(match)), format_minutes(round(_decimal(match[0]) * 60))
    return BadValue(
        f"is ambiguous: hours and minutes, or decimal hours? Write {readings[0]} or {readings[1]}."
    )
