"""--pattern: a grid whose cells fix a day off, some types of duty, or one duty. Empty cells are free."""

import re
from pathlib import Path

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.patterns import DAY_OFF, WORK_DAY, DaySet
from bdrp_tools.model.rota import WEEK, PatternCell, RotaPattern
from bdrp_tools.model.wording import WEEKDAYS
from bdrp_tools.readers.faults import Tell, quoted, silent, some
from bdrp_tools.readers.rosters.codes import CodeMeaning
from bdrp_tools.readers.rotas.context import RotaContext
from bdrp_tools.readers.rotas.files import read_written
from bdrp_tools.readers.rotas.matching import RotaMatcher
from bdrp_tools.readers.rotas.own_rota import from_horizons_start, refuse_unclear_cycles, week_of
from bdrp_tools.readers.rotas.written import RotaCell, WrittenRota
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.support.text import counted

_FREE = re.compile(r"[*?]+|any")
_OFF = PatternCell(frozenset({DAY_OFF}))


class _Cells:
    def __init__(self, written: WrittenRota, week: RotaContext) -> None:
        types = some(sorted(week.types.all - {WORK_DAY}), 12)
        cure = f'Write a duty of that weekday, a type ({types}), "work" or "off", or leave the cell empty.'
        self._written, self._week, self._matcher = written, week, RotaMatcher(week, written, cure)
        self._initials: dict[str, str] = {}

    def _kind_of_day(self, text: str) -> str | None:
        week = self._week
        if name := week.types.find(text):
            return name
        if week.meaning(text) is CodeMeaning.OFF:
            return DAY_OFF
        begun = [name for name in week.types.all if len(text) == 1 and plain(name).startswith(plain(text))]
        if len(begun) == 1 and text not in week.any_name.all:
            return self._initials.setdefault(text, begun[0])
        return None

    def _days(self, entry: RotaCell, weekday: int) -> DaySet | None:
        """What a rule's `of` would call them. A duty's name wins over a type's."""
        week = self._week
        if week.names[weekday].find(entry.text) or entry.beside:
            return None
        parts = [entry.text] if self._kind_of_day(entry.text) else re.split("[|/,]", entry.text)
        kinds = [self._kind_of_day(part.strip()) for part in parts]
        if not all(kinds):
            return None
        days = frozenset(filter(None, kinds))
        today = {duty.type_name for duty in week.duties[weekday].values()}
        if DAY_OFF not in days and not (today and (WORK_DAY in days or today & days)):
            week.findings.fault(
                entry.place, f"{quoted(entry.text)} fits no duty of {WEEKDAYS[weekday]}. Empty the cell."
            )
        return days

    def cell(self, entry: RotaCell | None, day: int) -> PatternCell:
        instance = self._week.instance
        weekday = instance.horizon.weekday(day)
        if entry is None or not (entry.text or entry.beside):
            is_off = entry is not None and self._written.lists_days_off
            return _OFF if is_off else PatternCell()
        if _FREE.fullmatch(plain(entry.text)) and entry.text not in self._week.any_name.all:
            return PatternCell()
        if days := self._days(entry, weekday):
            return PatternCell(days)
        duty = self._matcher.duty(entry, weekday)
        return PatternCell(duty=instance.duty_index[day, duty.name]) if duty else _OFF

    def report(self) -> None:
        self._matcher.report()
        if taken := [f"{quoted(text)} for {name}" for text, name in self._initials.items()]:
            self._week.findings.note(
                f"{self._written.place}: took {some(taken)}. The full names leave no doubt."
            )


def read_pattern(
    path: str | Path,
    instance: Instance,
    *,
    is_fixed: bool = False,
    on_message: Tell = silent,
    on_warning: Tell = silent,
) -> RotaPattern:
    """From whatever holds a rota. In a list or a Parquet file, a row without a duty is a day off."""
    week, weekday = week_of(instance, is_pattern=True), instance.horizon.weekday
    with week.findings.reporting(on_message, on_warning):
        written = read_written(Path(path), week)
        refuse_unclear_cycles(written, week)
        if not is_fixed:
            written = from_horizons_start(written, week)
        cells = _Cells(written, week)
        rows = tuple(
            tuple(cells.cell(line.entries.get(weekday(day)), day) for day in range(WEEK))
            for line in written.lines
        )
        cells.report()
        if written.breaks and not is_fixed:
            week.findings.note(f"{written.place}: holds several rotas, which are read as one pattern.")
        fixed = sum(cell != PatternCell() for row in rows for cell in row)
        week.findings.news.append(
            f"{written.place}: {counted(len(rows), 'row')}, which fix {counted(fixed, 'day')}."
        )
    return RotaPattern(rows)
