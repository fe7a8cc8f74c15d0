"""What is known of the depot while its roster is read, to tell drivers from lines and duties from dates."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.notation import Notation
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.rosters.codes import Codes, duties_named, is_no_driver, several_named
from bdrp_tools.readers.values.cells import Names, plain


def _words(name: str) -> tuple[str, ...]:
    return tuple(sorted(re.findall(r"[^\W_]+", plain(name))))


@dataclass
class Context:
    instance: Instance
    timetable: Timetable
    findings: Findings
    within: Horizon  # where the roster's dates are expected
    with_times: bool = False  # whether a list's times are the duties', or are only compared with them
    _by_date: dict[dt.date, tuple[Mapping[str, Duty], Names]] = field(default_factory=dict)
    _by_text: dict[str, str | None] = field(default_factory=dict)

    @property
    def is_past(self) -> bool:
        return self.within.start < self.instance.horizon.start

    @property
    def middle(self) -> dt.date:
        """A date without a year is taken in the year that brings it nearest to this one."""
        return self.within.date(self.within.days // 2)

    @property
    def notation(self) -> Notation:
        return self.instance.notation or Notation()

    @cached_property
    def codes(self) -> Codes:
        return Codes(self.notation)

    @cached_property
    def drivers(self) -> DriverNames:
        return DriverNames(self.instance.drivers)

    @cached_property
    def _duty_names(self) -> Names:
        return Names(duty.name for duty in self.instance.duties)

    @cached_property
    def _shared(self) -> set[str]:
        return {duty.name for duty in self.instance.duties if duty.count > 1 or duty.extra_cost is not None}

    def duties_on(self, date: dt.date) -> tuple[Mapping[str, Duty], Names]:
        if date not in self._by_date:
            duties = self.timetable(date)
            self._by_date[date] = duties, Names(duties)
        return self._by_date[date]

    def is_duty(self, text: str) -> bool:
        """Of any date."""
        return bool(text and duties_named(text, self._duty_names))

    def is_shared(self, text: str) -> bool:
        """Whether it names a duty that may have several drivers."""
        return self._duty_names.find(text) in self._shared

    def is_entry(self, text: str) -> bool:
        """Whether the text could stand in a grid's cell."""
        return self.is_duty(text) or bool(text and self.codes.meaning(text))

    def driver(self, text: str) -> str | None:
        if text not in self._by_text:
            self._by_text[text] = (self.drivers.find(text) or self._driver_in_part(text)) if text else None
        return self._by_text[text]

    @cached_property
    def _by_initial(self) -> dict[tuple[str, ...], list[str]]:
        """The drivers, by their names with the first or the last word cut to its initial."""
        names = defaultdict(list)
        for driver in self.instance.drivers:
            first, *rest = re.findall(r"[^\W_]+", driver.label or driver.name) or [""]
            if rest and not any(map(str.isdigit, driver.label or driver.name)):
                for words in ([first[0], *rest], [first, *rest[:-1], rest[-1][0]]):
                    names[_words(" ".join(words))].append(driver.name)
        return names

    def drivers_in(self, text: str) -> list[str]:
        """One driver, or the several who share a duty. Nobody if any part of the text is something else."""
        return [name] if (name := self.driver(text)) else several_named(text, self.driver)

    def _driver_in_part(self, text: str) -> str | None:
        """As in "Wood, A. (500123)" or "A. Wood". A short number counts only if it is set apart."""
        parts = [*re.split(r"[\n()\[\]]| [-\u2013/|] ", text), *re.findall(r"\b\w*\d{3}\w*\b", text)]
        if several_named(text, self.drivers.find)[1:]:
            return None
        found = {self.drivers.find(part.strip()) for part in parts if part.strip()} - {None}
        found = found or set(self._by_initial.get(_words(text), ()))
        return found.pop() if len(found) == 1 and not is_no_driver(text) else None
