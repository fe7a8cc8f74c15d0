"""The rows under a grid's weekdays, as lines. A line may have further rows for its times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import pairwise

from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import quoted
from bdrp_tools.readers.rosters.codes import Meaning, is_no_driver
from bdrp_tools.readers.rotas.cells import is_times, is_total
from bdrp_tools.readers.rotas.columns import Columns
from bdrp_tools.readers.rotas.numbering import line_name, number_of, stem_of
from bdrp_tools.readers.rotas.omissions import Omissions
from bdrp_tools.readers.rotas.week import Week
from bdrp_tools.readers.rotas.written import Entry, WrittenLine
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.values.day_names import readings_in
from bdrp_tools.readers.values.languages import LANGUAGES, WEEK, Weekdays


class _Holds(Enum):
    DUTIES = auto()
    TIMES = auto()
    CODES = auto()  # and nothing else
    WORDS = auto()
    NOTHING = auto()


@dataclass
class _Group:
    """The rows of one line."""

    name: str
    title: str  # that stands above it
    rows: list[tuple[_Holds, Line]] = field(default_factory=list)

    def has(self, holds: _Holds) -> bool:
        return any(each is holds for each, _ in self.rows)

    @property
    def main(self) -> Line:
        return min(self.rows, key=lambda row: row[0].value)[1]


class Rows:
    def __init__(self, body: Sequence[Line], columns: Columns, week: Week, omissions: Omissions) -> None:
        self._columns, self._week, self._omissions = columns, week, omissions
        self._numbers = {row.number for row in body}
        self._rows = [(self._holds(row), row) for row in body if not self._is_summary(row)]
        filled = [row for holds, row in self._rows if holds in (_Holds.DUTIES, _Holds.TIMES, _Holds.CODES)]
        self._stems = {stem_of(name) for name in map(self._name, filled) if number_of(name) is not None}
        self._has_duties = any(holds is _Holds.DUTIES for holds, _ in self._rows)

    def _name(self, row: Line) -> str:
        return "" if self._columns.line is None else line_name(row.at(self._columns.line))

    def _texts(self, row: Line) -> list[str]:
        return [text for day in self._columns.days if (text := row.at(day.column))]

    def _is_summary(self, row: Line) -> bool:
        name, left = self._name(row), row.cells[: self._columns.days[0].column]
        if number_of(name) is not None:
            return False
        if any(map(is_total, left)):
            self._omissions.add(row, "as totals")
        elif any(map(str.isalpha, name)) and is_no_driver(name):
            self._omissions.add(row, "as duties that are on no line")
        else:
            return False
        return True

    def _holds(self, row: Line) -> _Holds:
        week, texts = self._week, self._texts(row)
        if not texts or (len(set(filter(None, row.cells))) == 1 and self._name(row) == texts[0]):
            return _Holds.NOTHING  # or a title that is merged across the row
        work = [text for text in texts if week.names_work(text) or not week.meaning(text)]
        duties = sum(map(week.names_work, work))
        if work and all(map(is_times, work)) and 2 * duties <= len(work):
            return _Holds.TIMES
        return _Holds.DUTIES if duties else _Holds.WORDS if work else _Holds.CODES

    def _is_remark(self, holds: _Holds, row: Line, seen: set[str]) -> bool:
        name, texts = self._name(row), self._texts(row)
        if self._columns.line is None:
            is_taken = any(self._week.context.driver(row.at(each)) for each in self._columns.drivers)
            return (
                holds in (_Holds.WORDS, _Holds.NOTHING) and len(set(texts)) < 3 > len(texts) and not is_taken
            )
        is_numbered = number_of(name) is not None and stem_of(name) in (self._stems or {""})
        is_new = name not in seen or (len(set(texts)) > 1 and holds is not _Holds.WORDS)
        if holds in (_Holds.WORDS, _Holds.NOTHING):
            return not (is_numbered and is_new)
        return holds is _Holds.TIMES and self._has_duties and bool(name) and not is_numbered and is_new

    def _continues(self, group: _Group, holds: _Holds, row: Line) -> bool:
        name = self._name(row)
        if holds is _Holds.DUTIES and group.has(_Holds.DUTIES):
            return name == group.name != "" and self._texts(row) == self._texts(group.main)  # merged cells
        if self._columns.line is None:
            return holds is _Holds.TIMES and self._has_duties and len(group.rows) < 5
        if name and not group.name:  # the number stands beside the middle one of its rows
            return holds is not _Holds.DUTIES and group.rows[-1][1].number + 1 == row.number
        if not name and holds is _Holds.DUTIES:
            return group.has(_Holds.TIMES)
        return name in ("", group.name)

    def _groups(self) -> list[_Group]:
        groups, title, seen = list[_Group](), "", set[str]()
        for holds, row in self._rows:
            if self._is_remark(holds, row, seen):
                self._omissions.add(row, "as titles or notes")
                title = title_of(row) or title
                continue
            if title or not groups or not self._continues(groups[-1], holds, row):
                groups.append(_Group("", title))
            groups[-1].name = groups[-1].name or self._name(row)
            groups[-1].rows.append((holds, row))
            title = ""
            seen.add(self._name(row))
        return groups

    def _days_off(self, group: _Group) -> Weekdays:
        column = self._columns.days_off
        if column is None or not (text := group.main.at(column)):
            return frozenset()
        # Two days off such as Sat-Sun or Fri-Mon are no run, but these two.
        listed = text.replace("-", "/").replace("\u2013", "/")
        readings = next(filter(None, (readings_in(listed, language) for language in LANGUAGES)), ())
        if len({reading.days for reading in readings}) == 1:
            return readings[0].days
        place = self._omissions.place_of(group.main)
        self._week.findings.fault(place, f'{quoted(text)} does not name days off. Write such as "Sat/Sun".')
        return frozenset()

    def _line(self, group: _Group) -> WrittenLine:
        main, columns, omissions, days_off = group.main, self._columns, self._omissions, self._days_off(group)
        cells = (row.at(column) for _, row in group.rows for column in columns.drivers)
        line = WrittenLine(
            group.name, omissions.place_of(main), drivers=tuple(filter(None, dict.fromkeys(cells)))
        )
        for day in columns.days:
            text, span = main.at(day.column), sorted((day.column, *day.others))
            cells = (row.at(column) for _, row in group.rows for column in span)
            others = [each for each in cells if each and each != text]
            words = [each for each in others if not is_times(each)]
            whole = " ".join(dict.fromkeys(filter(None, (text, *words))))
            if not text or self._week.meaning(whole) is Meaning.OFF:  # REST DAY, across the day's cells
                text, words = whole, []
            place = omissions.place_of(main, day.column, columns.days.index(day))
            for word in words:
                if self._week.names_work(word) or self._week.meaning(word) is Meaning.STANDBY:
                    text = f"{text}\n{word}"  # to be read as if it stood in the same cell
                elif not self._week.meaning(word) or not self._week.meaning(text):
                    omissions.add_text(word, place)
            entry = Entry(text, place, tuple(filter(is_times, others)))
            line.entries |= dict.fromkeys(day.weekdays - days_off, entry)
        if days_off:
            self._check_unheaded(line, days_off)
        return line

    def _check_unheaded(self, line: WrittenLine, days_off: Weekdays) -> None:
        """With Fri/Sat off, Sunday is worked, though the table may have no column for it."""
        week, unheaded = self._week, WEEK.difference(*(day.weekdays for day in self._columns.days))
        for day in sorted(unheaded - days_off):
            has_own_duty = any(week.names[day].find(entry.text) for entry in line.entries.values())
            if has_own_duty or (week.duties[day] and unheaded & days_off):
                what = f"has no duty for {WEEKDAYS[day]}, which is not among its days off. Add that column."
                week.findings.fault(line.place, what)

    def _only_repeats(self, group: _Group, numbered: list[_Group]) -> bool:
        """As a row of counts does, such as "Earlies 4 4 4", where duties have small numbers."""
        columns = [day.column for day in self._columns.days if group.main.at(day.column)]
        return all(map(str.isdigit, self._texts(group.main))) and all(
            any(each.main.at(at) == group.main.at(at) for each in numbered)
            for at in columns
            if self._week.names_work(group.main.at(at))
        )

    def lines(self) -> Iterator[tuple[str, WrittenLine]]:
        """Each with the title that stands above it, if any."""
        groups, omissions = self._groups(), self._omissions
        numbered = [group for group in groups if number_of(group.name) is not None]
        last = numbered[-1].main.number if numbered else 0
        set_apart = self._set_apart(groups) if self._columns.line is None else set()
        for group in groups:
            has_duties = group.has(_Holds.DUTIES)
            if (
                (group.name or has_duties)
                and group.main.number > last > 0
                and self._only_repeats(group, numbered)
            ):
                omissions.add(group.main, "as counts", is_loss=True)
            elif group.name or self._columns.line is None:
                yield group.title, replace(self._line(group), is_set_apart=group.main.number in set_apart)
            elif not has_duties:
                omissions.add(group.main, "as titles or notes")
            else:
                omissions.refuse(
                    group.main,
                    "has duties, but no number of a line. Give it one, or head it uncovered. A line has one "
                    "duty a day.",
                )

    def _set_apart(self, groups: list[_Group]) -> set[int]:
        """The lines after an empty row, unless the whole table is spaced like that."""
        after_gap = {
            group.main.number
            for before, group in pairwise(groups)
            if not self._numbers.issuperset(range(before.rows[-1][1].number, group.rows[0][1].number))
        }
        return set() if 1 < len(after_gap) == len(groups) - 1 else after_gap


def title_of(row: Line) -> str:
    """The row's text, if it has only one."""
    texts = set(filter(None, row.cells))
    return " ".join(texts.pop().split()) if len(texts) == 1 else ""
