"""The roster as a workbook: the grid, the list, totals by driver, and what else there is to say."""

import datetime as dt
import io
from collections.abc import Iterator, Sequence
from typing import Any

from rich.cells import cell_len

from bdrp_tools.model.instance import SATURDAY
from bdrp_tools.model.rules import Unit
from bdrp_tools.model.stamp import STAMP_PROPERTY, stamp
from bdrp_tools.report.comparison import comparison_rows
from bdrp_tools.report.facts.lines import LEAVE, DriverLine
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.payroll import PayStyle, payroll
from bdrp_tools.report.tables import ListColumns, entries, list_columns, optional_columns
from bdrp_tools.report.wording import (
    broken_words,
    change_words,
    cover_words,
    journal_words,
    rest_words,
    soft_words,
    summary_words,
    words,
)
from bdrp_tools.report.wording.feel_words import feel_rows
from bdrp_tools.report.workbooks.book import HEADER, WIDEST_COLUMN, Book, Columns, Sheets, new_book

GRID_CELL = {"num_format": "@", "align": "center", "border": 1, "border_color": "#d0d5dd"}
PUBLIC_TOTALS = ("driver", "work days", "work", "busiest week", "leave days")
BREACHES_HEADER = ("driver", "from", "to", "rule", "breach", "cost")
SHARES_HEADER = ("driver", "rule", "has", "fair share", "least", "most", "outside")


def _time(minutes: int | None) -> dt.timedelta | None:
    return None if minutes is None else dt.timedelta(minutes=minutes)


def _grid_cell(view: View, line: DriverLine, day: int) -> tuple[str, dict[str, Any]]:
    is_past = day < view.instance.first_day_of(line.driver)
    style = GRID_CELL | ({"italic": True, "font_color": "#667085"} if is_past else {})
    if duties := line.days[day]:
        fill = view.looks[duties[0].type_name].fill
        return "|".join(duty.name for duty in duties), style | {"bg_color": fill}
    if absence := line.absences[day]:
        return absence, style | {"bg_color": "#e4e7ec", "italic": True}
    return "", style | ({"bg_color": "#f2f4f7"} if view.horizon.date(day).weekday() >= SATURDAY else {})


def _column_width(texts: list[str]) -> int:
    return min(WIDEST_COLUMN, max([10, *map(cell_len, texts)]) + 2)


