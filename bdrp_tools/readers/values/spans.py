"""Spans of time, and those that stand in a cell beside a duty's name or in its place: "101 05:40-14:10"."""

import re
from collections.abc import Iterable
from contextlib import suppress

from bdrp_tools.model.instance import DAY
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import has_digits
from bdrp_tools.readers.values.times import TimeStyle

Span = tuple[int, int]  # a start and an end

_CLOCK = r"(\d\d?[:.h]\d\d(?: ?[ap]m)?|\d{4})"
TIMES = re.compile(rf"\(?\b{_CLOCK}\s*(?:[-\u2013]|to|\n)\s*{_CLOCK}\b\)?", re.IGNORECASE)  # of a span
_FIGURE = re.compile(
    r"(?:^-(?=0?\d:))?\d+(?:[:.,h]\d+){0,2}(?: ?(?:[apx]\.?m\b\.?|[apxh]\b|hrs\b))?(?: ?\(?\+1\b)?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"\b(to|bis|on|off)\b|[\W_]", re.IGNORECASE)


def united(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that meet or overlap as one."""
    union: list[Span] = []
    for start, end in sorted(spans):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(end, union[-1][1])
        else:
            union.append((start, end))
    return union


def length_of(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def span_in(start: str, end: str) -> Span | None:
    try:
        style = TimeStyle([start, end])
        return style.clock(start), style.clock(end)
    except BadValue:
        return None


def is_times(text: str) -> bool:
    """Whether it has only times, hours or other numbers."""
    return has_digits(text) and not _BETWEEN.sub("", _FIGURE.sub("", text))


def clocks_in(texts: Iterable[str]) -> list[int]:
    """All that may be a time of day, in minutes from the last midnight."""
    found, clocks = [each for text in texts for each in _FIGURE.findall(text)], []
    style = TimeStyle([*found, "6.30"])  # with this among them, 6.3 is 6:30, whose zero a workbook drops
    for text in found:
        with suppress(BadValue):
            clocks.append(style.clock(text) % DAY)
    return clocks
