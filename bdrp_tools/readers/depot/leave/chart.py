"""Leave as a wall chart: drivers down the side and dates along the top, or the other way round."""

import datetime as dt
import re
from collections.abc import Callable, Iterator
from itertools import chain

from bdrp_tools.model.instance import Instance
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.headers import LEAVE_HEADERS, WHO
from bdrp_tools.readers.depot.leave.time_away import WHOLE_DAY, TimeAway, hours_of, is_leave_code
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.depot.unread_columns import Cells, may_bear
from bdrp_tools.readers.depot.weekday_columns import are_marks
from bdrp_tools.readers.faults import BadValue, Findings, line_to_paste, quoted, some
from bdrp_tools.readers.grids.blocks import GridBlock, HeadingRow
from bdrp_tools.readers.grids.columns import Heads
from bdrp_tools.readers.grids.dated import DatedGridReader
from bdrp_tools.readers.grids.grid import DayGrid, GridCell
from bdrp_tools.readers.grids.headings import DayDetail, Title, clue_in, title_in
from bdrp_tools.readers.grids.reader import Likelihood, SheetBlocks
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.tables.layout import EVERY_COLUMN, heading_key
from bdrp_tools.readers.tables.sheets import Line, Sheet
from bdrp_tools.readers.tables.unread import Unread
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.dates import DateStyle, readings_of
from bdrp_tools.readers.values.marks import mark_of, status_of
from bdrp_tools.readers.workbooks.shown import letter_of

_AT_WORK = re.compile(r"w|work(ing)?|present|available")
_WORK_OR_PART = re.compile(r"in|e|day|night|spare|hd|[2-5]([.,]\d+)?|.*(½|1.2|(?<![1-9])[.,]\d|half).*")
_REST_DAY = re.compile(r"r|r/?do?|rest( day)?|free|frei|repos")


class _ChartVocabulary(Vocabulary):
    key = "leave"

    def is_entry(self, text: str) -> bool:
        """A chart may have any code."""
        return bool(text) and not any(title_in([text], self.middle))


def _may_be_leave(heading: str, texts: list[str], *, is_amid: bool) -> bool:
    """Whether cells under an unknown heading may be leave. Amid dates or drivers, all but sums may."""

    def bears(words: str, cells: Cells) -> bool:
        if is_amid:
            return not re.search("total|sum", words)
        codes = sum(bool(is_leave_code(text) or hours_of(text)) for text in cells.values())
        return 2 * codes >= len(cells) or any(status_of(text) == "void" for text in cells.values())

    return may_bear(Unread(0, heading, dict(enumerate(texts)), False), bears)


def _date_texts(block: GridBlock) -> dict[int, str]:
    """The days' headings. A day of the month has its month in the row above, over it or to its left."""
    main, above = block.main, block.above[-1].cells if block.above else []
    texts = {column: main.line.at(column) for column in main.clues if column not in block.ignored}
    if main.detail is DayDetail.DATE:
        return texts
    return {at: f"{next(filter(None, above[at::-1]), '')} {text}".strip() for at, text in texts.items()}


