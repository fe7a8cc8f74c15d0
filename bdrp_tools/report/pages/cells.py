"""The cells of the page's grid, with marks for a repair's changes, broken rules and breaches."""

from collections import defaultdict
from typing import NamedTuple

from bdrp_tools.model.check.violation import Violation
from bdrp_tools.report.facts.breaches import CHANGES
from bdrp_tools.report.facts.lines import LEAVE, NOT_EMPLOYED, DriverLine
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.wording import soft_words, words

SHORT = {LEAVE: LEAVE, NOT_EMPLOYED: "n/e"}  # a cell may be four characters wide


class Cell(NamedTuple):
    text: str
    classes: str
    tip: str = ""


class Cells:
    """A breach marks all of its days, or the driver's name if it is of the whole period."""

    def __init__(self, view: View) -> None:
        self.view = view
        # By driver and day, where None is the day of the name: each mark's class, and what it says.
        self._marks: dict[tuple[str, int | None], list[tuple[str, str]]] = defaultdict(list)
        for change in view.changes:
            self._marks[change.driver, change.day].append(
                ("changed", f"was {words.change_cells(view, change)[1]}")
            )
        if view.has_roster:
            for violation in view.verdict.violations:
                self._marks[violation.driver, self._day_of(violation)].append(("broken", violation.what))
            for violation in view.worked.violations:
                tip = f"already worked: {violation.what}"
                self._marks[violation.driver, self._day_of(violation, is_past=True)].append(
                    ("was-broken", tip)
                )
            for breach in view.verdict.breaches:
                self._mark_breach(breach)
        for driver, own in view.rests.items() if view.is_private else ():
            for day, marks in own.marks.items():
                self._marks[driver, day] += marks
        self.marked = {driver for driver, _ in self._marks}
        self.classes = {mark for marks in self._marks.values() for mark, _ in marks}

    def _day_of(self, violation: Violation, *, is_past: bool = False) -> int:
        line = self.view.lines[self.view.instance.driver_index[violation.driver]]
        last = violation.last_day
        if is_past:
            last = min(last, self.view.instance.first_day_of(line.driver) - 1)
        days = range(max(0, violation.first_day), last + 1)
        return max((day for day in days if line.days[day]), default=last)

    def _mark_breach(self, breach: Violation) -> None:
        driver, tip = breach.driver, soft_words.breach_in_words(breach)
        if breach.rule in CHANGES:
            self._marks[driver, breach.last_day].append((breach.rule.replace("_", "-"), tip))
        elif soft_words.is_of_the_period(self.view.horizon, breach) or breach.last_day < 0:
            self._marks[driver, None].append(("period-breach", tip))
        else:
            for day in range(max(0, breach.first_day), breach.last_day + 1):
                self._marks[driver, day].append(("breach", tip))

    def _cell(self, text: str, marks: list[tuple[str, str]]) -> Cell:
        classes = dict.fromkeys(mark for mark, _ in marks if mark)
        return Cell(text, " ".join(classes), "; ".join(tip for _, tip in marks if tip))

    def name(self, line: DriverLine) -> Cell:
        return self._cell(line.driver.name, self._marks.get((line.driver.name, None), []))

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
        return self._cell(text, marks + self._marks.get((line.driver.name, day), []))
