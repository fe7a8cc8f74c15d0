"""What the text, the page and the workbook say of breaches and fair shares."""

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Horizon
from bdrp_tools.model.rules import Unit, format_minutes
from bdrp_tools.model.wording import weekday
from bdrp_tools.report.facts.breaches import START_CHANGE, RuleCost
from bdrp_tools.report.facts.shares import Share
from bdrp_tools.report.wording.words import day_and_month, number
from bdrp_tools.support.text import counted

RULE_COST_HEADER = ("rule", "breaches", "drivers", "cost")


def is_of_the_period(horizon: Horizon, breach: Violation) -> bool:
    return breach.first_day <= 0 and breach.last_day >= horizon.days - 1


def breach_dates(horizon: Horizon, breach: Violation) -> str:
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
