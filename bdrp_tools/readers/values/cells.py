"""Every value is text from the door on, so that a CSV file, a workbook and TOML share one set of parsers."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff"))
_PLAIN = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_STROKED = str.maketrans("øØłŁđĐ", "oOlLdD")  # Unicode does not take these for letters with accents
_EXPONENT = re.compile(r"[1-9](?:[.,]([0-9]{1,20}))?[Ee]\+([0-2][0-9])")


class Number(str):
    """The text of a value that was stored as a number, so its point is known to be a decimal point."""


class Serial1904(Number):
    """A bare number in a workbook that counts its dates from 1904, should it turn out to be one."""

    @property
    def as_date(self) -> str:
        return str(dt.date(1904, 1, 1) + dt.timedelta(int(self)))


class StoredDate(str):
    """The text of a value that was stored as a date."""

    date: dt.date
    number_format: str


def _duration_text(span: dt.timedelta) -> str:
    total = round(span.total_seconds())
    minutes, seconds = divmod(abs(total), 60)
    return f"{'-' if total < 0 else ''}{minutes // 60}:{minutes % 60:02d}" + (
        f":{seconds:02d}" * (seconds > 0)
    )


def _moment_text(moment: dt.datetime, number_format: str) -> str:
    if moment.year <= 1904:
        # A time past 24:00, or before 0:00, arrives as a date at the very start of the workbook's calendar.
        zero = dt.datetime(1904, 1, 1) if moment.year >= 1903 else dt.datetime(1899, 12, 31)
        zero -= dt.timedelta(days=moment.year == 1899)
        return _duration_text(moment.replace(tzinfo=None) - zero)
    text = StoredDate(moment.date() if moment.time() == dt.time() else f"{moment:%Y-%m-%d %H:%M:%S}")
    text.date, text.number_format = moment.date(), number_format
    return text


def _number_text(value: float, number_format: str) -> Number:
    """As the cell shows it, where a format adds zeros: staff number 007, or the time 6.10."""
    if float(value).is_integer() and abs(value) < 1e18:
        width = len(number_format) if re.fullmatch("0+", number_format) else 1
        return Number(f"{int(value):0{width}d}")
    if number_format.endswith("0.00") and round(value, 2) == value:
        return Number(f"{value:.2f}")
    return Number(f"{value:.15g}")


def cell_text(value: object, number_format: str = "") -> str:
    match value:
        case None:
            return ""
        case str():
            return tidy(value)
        case bool():
            return str(value).lower()
        case int() if abs(value) >= 1e18:
            return Number(value)
        case int() | float():
            return _number_text(value, number_format)
        case dt.datetime():
            return _moment_text(value, number_format)
        case dt.date():
            return _moment_text(dt.datetime.combine(value, dt.time()), number_format)
        case dt.time():
            return _duration_text(
                dt.datetime.combine(dt.date.min, value.replace(tzinfo=None)) - dt.datetime.min
            )
        case dt.timedelta():
            return _duration_text(value)
    return str(value)


def tidy(text: str) -> str:
    """Without padding and invisible characters, and with accents in their usual form."""
    if "\r" in text:
        text = re.sub("\r\n?", "\n", text)
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\xa0", " ").strip()


def _plain_character(character: str) -> str:
    """Digits of any script as 0 to 9, and nothing for a soft hyphen or a mark of the writing's direction."""
    if character.isdecimal():
        return str(int(character))
    return "" if unicodedata.category(character) == "Cf" else character


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """For matching a keyword, a date or a time: lower case, single spaces, ordinary digits and hyphens."""
    if not text.isascii():
        text = "".join(map(_plain_character, unicodedata.normalize("NFKC", text).translate(_PLAIN)))
    return " ".join(text.casefold().split())


def without_accents(text: str) -> str:
    parts = unicodedata.normalize("NFD", text).translate(_STROKED)
    return "".join(char for char in parts if not unicodedata.combining(char))


def key_of(text: str) -> str:
    """For matching a header or a sheet's name, whatever its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", plain(text)) or text


def words_of(text: str) -> str:
    """To search for a word in a heading, such as `maxHours` or `Max_hours`, or in a name."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", without_accents(plain(parted))))


def _exponent_form(text: str) -> tuple[Decimal, int] | None:
    """The number that a spreadsheet shows as 1.01E+02, and how many of its last digits that leaves out."""
    if match := _EXPONENT.fullmatch(text):
        return Decimal(text.replace(",", ".")), int(match[2]) - len(match[1] or "")
    return None


def has_lost_digits(text: str) -> bool:
    return (shown := _exponent_form(text)) is not None and shown[1] > 0


@lru_cache(maxsize=4096)
def read_name(text: str) -> str:
    """A name, less what a spreadsheet did to it, or what was put round it to stop that."""
    if (shown := _exponent_form(text)) and shown[1] <= 0 and shown[0] == int(shown[0]):
        return str(int(shown[0]))
    if wrapped := re.fullmatch(r'="([^"]*)"', text):
        return wrapped[1]
    return text[1:] if re.match(r"'+[=+\-@\t\r]", text) else str(text)


def natural_order(name: str) -> tuple[list[tuple[str, int, str]], str]:
    """A sort key that puts D2 before D10."""
    pieces = re.findall(r"([^0-9]*)0*([0-9]*)", name.casefold())
    return [(letters, len(digits), digits) for letters, digits in pieces], name


class Names:
    """Finds a name that another table refers to, also if a spreadsheet has made 007 into 7."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = set(names)
        self._alike = defaultdict(list)
        for name in self.all:
            self._alike[self._loose(name)].append(name)

    @staticmethod
    def _loose(name: str) -> str:
        digits = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", plain(name))
        return digits[1] if digits else plain(name).replace("\u2019", "'")

    def find(self, text: str) -> str | None:
        for name in (read_name(text), str(text)):
            if name in self.all:
                return name
        alike = self._alike.get(self._loose(read_name(text)), [])
        if not alike and (shown := _exponent_form(text)):
            numbers = (name for name in self.all if re.fullmatch("[0-9]{1,30}", name))
            alike = [name for name in numbers if 2 * abs(int(name) - shown[0]) <= Decimal(10) ** shown[1]]
        return alike[0] if len(alike) == 1 else None


def mostly(test: Callable[[str], object], texts: Collection[str]) -> bool:
    """Whether more than half of the texts pass."""
    return 2 * sum(bool(test(text)) for text in texts) > len(texts)


def has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))
