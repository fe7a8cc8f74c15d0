"""What the text, the page and the workbook say of a rota, in the same words."""

from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.comparison import short_names
from bdrp_tools.report.rotas.view import RotaLine, RotaView
from bdrp_tools.report.wording import broken_words, cover_words, summary_words, words
from bdrp_tools.report.wording.feel_words import NOTHING, measures
from bdrp_tools.support.text import counted

FULL_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def first_weekday(view: RotaView) -> str:
    return FULL_WEEKDAYS[view.horizon.weekday(0)]


def kind(view: RotaView) -> str:
    lines, cycles = len(view.rota.lines), len(view.rota.cycles())
    if view.rota.is_fixed:
        return f"{counted(lines, 'fixed line')}: each repeats every week"
    if cycles > 1:
        return f"{counted(lines, 'line')} in {cycles} rotas: each driver moves down one line a week in theirs"
    return f"{counted(lines, 'line')}: each driver moves down one line every {first_weekday(view)}"


def hours(view: RotaView) -> str:
    work = sorted(line.work for line in view.rota_lines)
    spread = " to ".join(dict.fromkeys(map(format_minutes, (work[0], work[-1]))))
    return f"{spread} of work, {format_minutes(round(sum(work) / len(work)))} on average"


def feel_note(view: RotaView) -> str:
    return f"over {counted(view.depot.horizon.days // WEEK, 'week')}, from each line"


def summary(view: RotaView) -> list[tuple[str, str]]:
    return [
        ("Instance", words.title(view)),
        ("Rota", kind(view)),
        ("A line", hours(view)),
        ("Duties", cover_words.duties_covered(view)),
        ("Rules", broken_words.rules_broken(view)),
        *summary_words.cost_rows(view),
        *summary_words.recounted(view),
    ]


def uncovered_lines(view: RotaView) -> list[str]:
    days = zip(view.weekdays, view.cover, strict=True)
    return [
        f"{name}: no line has {', '.join(words.places(day.uncovered))}" for name, day in days if day.uncovered
    ]


def driver_of(line: RotaLine) -> str:
    return line.driver or f"(starts on {line.name})"


def week_titles(view: RotaView, weeks: int) -> list[str]:
    return [words.day_and_month(view.horizon.date(week * WEEK)) for week in range(weeks)]


def _figures(view: RotaView) -> dict[str, str]:
    verdict = view.verdict
    figures = {
        "Lines": len(view.rota.lines),
        "Uncovered duties": len(verdict.uncovered),
        "Broken rules": len(verdict.violations),
        **({"Cost of a week": verdict.cost} if view.is_private else {}),
        "Overtime minutes": verdict.overtime_cost,
        **{row.rule: row.cost for row in view.rule_costs},
    }
    feel = {measure.label: measure.figure for measure in measures(view.feel)}
    return {label: words.number(value) for label, value in figures.items()} | feel


def side_by_side(view: RotaView) -> list[tuple[str, ...]]:
    """The header and the rows, or nothing if there is no other rota."""
    if view.beside is None:
        return []
    own, other = _figures(view), _figures(view.beside)
    rows = ((label, figure, other.get(label, NOTHING)) for label, figure in own.items())
    return [("", *short_names([view, view.beside]).values()), *rows]
