"""What was guessed or refused in the cells of a roster or a rota. Each kind is told once, for all of them."""

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import NamedTuple

from bdrp_tools.model.instance import Duty
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.faults import Findings, in_all, quoted, some, suggestion

_MOST_CODES = 30
_MOST_HINTS = 50  # as each takes a search of the day's duties


class _UnknownCell(NamedTuple):
    place: str
    day: str
    duties: Collection[str]  # of that day


class MatchLog:
    def __init__(self, place: str, findings: Findings) -> None:
        self._place, self._findings = place, findings
        self._faults = defaultdict[str, list[str]](list)  # by their kind
        self._warnings = defaultdict[str, list[str]](list)
        self._unknown = defaultdict[str, list[_UnknownCell]](list)  # by their text
        self.likely_off: dict[str, None] = {}  # the codes that were taken for a day off

    def warn(self, kind: str, place: str, what: str) -> None:
        self._warnings[kind].append(f"{place}: {what}")

    def read_in_part(self, place: str, text: str, names: list[str]) -> None:
        self.warn("words", place, f"{quoted(text)} is read as {' and '.join(names) or 'no duty'}.")

    def other_times(self, place: str, duty: Duty, *, is_harmless: bool) -> None:
        what = f"has other times than duty {duty.name}"
        times = f"{format_minutes(duty.start)} to {format_minutes(duty.end)}"
        if is_harmless:
            self.warn("times", place, f"{what}, and those of the duty count: {times}.")
        else:
            self._faults["times"].append(
                f"{place}: {what}, beyond its {times}. Correct them, or the duty's. If a column of times is "
                "not to be compared, list it in roster.ignore."
            )

    def unknown_standby(self, place: str, text: str, day: str) -> None:
        self._faults["stand-by"].append(
            f"{place}: {quoted(text)} is stand-by, but {day} has no stand-by duty that fits it, or has "
            "several. If it is work, write that duty's name, and add it to the duties if need be, with its "
            "times and a count. If it is a day off, list it in grid.off."
        )

    def unknown(self, place: str, text: str, day: str, duties: Collection[str]) -> None:
        self._unknown[text].append(_UnknownCell(place, day, duties))

    def report(self, cure: str, is_duty: Callable[[str], bool]) -> None:
        """`cure` says what a cell may hold. `is_duty` knows the duties of all days."""
        self._report_unknown(cure, is_duty)
        if self.likely_off:
            codes = some(map(quoted, self.likely_off))
            self._findings.note(
                f"{self._place}: taken for a day off: {codes}. If that is right, list it in grid.off."
            )
        self._findings.faults += (alike[0] + in_all(alike) for alike in self._faults.values())
        for alike in self._warnings.values():
            self._findings.note(alike[0] + in_all(alike))

    def _report_unknown(self, cure: str, is_duty: Callable[[str], bool]) -> None:
        codes = [text for text in self._unknown if not is_duty(text)]
        for text, cells in self._unknown.items():
            if text in codes[1:]:
                continue
            place, day, duties = cells[0]
            hint = suggestion(text, duties) if len(self._unknown) < _MOST_HINTS else ""
            what = f"{quoted(text)} is not a duty of {day}.{hint}{in_all(cells)}"
            if text not in codes:
                self._findings.fault(place, f"{what} {cure}")
                continue
            others = f" Nor are {some(map(quoted, codes[1:]), _MOST_CODES)} known." if codes[1:] else ""
            example = "|".join(quoted(code)[1:-1] for code in codes[:5])
            self._findings.fault(
                place,
                f"{what}{others} {cure} List the codes of days off in grid.off, and those of stand-by in "
                f"grid.standby, as in --set 'grid.off={example}'.",
            )
