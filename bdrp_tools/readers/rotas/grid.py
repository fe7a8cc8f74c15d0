"""A rota as a grid: a row for each line, under a row of weekdays."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.grids.blocks import GridBlock, HeadingRow
from bdrp_tools.readers.grids.columns import Heads
from bdrp_tools.readers.grids.grid import DayGrid, GridPlaces
from bdrp_tools.readers.grids.headings import Clue, DayDetail
from bdrp_tools.readers.grids.reader import GridReader, Likelihood
from bdrp_tools.readers.rosters.codes import CodeMeaning
from bdrp_tools.readers.rotas.columns import SideColumns, side_columns
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.rows import RotaRows
from bdrp_tools.readers.rotas.weekdays import first_weekday, weeks_in
from bdrp_tools.readers.rotas.written import Section
from bdrp_tools.readers.tables.sheets import Line, Sheet
from bdrp_tools.readers.values.cells import mostly
from bdrp_tools.readers.values.languages import Weekdays
from bdrp_tools.readers.values.spans import is_times
from bdrp_tools.support.errors import InputError


class _RotaGridReader(GridReader[Weekdays]):
    words: RotaContext

    def heading_row(self, line: Line, last: GridBlock | None) -> HeadingRow | None:
        week = self.words
        if last and last.body and all(week.is_entry(t) or is_times(t) for t in last.main.texts_in(line)):
            return None
        if last and not last.body and sum(map(week.is_entry, last.main.texts_in(line))) > 1:
            return None
        clues = {
            c: Clue(weekdays=days) for run in weeks_in(line.cells, week.middle) for c, days in run.items()
        }
        return HeadingRow(line, DayDetail.WEEKDAY, clues) if clues else None

    def likelihood(self, blocks: list[GridBlock], *, is_turned: bool) -> Likelihood:
        return Likelihood.CERTAIN if any(block.body for block in blocks) else Likelihood.NONE

    def is_stray(self, line: Line, main: HeadingRow) -> bool:
        numbers = [int(text) for text in line.cells if re.fullmatch(r"\d\d?", text)]
        is_dates = 2 * sum(later == day + 1 for day, later in pairwise(numbers)) > len(numbers)
        return sum(map(self.words.is_duty, line.cells)) > 2 and not is_dates

    def days_of(
        self, block: GridBlock, places: GridPlaces
    ) -> Iterator[tuple[GridBlock, list[Heads[Weekdays]]]]:
        yield block, weeks_in(block.main.line.cells, self.words.middle)


def _account_for_columns(grid: DayGrid[Weekdays], side: SideColumns, week: RotaContext) -> None:
    lacking = [day for day in range(WEEK) if all(day not in each.day for each in grid.days)]
    figures, others = list[int](), list[int]()
    for column in grid.unread(side.read):
        texts = grid.block.texts(column)
        if lacking and mostly(week.is_entry, texts):
            week.findings.fault(
                grid.place,
                f"{grid.column_names([column])} holds duties or days off, but is headed by no weekday. "
                f"Head it {quoted(WEEKDAYS[lacking[0]])}, or else list it in roster.ignore.",
            )
        if not all(map(week.subheading, texts)):  # such as Duty, On and Off, beside each line's rows
            is_figures = all(is_times(text) or week.meaning(text) is CodeMeaning.OFF for text in texts)
            (figures if is_figures else others).append(column)
    if figures:
        week.findings.news.append(f"{grid.places.sheet}: left out as figures: {grid.column_names(figures)}.")
    grid.note_unread(others)
    if worked := [WEEKDAYS[day] for day in lacking if week.duties[day]]:
        effect = "is left free" if week.is_pattern else "is a day off on every line"
        week.findings.note(f"{grid.place}: there is no column for {some(worked)}, which {effect}.")


def _sections(grid: DayGrid[Weekdays], week: RotaContext) -> Iterator[Section]:
    days = [day for each in grid.days for day in sorted(each.day)]
    if len(set(days)) < len(days):
        raise InputError(
            f"{grid.place}: has several weeks in one row. A line has seven days: give each week a row of its "
            "own. If these are dates, it is a roster, which --roster reads."
        )
    side = side_columns(grid, week)
    _account_for_columns(grid, side, week)
    section = Section(grid.places.sheet, first_weekday(days), title=grid.block.title)
    for title, line in RotaRows(grid, side, week).lines():
        if title:
            yield section
            section = replace(section, lines=[], title=title)
        section.lines.append(line)
    yield section


def read_grid(sheet: Sheet, week: RotaContext) -> list[Section]:
    """Nothing if the sheet is no grid of weekdays."""
    reader = _RotaGridReader(week)
    grids = reader.grids(found) if (found := reader.find(sheet)) else ()
    return [section for grid in grids for section in _sections(grid, week) if section.lines]
