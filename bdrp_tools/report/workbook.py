"""The roster as a workbook: the grid, the list, totals by driver, and what else there is to say."""

import datetime as dt
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from bdrp_tools.model.instance import DAY
from bdrp_tools.model.stamp import STAMP_PROPERTY, stamp
from bdrp_tools.report import words
from bdrp_tools.report.comparison import comparison_row
from bdrp_tools.report.shifts import shift_kind
from bdrp_tools.report.tables import LIST_HEADER, entries
from bdrp_tools.report.view import Line, View

SATURDAY = 5
WIDEST_COLUMN = 90
A4 = 9
HEADER = {"bold": True, "bg_color": "#1d2939", "font_color": "#ffffff"}
FIGURE = {"align": "left"}  # under its header, and clear of the text in the next column
GRID_CELL = {"num_format": "@", "align": "center", "border": 1, "border_color": "#d0d5dd"}
TOTALS_HEADER = (
    *("driver", "work days", "max work days", "work", "max work", "busiest week", "max week"),
    *("overtime", "max overtime", "leave days", "credited leave days", "cost"),
)


class Book:
    """Text is written only as text, so no name becomes a formula, a number or a link."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str, frozen_columns: int = 0) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.freeze_panes(1, frozen_columns)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        return sheet

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        sheet, widths, last = self.sheet(name), [len(title) + 2 for title in header], 0
        for column, title in enumerate(header):
            sheet.write_string(0, column, title, self.style(**HEADER))
        for last, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                self._write(sheet, last, column, value)
                widths[column] = max(widths[column], cell_len(value) if isinstance(value, str) else 10)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(WIDEST_COLUMN, width + 2))
        sheet.autofilter(0, 0, last, len(header) - 1)

    def text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if not text:
            sheet.write_blank(row, column, None, style)
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take such a string for ready-made markup, but escapes it in pieces.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)

    def _write(self, sheet: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, str):
            self.text(sheet, row, column, value, self.style(num_format="@"))
        elif isinstance(value, dt.date):
            sheet.write_datetime(row, column, value, self.style(**FIGURE, num_format="yyyy-mm-dd"))
        elif isinstance(value, dt.timedelta):
            minutes = round(value.total_seconds() / 60)
            if minutes < 0:  # a spreadsheet cannot show a time before midnight
                sheet.write_string(row, column, words.clock(minutes), self.style(**FIGURE))
            else:
                sheet.write_number(row, column, minutes / DAY, self.style(**FIGURE, num_format="[h]:mm"))
        elif value is not None:
            sheet.write(row, column, value, self.style(**FIGURE))


@contextmanager
def _book(target: io.BytesIO) -> Iterator[Book]:
    with xlsxwriter.Workbook(target, {"in_memory": True}) as workbook:
        yield Book(workbook)


def _time(minutes: int | None) -> dt.timedelta | None:
    return None if minutes is None else dt.timedelta(minutes=minutes)


def _grid_cell(view: View, line: Line, day: int) -> tuple[str, dict[str, Any]]:
    style = GRID_CELL | ({"italic": True, "font_color": "#667085"} if day < view.instance.first_day else {})
    if duties := line.days[day]:
        return "|".join(duty.name for duty in duties), style | {"bg_color": shift_kind(duties[0]).colour}
    if day in line.driver.leave:
        return "leave", style | {"bg_color": "#e4e7ec", "italic": True}
    return "", style | ({"bg_color": "#f2f4f7"} if view.horizon.date(day).weekday() >= SATURDAY else {})


def _grid(book: Book, view: View) -> None:
    """Every driver has a row, so that a planner can give a duty to a spare one."""
    sheet, days = book.sheet("grid", frozen_columns=1), view.horizon.days
    sheet.write_string(0, 0, "driver", book.style(**HEADER))
    for day in range(days):
        date = view.horizon.date(day)
        shade = {"bg_color": "#475467"} if date.weekday() >= SATURDAY else {}
        style = book.style(**HEADER | shade, num_format="ddd d mmm", align="center")
        sheet.write_datetime(0, day + 1, date, style)
    for row, line in enumerate(view.lines, 1):
        book.text(sheet, row, 0, line.driver.name, book.style(num_format="@", bold=True))
        for day in range(days):
            text, style = _grid_cell(view, line, day)
            book.text(sheet, row, day + 1, text, book.style(**style))
    for first, last, named in ((0, 0, view.instance.drivers), (1, days, view.instance.duties)):
        longest = max((cell_len(item.name) for item in named), default=0)
        sheet.set_column(first, last, min(WIDEST_COLUMN, max(10, longest) + 2))
    sheet.repeat_columns(0)
    sheet.fit_to_pages(-(-days // 16), 0)


def _list(view: View) -> Iterator[Sequence[object]]:
    for driver, _, duty, overtime, status in entries(view):
        times = map(_time, (duty.start, duty.end, duty.work, overtime))
        yield driver, view.horizon.date(duty.day), duty.name, *times, duty.skill, status


def _totals(view: View) -> Iterator[Sequence[object]]:
    for line in view.lines:
        rules = line.rules
        times = (line.work, rules.max_period_work, line.busiest_week, rules.max_week_work)
        times_over = map(_time, (*times, line.overtime, rules.max_period_overtime))
        leave = len(line.driver.leave.intersection(range(view.horizon.days)))
        yield (
            line.driver.name,
            line.work_days,
            rules.max_work_days,
            *times_over,
            leave,
            line.credited_leave,
            line.cost,
        )


def _notes(view: View) -> Iterator[tuple[str, str]]:
    yield from words.summary(view)
    for reason in words.why_not(view):
        yield "Why not", reason
    for violation in view.verdict.violations if view.has_roster else ():
        yield "Broken rule", words.violation_line(view.horizon, violation)


def _stamp(view: View) -> str:
    worked = (entry for entry in entries(view) if entry.driver)
    return stamp((entry.driver, view.horizon.date(entry.duty.day), entry.duty.name) for entry in worked)


def render_xlsx(view: View) -> bytes:
    """With no roster, the grid is a blank form that `--roster` reads once it is filled in."""
    target = io.BytesIO()
    with _book(target) as book:
        book.workbook.set_custom_property(STAMP_PROPERTY, _stamp(view), "text")
        _grid(book, view)
        book.table("list", LIST_HEADER, _list(view))
        book.table("totals", TOTALS_HEADER, _totals(view))
        if view.changes:
            rows = [(c.driver, view.horizon.date(c.day), *words.change_cells(c)) for c in view.changes]
            book.table("changes", ("driver", "date", "now", "was"), rows)
        if view.wishes:
            book.table("wishes", words.WISH_HEADER, [words.wish_row(view, wish) for wish in view.wishes])
        book.table("summary", ("item", "value"), _notes(view))
    return target.getvalue()


def comparison_as_xlsx(views: list[View]) -> bytes:
    target, rows = io.BytesIO(), [comparison_row(view) for view in views]
    with _book(target) as book:
        book.table("comparison", list(rows[0]), [list(row.values()) for row in rows])
    return target.getvalue()
