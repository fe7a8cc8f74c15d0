"""The names of weekdays and months: English, and else the languages of Western Europe."""

import re
import unicodedata
from functools import lru_cache

from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import plain

_WEEKDAYS = (
    "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "segunda terca quarta quinta sexta sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)
_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
_GROUPS = {
    r"week ?days?|work(ing)? ?days?": "mon-fri",
    r"week[ -]?ends?": "sat-sun",
    r"daily|every ?day|all( days| week)?": "mon-sun",
    r"weds": "wed",
}


def _position(word: str, languages: tuple[str, ...]) -> int | None:
    """Of the name that the word begins, if it begins only one."""
    letters = "".join(filter(str.isalpha, unicodedata.normalize("NFD", word)))
    for group in (languages[:1], languages[1:]):
        found = {i for names in group for i, name in enumerate(names.split()) if name.startswith(letters)}
        if found:
            return found.pop() if len(found) == 1 else None
    return None


def weekday_of(word: str) -> int | None:
    """Monday is 0."""
    return _position(word, _WEEKDAYS) if re.fullmatch(r"[^\W\d]+\.?", word) else None


def month_of(word: str) -> int | None:
    position = _position(word, _MONTHS) if len(word) >= 3 else None
    return None if position is None else position + 1


def read_weekday(text: str) -> int:
    weekday = weekday_of(plain(text))
    if weekday is None:
        raise BadValue('is not a day of the week. Write one such as "Mon".')
    return weekday


@lru_cache(maxsize=1024)
def weekdays_in(text: str) -> frozenset[int] | None:
    """The days of `Sat`, `Fri-Mon`, `Mon, Wed` or `weekdays`. None if the text is something else."""
    words = plain(text)
    for pattern, meaning in _GROUPS.items():
        words = re.sub(rf"\b(?:{pattern})\b", meaning, words)
    words = re.sub(r" ?(?:-|\.\.) ?| (?:to|thru|through) ", "-", words)
    days: set[int] = set()
    for run in filter(None, re.split(r"[ ,/&+]|\b(?:and|only)\b", words)):
        ends = [weekday_of(word) for word in run.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days) or None
