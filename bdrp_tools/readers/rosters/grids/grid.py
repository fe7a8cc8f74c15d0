"""A grid's cells as a roster's entries."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, zip_longest

from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.driver_column import DriverColumn, is_driver_heading
from bdrp_tools.readers.rosters.grids.blocks import Block, HeadingRow, find_blocks
from bdrp_tools.readers.rosters.grids.columns import Columns, Panel
from bdrp_tools.readers.rosters.grids.dating import Dates, date_headings
from bdrp_tools.readers.rosters.grids.headings import Clue, Detail, Title, clue_in, title_in
from bdrp_tools.readers.rosters.grids.rows import GridRows
from bdrp_tools.readers.rosters.grids.subheadings import duty_columns
from bdrp_tools.readers.rosters.written import WrittenRoster
from bdrp_tools.readers.tables.header import Header
from bdrp_tools.readers.tables.layout import Heading, Layout
from bdrp_tools.readers.tables.sheets import Line, Sheet, refuse_doubts
from bdrp_tools.readers.tables.unread import unread_columns

_MOST_TURNED_ROWS = 1_000  # a year of dates, with room for titles


def _clues(block: Block) -> dict[int, Clue]:
    """The main row's, with the weekdays of a row beside it."""
    clues = dict(block.main.clues)
    for row in (row for row in block.rows if row.detail is Detail.WEEKDAY):
        for column in clues.keys() & row.clues.keys():
            clue, weekdays = clues[column], row.clues[column].weekdays
            fitting = tuple(date for date in clue.dates if date.weekday() in weekdays)
            clues[column] = clue._replace(dates=fitting or clue.dates, weekdays=clue.weekdays or weekdays)
    return clues


def _headings(block: Block, first: Block) -> list[str]:
    """Of every column. That of the drivers may be in any row of headings, or only over the first week."""
    width, left = max(len(line.cells) for line in [block.main.line, *block.body]), min(block.main.clues)
    lines = [row.line for row in (block.main, *reversed(block.rows))]
    inherited = [row.line for row in reversed(first.rows)] if left == min(first.main.clues) else []
    texts = ((line.at(i) for line in ([*inherited, *lines] if i < left else lines)) for i in range(width))
    return [" ".join(next(filter(None, each), "").split()) for each in texts]


def turned(sheet: Sheet) -> Sheet:
    rows = {line.number: line.cells for line in sheet.lines}
    columns = zip_longest(*(rows.get(number, []) for number in range(1, max(rows) + 1)), fillvalue="")
    return replace(sheet, lines=[Line(i, list(cells)) for i, cells in enumerate(columns, 1) if any(cells)])


