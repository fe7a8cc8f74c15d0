"""The cells of the page's grid, with marks for a repair's changes, broken rules and breaches."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.report.facts.breaches import CHANGES
from bdrp_tools.report.facts.lines import LEAVE, NOT_EMPLOYED, DriverLine
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording import change_words, soft_words, words

SHORT = {LEAVE: LEAVE, NOT_EMPLOYED: "n/e"}  # a cell may be four characters wide


class Cell(NamedTuple):
    text: str
    classes: str
    tip: str = ""


Mark = tuple[str, str]  # a class of the page's style, and what it says


class Marks:
    """The marks on a grid, by driver and day. Those whose day is None are on the driver's name."""

    def __init__(self) -> None:
        self._marks: dict[tuple[str, int | None], list[Mark]] = defaultdict(list)

    def add(self, driver: str, day: int | None, mark: str, tip: str) -> None:
        self._marks[driver, day].append((mark, tip))

    def add_breach(self, breach: Violation, cells: Sequence[tuple[str, int | None]]) -> None:
        """A change of start or duty marks only the last of its cells."""
        tip = soft_words.breach_in_words(breach)
        if breach.rule in CHANGES:
            self.add(*cells[-1], breach.rule.replace("_", "-"), tip)
            return
        for driver, day in cells:
            self.add(driver, day, "period-breach" if day is None else "breach", tip)

    def add_rests(self, view: View) -> None:
        for driver, own in view.rests.items() if view.is_private else ():
            for day, marks in own.marks.items():
                self._marks[driver, day] += marks

    @property
    def classes(self) -> set[str]:
        return {mark for marks in self._marks.values() for mark, _ in marks}

    def cell(self, driver: str, day: int | None, text: str = "", own: Sequence[Mark] = ()) -> Cell:
        marks = [*own, *self._marks.get((driver, day), ())]
        classes = dict.fromkeys(mark for mark, _ in marks if mark)
        return Cell(text, " ".join(classes), "; ".join(tip for _, tip in marks if tip))


class RosterCells(Marks):
    def __init__(self, view: View) -> None:
        super().__init__()
        self.view = view
        for change in view.changes:
            self.add(
                change.driver, change.day, "changed", f"was {change_words.change_cells(view, change)[1]}"
            )
        if view.has_roster:
            for found in view.verdict.violations:
                self.add(found.driver, self._day_of(found), "broken", found.what)
            for found in view.worked.violations:
                day = self._day_of(found, is_past=True)
                self.add(found.driver, day, "was-broken", f"already worked: {found.what}")
            for breach in view.verdict.breaches:
                self.add_breach(breach, [(breach.driver, day) for day in self._days_of(breach)])
        self.add_rests(view)
        self.marked = {driver for driver, _ in self._marks}

    def _day_of(self, violation: Violation, *, is_past: bool = False) -> int:
        """A broken rule marks the last of its days that has a duty."""
        line = self.view.lines[self.view.instance.driver_index[violation.driver]]
        last = violation.last_day
        if is_past:
            last = min(last, self.view.instance.first_day_of(line.driver) - 1)
        days = range(max(0, violation.first_day), last + 1)
        return max((day for day in days if line.days[day]), default=last)

    def _days_of(self, breach: Violation) -> Sequence[int | None]:
        """A breach of the whole period, or of the days before it, marks the driver's name."""
        is_whole = soft_words.is_of_the_period(self.view.horizon, breach) or breach.last_day < 0
        if is_whole and breach.rule not in CHANGES:
            return [None]
        return range(max(0, breach.first_day), breach.last_day + 1)

    def __call__(self, line: DriverLine, day: int, classes: str) -> Cell:
        duties, marks = line.days[day], [(classes, "")]
        text = " + ".join(duty.name for duty in duties)
        if duties:
            tip = "; ".join(f"{words.with_times(duty)}, {duty.type_name}" for duty in duties)
            marks.append((self.view.looks[duties[0].type_name].classes, tip))
        elif absence := line.absences[day]:
            text = SHORT[absence]
            marks.append((absence.replace(" ", "-"), absence * (text != absence)))
        if self.view.instance.first_day <= day < self.view.instance.first_day_of(line.driver):
            marks.append(("past", "begun before the repair"))
        return self.cell(line.driver.name, day, text, marks)