class ChartReader(DatedGridReader):
    """`drivers` is None if their table was unreadable. Any name then passes."""

    def __init__(
        self, settings: TableSettings, drivers: DriverNames | None, away: TimeAway, findings: Findings
    ) -> None:
        own = settings.headers
        # With the dates down the side, theirs is the heading in the corner.
        headings = chain(*WHO.values(), LEAVE_HEADERS["date"], own.values())
        self._drivers, self._away, self._style = drivers or DriverNames(()), away, DateStyle()
        column = own.get("driver") or own.get("number")
        super().__init__(
            _ChartVocabulary(findings, away.horizon, self._drivers, headings, column, settings.ignored)
        )

    def heading_row(self, line: Line, last: GridBlock | None, first: Line | None = None) -> HeadingRow | None:
        """Beside the drivers' heading, the days of a month need not follow each other."""
        row = super().heading_row(line, last, first)
        if row or last or not any(map(self.words.is_driver_heading, line.cells)):
            return row
        clues = {
            at: clue for at, text in enumerate(line.cells) if (clue := clue_in(text, self.words.middle)).day
        }
        return HeadingRow(line, DayDetail.DAY, clues) if clues else None

    def find(self, sheet: Sheet) -> SheetBlocks | None:
        """With the dates down the side, drivers' columns may stand before them too."""
        found = super().find(sheet)
        if found and found.is_turned and (first := found.blocks[0]).main.detail is DayDetail.DATE:
            first.above, first.body = [], [*first.above, *first.body]
        return found

    def likelihood(self, blocks: list[GridBlock], *, is_turned: bool) -> Likelihood:
        """Under weekdays alone, marks are regular free days, and no chart."""
        first = blocks[0]
        are_dates = all(any(readings_of(text, self.words.middle)) for text in _date_texts(first).values())
        if first.main.detail is not DayDetail.DATE and not are_dates:
            return Likelihood.NONE
        rows = [*(first.above if is_turned else ()), *(line for block in blocks for line in block.body)]
        sides = (first.main.left_of(line) or line.cells for line in rows)
        if any(self.words.has_driver([*cells, " ".join(cells)]) for cells in sides):
            return Likelihood.CERTAIN
        is_headed = not is_turned and any(map(self.words.is_driver_heading, first.headings))
        return Likelihood.POSSIBLE if is_headed else Likelihood.NONE

    def is_stray(self, line: Line, main: HeadingRow) -> bool:
        return self.words.has_driver(main.left_of(line)) and any(map(is_leave_code, main.texts_in(line)))

    def dates(self, block: GridBlock, title: Title, place: str) -> Heads[dt.date]:
        """A chart may list only the days on which someone is away, so their order settles no doubt."""
        texts = _date_texts(block) if block.body else {}
        if block.main.detail is DayDetail.DATE and not all(map(self._style.is_date, texts.values())):
            return super().dates(block, title, place)
        dates = {}
        for column, text in texts.items():
            try:
                dates[column] = self._style.date(text)
            except BadValue as why:
                self.words.findings.fault(place, f"the heading {quoted(text)} {why}")
        return dates if len(dates) == len(texts) else {}

    def cells(self, found: SheetBlocks) -> Iterator[tuple[str, GridCell[dt.date]]]:
        """The chart's cells that are not empty, each with its driver."""

        def note(what: str) -> None:
            self.words.findings.note(f"{found.sheet.place}: {what}")

        headings = (text for block in found.blocks for text in _date_texts(block).values())
        self._style = DateStyle(headings, self._away.horizon, note=note)
        for grid in self.grids(found):
            who = grid.driver_column()
            who.warn()
            names = {line.number: who.name_in(line, grid.places.of(line)) for line in grid.rows}
            known = [number for number, name in names.items() if name in self._drivers.all]
            for line in grid.rows:
                if (name := names[line.number]) in self._drivers.all:
                    yield from ((name, cell) for cell in grid.cells(line))
                elif self._drivers.all:
                    self._pass_over(
                        grid, line, name, is_amid=bool(known) and known[0] < line.number < known[-1]
                    )
            self._review_columns(grid, who.read)

    def _pass_over(self, grid: DayGrid[dt.date], line: Line, name: str, *, is_amid: bool) -> None:
        """A row that is no driver's. One with no leave in the horizon may be of someone who has left."""
        away, cells, ignored = self._away, list(grid.cells(line)), self.words.ignored
        texts = [cell.text for cell in cells]
        if not cells or (not name and len(cells) == len(grid.days) > 2 and are_marks(texts)):
            return  # such as a row of weekdays
        current = [
            text for date, text, _ in cells if text.strip("-") and away.is_current(away.horizon.day(date))
        ]
        is_listed = not {EVERY_COLUMN, letter_of(line.number - 1)}.isdisjoint(ignored)
        if grid.places.is_turned and (is_listed or heading_key(name) in map(heading_key, ignored)):
            return
        if grid.places.is_turned and not _may_be_leave(name, current, is_amid=is_amid):
            grid.places.leave_out(line, "for naming no driver", warn=True)
        elif not name:
            self.words.findings.fault(grid.places.of(line), "has codes, but names no driver.")
        elif current:
            cure = self._drivers.hint(name) or " Add the driver, or remove their leave."
            self.words.findings.fault(
                grid.places.of(line), f"{quoted(name)} is not one of the drivers.{cure}"
            )
        else:
            grid.places.leave_out(line, "for naming no driver, outside the horizon")

    def _review_columns(self, grid: DayGrid[dt.date], read: set[int]) -> None:
        harmless, first, last = [], grid.days[0].entries[0], grid.days[-1].entries[0]
        for column in grid.unread(read):
            heading, texts = grid.block.headings[column], grid.block.texts(column)
            # Down the side, each row below the drivers' names should have a date.
            is_amid = column > max(read) if grid.places.is_turned else first < column < last
            if not _may_be_leave(heading, texts, is_amid=is_amid):
                harmless.append(column)
                continue
            ignore = line_to_paste("leave.ignore", [*self.words.ignored, heading or letter_of(column)])
            self.words.findings.fault(
                grid.places.sheet,
                f"{grid.column_names([column])} has {quoted(texts[0])}, which may be leave. Head it with its "
                f"date. To leave it out, {ignore}",
            )
        grid.note_unread(harmless)


