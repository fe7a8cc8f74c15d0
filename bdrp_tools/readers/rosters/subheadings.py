"""The headings of a day's several columns, such as Duty, On and Off."""

import re

from bdrp_tools.readers.depot.headers import DUTY_HEADERS
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.day_names import weekdays_meant

_KINDS = {
    **{heading_key(text): kind for kind in ("duty", "start", "end") for text in DUTY_HEADERS[kind]},
    **dict.fromkeys(("diagram", "diag", "dty", "job", "board", "workno"), "duty"),
    **dict.fromkeys(("son", "in", "times", "time"), "start"),
    **dict.fromkeys(("soff", "out"), "end"),
    **dict.fromkeys(("hours", "hrs", "h", "paid", "work", "std", "length", "spread", "total"), "hours"),
}


def subheading_of(text: str) -> str:
    """Whether it heads a day's "duty", "start", "end" or "hours", as "Sign on" and "Mon start" do."""
    words = re.split(r"[\s_]+", plain(text))
    beside = [words[1:]] * bool(weekdays_meant(words[0])) + [words[:-1]] * bool(weekdays_meant(words[-1]))
    return next(filter(None, (_KINDS.get(heading_key(" ".join(each))) for each in [words, *beside])), "")
