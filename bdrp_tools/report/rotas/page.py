"""A rota as one page, whose first sheet is the one for the depot's wall."""

from collections import defaultdict
from collections.abc import Iterator

from bdrp_tools.model.check.rota import LineViolation
from bdrp_tools.model.instance import SATURDAY
from bdrp_tools.model.rota import WEEK, Rota
from bdrp_tools.report.facts.breaches import CHANGES
from bdrp_tools.report.pages.page import render_template
from bdrp_tools.report.rotas import words as rota_words
from bdrp_tools.report.rotas.view import RotaView
from bdrp_tools.report.wording import soft_words

MOST_WEEKS = 30  # that fit across a sheet
Place = tuple[int, int | None]  # a line, and a day of it or None for its number


def _days_of(rota: Rota, found: LineViolation) -> Iterator[Place]:
    """What is of whole weeks marks the number of its first line."""
    if (found.last_day + 1) % WEEK == found.first_day:
        yield found.line, None
    else:
        yield from ((line, day) for line, days in found.days_by_line(rota) for day in days)


class Marks:
    """The classes and the tips of the places that break a rule, or breach a soft one."""

    def __init__(self, view: RotaView) -> None:
        self._marks = defaultdict[Place, list[tuple[str, str]]](list)
        for violation in view.verdict.violations:
            *_, last = _days_of(view.rota, violation)
            self._marks[last].append(("broken", rota_words.violation_line(view, violation)))
        for breach in view.verdict.breaches:
            places, tip = list(_days_of(view.rota, breach)), soft_words.breach_in_words(breach)
            for place in places[-1:] if breach.rule in CHANGES else places:
                mark = "period-breach" if place[1] is None else "breach"
                self._marks[place].append(
                    (breach.rule.replace("_", "-") if breach.rule in CHANGES else mark, tip)
                )
        for name, own in view.rests.items() if view.is_private else ():
            for day, marks in own.marks.items():
                self._marks[view.instance.driver_index[name], day] += marks
        self.classes = {mark for marks in self._marks.values() for mark, _ in marks}

    def __call__(self, line: int, day: int | None) -> tuple[str, str]:
        marks = self._marks.get((line, day), [])
        return " ".join(dict.fromkeys(mark for mark, _ in marks)), "; ".join(tip for _, tip in marks)


def rota_as_html(view: RotaView) -> str:
    return render_template(
        "rota.html",
        view=view,
        rota_words=rota_words,
        cell=Marks(view),
        weeks=view.weeks_shown(MOST_WEEKS),
        weekend=[view.horizon.weekday(day) >= SATURDAY for day in range(WEEK)],
    )
