"""The dates of a driver's contract and skills, as days of the horizon."""

import re

from bdrp_tools.model.instance import Horizon
from bdrp_tools.readers.depot.skills import expiries_in
from bdrp_tools.readers.faults import BadValue, quoted
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.dates import DateStyle, readings_of

_NO_DATE = re.compile(r"[-. ]*|n/?a|none|open|ongoing|permanent|indefinite|present|current|unbefristet")
_LONG_AGO = 62  # days, which is further than the rules look back
_FAR_AHEAD = 10 * 365  # a start after this is of the last century, as 3/4/98 is
_SERIALS_BEFORE_1999 = range(20_000, 36_001)


def are_contract_dates(texts: list[str]) -> bool:
    """Whether columns such as "Start" and "End" hold dates, and not times, places or years of joining."""
    return any(any(readings_of(text)) for text in texts) or all(_NO_DATE.fullmatch(plain(t)) for t in texts)


def refuse_other_dates(table: Table) -> None:
    """Under a header of two rows, `from` and `until` may be those of a licence, or of leave."""
    for column in sorted({"from", "until"}.intersection(table.columns).difference(table.layout.own)):
        heading = table.heading(column)
        is_usual = heading_key(heading) in map(heading_key, table.layout.headers_of(column))
        if not is_usual and not re.search("contract|employ", plain(heading)):
            table.findings.fault(
                table.place,
                f"the column {quoted(heading)} may not be a date of the contract. If it is, name it in "
                f"drivers.columns.{column}. To leave it out, list it in drivers.ignore.",
            )


class ContractDates:
    """A date that cannot bear on the horizon is dropped, so it need not be exact or unambiguous."""

    def __init__(self, table: Table, horizon: Horizon) -> None:
        self.horizon = horizon
        expiries = (date for text in table.texts("skills") for date in expiries_in(text))
        self.style = DateStyle([*table.texts("from", "until"), *expiries], zone=horizon.timezone)

    def _days(self, text: str) -> list[int]:
        return [self.horizon.day(date) for date in readings_of(text) if date]

    def _is_past(self, text: str) -> bool:
        if days := self._days(text):
            is_short = not re.search(r"\d{4}", text)
            return all(day < 0 or (is_short and day > _FAR_AHEAD) for day in days)
        year = re.search(r"\b(19|20)\d\d\b", text)
        is_serial = text.isdecimal() and len(text) == 5 and int(text) in _SERIALS_BEFORE_1999
        return is_serial or bool(year and int(year[0]) < self.horizon.start.year)

    def first_day(self, text: str) -> int | None:
        if _NO_DATE.fullmatch(plain(text)):
            return None
        try:
            day = self.horizon.day(self.style.date(text))
        except BadValue:
            if self._is_past(text):
                return None
            raise
        return None if self._is_past(text) and not -_LONG_AGO < day < 0 else day

    def last_day(self, text: str) -> int | None:
        days = self._days(text)
        if _NO_DATE.fullmatch(plain(text)) or (days and min(days) >= self.horizon.days):
            return None
        if days and max(days) < -_LONG_AGO:
            return max(days)
        day = self.horizon.day(self.style.date(text))
        return day if day < self.horizon.days else None

    def of(self, row: Row) -> tuple[int | None, int | None]:
        first, last = row.get("from", self.first_day), row.get("until", self.last_day)
        if first is not None and last is not None and last < first:
            start = self.horizon.date(first)
            row.fault("until", f"is before the contract's first day, {start}. Both dates are included.")
        return first, last
