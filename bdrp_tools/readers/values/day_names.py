"""The names of weekdays, months and holidays, and the days that a text names in one language."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice, pairwise, product
from typing import NamedTuple

from bdrp_tools.model.instance import SUNDAY
from bdrp_tools.model.patterns import EVERY_WEEKDAY, HOLIDAY
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import plain, without_accents
from bdrp_tools.readers.values.languages import LANGUAGES, Language, Weekdays

_MOST_READINGS = 3**7  # a week of letters, each of which begins three names

_HOLIDAY_WORD = "|".join(
    pattern for language in LANGUAGES for pattern, days in language.groups.items() if days == ({HOLIDAY},)
)
_LISTED_HOLIDAY = re.compile(rf"(?:^|[|,/&+]| and ) *(?:{_HOLIDAY_WORD}) *(?=$|[|,/&+])", re.IGNORECASE)
_EXCEPT = "|".join(language.but for language in LANGUAGES)
_HOLIDAY_OR_EXCEPT = re.compile(rf"\b(?:{_HOLIDAY_WORD}|{_EXCEPT})\b", re.IGNORECASE)


def _begun(letters: str, names: str) -> list[int]:
    return [position for position, name in enumerate(names.split()) if name.startswith(letters)]


def _position(word: str, begun: Callable[[str, Language], list[int]]) -> int | None:
    """The position of the only weekday or month that the word begins. English comes first."""
    letters = "".join(filter(str.isalpha, without_accents(word)))
    for group in (LANGUAGES[:1], LANGUAGES[1:]):
        if found := {position for language in group for position in begun(letters, language)}:
            return found.pop() if len(found) == 1 else None
    return None


def _days_begun(letters: str, language: Language) -> list[int]:
    return _begun(letters, language.weekdays) if len(letters) >= language.shortest else []


def weekday_of(word: str) -> int | None:
    """Monday is 0."""
    return _position(word, _days_begun) if re.fullmatch(r"[^\W\d]+\.?", word) else None


def month_of(word: str) -> int | None:
    position = _position(word, lambda letters, each: _begun(letters, each.months)) if len(word) >= 3 else None
    return None if position is None else position + 1


def read_weekday(text: str) -> int:
    weekday = weekday_of(plain(text))
    if weekday is None:
        raise BadValue('is not a day of the week. Write one such as "Mon".')
    return weekday


def weekdays_begun(word: str, language: Language) -> list[int]:
    """The days that a word in lower case may stand for."""
    if word in language.short and len(word) >= language.shortest:
        return [language.short[word]]
    return _days_begun(word, language)


def weekdays_meant(word: str) -> Weekdays:
    """In any language: "di" is a Tuesday in German, and a Sunday in French. A date beside it tells which."""
    letters = without_accents(word).replace(".", "")
    return frozenset(day for language in LANGUAGES for day in weekdays_begun(letters, language))


def run_of_days(first: int, last: int) -> Weekdays:
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


class Reading(NamedTuple):
    days: Weekdays
    is_in_order: bool = True  # of the week, which tells the two T's of "M,T,W,T,F" apart


def _lists(choices: Iterable[list[Weekdays]]) -> Iterator[Reading]:
    for runs in islice(product(*choices), _MOST_READINGS):
        days = frozenset[int]().union(*runs)
        if days and (HOLIDAY not in days or SUNDAY in days):
            yield Reading(days - {HOLIDAY}, all(max(one) < min(other) for one, other in pairwise(runs)))


def _spelt_out(words: str, language: Language | None) -> Iterator[Reading]:
    """The readings of a list such as "mon-wed, sat". Without a language, each word may be of another."""
    grammar = language or LANGUAGES[0]
    groups = list(grammar.groups.values())
    for number, pattern in enumerate(grammar.groups):
        words = re.sub(rf"\b(?:{pattern})\b", f" @{number} ", words)
    words = re.sub(rf"\b(?:{grammar.fillers})\b", " ", re.sub(rf" (?:{grammar.to}) ", "-", words))
    choices = []
    for run in filter(None, re.split(r"[ ,/&+]", re.sub(r" *- *", "-", words))):
        if run.startswith("@"):
            choices.append(list(groups[int(run[1:])]))
            continue
        ends = [
            weekdays_begun(word, language) if language else [d for d in [weekday_of(word)] if d is not None]
            for word in run.split("-")
        ]
        if len(ends) > 2:  # as in Mo-Mi-Fr
            choices += [[frozenset({day}) for day in end] for end in ends]
        else:
            choices.append([run_of_days(days[0], days[-1]) for days in product(*ends)])
    return _lists(choices)


def _run_together(text: str, language: Language) -> Iterator[Reading]:
    """Such as MTWThF or SaSu. Two days alone, such as MF, may also be the ends of a run."""
    marked = re.sub("TH|TU|SU|SA", lambda match: match[0].title(), text)
    if not re.fullmatch(r"([A-Z][a-z]{0,2}){2,7}", marked):
        return
    words = [word.lower() for word in re.findall("[A-Z][a-z]*", marked)]
    for days, is_in_order in _lists([frozenset({d}) for d in weekdays_begun(w, language)] for w in words):
        if is_in_order:
            run = run_of_days(min(days), max(days)) if len(days) == 2 else days
            yield from map(Reading, (run, days) if min(days) == 0 and max(days) > 2 else (days, run))


@lru_cache(maxsize=4096)
def readings_in(text: str, language: Language | None) -> tuple[Reading, ...]:
    """All that a text such as `Sat`, `Fri-Mon`, `Mon, Wed` or `daily except Sun` may mean."""
    if len(text) > 200 or "@" in text:
        return ()
    words = re.sub(r"(?<=\d)\.(?=a)", "", without_accents(plain(text)).replace("..", "-"))
    words = " ".join(words.replace(".", " ").split())
    named, *others = re.split(rf"\b(?:{(language or LANGUAGES[0]).but})\b", words, maxsplit=1)
    readings = list(_spelt_out(named, language)) if named else [Reading(EVERY_WEEKDAY)]
    for other in others:
        left_out = list(_spelt_out(other, language))
        readings = [
            Reading(one.days - out.days) for one in readings for out in left_out if one.days > out.days
        ]
    if not readings and language and not any(_days_begun(words, each) for each in LANGUAGES):
        readings = list(_run_together(text, language))
    return tuple(readings) if words else ()


def split_off_holiday(text: str) -> tuple[str, bool]:
    """The other days, and whether holidays are named too."""
    bare = without_accents(text)
    if not re.search(rf"\b(?:{_HOLIDAY_WORD})\b", bare, re.IGNORECASE):
        return text, False
    others = _LISTED_HOLIDAY.sub("", bare).strip("|,/&+ ")
    if _HOLIDAY_OR_EXCEPT.search(others):
        raise BadValue('must list holiday beside the other days, as in "Sun|holiday".')
    return others, True
