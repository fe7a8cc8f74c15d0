"""A row of weekdays: in any language, from any first day, and with one column for each or several."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, product
from typing import NamedTuple

from bdrp_tools.model.rota import WEEK
from bdrp_tools.readers.depot.headers import subheading_of
from bdrp_tools.readers.grids.columns import Heads
from bdrp_tools.readers.grids.headings import clue_in
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.values.cells import plain, without_accents
from bdrp_tools.readers.values.day_names import readings_in, weekday_of, weekdays_begun, weekdays_meant
from bdrp_tools.readers.values.languages import LANGUAGES, Weekdays

LEAST_DAYS = 5  # in a row of weekdays. Fewer could be duties or codes, such as M and D
_LENGTHS = range(WEEK, LEAST_DAYS - 1, -1)
_DAYS_OFF = re.compile(
    r"(regular)?(days?off|offdays?|restdays?|rdos?|rds)|freietage|ruhetage?|(joursde)?repos|descansos?|folgas?"
    r"|riposo|vrijedagen|fridager?"
)
# The languages whose days otherwise need three letters. In a whole row, fewer will do: Ma, Ti, On, To, Fr.
_SHORTENED = [replace(each, shortest=1) for each in LANGUAGES if each.shortest > 1]


class _DayHeading(NamedTuple):
    column: int
    word: str
    options: Weekdays
    is_range: bool = False  # it stands for all its options


def _candidate(column: int, text: str, near: dt.date) -> _DayHeading | None:
    clue, words = clue_in(text, near), re.split(r"[\s_]+", plain(text))
    if clue.weekdays:
        return _DayHeading(column, plain(text), clue.weekdays)
    if clue.dates and re.search(r"\d{4}", text):
        return _DayHeading(column, text, frozenset(date.weekday() for date in clue.dates))
    if len(words) > 1 and subheading_of(text):
        for word in (words[0], words[-1]):
            if len(word) > 1 and (options := weekdays_meant(word)):
                return _DayHeading(column, word, options)
    bare = " ".join(words[:-1]) if len(words) > 1 and subheading_of(words[-1]) == "duty" else text
    readings = (reading for language in LANGUAGES for reading in readings_in(bare, language))
    days = next((reading.days for reading in readings), frozenset())
    return _DayHeading(column, bare, days, is_range=True) if 1 < len(days) < WEEK else None


def _merged(candidates: list[_DayHeading]) -> list[list[_DayHeading]]:
    """Two ways to drop the repeats of a heading over its columns, since S S may also be two days."""
    runs = [list(run) for _, run in groupby(candidates, lambda each: each.word)]
    width = math.gcd(*map(len, runs))
    return [[each for run in runs for each in run[::width]], [run[0] for run in runs]]


def _in_order(candidates: Sequence[_DayHeading]) -> Heads[Weekdays]:
    firsts = [
        first
        for first in range(WEEK)
        if all((first + step) % WEEK in each.options for step, each in enumerate(candidates))
    ]
    if len(firsts) != 1 or any(each.is_range for each in candidates):
        return {}
    return {each.column: frozenset({(firsts[0] + i) % WEEK}) for i, each in enumerate(candidates)}


def _in_any_order(candidates: Sequence[_DayHeading]) -> Heads[Weekdays]:
    """The weekday of each heading, so that none comes twice. Of several readings, the English one."""
    choices = [
        [each.options] if each.is_range else [frozenset({d}) for d in each.options] for each in candidates
    ]
    readings = [days for days in product(*choices) if sum(map(len, days)) == len(frozenset().union(*days))]
    if len(readings) > 1:
        usual = [weekday_of(each.word) for each in candidates]
        readings = [
            days
            for days in readings
            if all(d is None or d in own for d, own in zip(usual, days, strict=True))
        ]
    if len(readings) != 1 or sum(map(len, readings[0])) < LEAST_DAYS:
        return {}
    return {each.column: days for each, days in zip(candidates, readings[0], strict=True)}


def _runs(candidates: list[_DayHeading], length: int) -> list[Heads[Weekdays]]:
    weeks, at = [], 0
    while at + length <= len(candidates):
        week = _in_order(candidates[at : at + length])
        weeks += [week] if week else []
        at += len(week) or 1
    return weeks


def _weeks(candidates: list[_DayHeading]) -> list[Heads[Weekdays]]:
    days = [each for each in candidates if not each.is_range]
    for some in (days, candidates):
        if (week := len(some) <= WEEK and (_in_any_order(some) or _in_order(some))) and (
            len(week) >= LEAST_DAYS or len(week) < sum(map(len, week.values()))
        ):
            return [week]
    return next(filter(None, (_runs(days, length) for length in _LENGTHS)), [])


def _shortened(cells: Sequence[str]) -> Iterator[list[Heads[Weekdays]]]:
    words = {
        at: without_accents(plain(text)).rstrip(".") for at, text in enumerate(cells) if 0 < len(text) < 6
    }
    for language in _SHORTENED:
        days = (
            _DayHeading(at, word, frozenset(weekdays_begun(word, language))) for at, word in words.items()
        )
        if candidates := [each for each in days if each.options]:
            yield from (_runs(each, length) for each in _merged(candidates) for length in _LENGTHS)


def weeks_in(cells: Sequence[str], near: dt.date) -> list[Heads[Weekdays]]:
    """Each week that the row heads. Nothing if it is no row of weekdays."""
    candidates = [
        each for column, text in enumerate(cells) if text and (each := _candidate(column, text, near))
    ]
    readings = list(map(_weeks, _merged(candidates))) if candidates else []
    if not any(map(is_days_off_heading, cells)):  # without which a lone "Mon-Fri" is rather a title
        readings = [weeks for weeks in readings if weeks and len(weeks[0]) > 1]
    return max([*readings, *_shortened(cells)], key=lambda weeks: sum(map(len, weeks)), default=[])


def is_days_off_heading(text: str) -> bool:
    return bool(_DAYS_OFF.fullmatch(heading_key(text)))


def cycle_days(cells: Sequence[str], near: dt.date) -> int:
    """How many days a row counts, as Day 1 to Day 8 do, or 1 to 8. It is 0 for any other row."""
    clues = [clue_in(re.sub(r"(?i)^d(?=\d)", "day ", text), near) for text in cells]
    numbers = [number for clue in clues if (number := clue.ordinal or clue.day)]
    return len(numbers) if len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1)) else 0


def first_weekday(days: Sequence[int]) -> int | None:
    """The day on which a week begins that has its days in this order, if one does."""
    steps = [(day - days[0]) % WEEK for day in days]
    return days[0] if days and steps == sorted(steps) else None
