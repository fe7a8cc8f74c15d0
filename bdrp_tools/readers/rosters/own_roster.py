"""A planner's own roster, matched to an instance. What breaks a rule is left for the checker to find."""

from pathlib import Path

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.depot.requests import names_by_day
from bdrp_tools.readers.faults import Findings, quoted, suggestion
from bdrp_tools.readers.rosters.files import read_written
from bdrp_tools.readers.rosters.matching import duties_named, is_no_driver, report_unknown_duty
from bdrp_tools.readers.values.cells import Names
from bdrp_tools.readers.values.dates import span_of


def read_roster(path: str | Path, instance: Instance) -> Roster:
    """From a list or a grid, in CSV or a workbook, or from a roster's Parquet file."""
    findings, horizon = Findings(), instance.horizon
    written = read_written(Path(path), horizon, findings, with_times=False)
    drivers, duties = Names(instance.driver_index), names_by_day(instance.duties)
    # A Parquet file is not edited, but repaired.
    repair = " If the input has changed since, use bdrp-parse --repair." if written.instance else ""
    cure = repair.strip() or 'Write a duty of that date, or "off".'
    pairs, unknown, of_any_date = [], set(), {duty.name for duty in instance.duties}
    for entry in written.assignments:
        driver, day = drivers.find(entry.driver), horizon.day(entry.date)
        named = duties_named(entry.duty, duties[day])
        if named == [] and entry.duty in of_any_date:
            named = None  # where L is a duty, it does not stand for leave
        if named == [] or (driver is None and is_no_driver(entry.driver)):
            continue
        if driver is None and entry.driver not in unknown:
            unknown.add(entry.driver)
            hint = suggestion(entry.driver, drivers.all) if len(unknown) < 50 else ""
            what = f"{quoted(entry.driver)} is not one of the instance's drivers."
            findings.fault(entry.place, what + (hint or repair))
        if not 0 <= day < horizon.days:
            findings.fault(entry.place, f"{entry.date} is outside the horizon, {span_of(horizon)}.")
        elif named is None:
            report_unknown_duty(entry, duties[day], findings, cure)
        elif driver is not None:
            pairs += [(instance.driver_index[driver], instance.duty_index[day, name]) for name in named]
    findings.raise_faults()
    return Roster.of(pairs)
