"""How a depot writes its own rosters. It travels with the instance, and bears on no rule or cost."""

from dataclasses import dataclass

ROSTER_COLUMNS = ("driver", "date", "duty", "start", "end", "work", "driving")


@dataclass(frozen=True)
class Notation:
    off: tuple[str, ...] = ()  # the depot's own codes for a day off
    standby: tuple[str, ...] = ()  # and for a day of stand-by
    columns: tuple[tuple[str, str], ...] = ()  # a column's name, and the depot's header for it
    ignored: tuple[str, ...] = ()  # the columns that are known to be unread
    encoding: str = ""  # of a text file that is not Unicode
