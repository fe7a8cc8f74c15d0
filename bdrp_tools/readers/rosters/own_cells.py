"""The cells of a planner's table that are meant as changes to a roster."""

import re
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import NamedTuple

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.journal import PLAIN_LEAVE
from bdrp_tools.readers.faults import Tell, silent
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rosters.files import read_written
from bdrp_tools.readers.rosters.own_roster import context_of, matched
from bdrp_tools.readers.rosters.written import WrittenRoster
from bdrp_tools.readers.values.cells import plain

Cell = tuple[int, int]  # a driver's position, and a day

_AWAY = re.compile(r"\W*(?:(sick)(?: leave)?|(?:annual |on )?leave|al|vacation)\W*")


class OwnCells(NamedTuple):
    duties: dict[Cell, list[int]]
    absences: dict[Cell, str]  # each with its kind
    unedited: dict[Cell, list[int]]  # in a workbook of ours, as they were when it was made


def _spoken_of(written: WrittenRoster, context: RosterContext, size: int) -> Iterable[Cell]:
    """A grid speaks of its rows and columns, a short list only of its entries, and a long one of all."""
    instance = context.instance
    cells = [(context.position(it.driver), instance.horizon.day(it.date)) for it in written.assignments]
    if written.is_list and 2 * len(cells) > size:
        cells += product(range(len(instance.drivers)), map(instance.horizon.day, written.dates))
    elif not written.is_list:
        drivers = (context.position(name) for name in written.drivers)
        cells += product(drivers, map(instance.horizon.day, written.dates))
    return sorted({(at, day) for at, day in cells if at is not None and 0 <= day < instance.horizon.days})


def _filled(cells: Iterable[Cell], written: WrittenRoster, context: RosterContext) -> dict[Cell, list[int]]:
    duties: dict[Cell, list[int]] = {cell: [] for cell in cells}
    for position, duty in matched(written, context).assignments:
        duties.setdefault((position, context.instance.duties[duty].day), []).append(duty)
    return duties


def read_cells(path: Path, instance: Instance, size: int, on_warning: Tell) -> OwnCells:
    """`size` is how many duties the roster has given out."""
    context, cells = context_of(instance), OwnCells({}, {}, {})
    with context.findings.reporting(silent, on_warning):
        written = read_written(path, context)
        duties = _filled(_spoken_of(written, context, size), written, context)
        for entry in written.assignments:
            position, day = context.position(entry.driver), instance.horizon.day(entry.date)
            away = _AWAY.fullmatch(plain(entry.duty))
            if away and position is not None and duties.get((position, day)) == []:
                is_news = day not in instance.drivers[position].leave
                cells.absences.update({(position, day): away[1] or PLAIN_LEAVE} if is_news else {})
        original = _filled(duties, written.unedited, context_of(instance)) if written.unedited else duties
        is_edited = cells.absences or any(original[cell] != duties[cell] for cell in duties)
        for cell, own in duties.items():
            is_old = is_edited and written.unedited and original[cell] == own
            (cells.unedited if is_old else cells.duties)[cell] = own
    return cells
