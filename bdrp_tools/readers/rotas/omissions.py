"""What a grid holds beside its lines. All of it is told, or refused wherever a duty would be lost."""

from collections import defaultdict
from collections.abc import Sequence

from bdrp_tools.readers.faults import Findings, quoted, some
from bdrp_tools.readers.tables.layout import letter_of
from bdrp_tools.readers.tables.sheets import Line


class Omissions:
    """Of one sheet. In a turned grid, what is a row here is a column in the file."""

    def __init__(self, place: str, *, is_turned: bool) -> None:
        self.place, self._is_turned = place, is_turned
        self.headings: Sequence[str] = ()  # of the days of the week that is being read
        self._rows = defaultdict[tuple[str, bool], dict[str, None]](dict)
        self._texts: dict[str, str] = {}
        self._faults: list[tuple[str, str]] = []

    def _row(self, row: Line) -> str:
        return f"column {letter_of(row.number - 1)}" if self._is_turned else f"row {row.number}"

    def column(self, column: int, heading: str = "") -> str:
        name = f"row {column + 1}" if self._is_turned else f"column {letter_of(column)}"
        return f"{name} ({heading})" if heading else name

    def place_of(self, row: Line, column: int | None = None, day: int = 0) -> str:
        across = "" if column is None else f", {self.column(column, self.headings[day])}"
        return f"{self.place}, {self._row(row)}{across}"

    def add(self, row: Line, reason: str, *, is_loss: bool = False) -> None:
        self._rows[reason, is_loss][self._row(row)] = None

    def refuse(self, row: Line, what: str) -> None:
        self._faults.append((self.place_of(row), what))

    def add_text(self, text: str, place: str) -> None:
        self._texts.setdefault(text, place)

    def tell(self, findings: Findings) -> None:
        for place, what in self._faults:
            findings.fault(place, what)
        for (reason, is_loss), rows in self._rows.items():
            tell = findings.note if is_loss else findings.news.append
            tell(f"{self.place}: left out {reason}: {some(rows)}.")
        for place in list(self._texts.values())[:1]:
            findings.note(
                f"{place}: a day has one duty, so what stands beside it is not read: "
                f"{some(map(quoted, self._texts))}."
            )
