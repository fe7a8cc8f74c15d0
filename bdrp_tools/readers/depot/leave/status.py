"""Which rows of a list of leave count."""

from bdrp_tools.readers.depot.leave.time_away import is_leave_code
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.faults import line_to_paste, some
from bdrp_tools.readers.tables.table import Row, Table
from bdrp_tools.readers.values.cells import mostly, plain
from bdrp_tools.readers.values.marks import Status, mark_of, status_of

_COLUMNS = ("status", "approved")


def are_approvals(texts: list[str]) -> bool:
    """Whether a column "Approved" holds statuses or yes and no, and not who approved, or when."""
    return mostly(lambda text: status_of(text) or mark_of(text) is not None, texts)


class Statuses:
    def __init__(self, table: Table, settings: TableSettings) -> None:
        self.table, self.settings = table, settings
        self.columns = [column for column in _COLUMNS if any(table.texts(column))]
        self.pending: list[Row] = []

    def _read(self, text: str) -> Status | None:
        if plain(text) in map(plain, self.settings.at_work):
            return "void"
        if plain(text) in map(plain, self.settings.away):
            return "granted"
        if not text.strip("-. "):
            return "pending"
        if mark_of(text) is False and plain(text) != "off":
            return "void"
        return status_of(text) or ("granted" if mark_of(text) or is_leave_code(text) else None)

    def is_void(self, row: Row) -> bool:
        return any(self._read(row.text(column)) == "void" for column in self.columns)

    def check(self, row: Row) -> None:
        """Refuse an unknown status, and keep a pending one to warn of, in a row that bears on the horizon."""
        statuses = {column: self._read(row.text(column)) for column in self.columns}
        if "pending" in statuses.values():
            self.pending.append(row)
        for column in (column for column, status in statuses.items() if status is None):
            away = line_to_paste("leave.away", [*self.settings.away, row.text(column)])
            row.fault(
                column,
                f"is not a known status. If such leave counts, {away}. If it does not, list it in "
                "leave.at_work likewise.",
            )

    def report(self) -> None:
        if void := [str(row.line.number) for row in self.table.rows if self.is_void(row)]:
            self.table.tell(f"left out the leave that is rejected or cancelled, in row {some(void, 20)}.")
        if pending := [str(row.line.number) for row in self.pending]:
            self.table.note(f"leave that is still pending counts as leave, in row {some(pending, 20)}.")
