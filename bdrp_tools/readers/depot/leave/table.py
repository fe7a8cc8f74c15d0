"""The table of leave, in whichever of its shapes it is kept."""

from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.leave.chart import ChartReader, read_leave_chart
from bdrp_tools.readers.depot.leave.listed import LEAVE_BY_WEEKDAY, LEAVE_LIST, read_leave_list
from bdrp_tools.readers.depot.leave.time_away import TimeAway
from bdrp_tools.readers.depot.storage import Depot, only_sheet, open_sheets, table_in
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.tables.table import LackingColumn

_ABOVE_ANY_CHART = 10**6  # or a list's dates that are joined by | would pass for a chart's headings


def _read_table(depot: Depot, settings: TableSettings, drivers: DriverNames | None, away: TimeAway) -> None:
    """As a list, or else as a chart, or else as free days under a column for each weekday."""
    listed, chart = settings.applied_to(LEAVE_LIST), ChartReader(settings, drivers, away, depot.findings)

    def score(cells: list[str]) -> int:
        return _ABOVE_ANY_CHART + listed.score(cells) if listed.is_header(cells) else chart.score(cells)

    sheets = open_sheets(depot, settings, score)
    try:
        table = table_in(sheets, depot, settings, LEAVE_LIST)
    except LackingColumn as as_list:
        sheet = only_sheet(sheets, chart.find, "leave")
        if read_leave_chart(sheet, chart, settings, away):
            depot.places_read[sheet.place] = "leave"
            return
        try:
            table = table_in(sheets, depot, settings, LEAVE_BY_WEEKDAY)
        except LackingColumn:
            raise LackingColumn(f"{as_list} Or give leave as a chart, with a column for each date.") from None
    read_leave_list(table, drivers, settings, away)


def with_leave(
    instance: Instance, depot: Depot, settings: TableSettings, drivers: DriverNames | None
) -> tuple[Driver, ...]:
    away = TimeAway(instance)
    for part in settings.parts():
        with depot.findings.gathering():
            _read_table(depot, part, drivers, away)
    return away.drivers()
