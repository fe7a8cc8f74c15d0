"""What a depot's words mean, as far as a grid's shape depends on it: 4 may be a date, a duty or a driver."""

import datetime as dt
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.values.cells import Names, plain, without_accents

_LINE = re.compile(
    r"(rota|roster)?(line|row|week|wk|link|pos(ition)?|seq|zeile|linie|woche|turnus|ligne|linea|linha|riga|regel)"
    r"(no|nr|num|number|id)?"
)
_TOTAL = re.compile(
    r"((grand|sub|week(ly)?|wk|line|paid)[ -]?\d* ?)?"
    r"(total(s|e|t)?|totaal|sum(me|ma)?|gesamt|hours|hrs|i alt|yhteensa|razem|celkem)\b.*"
)


def is_line_heading(text: str) -> bool:
    return bool(_LINE.fullmatch(heading_key(text)))


def is_total(text: str) -> bool:
    """Such as "Total", "Week 2 total" or "Hours"."""
    return bool(_TOTAL.fullmatch(without_accents(plain(text))))


class Vocabulary(ABC):
    """Rosters, rotas and leave charts each have their own."""

    key: str  # under which the settings have the grid's `columns` and `ignore`

    def __init__(
        self,
        findings: Findings,
        within: Horizon,
        drivers: Names,
        driver_headings: Iterable[str],
        own_driver_column: str | None,
        ignored: tuple[str, ...],
    ) -> None:
        self.findings, self.drivers, self.ignored = findings, drivers, ignored
        self.within = within  # where the dates are expected
        self.own_driver_column = own_driver_column  # its heading or its letter, from the settings
        self._driver_headings = set(map(heading_key, filter(None, (*driver_headings, own_driver_column))))

    @property
    def middle(self) -> dt.date:
        """A date without a year is taken in the year that brings it nearest to this one."""
        return self.within.date(self.within.days // 2)

    @abstractmethod
    def is_entry(self, text: str) -> bool:
        """Whether the text could stand in a day's cell."""

    def is_duty(self, text: str) -> bool:
        return False

    def subheading(self, text: str) -> str:
        """Which of a day's columns the text heads: "duty", "start", "end" or "hours". Else it is empty."""
        return ""

    def driver(self, text: str) -> str | None:
        return self.drivers.find(text) if text else None

    def has_driver(self, cells: Iterable[str]) -> bool:
        return any(map(self.driver, cells))

    def is_driver_heading(self, text: str) -> bool:
        return heading_key(text) in self._driver_headings

    def names_row(self, text: str) -> bool:
        return self.driver(text) is not None

    def heads_row_names(self, text: str) -> bool:
        return self.is_driver_heading(text)
