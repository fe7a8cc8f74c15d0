"""From a sheet to its grids, either way round: first its blocks, then their days, then each day's columns."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from itertools import zip_longest
from typing import Generic, NamedTuple

from bdrp_tools.readers.grids.blocks import GridBlock, HeadingRow, split_into_blocks
from bdrp_tools.readers.grids.columns import Day, Heads, day_columns, panels
from bdrp_tools.readers.grids.grid import DayGrid, GridPlaces
from bdrp_tools.readers.grids.vocabulary import Vocabulary, is_total
from bdrp_tools.readers.tables.sheets import Line, Sheet, refuse_doubts

_MOST_TURNED_ROWS = 5_000  # a longer sheet is not tried with its days down the side


class Likelihood(IntEnum):
    """How likely it is that a sheet, read one way round, is the grid that is sought."""

    NONE = 0
    POSSIBLE = 1
    CERTAIN = 2


class SheetBlocks(NamedTuple):
    sheet: Sheet
    blocks: list[GridBlock]
    is_turned: bool


def turned(sheet: Sheet) -> list[Line]:
    """The sheet's columns as rows."""
    rows = dict(sheet.lines)
    if not 0 < max(rows, default=0) <= _MOST_TURNED_ROWS:
        return []
    columns = zip_longest(*(rows.get(number, []) for number in range(1, max(rows) + 1)), fillvalue="")
    return [Line(number, list(cells)) for number, cells in enumerate(columns, 1) if any(cells)]


class GridReader(ABC, Generic[Day]):
    """A subclass says how its grids name their days."""

    def __init__(self, words: Vocabulary) -> None:
        self.words = words

    @abstractmethod
    def heading_row(self, line: Line, last: GridBlock | None) -> HeadingRow | None:
        """None if the row names no days."""

    @abstractmethod
    def likelihood(self, blocks: list[GridBlock], *, is_turned: bool) -> Likelihood: ...

    @abstractmethod
    def is_stray(self, line: Line, main: HeadingRow) -> bool:
        """Whether a row above the first days has entries, and so is no title."""

    @abstractmethod
    def days_of(self, block: GridBlock, places: GridPlaces) -> Iterator[tuple[GridBlock, list[Heads[Day]]]]:
        """The block, or each part that has days of its own, with the runs of its days."""

    def blocks(self, lines: list[Line]) -> list[GridBlock]:
        return split_into_blocks(lines, self.heading_row, self.words)

    def find(self, sheet: Sheet) -> SheetBlocks | None:
        """None if the sheet is no such grid. Nothing is told yet."""
        best, found = Likelihood.NONE, None
        for is_turned in (False, True):
            blocks = self.blocks(turned(sheet) if is_turned else sheet.lines)
            if blocks and (likelihood := self.likelihood(blocks, is_turned=is_turned)) > best:
                best, found = likelihood, SheetBlocks(sheet, blocks, is_turned)
            if best is Likelihood.CERTAIN:
                break
        return found

    def grids(self, found: SheetBlocks) -> Iterator[DayGrid[Day]]:
        """Each grid of the sheet. After the last one, the rows that were left out are told."""
        findings, places = self.words.findings, GridPlaces(found.sheet.place, is_turned=found.is_turned)
        found.sheet.warn(findings)
        for block in found.blocks:
            for line in block.above:
                if self.is_stray(line, block.main):
                    what = "has entries, but stands before the days. Move it after them, or remove it."
                    findings.fault(places.of(line), what)
                else:
                    places.leave_out(line)
            refuse_doubts([block.main.line, *block.body], findings, grid=block.main.clues)
            for part, runs in self.days_of(self._without_totals(block, places), places):
                for heads, columns in panels(part, runs, self.words):
                    body = [line for line in part.body if any(line.cells[columns.start : columns.stop])]
                    own = replace(part, body=body)
                    yield DayGrid(
                        own, day_columns(own, heads, columns, self.words), columns, places, self.words
                    )
        places.tell(findings)

    def _without_totals(self, block: GridBlock, places: GridPlaces) -> GridBlock:
        body, main = [], block.main
        for line in block.body:
            if any(map(is_total, left := main.left_of(line))) and not any(map(self.words.names_row, left)):
                places.leave_out(line, "as totals")
            else:
                body.append(line)
        return replace(block, body=body)
