"""One self-contained page. The templates escape every value, and the page may load nothing."""

import math
from collections import defaultdict
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from rich.cells import cell_len

from bdrp_tools.model import wording
from bdrp_tools.model.check.worked import has_history
from bdrp_tools.model.instance import SATURDAY, Duty
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.comparison import comparison_tables, short_names
from bdrp_tools.report.facts.soft_costs import soft_costs
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.pages import chart, tradeoff
from bdrp_tools.report.pages.cells import RosterCells
from bdrp_tools.report.wording import (
    broken_words,
    change_words,
    cover_words,
    feel_words,
    journal_words,
    rest_words,
    rule_words,
    soft_words,
    summary_words,
    words,
)
from bdrp_tools.support.text import printable

PAGE_CHARACTERS = 186  # that fit across a sheet of A4 or Letter on its side


class DayColumn(NamedTuple):
    """A column of the grid."""

    day: int
    weekday: str
    of_month: int
    is_holiday: bool
    classes: str


class WeekColumns(NamedTuple):
    label: str
    days: list[DayColumn]


def _week(view: View, days: list[int]) -> WeekColumns:
    horizon, columns = view.horizon, []
    for day in days:
        date = horizon.date(day)
        is_holiday = date in horizon.holidays
        marks = {
            "weekend": date.weekday() >= SATURDAY or is_holiday,
            "first": day == days[0],
            "past": day < view.instance.first_day,
        }
        classes = " ".join(name for name, applies in marks.items() if applies)
        columns.append(DayColumn(day, wording.weekday(horizon, day), date.day, is_holiday, classes))
    months = dict.fromkeys(words.MONTHS[horizon.date(day).month - 1] for day in days)
    return WeekColumns(" \N{EN DASH} ".join(months), columns)


def _widths(view: View) -> tuple[int, int]:
    """Characters across the column of names, and across a day's. Longer names take a second line."""
    driver = max((cell_len(view.shown(driver.name)) for driver in view.instance.drivers), default=0)
    duty = max((cell_len(duty.name) for duty in view.instance.duties), default=0)
    return min(max(driver, 15), 28) + 2, min(max(duty, 4), 22) + 1


def _blocks(view: View) -> list[list[WeekColumns]]:
    """The weeks, in as few even blocks as will each print across one sheet."""
    horizon = view.horizon
    weeks = [_week(view, [day for day in week if 0 <= day < horizon.days]) for week in horizon.weeks()]
    names, day = _widths(view)
    days_across = (PAGE_CHARACTERS - names) // day
    if horizon.days <= days_across:
        return [weeks]
    blocks = math.ceil(len(weeks) / max(1, days_across // 7))
    size = math.ceil(len(weeks) / blocks)
    return [weeks[first : first + size] for first in range(0, len(weeks), size)]


def _duty_times(view: View) -> list[tuple[Duty, str]]:
    """Each duty once, with its dates where the same name has other times or another type on more of them."""
    variants: dict[str, dict[tuple[object, ...], list[Duty]]] = defaultdict(lambda: defaultdict(list))
    for duty in view.instance.duties:
        variants[duty.name][duty.start, duty.end, duty.type_name, words.details(duty)].append(duty)
    rows = []
    for _, by_times in sorted(variants.items()):
        for rank, duties in enumerate(sorted(by_times.values(), key=len, reverse=True)):
            dates = [view.horizon.date(duty.day) for duty in duties] if rank or len(by_times) > 2 else []
            rows.append((duties[0], ", ".join(map(words.day_and_month, dates))))
    return rows


def _harmless(value: object) -> object:
    """Markup that a template made passes; in users' text, control characters are spelt out."""
    return printable(value) if type(value) is str else value


def render_template(template: str, **values: object) -> str:
    environment = Environment(
        loader=PackageLoader("bdrp_tools.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_harmless,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"number": words.number, "clock": words.clock}
    modules = [chart, tradeoff, words, broken_words, change_words, cover_words, feel_words]
    modules += [journal_words, rest_words, rule_words, soft_words, summary_words]
    environment.globals |= {module.__name__.rpartition(".")[2]: module for module in modules}
    environment.globals |= {"hours": format_minutes, "has_history": has_history}
    return environment.get_template(template).render(values)


def render_html(view: View) -> str:
    return render_template(
        "roster.html",
        view=view,
        blocks=_blocks(view),
        widths=_widths(view),
        marks=RosterCells(view),
        duty_times=_duty_times(view),
    )


def render_slips(view: View) -> str:
    return render_template("slips.html", view=view)


def comparison_as_html(views: list[View]) -> str:
    soft = soft_costs(views)
    plot = tradeoff.plot(soft, short_names(views)) if views[0].is_private else None
    return render_template("comparison.html", views=views, tables=comparison_tables(views, soft), plot=plot)
