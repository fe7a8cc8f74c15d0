"""A cell may hold a duty with its times, as "101 05:40-14:10" does, or the times alone."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.rosters.matching import TIMES
from bdrp_tools.readers.values.cells import plain, without_accents
from bdrp_tools.readers.values.times import TimeStyle

_LONGEST = 200
_TIME = re.compile(
    r"(?:^-(?=0?\d:))?\d+(?:[:.,h]\d+){0,2}(?: ?(?:[apx]\.?m\b\.?|[apxh]\b|hrs\b))?(?: ?\(?\+1\b)?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"\b(to|bis|on|off)\b|[\W_]", re.IGNORECASE)
_TOTAL = re.compile(
    r"((grand|sub|week(ly)?|wk|line|paid)[ -]?\d* ?)?"
    r"(total(s|e|t)?|totaal|sum(me|ma)?|gesamt|hours|hrs|i alt|yhteensa|razem|celkem)\b.*"
)


def is_total(text: str) -> bool:
    """Such as "Total", "Week 2 total" or "Hours"."""
    return bool(_TOTAL.fullmatch(without_accents(plain(text))))


def parts_of(text: str) -> Iterator[list[str]]:
    """The cell whole, and then in ever smaller pieces, as a duty's name may hold spaces or digits."""
    yield [text]
    if len(text) > _LONGEST or TIMES.fullmatch(text):
        return
    if (times := TIMES.search(text)) and "\n" in text[: times.start()].strip():
        yield [text[: times.start()].strip(), text[times.start() :]]  # a name may have several lines
    yield [row.strip() for row in text.split("\n") if row.strip()]
    apart = TIMES.sub(lambda times: f"\n{times[0]}\n", text)
    for whole, separator in (
        (apart, r"[\n()\[\]*†!?]"),
        (apart, r"[\n()\[\]*†!?]|\s(?=\d\d?[:.]\d\d)|(?<=[:.]\d\d)\s"),
        (text, r"[\s()\[\]*†!?]"),
        (text, r"[\s()\[\]*†!?/|+&,;]"),
    ):
        yield [bare for part in re.split(separator, whole) if (bare := part.strip(" -\u2013:,/|"))]


def is_times(text: str) -> bool:
    """Or hours, or any other numbers."""
    return any(map(str.isdigit, text)) and not _BETWEEN.sub("", _TIME.sub("", text))


def clocks_in(texts: Iterable[str]) -> list[int]:
    """All that may be a time of day, in minutes from the last midnight."""
    found, clocks = [each for text in texts for each in _TIME.findall(text)], []
    style = TimeStyle([*found, "6.30"])  # a workbook shows 6.30 as 6.3
    for text in found:
        with suppress(BadValue):
            clocks.append(style.clock(text) % DAY)
    return clocks


def has_times(duty: Duty, clocks: list[int]) -> bool:
    """Its breaks and its hours may stand among them."""
    return duty.start % DAY in clocks and duty.end % DAY in clocks
