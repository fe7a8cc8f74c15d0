"""The rows under a grid's weekdays, as lines. A line may have further rows for its times."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import pairwise

from bdrp_tools.model.patterns import EVERY_WEEKDAY
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import quoted, some
from bdrp_tools.readers.grids.blocks import title_of
from bdrp_tools.readers.grids.columns import DayColumns
from bdrp_tools.readers.grids.grid import DayGrid
from bdrp_tools.readers.rosters.codes import CodeMeaning, is_no_driver
from bdrp_tools.readers.rotas.columns import SideColumns
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.numbering import line_name, number_of, stem_of
from bdrp_tools.readers.rotas.written import RotaCell, WrittenLine
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.values.day_names import readings_in
from bdrp_tools.readers.values.languages import LANGUAGES, Weekdays
from bdrp_tools.readers.values.spans import is_times


class _RowKind(Enum):
    """What a row has under the weekdays. Of a line's rows, the one that comes first here is its main row."""

    DUTIES = auto()
    TIMES = auto()
    CODES = auto()  # and nothing else
    WORDS = auto()
    NOTHING = auto()


@dataclass
class _LineRows:
    """The rows of one line."""

    name: str
    title: str  # that stands above it
    rows: list[tuple[_RowKind, Line]] = field(default_factory=list)

    def has(self, holds: _RowKind) -> bool:
        return any(each is holds for each, _ in self.rows)

    @property
    def main(self) -> Line:
        return min(self.rows, key=lambda row: row[0].value)[1]


