"""Which duties a roster's entries name. What is guessed or unknown is told once, for all of them."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.faults import BadValue, quoted, some, suggestion
from bdrp_tools.readers.rosters.codes import OTHER_TIMES, Meaning, duties_named, unknown_standby
from bdrp_tools.readers.rosters.context import Context
from bdrp_tools.readers.rosters.written import Assignment
from bdrp_tools.readers.values.times import TimeStyle

_TIME = r"(\d\d?[:.h]\d\d(?: ?[ap]m)?|\d{4})"
TIMES = re.compile(rf"\(?\b{_TIME}\s*(?:[-\u2013]|to|\n)\s*{_TIME}\b\)?", re.IGNORECASE)
_REMARK = re.compile(r"\([^()]*\)|\[[^][]*\]|[*†!?]+$|\s\d\d?[:.,]\d\d$")
_MOST_CODES = 30
_OWN_CODES = "List the codes of days off in grid.off, and those of stand-by in grid.standby"


def span_in(start: str, end: str) -> tuple[int, int] | None:
    try:
        style = TimeStyle([start, end])
        return style.clock(start), style.clock(end)
    except BadValue:
        return None


def _has_span(duty: Duty, span: tuple[int, int]) -> bool:
    return (duty.start - span[0]) % DAY == (duty.end - span[1]) % DAY == 0


def _is_within(duty: Duty, span: tuple[int, int]) -> bool:
    return (span[0] - duty.start) % DAY + (span[1] - span[0]) % DAY <= duty.end - duty.start


def in_all(entries: Collection[Assignment]) -> str:
    """A sentence to append to a message about the first of them."""
    count = len(entries)
    return f" There are {count:,} such entries." if count > 1 else ""


class DutyMatcher:
    """`dates` are those on which a duty's name keeps a code such as L from meaning leave."""

    def __init__(self, context: Context, place: str, dates: Iterable[dt.date]) -> None:
        self._context, self._place, self._dates = context, place, dates
        self._named: dict[Assignment, list[str] | None] = {}
        self._coded = defaultdict[Meaning, list[Assignment]](list)
        self._in_part: list[Assignment] = []
        self._retimed: dict[Assignment, Duty] = {}
        self._beyond: dict[Assignment, Duty] = {}  # with work outside the duty's times
        self._unknown: dict[Assignment, None] = {}

    @cached_property
    def _of_any_date(self) -> set[str]:
        return {name for date in self._dates for name in self._context.duties_on(date)[0]}

    def named(self, entry: Assignment) -> list[str] | None:
        """No duties on a day off, and None if the entry is not understood."""
        if entry not in self._named:
            self._named[entry] = self._match(entry)
        return self._named[entry]

    def _whole(self, text: str, entry: Assignment) -> list[str] | None:
        codes, names = self._context.codes, self._context.duties_on(entry.date)[1]
        if name := names.find(text):
            return [name]
        meaning = codes.meaning(text)
        if meaning is Meaning.STANDBY:
            duties = codes.standby_duties(self._context.duties_on(entry.date)[0].values())
            if len(duties) == 1:
                return [duties[0].name]
        if meaning and (codes.is_own(text) or text not in self._of_any_date):
            self._coded[meaning] += [] if entry.times else [entry]
            return []
        return duties_named(text, names) or None

    def _match(self, entry: Assignment) -> list[str] | None:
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
                    return None  # as in "off (worked 101)"
                self._in_part += [] if named is None else [entry]
            if span and named == [] and self._context.codes.meaning(rest) is not Meaning.STANDBY:
                return None  # hours on a day off are not to be passed over
        if span and named and len(named) == 1 and not _has_span(duties[named[0]], span):
            # In a repair, other times are those of a duty that has been retimed since.
            is_repair = self._context.with_times and not self._context.is_past
            is_harmless = is_repair or _is_within(duties[named[0]], span)
            (self._retimed if is_harmless else self._beyond)[entry] = duties[named[0]]
        return named

    def refuse(self, entry: Assignment) -> None:
        self._unknown[entry] = None

    def report(self, cure: str) -> None:
        """`cure` is for a duty that is not known."""
        self._report_unknown(cure)
        note = self._context.findings.note
        if likely := self._coded[Meaning.LIKELY_OFF]:
            codes = some(dict.fromkeys(quoted(entry.duty) for entry in likely))
            if any(self._named.values()):
                note(f"{self._place}: taken for a day off: {codes}. If that is right, list it in grid.off.")
            else:
                what = f"names no duty, so {codes} may mark work. Write the duties, or list it in grid.off."
                self._context.findings.fault(self._place, what)
        for entry, duty in list(self._beyond.items())[:1]:
            self._context.findings.fault(
                entry.place,
                f"has other times than duty {duty.name}, beyond its {format_minutes(duty.start)} to "
                f"{format_minutes(duty.end)}.{in_all(self._beyond)} {OTHER_TIMES}",
            )
        if standby := self._coded[Meaning.STANDBY]:
            what = unknown_standby(standby[0].duty, str(standby[0].date))
            self._context.findings.fault(standby[0].place, what + in_all(standby))
        for entry in self._in_part[:1]:
            read = " and ".join(self._named[entry] or ["no duty"])
            note(f"{entry.place}: {quoted(entry.duty)} is read as {read}.{in_all(self._in_part)}")
        for entry, duty in list(self._retimed.items())[:1]:
            note(
                f"{entry.place}: has other times than duty {duty.name}, and those of the duty count: "
                f"{format_minutes(duty.start)} to {format_minutes(duty.end)}.{in_all(self._retimed)}"
            )

    def _report_unknown(self, cure: str) -> None:
        fault, by_text = self._context.findings.fault, defaultdict(list)
        for entry in self._unknown:
            by_text[entry.duty].append(entry)
        codes = [text for text in by_text if text not in self._of_any_date]
        if len(codes) > 1:
            first, listed = by_text[codes[0]][0], some(map(quoted, codes), _MOST_CODES)
            fault(
                self._place,
                f"these are neither duties nor known codes: {listed}. The first is in "
                f"{first.place.removeprefix(f'{self._place}, ')}. {cure} {_OWN_CODES}, as in "
                f"--set 'grid.off={'|'.join(quoted(code)[1:-1] for code in codes[:5])}'.",
            )
        for text, entries in by_text.items():
            if len(codes) == 1 or text in self._of_any_date:
                entry = entries[0]
                hint = suggestion(text, self._context.duties_on(entry.date)[0]) if len(by_text) < 50 else ""
                own = f" {_OWN_CODES}." * (text in codes)
                what = f"{quoted(text)} is not a duty of {entry.date}.{in_all(entries)} {cure}{own}{hint}"
                fault(entry.place, what)