def _grid(book: Book, view: View) -> None:
    """Every driver has a row, so that a planner can give a duty to a spare one."""
    names = {"driver": [line.driver.name for line in view.lines]}
    if view.labels:
        names["label"] = [line.driver.label for line in view.lines]
    first, days = len(names), view.horizon.days
    sheet = book.sheet("grid", frozen_columns=first)
    for column, (title, texts) in enumerate(names.items()):
        sheet.write_string(0, column, title, book.style(**HEADER))
        sheet.set_column(column, column, _column_width(texts))
        for row, text in enumerate(texts, 1):
            book.text(sheet, row, column, text, book.style(num_format="@", bold=True))
    for day in range(days):
        date = view.horizon.date(day)
        shade = {"bg_color": "#475467"} if date.weekday() >= SATURDAY else {}
        header = book.style(**HEADER | shade, num_format="ddd d mmm", align="center")
        sheet.write_datetime(0, first + day, date, header)
        for row, line in enumerate(view.lines, 1):
            text, style = _grid_cell(view, line, day)
            book.text(sheet, row, first + day, text, book.style(**style))
    sheet.set_column(first, first + days - 1, _column_width([duty.name for duty in view.instance.duties]))
    sheet.repeat_columns(0, first - 1)
    sheet.fit_to_pages(-(-days // 16), 0)


def _list(view: View) -> ListColumns:
    columns = list_columns(view) | optional_columns(view)
    if not view.is_private:
        del columns["overtime"]
    return columns


def _totals(view: View) -> Columns[DriverLine]:
    columns: Columns[DriverLine] = {
        "driver": lambda line: line.driver.name,
        "work days": lambda line: line.work_days,
        "max work days": lambda line: line.rules.max_work_days,
        "work": lambda line: _time(line.work),
        "max work": lambda line: _time(line.rules.max_period_work),
        "busiest week": lambda line: _time(line.busiest_week),
        "max week": lambda line: _time(line.rules.max_week_work),
        "overtime": lambda line: _time(line.overtime),
        "max overtime": lambda line: _time(line.rules.max_period_overtime),
        "leave days": lambda line: line.absences.count(LEAVE),
        "credited leave days": lambda line: line.credited_leave,
        "cost": lambda line: line.cost,
        "weekly overtime": lambda line: _time(sum(line.weekly_overtime.values())),
    }
    if not view.is_private:
        columns = {title: columns[title] for title in PUBLIC_TOTALS}
    if view.labels:
        columns["label"] = lambda line: line.driver.label
    if view.instance.repair and view.instance.repair.of != "roster":  # a repair from this file needs it
        columns["line"] = lambda line: line.driver.line
    return columns


def _breaches(view: View) -> Iterator[Sequence[object]]:
    for breach in view.verdict.breaches:
        dates = map(view.horizon.date, (breach.first_day, breach.last_day))
        yield view.shown(breach.driver), *dates, breach.rule, breach.what, breach.cost


def _amount(value: float, unit: Unit) -> object:
    return _time(round(value)) if unit == "minutes" else round(value, 2)


def _shares(view: View) -> Iterator[Sequence[object]]:
    for rule, unit, by_driver in view.shares:
        for driver, share in by_driver.items():
            figures = [_amount(value, unit) for value in (share.value, share.fair, *(share.band or ()))]
            yield view.shown(driver), rule, *figures, *(["yes"] if share.is_outside else [])


def _notes(view: View) -> Iterator[tuple[str, str]]:
    yield from summary_words.summary(view)
    yield from feel_rows(view.feel)
    yield from (("Why not", reason) for reason in cover_words.why_not(view))
    yield from (("Broken rule", line) for line in broken_words.broken_lines(view))
    yield from (("Already worked", line) for line in broken_words.worked_lines(view))
    yield from (("Accepted breach", line) for line in journal_words.accepted_lines(view))
    yield from (("Locked", line) for line in journal_words.locked_lines(view))


def _stamp(view: View) -> str:
    worked = (entry for entry in entries(view) if entry.driver)
    return stamp((entry.driver, view.horizon.date(entry.duty.day), entry.duty.name) for entry in worked)


def rest_sheets(view: View) -> Sheets:
    header, *rests = rest_words.by_week(view) or [[]]
    owed = [(line,) for line in rest_words.owed_lines(view)]
    return {"rests": (header, rests), "rest owed": ((rest_words.OWED_HEADING,), owed)}


def _further_sheets(view: View, style: PayStyle) -> Sheets:
    date = view.horizon.date
    changes = [(view.shown(c.driver), date(c.day), *change_words.change_cells(view, c)) for c in view.changes]
    return {
        "changes": (("driver", "date", "now", "was"), changes),
        "wishes": (soft_words.WISH_HEADER, [soft_words.wish_row(view, wish) for wish in view.wishes]),
        "costs": (soft_words.rule_cost_header(view), view.rule_costs),
        "breaches": (BREACHES_HEADER, list(_breaches(view)) if view.has_roster else []),
        "shares": (SHARES_HEADER, list(_shares(view))),
        **rest_sheets(view),
        "payroll": payroll(view, style) if view.is_private and view.has_roster else ((), ()),
        "log": (
            journal_words.LOG_HEADER,
            [(words.moment(it.time), it.what, it.reason) for it in view.instance.log],
        ),
    }


def render_xlsx(view: View, style: PayStyle) -> bytes:
    """With no roster, the grid is a blank form that `--roster` reads once it is filled in."""
    target = io.BytesIO()
    with new_book(target) as book:
        book.workbook.set_custom_property(STAMP_PROPERTY, _stamp(view), "text")
        _grid(book, view)
        book.columns("list", _list(view), entries(view))
        book.columns("totals", _totals(view), view.lines)
        book.tables(_further_sheets(view, style))
        book.table("summary", ("item", "value"), _notes(view))
    return target.getvalue()


def comparison_as_xlsx(views: list[View]) -> bytes:
    target, rows = io.BytesIO(), comparison_rows(views)
    with new_book(target) as book:
        book.table("comparison", list(rows[0]), [list(row.values()) for row in rows])
    return target.getvalue()
