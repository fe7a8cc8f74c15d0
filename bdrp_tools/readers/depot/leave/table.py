"""The table of leave, in whichever of its shapes it is kept."""

from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.leave.chart import read_leave_chart
from bdrp_tools.readers.depot.leave.listed import LEAVE_BY_WEEKDAY, LEAVE_LIST, read_leave_list
from bdrp_tools.readers.depot.leave.time_away import TimeAway
from bdrp_tools.readers.depot.storage import Depot, open_table
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.tables.table import LackingColumn


def _read_table(depot: Depot, settings: TableSettings, drivers: DriverNames | None, away: TimeAway) -> None:
    try:
        table = open_table(depot, settings, LEAVE_LIST)
    except LackingColumn as as_list:
        if read_leave_chart(depot, settings, drivers, away):
            return
        try:
            table = open_table(depot, settings, LEAVE_BY_WEEKDAY)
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
