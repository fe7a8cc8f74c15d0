"""What the checker reports."""

from dataclasses import dataclass

from bdrp_tools.model.journal import Accepted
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

    def is_within(self, other: "Violation | Accepted") -> bool:
        """Whether it is that breach, on no further day and no worse."""
        if (self.rule, self.driver) != (other.rule, other.driver):
            return False
        if not other.first_day <= self.first_day or not self.last_day <= other.last_day:
            return False
        if self.value is None or self.limit is None or other.value is None or other.limit is None:
            return self.what == other.what
        return 0 < (self.value - self.limit) / (other.value - other.limit) <= 1


def against_limit(value: int, limit: int, unit: Unit, of: str) -> str:
    show = format_minutes if unit == "minutes" else str
    return f"{show(value)} {of}, {'at most' if value > limit else 'at least'} {show(limit)}"
