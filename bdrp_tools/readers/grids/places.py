"""What messages call a grid's rows and columns. In a turned grid, a row is a column of the file."""

from collections import defaultdict

from bdrp_tools.readers.faults import Findings, some
from bdrp_tools.readers.tables.sheets import Line
from bdrp_tools.readers.workbooks.shown import letter_of


class GridPlaces:
    """Of one sheet. It also gathers the rows that are left out, to tell of them once."""

    def __init__(self, sheet: str, *, is_turned: bool) -> None:
        self.sheet, self.is_turned = sheet, is_turned
        self._left_out = defaultdict[tuple[str, bool], set[int]](set)

    def _row(self, number: int) -> str:
        return f"column {letter_of(number - 1)}" if self.is_turned else f"row {number}"

    def column(self, column: int, heading: str) -> str:
        name = f"row {column + 1}" if self.is_turned else f"column {letter_of(column)}"
        return f"{name} ({heading})" if heading else name

    def of(self, line: Line) -> str:
        return f"{self.sheet}, {self._row(line.number)}"

    def leave_out(self, line: Line, reason: str = "as titles or notes", *, warn: bool = False) -> None:
        self._left_out[reason, warn].add(line.number)

    def tell(self, findings: Findings) -> None:
        for (reason, warn), numbers in self._left_out.items():
            tell = findings.note if warn else findings.news.append
            tell(f"{self.sheet}: left out {reason}: {some(map(self._row, sorted(numbers)))}.")