class GridReader:
    """One reader takes all of a workbook's sheets, as a week without dates follows on from the one before."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._before: Dates = ()

    def read(self, sheet: Sheet) -> WrittenRoster | None:
        """None if the sheet is no grid. One with the dates down the side is read too."""
        blocks, is_turned = self._blocks(sheet, is_turned=False), False
        if sheet.lines[-1].number <= _MOST_TURNED_ROWS and not (blocks and blocks[0].is_run_of_dates):
            down = self._blocks(turned(sheet), is_turned=True)
            if down and (down[0].is_run_of_dates or not blocks):
                blocks, is_turned = down, True
        if not blocks:
            return None
        sheet.warn(self._context.findings)
        rows = GridRows(sheet.place, self._context, is_turned=is_turned)
        rows.check_above(blocks[0])
        for block in blocks:
            headings = _headings(block, blocks[0])
            for part, title, read in self._weeks(block, sheet.place):
                self._read_block(part, title, headings, read, rows)
        return rows.finish()

    def _blocks(self, sheet: Sheet, *, is_turned: bool) -> list[Block]:
        blocks = find_blocks(sheet.lines, self._context)
        return blocks if blocks and self._is_roster(blocks, is_turned) else []

    def _is_roster(self, blocks: list[Block], is_turned: bool) -> bool:
        """Much else has a row of numbers or weekdays, or a column of dates, so those must head drivers."""
        context, main = self._context, blocks[0].main
        if main.detail is Detail.DATE and not is_turned:
            cells = (cell for block in blocks for line in block.body for cell in line.cells)
            is_headed = any(is_driver_heading(cell, context) for row in blocks[0].rows for cell in row.left)
            return is_headed or any(context.drivers_in(cell) or context.is_duty(cell) for cell in cells)
        rows = ((block.main, line) for block in blocks for line in block.body)
        return any(self._is_of_roster(line.cells[: min(main.clues)], line, main) for main, line in rows)

    def _is_of_roster(self, left: list[str], line: Line, main: HeadingRow) -> bool:
        """Whether the row has a driver's duties, or a duty's drivers."""
        context, cells = self._context, (line.at(column) for column in main.clues)
        if any(context.drivers_in(cell) and not context.is_entry(cell) for cell in cells):
            return any(map(context.is_duty, line.cells))
        return self._is_drivers(left)

    def _is_drivers(self, cells: list[str]) -> bool:
        return any(map(self._context.driver, cells)) or bool(self._context.drivers.find(" ".join(cells)))

    def _weeks(self, block: Block, place: str) -> Iterator[tuple[Block, Title, set[int]]]:
        """Under weekdays alone, a column may give each row's week. The set has that column."""
        near, main = self._context.middle, block.main
        for column in range(min(main.clues)) if main.detail is Detail.WEEKDAY else ():
            weeks = self._by_week(block, column)
            if weeks:
                for week, body in weeks.items():
                    yield replace(block, body=body), title_in([week], near), {column}
                return
        texts = [cell for line in block.above for cell in line.cells]
        texts += [cell for row in block.rows for cell in (row.left if row == main else row.line.cells)]
        title = title_in([text for text in texts if not clue_in(text, near).has(Detail.WEEKDAY)], near)
        yield block, title if any(title) else title_in(re.findall(", sheet (.*)", place), near), set()

    def _by_week(self, block: Block, column: int) -> dict[str, list[Line]]:
        """The rows by the column's dates, or by its numbers if drivers come again under the next number."""
        context, weeks, week = self._context, dict[str, list[Line]](), ""
        for line in block.body:
            week = line.at(column) or week
            weeks.setdefault(week, []).append(line)
        if all(title_in([week], context.middle).dates and not context.driver(week) for week in weeks):
            return weeks
        if not any(re.fullmatch(r"(?i)week|wk|kw|woche|semaine", row.line.at(column)) for row in block.rows):
            return {}
        others = [each for each in range(min(block.main.clues)) if each != column]
        drivers = [{context.driver(line.at(i)) for line in body for i in others} for body in weeks.values()]
        return weeks if any(one & other - {None} for one, other in pairwise(drivers)) else {}

    def _dates(self, block: Block, title: Title, place: str) -> dict[int, dt.date]:
        findings, clues, texts = self._context.findings, _clues(block), block.main.line.cells
        for column in (column for column, clue in clues.items() if clue.is_contradictory):
            findings.fault(
                place, f"{quoted(texts[column])} has the weekday of another date. Correct the heading."
            )
        if any(clue.is_contradictory for clue in clues.values()):
            return {}
        headings = f"the headings {some((quoted(texts[column]) for column in clues), 2)}"
        try:
            dates, is_guessed = date_headings(list(clues.values()), title, self._before, self._context)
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

    def _read_block(
        self, block: Block, title: Title, headings: list[str], read: set[int], rows: GridRows
    ) -> None:
        context, place = self._context, rows.place_of(block.main.line)
        lines = [block.main.line, *block.body]
        refuse_doubts(lines, context.findings, grid=block.main.clues)
        if not (dates := self._dates(block, title, place)):
            return
        if under := duty_columns(block.body[0].cells, dates) if block.body else {}:
            below, block = block.body[0], replace(block, body=block.body[1:])
            headings = [below.at(column) or text for column, text in enumerate(headings)]
            dates = {column: dates[day] for column, day in under.items()}
        elif repeated := [str(date) for date, count in Counter(dates.values()).items() if count > 1]:
            context.findings.note(
                f"{place}: several columns have the date {some(repeated, 3)}, and all are read."
            )
        layout = Layout((), key="roster", ignored=(*context.notation.ignored, "label"))  # ours has one
        header = Header((block.main.line,), list(map(Heading, headings)), {})
        columns, ignored = Columns(headings, block.body, place, context), layout.ignores(header.headings)
        dates = dates if under else columns.with_undated(dates, ignored)
        for panel in columns.panels(dates):
            left = [column for column in panel.beside if column not in read | ignored] or panel.beside
            read = read | self._read_panel(block, {column: headings[column] for column in left}, panel, rows)
        if warning := unread_columns(header, rows.data_of(block), layout, read | dates.keys()):
            context.findings.note(f"{rows.place}: {warning}")

    def _read_panel(self, block: Block, left: dict[int, str], panel: Panel, rows: GridRows) -> set[int]:
        """Gives the columns beside the dates that were read."""
        context, body = self._context, rows.data_of(block)
        drivers = DriverColumn(left, body, rows.place, context)
        if not drivers.is_headed:
            cells = {line.at(column) for line in body for column in panel.dates}
            duties = max(left, key=lambda column: sum(context.is_duty(line.at(column)) for line in body))
            of_drivers = sum(bool(context.drivers_in(cell)) for cell in cells)
            has_drivers = of_drivers > sum(map(context.is_entry, cells))
            if has_drivers and any(context.is_duty(line.at(duties)) for line in body):
                if drivers.has_drivers:
                    context.findings.note(
                        f"{rows.place}: is read with a row for each duty, as its cells name drivers. If each "
                        "row is a driver's, head their column driver."
                    )
                rows.read_by_duty(block, duties, panel.dates)
                return {duties}
        drivers.warn()
        rows.read_by_driver(block, drivers, panel.dates)
        return drivers.read