def _doubts(instance: Instance) -> Callable[[str], bool]:
    """Finds a code for work or for part of a day, and one for a rest day if a rule tells that from leave."""
    work = {plain(name) for duty in instance.duties for name in (duty.name, duty.type_name)}
    return lambda code: bool(
        code in work or _WORK_OR_PART.fullmatch(code) or (instance.counts_leave and _REST_DAY.fullmatch(code))
    )


def read_leave_chart(sheet: Sheet, reader: ChartReader, settings: TableSettings, away: TimeAway) -> bool:
    """False if the sheet is no chart.

    Any code is leave, but for those in `at_work`, those that plainly say no, and those in doubt.
    """
    findings, found = reader.words.findings, reader.find(sheet)
    has_no_dates_yet = len(sheet.lines) == 1 and reader.words.has_driver(sheet.lines[0].cells[1:])
    if not (found or has_no_dates_yet):
        return False
    present, absent = set(map(plain, settings.at_work)), set(map(plain, settings.away))
    is_in_doubt, doubted, unknown = _doubts(away.instance), dict[str, None](), dict[str, None]()
    for name, (date, text, _) in reader.cells(found) if found else ():
        code, day = plain(text), away.horizon.day(date)
        is_away = code in absent or is_leave_code(code)
        says_no = mark_of(code) is False or _AT_WORK.fullmatch(code) or status_of(code) == "void"
        if code in present or (says_no and not is_away):
            continue
        hours = hours_of(code)
        if not (hours or mark_of(code) or is_away):
            (doubted if away.is_current(day) and is_in_doubt(code) else unknown)[text] = None
        away.add(name, day, hours or WHOLE_DAY)
    if doubted:
        findings.fault(
            sheet.place,
            f"these codes may not be a whole day of leave: {some(map(quoted, doubted), 20)}. For part of "
            "a day, write am, pm or 8:00-12:00. If they are no leave, list them in leave.at_work. "
            f"If they are, {line_to_paste('leave.away', [*settings.away, *doubted])}",
        )
    if unknown:
        findings.note(
            f"{sheet.place}: these codes are read as a whole day of leave: {some(map(quoted, unknown), 20)}. "
            "List each in leave.away or in leave.at_work. For part of a day, write am, pm or 8:00-12:00."
        )
    rows = [block.main.texts_in(line) for block in (found.blocks if found else ()) for line in block.body]
    what = "the chart marks no leave. A cell's colour is not read, so write a code such as AL."
    if rows and not any(rows) and not sheet.delimiter:
        findings.fault(sheet.place, f"{what} If nobody is away, write a dash in any one cell.")
    elif not any(rows):
        findings.note(f"{sheet.place}: {what}")
    return True
