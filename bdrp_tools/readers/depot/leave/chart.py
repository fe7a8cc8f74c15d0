"""Leave as a wall chart: drivers down the side and dates along the top, or the other way round."""

import re
from collections.abc import Callable

from bdrp_tools.model.instance import Instance
from bdrp_tools.readers.depot.driver_names import DriverNames
from bdrp_tools.readers.depot.leave.chart_grid import ChartReader
from bdrp_tools.readers.depot.leave.time_away import WHOLE_DAY, TimeAway, hours_of, is_leave_code
from bdrp_tools.readers.depot.statuses import status_of
from bdrp_tools.readers.depot.storage import Depot, only_sheet, open_sheets
from bdrp_tools.readers.depot.table_settings import TableSettings
from bdrp_tools.readers.faults import line_to_paste, quoted, some
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.marks import mark_of

_AT_WORK = re.compile(r"w|work(ing)?|present|available")
_WORK_OR_PART = re.compile(r"in|e|day|night|spare|hd|[2-5]([.,]\d+)?|.*(½|1.2|(?<![1-9])[.,]\d|half).*")
_REST_DAY = re.compile(r"r|r/?do?|rest( day)?|free|frei|repos")


def _doubts(instance: Instance) -> Callable[[str], bool]:
    """Finds a code for work or for part of a day, and one for a rest day if a rule tells that from leave."""
    work = {plain(name) for duty in instance.duties for name in (duty.name, duty.type_name)}
    return lambda code: bool(
        code in work or _WORK_OR_PART.fullmatch(code) or (instance.counts_leave and _REST_DAY.fullmatch(code))
    )


def read_leave_chart(
    depot: Depot, settings: TableSettings, drivers: DriverNames | None, away: TimeAway
) -> bool:
    """False if the table is no chart.

    Any code is leave, but for those in `at_work`, those that plainly say no, and those in doubt.
    """
    findings, reader = depot.findings, ChartReader(settings, drivers, away, depot.findings)
    sheet = only_sheet(open_sheets(depot, settings, reader.score), reader.find, "leave")
    found = reader.find(sheet)
    has_no_dates_yet = len(sheet.lines) == 1 and reader.words.has_driver(sheet.lines[0].cells[1:])
    if not (found or has_no_dates_yet):
        return False
    depot.places_read[sheet.place] = "leave"
    present, absent = set(map(plain, settings.at_work)), set(map(plain, settings.away))
    is_in_doubt, doubted, unknown = _doubts(away.instance), dict[str, None](), dict[str, None]()
    for name, (date, text, _) in reader.cells(found) if found else ():
        code, day = plain(text), away.horizon.day(date)
        is_away = code in absent or is_leave_code(code)
        says_no = mark_of(code) is False or _AT_WORK.fullmatch(code) or status_of(code) == "void"
        if code in present or (says_no and not is_away):
            continue
        hours = hours_of(code)
        if not (hours or mark_of(code) or is_away):
            (doubted if away.is_current(day) and is_in_doubt(code) else unknown)[text] = None
        away.add(name, day, hours or WHOLE_DAY)
    if doubted:
        findings.fault(
            sheet.place,
            f"these codes may not be a whole day of leave: {some(map(quoted, doubted), 20)}. For part of "
            "a day, write am, pm or 8:00-12:00. If they are no leave, list them in leave.at_work. "
            f"If they are, {line_to_paste('leave.away', [*settings.away, *doubted])}",
        )
    if unknown:
        findings.note(
            f"{sheet.place}: these codes are read as a whole day of leave: {some(map(quoted, unknown), 20)}. "
            "List each in leave.away or in leave.at_work. For part of a day, write am, pm or 8:00-12:00."
        )
    rows = [block.main.texts_in(line) for block in (found.blocks if found else ()) for line in block.body]
    what = "the chart marks no leave. A cell's colour is not read, so write a code such as AL."
    if rows and not any(rows) and not sheet.delimiter:
        findings.fault(sheet.place, f"{what} If nobody is away, write a dash in any one cell.")
    elif not any(rows):
        findings.note(f"{sheet.place}: {what}")
    return True
