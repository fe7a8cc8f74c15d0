"""The weekdays of a table's rows. The table as a whole settles its language, and how it numbers days."""

import re
from collections.abc import Iterable
from itertools import groupby

from bdrp_tools.model.instance import MONDAY, SUNDAY
from bdrp_tools.model.patterns import EVERY_WEEKDAY
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import BadValue, Tell, quoted, silent
from bdrp_tools.readers.values.cells import plain, read_name
from bdrp_tools.readers.values.day_names import readings_in, run_of_days
from bdrp_tools.readers.values.languages import (
    ENGLISH,
    LANGUAGES,
    TIMETABLE_CODES,
    WEEKEND,
    WORKDAYS,
    Language,
    Weekdays,
)
from bdrp_tools.support.text import either

_INITIALS = ["".join(name[0] for name in each.weekdays.split()) for each in LANGUAGES]
_INITIALS += ["lmxjvsd", "mtwrfsu"]  # Spanish and English, with a letter of its own for each day
_BLANKS = "-._*0n\N{MIDDLE DOT}"
_ALSO_WEDNESDAY = {"W": WORKDAYS, "WE": WEEKEND}
_ONLY_OR_EXCEPTED = re.compile(r"\b(Th|Su|[MTWFS])+[OX]\b")


def days_in_words(days: Weekdays) -> str:
    """As the input takes them: Mon-Wed|Sat."""
    runs = [[day for _, day in run] for _, run in groupby(enumerate(sorted(days)), lambda at: at[1] - at[0])]
    return "|".join("-".join(WEEKDAYS[day] for day in sorted({run[0], run[-1]})) for run in runs)


def _mask(text: str, first_day: int) -> Weekdays | None:
    """A sign for each day of the week: MTWTF--, 1111100, YYYYYNN or 12345.."""
    signs = plain(read_name(text)).replace(" ", "")
    if len(signs) != 7:
        return None
    marked = {(first_day + at) % 7: sign for at, sign in enumerate(signs) if sign not in _BLANKS}
    patterns = (*_INITIALS, "1234567", *(sign * 7 for sign in "1xyj"))
    fits = any(all(pattern[day] == sign for day, sign in marked.items()) for pattern in patterns)
    return frozenset(marked) if fits and marked else None


def _numbered(text: str) -> Weekdays | None:
    """From 1 for Monday: 12345, 1-5 or 6,7."""
    days: list[int] = []
    for run in re.split(r"[ ,/&+]+", re.sub(r" ?(-|\.\.) ?", "-", plain(text))):
        if re.fullmatch("[1-7]-[1-7]", run):
            days += run_of_days(int(run[0]) - 1, int(run[2]) - 1)
        elif re.fullmatch("1?2?3?4?5?6?7?", run):
            days += (int(digit) - 1 for digit in run)
        else:
            return None
    return frozenset(days) or None


class DayCodes:
    def __init__(self, texts: Iterable[str] = (), note: Tell = silent) -> None:
        self._texts, self._note = sorted(set(texts)), note
        self._known: dict[str, Weekdays | None] = {}
        self._zeros_lost = any(re.fullmatch("[01]{4,7}", text) for text in self._texts)
        masks = [text for text in self._texts if _mask(text, MONDAY) or _mask(text, SUNDAY)]
        starts_on_sunday = not all(_mask(text, MONDAY) for text in masks)
        self._first_day = SUNDAY if starts_on_sunday else MONDAY
        coded = any(map(_ONLY_OR_EXCEPTED.search, self._texts))
        self._languages = [*LANGUAGES, *[TIMETABLE_CODES] * coded]
        named = [text for text in self._texts if text not in masks and self._readers_of(text)]
        self._own = [each for each in self._languages if all(each in self._readers_of(t) for t in named)]

    def _readers_of(self, text: str) -> list[Language]:
        readers = [language for language in self._languages if readings_in(text, language)]
        return [each for each in readers if each is not TIMETABLE_CODES or not re.search(r"\bSo\b", text)]

    def _by_position(self, text: str) -> Weekdays | None:
        padded = text.zfill(7) if self._zeros_lost and re.fullmatch("[01]+", text) else text
        return _mask(padded, self._first_day) or _mask(text, MONDAY) or _numbered(text)

    def _options(self, text: str) -> list[Weekdays]:
        """What the text may mean in this table, the likeliest first."""
        if days := self._by_position(text):
            return [days]
        readers = self._readers_of(text)
        languages = [each for each in readers if each in self._own] or readers
        readings = [
            reading
            for language in ([ENGLISH] if ENGLISH in languages else languages)
            for reading in readings_in(text, language)
        ] or list(readings_in(text, None))
        likely = [each for each in readings if each.is_in_order] or readings
        options = list(dict.fromkeys(each.days for each in likely))
        if text in _ALSO_WEDNESDAY and not any(
            len(days) == 1 and days < WORKDAYS for days in self._others(text)
        ):
            has_both = all(code in self._texts for code in _ALSO_WEDNESDAY)
            options.insert(0 if has_both else 1, _ALSO_WEDNESDAY[text])
        return options

    def _others(self, text: str) -> list[Weekdays]:
        """The likeliest days of the table's other codes."""
        others = (other for other in self._texts if other != text and other not in _ALSO_WEDNESDAY)
        return [options[0] for options in map(self._options, others) if options]

    def _guess(self, text: str, options: list[Weekdays]) -> Weekdays:
        """The days that the other codes leave over, or else the customary reading, if there is one."""
        others = self._others(text)
        rest = EVERY_WEEKDAY.difference(*others) if others else None
        is_unfinished = re.search(r"\b[ST]\b", text.upper())  # each begins two English days
        is_nested = len(options) == 2 and (options[0] < options[1] or options[1] < options[0])
        if rest not in options and not readings_in(text, None) and (is_unfinished or not is_nested):
            raise BadValue(f"is ambiguous. Write {either(list(map(days_in_words, options[:4])))}.")
        days = rest if rest and rest in options else options[0]
        unchosen = either([days_in_words(each) for each in options[:4] if each != days])
        self._note(f"{quoted(text)} is read as {days_in_words(days)}. If it means {unchosen}, write that.")
        return days

    def _doubt(self, text: str, days: Weekdays) -> str:
        """Why a code with one reading may still mean something else."""
        if self._by_position(text):
            is_bare = not re.search("[a-zA-Z]", text)
            if is_bare and all(re.fullmatch("[1-7]", other) for other in self._texts):
                return "a number is read as a weekday, from 1 for Monday to 7 for Sunday."
            if is_bare and days == frozenset(range(1, 6)) and WORKDAYS not in self._others(text):
                return f"{quoted(text)} is read as Tue-Sat, as weeks start on Monday. Or write Mon-Fri."
            return ""
        # Such as SD, which is the weekend in Spanish, but may as well stand for school days.
        is_foreign_code = not readings_in(text, ENGLISH) and re.fullmatch("[A-Z]{1,2}", text)
        is_alone = len(self._texts) == 1 and not readings_in(text, None)
        if is_foreign_code and (is_alone or not self._own):
            return f"{quoted(text)} is read as {days_in_words(days)}. If that is wrong, spell out the days."
        return ""

    def weekdays(self, text: str) -> Weekdays | None:
        """None if the text names no weekdays."""
        if text not in self._known:
            options = self._options(text)
            if len(options) == 1 and (doubt := self._doubt(text, options[0])):
                self._note(doubt)
            self._known[text] = self._guess(text, options) if len(options) > 1 else next(iter(options), None)
        return self._known[text]
