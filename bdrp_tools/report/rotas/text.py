"""A rota as text for a terminal."""

from collections.abc import Iterable, Iterator

from rich.cells import cell_len

from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.rotas import words as rota_words
from bdrp_tools.report.rotas.view import RotaView
from bdrp_tools.report.terminal.grid import OFF
from bdrp_tools.report.terminal.layout import NARROWEST, indented_table, sections_as_text, table, wrap
from bdrp_tools.report.terminal.text import (
    breach_and_cover_sections,
    closing_sections,
    opening_sections,
    rest_sections,
)
from bdrp_tools.report.wording import words

MOST_WEEKS = 8


def _grid_rows(view: RotaView, *, is_wide: bool) -> Iterator[list[str]]:
    yield ["line", *view.weekdays]
    for line in view.rota_lines:
        yield [line.name, *(duty.name if duty else OFF for duty in line.days)]
        starts = [words.clock(duty.start) if duty else "" for duty in line.days]
        ends = [words.clock(duty.end) if duty else "" for duty in line.days]
        spans = [start and f"{start}-{end}" for start, end in zip(starts, ends, strict=True)]
        yield from (["", *times] for times in ([spans] if is_wide else [starts, ends]) if any(times))


def _grid(view: RotaView, width: int) -> Iterator[str]:
    """Under each duty stand its times, in one row if there is room."""
    rows = list(_grid_rows(view, is_wide=True))
    if sum(max(map(cell_len, column)) + 2 for column in zip(*rows, strict=True)) > width + 2:
        rows = list(_grid_rows(view, is_wide=False))
    yield from table(rows, width)
    yield from wrap(f"{OFF} day off", width)


def _totals(view: RotaView, width: int) -> Iterable[str]:
    lines = view.rota_lines
    columns = {
        "line": [line.name for line in lines],
        "days": [str(line.work_days) for line in lines],
        "work": [format_minutes(line.work) for line in lines],
        "overtime": [format_minutes(line.overtime) for line in lines],
        "soft cost": [words.number(line.soft_cost) for line in lines],
        "skills": [", ".join(line.skills) for line in lines],
        "driver": [line.driver * (not view.weeks_shown(MOST_WEEKS)) for line in lines],
    }
    filled = {title: cells for title, cells in columns.items() if any(cells)}
    return indented_table(list(filled), list(zip(*filled.values(), strict=True)), width, right=(1, 2, 3, 4))


def _weeks(view: RotaView, width: int) -> Iterable[str]:
    weeks = view.weeks_shown(MOST_WEEKS)
    rows = [
        (rota_words.driver_of(line), *view.lines_by_week(at, weeks))
        for at, line in enumerate(view.rota_lines if weeks else ())
    ]
    return indented_table(["driver", *rota_words.week_titles(view, weeks)], rows, width, range(1, weeks + 1))


def rota_as_text(view: RotaView, width: int) -> str:
    width, compared = max(width, NARROWEST), rota_words.side_by_side(view)
    feel_heading = f"How it feels, {rota_words.feel_note(view)}"
    sections = [
        *opening_sections(view, rota_words.summary(view), feel_heading, width),
        ("", _grid(view, width)),
        ("Hours and costs by line", _totals(view, width)),
        ("Who is on which line, by week", _weeks(view, width)),
        *rest_sections(view, width),
        *breach_and_cover_sections(view, width),
        *closing_sections(view, "Why not every duty is covered", width),
        ("Side by side", indented_table(compared[0], compared[1:], width, (1, 2)) if compared else ()),
    ]
    return sections_as_text(sections, width)
