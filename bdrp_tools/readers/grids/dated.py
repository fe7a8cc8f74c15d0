"""Grids whose days are dates, as those of rosters and leave charts are."""

import datetime as dt
import re
from abc import ABC
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.grids.blocks import GridBlock, HeadingRow, split_into_blocks
from bdrp_tools.readers.grids.columns import Heads
from bdrp_tools.readers.grids.date_rows import as_headings, is_heading, stands_over_dates
from bdrp_tools.readers.grids.dating import Dates, date_headings
from bdrp_tools.readers.grids.grid import GridPlaces
from bdrp_tools.readers.grids.headings import Clue, DayDetail, Title, clue_in, title_in
from bdrp_tools.readers.grids.reader import GridReader
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.tables.sheets import HEADER_DEPTH, Line

_WEEK = re.compile(r"week|wk|kw|woche|semaine", re.IGNORECASE)


def _clues(block: GridBlock) -> dict[int, Clue]:
    """The main row's, with the weekdays of a row beside it."""
    clues = dict(block.main.clues)
    for row in (row for row in block.rows if row.detail is DayDetail.WEEKDAY):
        for column in clues.keys() & row.clues.keys():
            clue, weekdays = clues[column], row.clues[column].weekdays
            fitting = tuple(date for date in clue.dates if date.weekday() in weekdays)
            clues[column] = clue._replace(dates=fitting or clue.dates, weekdays=clue.weekdays or weekdays)
    return clues


class DatedGridReader(GridReader[dt.date], ABC):
    """One reader takes all of a workbook's sheets, as a week without dates follows on from the one before."""

    def __init__(self, words: Vocabulary, *, is_past: bool = False) -> None:
        """`is_past` is for a grid that leads up to the horizon."""
        super().__init__(words)
        self._is_past = is_past
        self._before: Dates = ()

    def score(self, cells: list[str]) -> int:
        """How much a row looks like one of a grid's, to choose a CSV file's delimiter."""
        clues = [clue_in(cell, self.words.middle) for cell in cells[1:]]
        names = sum(bool(self.words.driver(cell)) or self.words.is_driver_heading(cell) for cell in cells)
        unsplit = sum(";" in cell or "\t" in cell for cell in cells)  # a date may hold a comma
        return 100 * sum(bool(clue.dates) for clue in clues) + sum(map(any, clues)) + names - 300 * unsplit

    def heading_row(self, line: Line, last: GridBlock | None, first: Line | None = None) -> HeadingRow | None:
        """`first` is taken for a row of headings, whatever it looks like."""
        if last and self.words.has_driver(last.main.left_of(line)):
            return None
        row = as_headings(line, self.words)
        return row if row and (line is first or is_heading(row, last, self.words)) else None

    def blocks(self, lines: list[Line]) -> list[GridBlock]:
        words, blocks = self.words, super().blocks(lines)
        if not blocks:  # dates that are not successive, with no header over the drivers
            rows = filter(None, (as_headings(line, words) for line in lines[:HEADER_DEPTH]))
            dated = [
                r for r in rows if r.detail is DayDetail.DATE and not words.has_driver(r.left_of(r.line))
            ]
            best = max(dated, key=lambda row: len(row.clues), default=None)
            if best and len(best.clues) > 1:
                blocks = split_into_blocks(lines, partial(self.heading_row, first=best.line), words)
        return [] if not blocks or stands_over_dates(blocks[0], words) else blocks

    def days_of(
        self, block: GridBlock, places: GridPlaces
    ) -> Iterator[tuple[GridBlock, list[Heads[dt.date]]]]:
        for part, title in self._weeks(block, places.sheet):
            if dates := self.dates(part, title, places.of(block.main.line)):
                yield part, [{column: date} for column, date in dates.items()]

    def _title(self, block: GridBlock, place: str) -> Title:
        """What the text round the headings says of the dates, or else the sheet's name in `place`."""
        near, main = self.words.middle, block.main
        texts = [cell for line in block.above for cell in line.cells]
        texts += [
            cell for row in block.rows for cell in (main.left_of(row.line) if row == main else row.line.cells)
        ]
        title = title_in([text for text in texts if not clue_in(text, near).has(DayDetail.WEEKDAY)], near)
        return title if any(title) else title_in(re.findall(", sheet (.*)", place), near)

    def _weeks(self, block: GridBlock, place: str) -> Iterator[tuple[GridBlock, Title]]:
        """Under weekdays alone, a column may give each row's week."""
        for column in range(min(block.main.clues)) if block.main.detail is DayDetail.WEEKDAY else ():
            if weeks := self._by_week(block, column):
                for week, body in weeks.items():
                    part = replace(block, body=body, ignored=block.ignored | {column})
                    yield part, title_in([week], self.words.middle)
                return
        yield block, self._title(block, place)

    def _by_week(self, block: GridBlock, column: int) -> dict[str, list[Line]]:
        """The rows by the column's dates, or by its numbers if drivers come again under the next number."""
        words, weeks, week = self.words, dict[str, list[Line]](), ""
        for line in block.body:
            week = line.at(column) or week
            weeks.setdefault(week, []).append(line)
        if all(title_in([week], words.middle).dates and not words.driver(week) for week in weeks):
            return weeks
        if not any(_WEEK.fullmatch(row.line.at(column)) for row in block.rows):
            return {}
        others = [each for each in range(min(block.main.clues)) if each != column]
        drivers = [{words.driver(line.at(i)) for line in body for i in others} for body in weeks.values()]
        return weeks if any(one & other - {None} for one, other in pairwise(drivers)) else {}

    def dates(self, block: GridBlock, title: Title, place: str) -> Heads[dt.date]:
        """Empty after a fault."""
        findings, clues, texts = self.words.findings, _clues(block), block.main.line.cells
        if wrong := [texts[column] for column, clue in clues.items() if clue.is_contradictory]:
            for text in wrong:
                findings.fault(place, f"{quoted(text)} has the weekday of another date. Correct the heading.")
            return {}
        headings = f"the headings {some((quoted(texts[column]) for column in clues), 2)}"
        try:
            dates, is_guessed = date_headings(
                list(clues.values()), title, self._before, self.words.within, is_past=self._is_past
            )
        except BadValue as why:
            findings.fault(place, f"{headings} {why}")
            return {}
        if is_guessed:
            findings.note(
                f"{place}: {headings} are taken for {dates[0]} to {dates[-1]}. Full dates leave no doubt."
            )
        for clue, date in zip(clues.values(), dates, strict=True):
            if clue.weekdays and date.weekday() not in clue.weekdays and not clue.day:
                findings.fault(
                    place, f"{date} stands with another weekday than its own. Correct the heading."
                )
                break
        self._before = dates
        return dict(zip(clues, dates, strict=True))
