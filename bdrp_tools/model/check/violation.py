"""What the checker reports."""

from dataclasses import dataclass

from bdrp_tools.model.rules import Unit, format_minutes


@dataclass(frozen=True)
class Violation:
    """A broken rule. `what` says it in a planner's words, with the value and the limit."""

    rule: str
    driver: str
    first_day: int
    last_day: int
    what: str
    value: int | None = None
    limit: int | None = None
    unit: Unit | None = None
    cost: float | None = None  # of the breach of a soft rule, which leaves the roster legal


def against_limit(value: int, limit: int, unit: Unit, of: str) -> str:
    show = format_minutes if unit == "minutes" else str
    return f"{show(value)} {of}, {'at most' if value > limit else 'at least'} {show(limit)}"
