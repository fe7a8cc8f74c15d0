"""A cell may hold a duty with its times, as "101 05:40-14:10" does, or the times alone."""

import re
from collections.abc import Iterator

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.readers.values.spans import TIMES

_LONGEST = 200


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


def has_times(duty: Duty, clocks: list[int]) -> bool:
    """Whether the duty's start and end are among the times, which may also have its breaks or its hours."""
    return duty.start % DAY in clocks and duty.end % DAY in clocks
