"""The date of each heading. Of all its readings, a row has the one in which the days follow each other."""

import datetime as dt
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.grids.headings import Clue, Title

Dates = tuple[dt.date, ...]
_REACH = 190  # days either side of the horizon in which a heading without a month is looked for
_WEEKEND = 3  # days from a block's last date to the next one's first, at most
_CURE = "Write the full dates, such as 2027-01-13, or name the first one in a title."


class _Doubts(NamedTuple):
    """Against a reading, the weightiest first."""

    jumps: int  # days skipped or gone back
    against_title: int
    outside: int  # dates beyond the horizon
    is_unexpected: bool  # neither the first days, nor those after the block before


def _choices(clue: Clue, days: list[dt.date], day_1: dt.date | None, title: Title) -> list[dt.date]:
    """`day_1` is the date that "Day 1" stands for, if any."""
    if clue.is_contradictory or (clue.dates and not clue.day):
        return list(clue.dates)
    fitting = [
        date
        for date in (() if clue.ordinal else days)
        if clue.day in (None, date.day) and (not clue.weekdays or date.weekday() in clue.weekdays)
    ]
    # Bare numbers may count the days of the roster, where nothing says that they are of a month.
    count = clue.ordinal or (None if clue.weekdays or title.months else clue.day)
    return [*clue.dates, *fitting, *([day_1 + dt.timedelta(count - 1)] if count and day_1 else [])]


def _walk(first: dt.date, choices: Sequence[list[dt.date]]) -> Dates:
    """From a first date, the choice of each heading that follows soonest."""
    dates = [first]
    for options in choices[1:]:
        dates.append(min(options, key=lambda date: (date < dates[-1], abs((date - dates[-1]).days - 1))))
    return tuple(dates)


def _against(title: Title, dates: Dates, has_days: bool) -> int:
    if has_days:
        in_months = not title.months or dates[0].month in title.months
        return (not in_months) + (bool(title.years) and title.years.isdisjoint(date.year for date in dates))
    last = max(dates[-1], dates[0] + dt.timedelta(6))
    missed = sum(not any(dates[0] <= date <= last for date in readings) for readings in title.dates)
    # A title mostly names the first day or the last.
    return missed + sum({dates[0], dates[-1], last}.isdisjoint(readings) for readings in title.dates)


def _is_expected(dates: Dates, before: Dates, within: Horizon, is_past: bool) -> bool:
    if before:
        return 0 < (dates[0] - before[-1]).days <= _WEEKEND
    return within.date(within.days - 1) in dates if is_past else dates[0] == within.start


def date_headings(
    clues: Sequence[Clue], title: Title, before: Dates, within: Horizon, *, is_past: bool
) -> tuple[Dates, bool]:
    """The dates, and whether they are a guess. `before` has those of the block of rows above."""
    days = list(map(within.date, range(-_REACH, within.days + _REACH)))
    choices = [_choices(clue, days, None if is_past else within.start, title) for clue in clues]
    if not all(choices):
        raise BadValue(f"do not fit any dates near the horizon. {_CURE}")
    has_days = any(clue.dates or clue.day or clue.ordinal for clue in clues)
    doubts = {}
    for dates in (_walk(first, choices) for first in choices[0]):
        doubts[dates] = _Doubts(
            sum(abs((later - earlier).days - 1) for earlier, later in pairwise(dates)),
            _against(title, dates, has_days),
            sum(not 0 <= within.day(date) < within.days for date in dates),
            not _is_expected(dates, before, within, is_past),
        )
    best, *others = sorted(doubts, key=doubts.__getitem__)
    if others and doubts[best] == doubts[others[0]]:
        raise BadValue(f"may begin on {best[0]} or on {others[0][0]}. {_CURE}")
    is_guessed = bool(others) and doubts[best][:2] == doubts[others[0]][:2]
    if has_days:
        return best, is_guessed and not (before and not doubts[best].is_unexpected)
    if is_guessed and (is_past or (doubts[best].is_unexpected and best != before)):
        raise BadValue(f"name weekdays, but not their week. {_CURE}")
    is_named = any(best[0] in readings or best[-1] in readings for readings in title.dates)
    return best, is_guessed or not is_named
