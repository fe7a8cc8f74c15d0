"""The figures of a proof, as a planner reads them."""

from bdrp_tools.model.compiled.budgets import Amount
from bdrp_tools.model.instance import Horizon, skills_in
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.model.wording import date_span, dates_in_brief, sizes_in_words
from bdrp_tools.support.text import counted, either


def days_in_words(horizon: Horizon, days: list[int]) -> str:
    if len(days) > 1 and days[-1] - days[0] + 1 == len(days):
        return f"from {date_span(horizon, days[0], days[-1])}"
    return f"on {dates_in_brief(horizon, days)}"


def amount_in_words(amount: Amount, value: int) -> str:
    types = f"{either(amount.types)} " if amount.types else ""
    over = sizes_in_words(amount.over)
    if amount.of == "days":
        return counted(value, f"{types}duty", f"{types}duties") + over
    return f"{format_minutes(value)} of {types}{'overtime' if amount.beyond else amount.of}{over}"


def skills_in_words(joined: str) -> str:
    skills = sorted(skills_in(joined))
    return f"the skill{'s' * (len(skills) > 1)} {' and '.join(skills)}"