class RotaRows:
    def __init__(self, grid: DayGrid[Weekdays], side: SideColumns, week: RotaContext) -> None:
        self._grid, self._side, self._week, self._places = grid, side, week, grid.places
        self._unread: dict[str, str] = {}  # the words beside a day's duty, each with its first place
        self._rows = [(self._holds(row), row) for row in grid.rows if not self._is_nobodys(row)]
        filled = [
            row for holds, row in self._rows if holds in (_RowKind.DUTIES, _RowKind.TIMES, _RowKind.CODES)
        ]
        self._stems = {stem_of(name) for name in map(self._name, filled) if number_of(name) is not None}
        self._has_duties = any(holds is _RowKind.DUTIES for holds, _ in self._rows)

    def _name(self, row: Line) -> str:
        return "" if self._side.line is None else line_name(row.at(self._side.line))

    def _texts(self, row: Line) -> list[str]:
        return [text for day in self._grid.days if (text := row.at(day.entries[0]))]

    def _is_nobodys(self, row: Line) -> bool:
        name = self._name(row)
        if is_nobodys := number_of(name) is None and any(map(str.isalpha, name)) and is_no_driver(name):
            self._places.leave_out(row, "as duties that are on no line")
        return is_nobodys

    def _holds(self, row: Line) -> _RowKind:
        week, texts = self._week, self._texts(row)
        if not texts or (len(set(filter(None, row.cells))) == 1 and self._name(row) == texts[0]):
            return _RowKind.NOTHING  # or a title that is merged across the row
        work = [text for text in texts if week.is_duty(text) or not week.meaning(text)]
        duties = sum(map(week.is_duty, work))
        if work and all(map(is_times, work)) and 2 * duties <= len(work):
            return _RowKind.TIMES
        return _RowKind.DUTIES if duties else _RowKind.WORDS if work else _RowKind.CODES

    def _is_remark(self, holds: _RowKind, row: Line, seen: set[str]) -> bool:
        name, texts = self._name(row), self._texts(row)
        if self._side.line is None:
            is_taken = any(self._week.driver(row.at(each)) for each in self._side.drivers)
            return holds in (_RowKind.WORDS, _RowKind.NOTHING) and len(texts) < 3 and not is_taken
        is_numbered = number_of(name) is not None and stem_of(name) in (self._stems or {""})
        is_new = name not in seen or (len(set(texts)) > 1 and holds is not _RowKind.WORDS)
        if holds in (_RowKind.WORDS, _RowKind.NOTHING):
            return not (is_numbered and is_new)
        return holds is _RowKind.TIMES and self._has_duties and bool(name) and not is_numbered and is_new

    def _continues(self, group: _LineRows, holds: _RowKind, row: Line) -> bool:
        name = self._name(row)
        if holds is _RowKind.DUTIES and group.has(_RowKind.DUTIES):
            return name == group.name != "" and self._texts(row) == self._texts(group.main)  # merged cells
        if self._side.line is None:
            return holds is _RowKind.TIMES and self._has_duties and len(group.rows) < 5
        if name and not group.name:  # the number stands beside the middle one of its rows
            return holds is not _RowKind.DUTIES and group.rows[-1][1].number + 1 == row.number
        if not name and holds is _RowKind.DUTIES:
            return group.has(_RowKind.TIMES)
        return name in ("", group.name)

    def _groups(self) -> list[_LineRows]:
        groups, title, seen = list[_LineRows](), "", set[str]()
        for holds, row in self._rows:
            if self._is_remark(holds, row, seen):
                self._places.leave_out(row)
                title = title_of(row) or title
                continue
            if title or not groups or not self._continues(groups[-1], holds, row):
                groups.append(_LineRows("", title))
            groups[-1].name = groups[-1].name or self._name(row)
            groups[-1].rows.append((holds, row))
            title = ""
            seen.add(self._name(row))
        return groups

    def _days_off(self, group: _LineRows) -> Weekdays:
        column = self._side.days_off
        if column is None or not (text := group.main.at(column)):
            return frozenset()
        # Among days off, Fri-Mon means those two days, and not the four.
        listed = text.replace("-", "/").replace("\u2013", "/")
        readings = next(filter(None, (readings_in(listed, language) for language in LANGUAGES)), ())
        if len({reading.days for reading in readings}) == 1:
            return readings[0].days
        place = self._places.of(group.main)
        self._week.findings.fault(place, f'{quoted(text)} does not name days off. Write such as "Sat/Sun".')
        return frozenset()

    def _cell(self, group: _LineRows, day: DayColumns[Weekdays]) -> RotaCell:
        """What the line's rows have in the day's columns."""
        week, text = self._week, group.main.at(day.entries[0])
        place = self._grid.place_of(group.main, day, day.entries[0])
        texts = (row.at(column) for _, row in group.rows for column in sorted((*day.entries, *day.times)))
        others = [each for each in texts if each and each != text]
        words = [each for each in others if not is_times(each)]
        whole = " ".join(dict.fromkeys(filter(None, (text, *words))))
        if not text or week.meaning(whole) is CodeMeaning.OFF:  # REST DAY, across the day's cells
            text, words = whole, []
        for word in words:
            if week.is_duty(word) or week.meaning(word) is CodeMeaning.STANDBY:
                text = f"{text}\n{word}"  # to be read as if it stood in the same cell
            elif not week.meaning(word) or not week.meaning(text):
                self._unread.setdefault(word, place)
        return RotaCell(text, place, tuple(filter(is_times, others)))

    def _line(self, group: _LineRows) -> WrittenLine:
        drivers = (row.at(column) for _, row in group.rows for column in self._side.drivers)
        line = WrittenLine(group.name, self._places.of(group.main))
        line.drivers, days_off = tuple(filter(None, dict.fromkeys(drivers))), self._days_off(group)
        for day in self._grid.days:
            line.entries |= dict.fromkeys(day.day - days_off, self._cell(group, day))
        if days_off:
            self._check_unheaded(line, days_off)
        return line

    def _check_unheaded(self, line: WrittenLine, days_off: Weekdays) -> None:
        """With Fri/Sat off, Sunday is worked, though the table may have no column for it."""
        week, unheaded = self._week, EVERY_WEEKDAY.difference(*(each.day for each in self._grid.days))
        for day in sorted(unheaded - days_off):
            has_own_duty = any(week.names[day].find(entry.text) for entry in line.entries.values())
            if has_own_duty or (week.duties[day] and unheaded & days_off):
                what = f"has no duty for {WEEKDAYS[day]}, which is not among its days off. Add that column."
                week.findings.fault(line.place, what)

    def _is_counts(self, group: _LineRows, numbered: list[_LineRows]) -> bool:
        """Whether a row is of counts, as "Earlies 4 4 4" is: any duty in it is on a numbered line already."""
        columns = [day.entries[0] for day in self._grid.days]
        return all(map(str.isdigit, self._texts(group.main))) and all(
            any(each.main.at(at) == group.main.at(at) for each in numbered)
            for at in columns
            if self._week.is_duty(group.main.at(at))
        )

    def lines(self) -> Iterator[tuple[str, WrittenLine]]:
        """Each with the title that stands above it, if any."""
        groups, places = self._groups(), self._places
        numbered = [group for group in groups if number_of(group.name) is not None]
        last = numbered[-1].main.number if numbered else 0
        set_apart = self._set_apart(groups) if self._side.line is None else set()
        for group in groups:
            has_duties = group.has(_RowKind.DUTIES)
            is_below = group.main.number > last > 0
            if (group.name or has_duties) and is_below and self._is_counts(group, numbered):
                places.leave_out(group.main, "as counts", warn=True)
            elif group.name or self._side.line is None:
                yield group.title, replace(self._line(group), is_set_apart=group.main.number in set_apart)
            elif not has_duties:
                places.leave_out(group.main)
            else:
                self._week.findings.fault(
                    places.of(group.main),
                    "has duties, but no number of a line. Give it one, or head it uncovered. A line has one "
                    "duty a day.",
                )
        if self._unread:
            place, unread = next(iter(self._unread.values())), some(map(quoted, self._unread))
            self._week.findings.note(
                f"{place}: a day has one duty, so what stands beside it is not read: {unread}."
            )

    def _set_apart(self, groups: list[_LineRows]) -> set[int]:
        """The lines after an empty row, unless the whole table is spaced like that."""
        numbers = {row.number for row in self._grid.rows}
        after_gap = {
            group.main.number
            for before, group in pairwise(groups)
            if not numbers.issuperset(range(before.rows[-1][1].number, group.rows[0][1].number))
        }
        return set() if 1 < len(after_gap) == len(groups) - 1 else after_gap
