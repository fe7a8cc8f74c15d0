"""The drivers-by-days grid as text, in blocks of as many weeks as the terminal has room for."""

from collections.abc import Iterator

from rich.cells import cell_len, chop_cells

from bdrp_tools.model.check.worked import has_history
from bdrp_tools.model.wording import date_span, weekday
from bdrp_tools.report.facts.lines import LEAVE, NOT_EMPLOYED, DriverLine
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.terminal.layout import pad, wrap
from bdrp_tools.support.text import printable

OFF, HISTORY = ".", "*"
SIGNS = {"": OFF, LEAVE: "~", NOT_EMPLOYED: "#"}


def _cell(view: View, line: DriverLine, day: int) -> str:
    """On a repair's first day, only the duties that have begun are history."""
    names = "+".join(printable(duty.name) for duty in line.days[day])
    has_begun = view.instance.first_day <= day < view.instance.first_day_of(line.driver)
    return names + HISTORY * has_begun if names else SIGNS[line.absences[day]]


class Grid:
    def __init__(self, view: View, width: int) -> None:
        self.view, self.width = view, width
        horizon, days = view.horizon, range(view.horizon.days)
        self.rows = [
            (printable(view.shown(line.driver.name)), [_cell(view, line, day) for day in days])
            for line in view.lines
            if line.is_used
        ]
        marks = [HISTORY * (day < view.instance.first_day) for day in days]
        self.header = [
            ("", [weekday(horizon, day)[:2] for day in days]),
            ("", [f"{horizon.date(day).day:02d}{marks[day]}" for day in days]),
        ]
        self.weeks = [[day for day in week if day in days] for week in horizon.weeks()]
        self.week_starts = {week[0] for week in self.weeks}
        self.name_width = min(width // 3, max((cell_len(name) for name, _ in self.rows), default=0))
        self.room = width - self.name_width - 1
        columns = zip(*(cells for _, cells in self.header + self.rows), strict=True)
        self.widths = [min(self.room - 1, max(map(cell_len, column))) for column in columns]

    def _gap(self, day: int, block: list[int]) -> str:
        return "  " if day in self.week_starts or day == block[0] else " "

    def _fits(self, block: list[int]) -> bool:
        return sum(len(self._gap(day, block)) + self.widths[day] for day in block) <= self.room + 1

    def _blocks(self) -> list[list[int]]:
        blocks: list[list[int]] = []
        for week in self.weeks:
            pieces = [week] if self._fits(week) else [[day] for day in week]
            for piece in pieces:
                starts_a_broken_week = len(pieces) > 1 and piece is pieces[0]
                if blocks and not starts_a_broken_week and self._fits(blocks[-1] + piece):
                    blocks[-1] = blocks[-1] + piece
                else:
                    blocks.append(piece)
        return blocks

    def _row(self, name: str, cells: list[str], block: list[int]) -> Iterator[str]:
        if cell_len(name) > self.name_width:
            yield from chop_cells(name, self.width)
            name = ""
        line = "".join(self._gap(day, block) + pad(cells[day], self.widths[day]) for day in block).rstrip()
        # Only a duty's name that is wider than the terminal needs a second line.
        for part in [line] if cell_len(line) <= self.room + 1 else chop_cells(line, self.room + 1):
            yield pad(name, self.name_width) + part
            name = ""

    def lines(self) -> Iterator[str]:
        for block in self._blocks():
            yield from wrap(date_span(self.view.horizon, block[0], block[-1]), self.width)
            for name, cells in self.header + self.rows:
                yield from self._row(name, cells, block)
            yield ""
        legend = [f"{OFF} day off", f"{SIGNS[LEAVE]} {LEAVE}"]
        legend += [f"{SIGNS[NOT_EMPLOYED]} {NOT_EMPLOYED}"] * self.view.has_contract_dates
        legend += [f"{HISTORY} history"] * has_history(self.view.instance)
        yield from wrap("  ".join(legend), self.width)
