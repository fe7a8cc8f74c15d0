"""Rows as comma-separated text that a spreadsheet shows, and does not run."""

import csv
import datetime as dt
import io
from collections.abc import Iterable, Sequence

from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.wording.words import clock

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MINUTE = dt.timedelta(minutes=1)


class ClockTime(dt.timedelta):
    """Since the service day's midnight. It is written as `05:10`, where a duration is `5:10`."""


def _cell(value: object) -> object:
    """A leading ' stops a spreadsheet from running a name. A name that looks guarded is guarded again."""
    if isinstance(value, str) and value.lstrip("'").startswith(FORMULA_STARTS):
        return f"'{value}"
    if isinstance(value, dt.timedelta):
        return (clock if isinstance(value, ClockTime) else format_minutes)(value // MINUTE)
    return value


def as_exact_csv(rows: Iterable[Iterable[object]]) -> str:
    """For programs alone: no name is guarded."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    return as_exact_csv(map(_cell, row) for row in rows)
