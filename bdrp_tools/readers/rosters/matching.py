"""Which duties a roster's entries name."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import cached_property

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.rosters.codes import CodeMeaning, duties_named
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.match_log import MatchLog
from bdrp_tools.readers.rosters.written import RosterEntry
from bdrp_tools.readers.values.spans import TIMES, Span, span_in

_REMARK = re.compile(r"\([^()]*\)|\[[^][]*\]|[*†!?]+$|\s\d\d?[:.,]\d\d$")


def _has_span(duty: Duty, span: Span) -> bool:
    return (duty.start - span[0]) % DAY == (duty.end - span[1]) % DAY == 0


def _is_within(duty: Duty, span: Span) -> bool:
    return (span[0] - duty.start) % DAY + (span[1] - span[0]) % DAY <= duty.end - duty.start


class DutyMatcher:
    """A code such as L is no day off if a duty has that name on any of the `dates`."""

    def __init__(self, context: RosterContext, place: str, dates: Iterable[dt.date]) -> None:
        self._context, self._place, self._dates = context, place, dates
        self._named: dict[RosterEntry, list[str] | None] = {}
        self._refused: set[RosterEntry] = set()
        self._log = MatchLog(place, context.findings)

    @cached_property
    def _of_any_date(self) -> set[str]:
        return {name for date in self._dates for name in self._context.duties_on(date)[0]}

    def named(self, entry: RosterEntry) -> list[str] | None:
        """No duties on a day off, and None if the entry is not understood."""
        if entry not in self._named:
            self._named[entry] = self._match(entry)
        return self._named[entry]

    def _whole(self, text: str, entry: RosterEntry) -> list[str] | None:
        codes, names = self._context.codes, self._context.duties_on(entry.date)[1]
        if name := names.find(text):
            return [name]
        meaning = codes.meaning(text)
        if meaning is CodeMeaning.STANDBY:
            duties = codes.standby_duties(self._context.duties_on(entry.date)[0].values())
            if len(duties) == 1:
                return [duties[0].name]
        if meaning and (codes.is_own(text) or text not in self._of_any_date):
            if meaning is CodeMeaning.STANDBY and not entry.times:
                self._log.unknown_standby(entry.place, entry.duty, str(entry.date))
            elif meaning is CodeMeaning.LIKELY_OFF and not entry.times:
                self._log.likely_off[entry.duty] = None
            return []
        return duties_named(text, names) or None

    def _match(self, entry: RosterEntry) -> list[str] | None:
        duties, span = self._context.duties_on(entry.date)[0], entry.span
        named = self._whole(entry.duty, entry)
        if named is None:
            times = TIMES.search(entry.duty)
            span = span_in(*times.groups()) if times else None
            rest = TIMES.sub(" ", entry.duty, 1).strip() if span else entry.duty
            if span and not rest:
                fitting = [name for name, duty in duties.items() if _has_span(duty, span)]
                return fitting if len(fitting) == 1 else None
            named = self._whole(rest, entry)
            if named is None and (core := _REMARK.sub(" ", rest).strip()):
                named = self._whole(core, entry)
                remarks = re.findall(r"\w+", " ".join(_REMARK.findall(rest)))
                if named == [] and any(self._context.is_duty(word) for word in remarks):
                    return None  # a day off with a duty in its remark, as in "off (worked 101)"
                if named is not None:
                    self._log.read_in_part(entry.place, entry.duty, named)
            if span and named == [] and self._context.codes.meaning(rest) is not CodeMeaning.STANDBY:
                return None  # hours on a day off are not to be passed over
        if span and named and len(named) == 1 and not _has_span(duties[named[0]], span):
            # In a repair, other times are those of a duty that has been retimed since.
            is_repair = self._context.with_times and not self._context.is_past
            is_harmless = is_repair or _is_within(duties[named[0]], span)
            self._log.other_times(entry.place, duties[named[0]], is_harmless=is_harmless)
        return named

    def refuse(self, entry: RosterEntry) -> None:
        if entry not in self._refused:
            self._refused.add(entry)
            self._log.unknown(
                entry.place, entry.duty, str(entry.date), self._context.duties_on(entry.date)[0]
            )

    def report(self, cure: str) -> None:
        """`cure` is for a duty that is not known."""
        if self._log.likely_off and not any(self._named.values()):
            codes = some(map(quoted, self._log.likely_off))
            what = f"names no duty, so {codes} may mark work. Write the duties, or list it in grid.off."
            self._context.findings.fault(self._place, what)
            self._log.likely_off.clear()
        self._log.report(cure, self._of_any_date.__contains__)
