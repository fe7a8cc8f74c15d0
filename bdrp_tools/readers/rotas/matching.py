"""Which duty each cell of a rota names, by its name, its times or a code."""

from collections import Counter

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import BadValue, quoted, some
from bdrp_tools.readers.rosters.codes import CodeMeaning, parts_of
from bdrp_tools.readers.rosters.match_log import MatchLog
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.written import RotaCell, WrittenRota
from bdrp_tools.readers.tables.table import check_calculated
from bdrp_tools.readers.values.spans import clocks_in, is_times


class _UnknownCode(Exception):
    pass


def _has_times(duty: Duty, clocks: list[int]) -> bool:
    """Whether the duty's start and end are among the times, which may also have its breaks or its hours."""
    return duty.start % DAY in clocks and duty.end % DAY in clocks


class RotaMatcher:
    """`cure` says what a cell may hold."""

    def __init__(self, week: RotaContext, written: WrittenRota, cure: str) -> None:
        self._week, self._place, self._cure = week, written.place, cure
        self._is_parquet = written.is_fixed is not None  # its names are exact, and nobody edits it
        self._log = MatchLog(written.place, week.findings)
        self._held = Counter[Duty]()

    def duty(self, entry: RotaCell, weekday: int) -> Duty | None:
        """None on a day off, and after a fault."""
        try:
            check_calculated(entry.text)
            duty = self._match(entry, weekday)
        except BadValue as why:
            self._week.findings.fault(entry.place, f"{quoted(entry.text or ' '.join(entry.beside))} {why}")
        except _UnknownCode:
            self._log.unknown(entry.place, entry.text, WEEKDAYS[weekday], self._week.duties[weekday])
        else:
            self._held.update([duty] if duty else [])
            return duty
        return None

    def _match(self, entry: RotaCell, weekday: int) -> Duty | None:
        week = self._week
        if self._is_parquet and entry.text and entry.text not in week.duties[weekday]:
            raise BadValue(
                f"is not a duty of {WEEKDAYS[weekday]} here. Make the rota again, from these duties."
            )
        for parts in parts_of(entry.text):
            if named := [part for part in parts if week.names[weekday].find(part)]:
                return self._named(entry, weekday, named, [part for part in parts if part not in named])
        if any(clocks_in(entry.beside)) if not entry.text else is_times(entry.text) and entry.text != "0":
            return self._by_times(entry, weekday)
        for parts in parts_of(entry.text):
            words = " ".join(part for part in parts if not is_times(part) or part == entry.text)
            if meaning := week.meaning(words):
                times = clocks_in([*filter(is_times, parts), *entry.beside])
                if meaning is CodeMeaning.STANDBY:
                    return self._standby(entry, weekday, words, times)
                if sum(map(bool, times)) > 1:
                    raise BadValue("is a day off, but has times. Write the duty, or remove the times.")
                if meaning is CodeMeaning.LIKELY_OFF:
                    self._log.likely_off[words] = None
                return None
        raise _UnknownCode

    def _standby(self, entry: RotaCell, weekday: int, code: str, clocks: list[int]) -> Duty | None:
        duties = self._week.codes.standby_duties(self._week.duties[weekday].values())
        fitting = [duty for duty in duties if len(clocks) < 2 or _has_times(duty, clocks)]
        if len(fitting) == 1:
            self._week.findings.news.append(f"{self._place}: took {quoted(code)} for duty {fitting[0].name}.")
            return fitting[0]
        self._log.unknown_standby(entry.place, code, WEEKDAYS[weekday])
        return None

    def _named(self, entry: RotaCell, weekday: int, named: list[str], rest: list[str]) -> Duty:
        week = self._week
        seconds = [text for text in entry.beside if text in week.duties[weekday]]
        duties = [week.duties[weekday][week.names[weekday].find(part) or ""] for part in (*named, *seconds)]
        clocks = clocks_in([*filter(is_times, [*named[1:], *rest]), *entry.beside])
        duty = duties[0]
        if len(set(duties)) > 1 and not (len(clocks) > 1 and _has_times(duty, clocks)):
            raise BadValue("names several duties, and a line has one a day. Make them one duty with a break.")
        if words := [part for part in rest if not is_times(part) and part not in duty.skills]:
            if week.meaning(" ".join(words)) is CodeMeaning.OFF:
                raise BadValue("is both a duty and a day off. Write one of them.")
            self._log.read_in_part(entry.place, entry.text, [duty.name])
        if len(clocks) > 1 and not _has_times(duty, clocks):
            is_within = all((clock - duty.start) % DAY <= duty.end - duty.start for clock in clocks)
            self._log.other_times(entry.place, duty, is_harmless=is_within)
        return duty

    def _by_times(self, entry: RotaCell, weekday: int) -> Duty:
        """A lone number is more likely a duty that is mistyped than a time."""
        clocks = clocks_in([entry.text, *entry.beside])
        if not clocks or (len(clocks) == 1 and entry.text.isdigit()) or entry.text in self._week.any_name.all:
            raise _UnknownCode
        fitting = [duty for duty in self._week.duties[weekday].values() if duty.start % DAY == clocks[0]]
        fitting = [duty for duty in fitting if len(clocks) == 1 or _has_times(duty, clocks)]
        if not fitting and entry.text.isdigit():
            raise _UnknownCode
        if not fitting:
            raise BadValue(f"has the times of no duty of {WEEKDAYS[weekday]}. Write the duty's name.")
        if len({(duty.end, duty.work, duty.driving, duty.type_name) for duty in fitting}) > 1:
            raise BadValue(f"fits the duties {some(duty.name for duty in fitting)}. Write the duty's name.")
        duty = min(fitting, key=lambda each: self._held[each] >= each.count)
        if len(fitting) > 1:
            names = some(each.name for each in fitting)
            self._log.warn("alike", entry.place, f"is read as {duty.name}, of the like duties {names}.")
        return duty

    def report(self) -> None:
        self._log.report(self._cure, self._week.is_duty)
