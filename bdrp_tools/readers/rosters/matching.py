"""Which duties a roster's entry names."""

import re

from bdrp_tools.readers.faults import Findings, quoted, suggestion
from bdrp_tools.readers.rosters.written import Assignment
from bdrp_tools.readers.values.cells import Names, plain

_DAY_OFF = re.compile(
    r"[\W_]*((day )?off|rest( day)?|free|spare|(annual |sick |on )?leave|sick|holiday|vacation|left"
    r"|[xolr0]|rd|al|do)?[\W_]*"
)
_NO_DRIVER = re.compile(r"[\W_]*(uncovered|unassigned|open|vacant|nobody)?( dut(y|ies))?[\W_]*")


def is_day_off(text: str) -> bool:
    return bool(_DAY_OFF.fullmatch(plain(text)))


def is_no_driver(text: str) -> bool:
    return bool(_NO_DRIVER.fullmatch(plain(text)))


def duties_named(text: str, names: Names) -> list[str] | None:
    """One duty, several in one cell, or none for a day off. None if the text is none of these."""
    if name := names.find(text):
        return [name]
    if is_day_off(text):
        return []
    for separator in (r"\n", r" \+ ", r", ", r"[,;+/|&\n]", r"\s"):
        found = [names.find(part.strip()) for part in re.split(separator, text) if part.strip()]
        if all(found):
            return list(filter(None, found))
    return None


def report_unknown_duty(entry: Assignment, names: Names, findings: Findings, cure: str) -> None:
    hint = suggestion(entry.duty, names.all) if len(findings.faults) < 50 else ""
    findings.fault(entry.place, f"{quoted(entry.duty)} is not a duty of {entry.date}. {cure}{hint}")
