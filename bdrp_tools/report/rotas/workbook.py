"""A rota as a workbook. Only its first sheet holds the rota, so that is the one to edit and to read back."""

import datetime as dt
import io
from collections.abc import Iterator

from rich.cells import cell_len

from bdrp_tools.model.instance import SATURDAY, Duty
from bdrp_tools.model.rota import WEEK
from bdrp_tools.report.rotas import words as rota_words
from bdrp_tools.report.rotas.view import RotaLine, RotaView
from bdrp_tools.report.wording import broken_words, cover_words, journal_words, soft_words, words
from bdrp_tools.report.wording.feel_words import feel_rows
from bdrp_tools.report.workbooks.book import HEADER, WIDEST_COLUMN, Book, Columns, Sheets, new_book
from bdrp_tools.report.workbooks.workbook import GRID_CELL, rest_sheets

MOST_WEEKS = 53
ROW_HEIGHT = 30  # points, for a duty over its times


def _text(duty: Duty | None) -> str:
    return f"{duty.name}\n{words.clock(duty.start)}-{words.clock(duty.end)}" if duty else ""


def _grid(book: Book, view: RotaView) -> None:
    sheet, cell = book.sheet("rota", frozen_columns=1), GRID_CELL | {"text_wrap": True, "valign": "vcenter"}
    for column, title in enumerate(("line", *view.weekdays)):
        sheet.write_string(0, column, title, book.style(**HEADER, align="center"))
    for row, line in enumerate(view.rota_lines, 1):
        sheet.set_row(row, ROW_HEIGHT)
        book.text(sheet, row, 0, line.name, book.style(**cell, bold=True))
        for day, duty in enumerate(line.days):
            shade = {"bg_color": "#f2f4f7"} if view.horizon.weekday(day) >= SATURDAY else {}
            fill = {"bg_color": view.looks[duty.type_name].fill} if duty else shade
            book.text(sheet, row, 1 + day, _text(duty), book.style(**cell | fill))
    widest = max([14, *(cell_len(duty.name) for duty in view.instance.duties)])
    sheet.set_column(0, 0, max([4, *(cell_len(line.name) for line in view.rota_lines)]) + 2)
    sheet.set_column(1, WEEK, min(WIDEST_COLUMN, widest + 2))


def _lines(view: RotaView) -> Columns[RotaLine]:
    columns: Columns[RotaLine] = {
        "line": lambda line: line.name,
        "work days": lambda line: line.work_days,
        "work": lambda line: dt.timedelta(minutes=line.work),
        "overtime": lambda line: dt.timedelta(minutes=line.overtime),
        "soft cost": lambda line: line.soft_cost,
        "skills": lambda line: "|".join(line.skills),
        "first driver": lambda line: line.driver,
    }
    if not view.is_private:
        del columns["soft cost"]
    return columns


def _notes(view: RotaView) -> Iterator[tuple[str, str]]:
    yield from rota_words.summary(view)
    yield from feel_rows(view.feel)
    yield from (("Uncovered", sentence) for sentence in rota_words.uncovered_lines(view))
    yield from (("Why not", reason) for reason in cover_words.why_not(view))
    yield from (("Broken rule", line) for line in broken_words.broken_lines(view))
    yield from ((heading, line) for heading, lines in journal_words.journal(view).items() for line in lines)


def rota_as_xlsx(view: RotaView) -> bytes:
    weeks, compared = view.weeks_shown(MOST_WEEKS), rota_words.side_by_side(view)
    dates = [view.horizon.date(week * WEEK).isoformat() for week in range(weeks)]
    by_week = [
        (rota_words.driver_of(x), *view.lines_by_week(at, weeks)) for at, x in enumerate(view.rota_lines)
    ]
    breaches = [(view.place_of(each), each.rule, each.what, each.cost) for each in view.verdict.breaches]
    sheets: Sheets = {
        "weeks": (("driver", *dates), by_week if weeks else []),
        "costs": (soft_words.rule_cost_header(view), view.rule_costs),
        "breaches": (("where", "rule", "breach", "cost"), breaches),
        **rest_sheets(view),
        "comparison": (("item", *compared[0][1:]) if compared else (), compared[1:]),
        "summary": (("item", "value"), list(_notes(view))),
    }
    target = io.BytesIO()
    with new_book(target) as book:
        _grid(book, view)
        book.columns("lines", _lines(view), view.rota_lines)
        book.tables(sheets)
    return target.getvalue()
