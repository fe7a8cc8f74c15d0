"""Which duty each cell of a rota names. What is guessed or unknown is told once, for all such cells."""

from collections import Counter, defaultdict

from bdrp_tools.model.instance import DAY, Duty
from bdrp_tools.model.rules import format_minutes
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import BadValue, quoted, some, suggestion
from bdrp_tools.readers.rosters.codes import OTHER_TIMES, Meaning, unknown_standby
from bdrp_tools.readers.rotas.cells import clocks_in, has_times, is_times, parts_of
from bdrp_tools.readers.rotas.week import Week
from bdrp_tools.readers.rotas.written import Entry, WrittenRota
from bdrp_tools.readers.tables.table import check_calculated

_MOST_CODES = 30


class _Unknown(Exception):
    pass


def _in_all(count: int) -> str:
    return f" There are {count:,} such cells." if count > 1 else ""


class Matcher:
    """`cure` says what a cell may hold."""

    def __init__(self, week: Week, written: WrittenRota, cure: str) -> None:
        self._week, self._place, self._cure = week, written.place, cure
        self._is_parquet = written.is_fixed is not None  # its names are exact, and nobody edits it
        self._likely_off: dict[str, None] = {}
        self._refused = defaultdict[str, list[str]](list)  # whole faults, by their kind
        self._doubts = defaultdict[str, list[str]](list)  # whole warnings, by their kind
        self._unknown = defaultdict[str, list[tuple[Entry, int]]](list)
        self._held = Counter[Duty]()

    def duty(self, entry: Entry, weekday: int) -> Duty | None:
        """None on a day off, and after a fault."""
        try:
            check_calculated(entry.text)
            duty = self._match(entry, weekday)
        except BadValue as why:
            self._week.findings.fault(entry.place, f"{quoted(entry.text or ' '.join(entry.beside))} {why}")
        except _Unknown:
            self._unknown[entry.text].append((entry, weekday))
        else:
            self._held.update([duty] if duty else [])
            return duty
        return None

    def _match(self, entry: Entry, weekday: int) -> Duty | None:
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
                if meaning is Meaning.STANDBY:
                    return self._standby(entry, weekday, words, times)
                if sum(map(bool, times)) > 1:
                    raise BadValue("is a day off, but has times. Write the duty, or remove the times.")
                if meaning is Meaning.LIKELY_OFF:
                    self._likely_off[words] = None
                return None
        raise _Unknown

    def _standby(self, entry: Entry, weekday: int, code: str, clocks: list[int]) -> Duty | None:
        duties = self._week.context.codes.standby_duties(self._week.duties[weekday].values())
        fitting = [duty for duty in duties if len(clocks) < 2 or has_times(duty, clocks)]
        if len(fitting) == 1:
            self._week.findings.news.append(f"{self._place}: took {quoted(code)} for duty {fitting[0].name}.")
            return fitting[0]
        self._refused[code].append(f"{entry.place}: {unknown_standby(code, WEEKDAYS[weekday])}")
        return None

    def _named(self, entry: Entry, weekday: int, named: list[str], rest: list[str]) -> Duty:
        week = self._week
        seconds = [text for text in entry.beside if text in week.duties[weekday]]
        duties = [week.duties[weekday][week.names[weekday].find(part) or ""] for part in (*named, *seconds)]
        clocks = clocks_in([*filter(is_times, [*named[1:], *rest]), *entry.beside])
        duty = duties[0]
        if len(set(duties)) > 1 and not (len(clocks) > 1 and has_times(duty, clocks)):
            raise BadValue("names several duties, and a line has one a day. Make them one duty with a break.")
        if words := [part for part in rest if not is_times(part) and part not in duty.skills]:
            if week.meaning(" ".join(words)) is Meaning.OFF:
                raise BadValue("is both a duty and a day off. Write one of them.")
            self._doubts["words"].append(f"{entry.place}: {quoted(entry.text)} is read as {duty.name}.")
        if len(clocks) > 1 and not has_times(duty, clocks):
            what = f"{entry.place}: has other times than duty {duty.name}"
            times = f"{format_minutes(duty.start)} to {format_minutes(duty.end)}"
            if all((clock - duty.start) % DAY <= duty.end - duty.start for clock in clocks):
                self._doubts["times"].append(f"{what}, and those of the duty count: {times}.")
            else:
                self._refused[""].append(f"{what}, beyond its {times}. {OTHER_TIMES}")
        return duty

    def _by_times(self, entry: Entry, weekday: int) -> Duty:
        """A lone number is more likely a duty that is mistyped than a time."""
        clocks = clocks_in([entry.text, *entry.beside])
        if not clocks or (len(clocks) == 1 and entry.text.isdigit()) or entry.text in self._week.any_name.all:
            raise _Unknown
        fitting = [duty for duty in self._week.duties[weekday].values() if duty.start % DAY == clocks[0]]
        fitting = [duty for duty in fitting if len(clocks) == 1 or has_times(duty, clocks)]
        if not fitting and entry.text.isdigit():
            raise _Unknown
        if not fitting:
            raise BadValue(f"has the times of no duty of {WEEKDAYS[weekday]}. Write the duty's name.")
        if len({(duty.end, duty.work, duty.driving, duty.type_name) for duty in fitting}) > 1:
            raise BadValue(f"fits the duties {some(duty.name for duty in fitting)}. Write the duty's name.")
        duty = min(fitting, key=lambda each: self._held[each] >= each.count)
        if len(fitting) > 1:
            names = some(each.name for each in fitting)
            self._doubts["twins"].append(
                f"{entry.place}: is read as {duty.name}, of the like duties {names}."
            )
        return duty

    def report(self) -> None:
        self._report_unknown()
        note, place = self._week.findings.note, self._place
        if self._likely_off:
            codes = some(map(quoted, self._likely_off))
            note(f"{place}: taken for a day off: {codes}. If that is right, list it in grid.off.")
        self._week.findings.faults += (each[0] + _in_all(len(each)) for each in self._refused.values())
        for doubts in self._doubts.values():
            note(doubts[0] + _in_all(len(doubts)))

    def _report_unknown(self) -> None:
        week = self._week
        codes = [text for text in self._unknown if not week.names_work(text)]
        for text, cells in self._unknown.items():
            entry, weekday = cells[0]
            if text not in codes:
                what = f"is not a duty of {WEEKDAYS[weekday]}.{_in_all(len(cells))} {self._cure}"
                week.findings.fault(entry.place, f"{quoted(text)} {what}")
        if codes:
            entry, weekday = self._unknown[codes[0]][0]
            others = f" The same goes for {some(map(quoted, codes[1:]), _MOST_CODES)}." if codes[1:] else ""
            example = "|".join(quoted(code)[1:-1] for code in codes[:5])
            week.findings.fault(
                entry.place,
                f"{quoted(entry.text)} is neither a duty nor a known code."
                f"{suggestion(entry.text, week.duties[weekday])}{others} {self._cure} "
                "List the codes of days off in grid.off, and those of stand-by in grid.standby, "
                f"as in --set 'grid.off={example}'.",
            )
