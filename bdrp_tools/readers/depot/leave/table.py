"""The table of leave, in whichever of its shapes it is kept."""

from bdrp_tools.model.instance import Driver, Instance
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.leave.chart import chart_layout, read_leave_chart, turned_chart_layout
from bdrp_tools.readers.depot.leave.listed import LEAVE_BY_WEEKDAY, LEAVE_LIST, read_leave_list
from bdrp_tools.readers.depot.leave.time_away import TimeAway
from bdrp_tools.readers.depot.storage import Depot, open_table
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.tables.table import LackingColumn


def _read_table(depot: Depot, settings: TableSettings, drivers: DriverNames | None, away: TimeAway) -> None:
    errors = []
    charts = [chart_layout(away.horizon), *([turned_chart_layout(drivers)] if drivers else [])]
    for layout in (LEAVE_LIST, *charts, LEAVE_BY_WEEKDAY):
        try:
            table = open_table(depot, settings, layout)
        except LackingColumn as error:
            errors.append(error)
            continue
        (read_leave_chart if layout in charts else read_leave_list)(table, drivers, settings, away)
        return
    as_list, as_chart = errors[:2]
    if as_chart.lacking < as_list.lacking:
        raise as_chart
    raise LackingColumn(f"{as_list} Or give leave as a chart, with a column for each date.")


def with_leave(
    instance: Instance, depot: Depot, settings: TableSettings, drivers: DriverNames | None
) -> tuple[Driver, ...]:
    away = TimeAway(instance)
    for part in settings.parts():
        with depot.findings.gathering():
            _read_table(depot, part, drivers, away)
    return away.drivers()
