"""A report, read as a planner's own roster."""

from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.report.formats import render


def read_back(view, folder, form):
    """The roster in its csv or xlsx report, and the reader's warnings."""
    report, table, warnings = render([view], form), folder / f"own.{form}", []
    table.write_bytes(report.encode() if form == "csv" else report)
    return read_roster(table, view.instance, on_warning=warnings.append), warnings
