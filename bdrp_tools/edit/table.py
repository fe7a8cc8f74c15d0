"""Takes the cells of a planner's table into the roster."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bdrp_tools.edit.draft import Draft
from bdrp_tools.edit.naming import shown
from bdrp_tools.edit.outcome import Edit, Reason
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.wording import dates_in_brief, some_of
from bdrp_tools.readers.rosters.own_cells import read_cells


def load_roster(
    bundle: Bundle, table: Path, accept: Reason, reason: Reason, warn: Callable[[str], None]
) -> Edit:
    """An instance has no roster yet, and gets the table's."""
    is_blank = bundle.roster is None
    draft, instance = Draft(replace(bundle, roster=Roster(())) if is_blank else bundle), bundle.instance
    cells = read_cells(table, instance, len(draft.roster.assignments), warn)
    for (position, day), duties in cells.duties.items():
        draft.put(position, day, duties)
    given = {duty for duties in cells.duties.values() for duty in duties if instance.duties[duty].count == 1}
    for position, duty in draft.roster.assignments:
        cell = position, (day := instance.duties[duty].day)
        if duty in given and cell not in cells.duties and duty not in cells.unedited.get(cell, ()):
            draft.put(position, day, set(draft.on(position, day)) - {duty})

    absences = defaultdict[int, dict[int, str]](dict)
    for (position, day), kind in cells.absences.items():
        absences[position][day] = kind
    told = []
    for position, kinds in absences.items():
        draft.enter_absence(position, kinds)
        dates = dates_in_brief(instance.horizon, sorted(kinds))
        told.append(
            f"; {shown(instance, position)} is away ({', '.join(sorted(set(kinds.values())))}) on {dates}"
        )
    newer = [
        f"{shown(instance, position)} on {instance.horizon.date(day)}"
        for (position, day), duties in cells.unedited.items()
        if duties != [duty for duty in draft.before[position] if instance.duties[duty].day == day]
    ]
    if newer:
        warn(f"{table} is older than the roster, so only its edits are taken. These stay: {some_of(newer)}")
    return draft.finish(f"loaded {table.name}{''.join(told)}", accept, reason)
