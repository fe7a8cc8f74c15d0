"""Pots that were made under other rules, costs or drivers, checked and costed for the problem at hand."""

from collections.abc import Iterator

import numpy as np

from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF, Pots

SCHEDULES_AT_ONCE = 20_000  # bounds the memory that costing takes


def _pieces(pots: Pots, problem: Problem) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """Each group, cut by the present classes: its number, a class, and the drivers of that piece.

    A driver whom the pots do not know joins a piece that holds all the rest of their class.
    """
    known = {driver for drivers in pots.groups for driver in drivers}
    for number, drivers in enumerate(pots.groups):
        for driver_class in np.unique(problem.class_of[list(drivers)]).tolist():
            members = problem.members[driver_class]
            piece = set(drivers).intersection(members)
            yield (
                number,
                driver_class,
                members if piece == known.intersection(members) else tuple(sorted(piece)),
            )


def checked_again(pots: Pots, problem: Problem) -> tuple[Pots, int]:
    """The schedules that are legal in this problem, at their present cost, and how many are not."""
    duties = np.where(np.append(problem.is_planned, False)[pots.duties], pots.duties, OFF).astype(np.int32)
    groups: dict[tuple[int, ...], int] = {}
    kept = [(np.zeros(0, np.intp), np.zeros(0, np.int32), np.zeros(0))]
    for number, driver_class, drivers in _pieces(pots, problem):
        group = groups.setdefault(drivers, len(groups))
        of_group = np.flatnonzero(pots.group == number)
        for rows in np.array_split(of_group, 1 + len(of_group) // SCHEDULES_AT_ONCE):
            costs = problem.schedule_costs(np.full(len(rows), driver_class), duties[rows])
            legal = np.isfinite(costs)
            kept.append((rows[legal], np.full(legal.sum(), group, np.int32), costs[legal]))
    rows, group_of, costs = (np.concatenate(column) for column in zip(*kept, strict=True))
    in_pieces = Pots(tuple(groups), group_of, duties[rows], costs, pots.round[rows])
    return in_pieces.take(np.argsort(rows, kind="stable")), len(pots) - len(np.unique(rows))
