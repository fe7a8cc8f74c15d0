"""A rota as one page, whose first sheet is the one for the depot's wall."""

from bdrp_tools.model.check.rota import LineViolation
from bdrp_tools.model.instance import SATURDAY
from bdrp_tools.model.rota import WEEK
from bdrp_tools.report.pages.cells import Marks
from bdrp_tools.report.pages.page import render_template
from bdrp_tools.report.rotas import words as rota_words
from bdrp_tools.report.rotas.view import RotaView
from bdrp_tools.report.wording import broken_words

MOST_WEEKS = 30  # that fit across a sheet


def _cells_of(view: RotaView, found: LineViolation) -> list[tuple[str, int | None]]:
    """What is of whole weeks marks the number of its first line."""
    if (found.last_day + 1) % WEEK == found.first_day:
        return [(found.driver, None)]
    drivers = view.instance.drivers
    return [(drivers[line].name, day) for line, days in found.days_by_line(view.rota) for day in days]


def _marks(view: RotaView) -> Marks:
    marks = Marks()
    for violation in view.verdict.violations:
        marks.add(*_cells_of(view, violation)[-1], "broken", broken_words.violation_line(view, violation))
    for breach in view.verdict.breaches:
        marks.add_breach(breach, _cells_of(view, breach))
    marks.add_rests(view)
    return marks


def rota_as_html(view: RotaView) -> str:
    return render_template(
        "rota.html",
        view=view,
        rota_words=rota_words,
        marks=_marks(view),
        weeks=view.weeks_shown(MOST_WEEKS),
        weekend=[view.horizon.weekday(day) >= SATURDAY for day in range(WEEK)],
    )
