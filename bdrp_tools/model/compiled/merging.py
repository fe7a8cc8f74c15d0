"""Joining pots."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import Pots


def merge_pots(days: int, several: Iterable[Pots | None]) -> Pots:
    """All the schedules in their order, each once for a group. All must be of one instance."""
    filled = [pots for pots in several if pots]
    if not filled:
        return Pots.empty(days)
    groups: dict[tuple[int, ...], int] = {}
    numbers = [np.array([groups.setdefault(group, len(groups)) for group in pots.groups]) for pots in filled]
    joined = Pots(
        groups=tuple(groups),
        group=np.concatenate(
            [new[pots.group] for new, pots in zip(numbers, filled, strict=True)], dtype=np.int32
        ),
        duties=np.concatenate([pots.duties for pots in filled], dtype=np.int32),
        cost=np.concatenate([pots.cost for pots in filled], dtype=np.float64),
        round=np.concatenate([pots.round for pots in filled], dtype=np.int32),
    )
    # A method of one series runs in this thread. polars' own threads are missing in a forked process.
    return joined.take(pl.Series(joined.row_keys(), dtype=pl.Binary).arg_unique().to_numpy())


def class_pots(problem: Problem, classes: Ints, schedules: Ints, made_in_round: int) -> Pots:
    """Pots of those schedules [schedule, day] that are legal for their classes."""
    cost = problem.schedule_costs(classes, schedules)
    rounds = np.full(len(classes), made_in_round, np.int32)
    pots = Pots(problem.members, classes.astype(np.int32), schedules.astype(np.int32), cost, rounds)
    return pots.take(np.isfinite(cost))


def next_round(pots: Pots | None) -> int:
    """The round that marks the schedules which the next stage adds to these pots."""
    return int(pots.round.max()) + 1 if pots else 0
