"""What a roster's file remembers of its running: absences, accepted breaches, changes, and what was told.

Drivers and duties go by name here, so these records pass unchanged into a repair.
"""

import datetime as dt
from dataclasses import dataclass

PLAIN_LEAVE = "leave"  # the kind of an absence that states none
REPAIRED = "repaired from"  # how the log's entry for a repair begins


def now() -> str:
    return dt.datetime.now().astimezone().isoformat(timespec="seconds")


@dataclass(frozen=True)
class EnteredDay:
    """A day of absence that was entered in the file. It may lie beyond the horizon."""

    day: int
    kind: str
    was_leave: bool = False  # by the depot's own table


@dataclass(frozen=True)
class Accepted:
    """The breach of a hard rule, as the checker words it, that the planner has taken on."""

    rule: str
    driver: str  # or a rota's line
    first_day: int
    last_day: int
    what: str
    reason: str
    value: int | None = None
    limit: int | None = None


@dataclass(frozen=True)
class LogEntry:
    time: str  # ISO 8601, with the offset from UTC
    what: str
    reason: str = ""


@dataclass(frozen=True)
class Published:
    """What the drivers have been told."""

    time: str
    duties: tuple[tuple[str, int, str, int, int], ...]  # driver, day, duty, start and end
