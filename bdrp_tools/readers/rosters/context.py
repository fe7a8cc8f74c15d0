"""What is known of the depot while its roster is read, to tell drivers from lines and duties from dates."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from bdrp_tools.model.instance import Duty, Horizon, Instance
from bdrp_tools.model.notation import Notation
from bdrp_tools.readers.depot.driver_names import DriverNames, name_words
from bdrp_tools.readers.depot.headers import WHO, subheading_of
from bdrp_tools.readers.depot.timetable import Timetable
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.grids.vocabulary import Vocabulary
from bdrp_tools.readers.rosters.codes import Codes, duties_named, is_no_driver, several_named
from bdrp_tools.readers.values.cells import Names, has_digits

# "Id" and "Number" are left out, as they head the numbers of lines as often.
_DRIVER_HEADINGS = {
    *(header for headers in WHO.values() for header in headers if header not in ("id", "number")),
    *("pass number", "pass no", "pass", "personnel", "personal", "agent"),
}


class RosterContext(Vocabulary):
    """With `with_times`, a list's times are its duties'. Otherwise they are only compared with them."""

    key = "roster"
    drivers: DriverNames

    def __init__(
        self,
        instance: Instance,
        timetable: Timetable,
        findings: Findings,
        within: Horizon,
        with_times: bool = False,
    ) -> None:
        self.instance, self.timetable, self.with_times = instance, timetable, with_times
        self.notation = notation = instance.notation or Notation()
        self.codes, own = Codes(notation), dict(notation.columns).get("driver")
        super().__init__(
            findings, within, DriverNames(instance.drivers), _DRIVER_HEADINGS, own, notation.ignored
        )
        self._by_date: dict[dt.date, tuple[Mapping[str, Duty], Names]] = {}
        self._by_text: dict[str, str | None] = {}

    @property
    def is_past(self) -> bool:
        return self.within.start < self.instance.horizon.start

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
        """Whether it names one duty or several, of any date."""
        return bool(text and duties_named(text, self._duty_names))

    def is_shared(self, text: str) -> bool:
        """Whether it names a duty that may have several drivers."""
        return self._duty_names.find(text) in self._shared

    def is_entry(self, text: str) -> bool:
        return self.is_duty(text) or bool(text and self.codes.meaning(text))

    def subheading(self, text: str) -> str:
        return subheading_of(text)

    def driver(self, text: str) -> str | None:
        if text not in self._by_text:
            self._by_text[text] = (self.drivers.find(text) or self._driver_in_part(text)) if text else None
        return self._by_text[text]

    def position(self, text: str) -> int | None:
        """The position among the instance's drivers of the one whom the text names."""
        index = self.instance.driver_index
        return index.get(text if text in index else self.driver(text) or "")

    @cached_property
    def _by_initial(self) -> dict[tuple[str, ...], list[str]]:
        """The drivers, by their names with the first or the last word cut to its initial."""
        names = defaultdict(list)
        for driver in self.instance.drivers:
            first, *rest = re.findall(r"[^\W_]+", driver.label or driver.name) or [""]
            if rest and not has_digits(driver.label or driver.name):
                for words in ([first[0], *rest], [first, *rest[:-1], rest[-1][0]]):
                    names[name_words(" ".join(words))].append(driver.name)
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
        found = found or set(self._by_initial.get(name_words(text), ()))
        return found.pop() if len(found) == 1 and not is_no_driver(text) else None
