"""A rota as it is written down, before its cells are matched to duties."""

from dataclasses import dataclass, field
from typing import NamedTuple


class RotaCell(NamedTuple):
    """One day of one line."""

    text: str
    place: str
    beside: tuple[str, ...] = ()  # the times in the day's other rows and columns


@dataclass
class WrittenLine:
    name: str  # empty where the table does not number its lines
    place: str
    entries: dict[int, RotaCell] = field(default_factory=dict)  # by weekday; Monday is 0
    drivers: tuple[str, ...] = ()  # those who are named beside it
    is_set_apart: bool = False  # from the line before, by an empty row or a title, and with no number


@dataclass
class Section:
    """The lines under one title or one row of weekdays."""

    place: str
    first_weekday: int | None  # None if the weekdays are out of order
    lines: list[WrittenLine] = field(default_factory=list)
    title: str = ""
    is_list: bool = False


@dataclass(frozen=True)
class WrittenRota:
    place: str
    lines: list[WrittenLine]
    first_weekday: int | None
    breaks: tuple[int, ...] = ()  # the lines at which a further rota begins
    is_fixed: bool | None = None  # whether its lines do not rotate. Only a Parquet file says
    lists_days_off: bool = False  # whether an empty cell is a day off, even in a pattern
