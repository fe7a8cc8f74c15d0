"""A workbook holds its roster twice. Its stamp tells which of the two sheets a planner has left untouched."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterable

STAMP_PROPERTY = "bdrp roster"  # the name of the workbook's custom property


def stamp(assignments: Iterable[tuple[str, dt.date, str]]) -> str:
    """A digest of who works what, from each assignment's driver, date and duty."""
    rows = sorted((driver, date.isoformat(), duty) for driver, date, duty in assignments)
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()
