"""What the text, the page and the workbook say of breaches, fair shares and wishes."""

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Horizon
from bdrp_tools.model.rules import Unit, format_minutes
from bdrp_tools.model.wording import weekday
from bdrp_tools.report.facts.breaches import START_CHANGE, RuleCost
from bdrp_tools.report.facts.shares import Share
from bdrp_tools.report.facts.view import View, Wish
from bdrp_tools.report.wording.words import day_and_month, number
from bdrp_tools.support.text import counted

WISH_HEADER = ("driver", "date", "wish", "weight", "outcome")


def rule_cost_header(view: View) -> tuple[str, ...]:
    return "rule", "breaches", f"{view.holder}s", "cost"


def is_of_the_period(horizon: Horizon, breach: Violation) -> bool:
    return breach.first_day <= 0 and breach.last_day >= horizon.days - 1


def breach_dates(view: View, breach: Violation) -> str:
    """For a list under the name of its driver or line."""
    horizon = view.horizon
    if view.is_rota:
        return view.place_of(breach).removeprefix(f"{breach.driver} ")
    if is_of_the_period(horizon, breach):
        return "the whole period"
    days = sorted({breach.first_day, breach.last_day})
    return " to ".join(f"{weekday(horizon, day)} {day_and_month(horizon.date(day))}" for day in days)


def breach_in_words(breach: Violation) -> str:
    return f"{breach.what} ({breach.rule}, costs {number(breach.cost or 0)})"


def count_of_changes(row: RuleCost) -> str:
    return f"{counted(row.breaches, 'change')} of {'start' if row.rule == START_CHANGE else 'duty'}"


def amount(value: float, unit: Unit) -> str:
    return format_minutes(round(value)) if unit == "minutes" else f"{value:.1f}".removesuffix(".0")


def difference(share: Share, unit: Unit) -> str:
    size = amount(abs(share.value - share.fair), unit)
    return size if size == amount(0, unit) else f"{'+' if share.value > share.fair else '-'}{size}"


def wish_row(view: View, wish: Wish) -> tuple[str, str, str, str, str]:
    """The driver, the date, what was asked, its weight, and the outcome."""
    request = wish.request
    wanted = wish.duty.name if wish.duty else f"type {request.type}" if request.type else "day off"
    if request.negated:
        wanted = f"not {wanted}" if wish.duty or request.type else "any duty"
    weight = "must" if request.weight is None else number(request.weight)
    return (
        view.shown(wish.driver),
        view.day_name(request.day),
        wanted,
        weight,
        "met" if wish.met else "not met",
    )
