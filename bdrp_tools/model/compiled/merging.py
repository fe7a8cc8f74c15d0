"""Joining pots, with polars."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from bdrp_tools.forked import uses_polars
from bdrp_tools.model.compiled.problem import Ints, Problem
from bdrp_tools.model.pots import Pots


def merge_pots(days: int, several: Iterable[Pots | None]) -> Pots:
    """All the schedules in their order, each once for a group. All must be of one instance."""
    return _merged(days, list(several))


@uses_polars
def _merged(days: int, several: list[Pots | None]) -> Pots:
    groups: dict[tuple[int, ...], int] = {}
    frames = []
    for pots in several:
        if pots is not None and len(pots):
            renumbered = np.array([groups.setdefault(group, len(groups)) for group in pots.groups], np.int32)
            labels = {"group": renumbered[pots.group], "cost": pots.cost, "round": pots.round}
            by_day = {f"day {day}": np.ascontiguousarray(pots.duties[:, day]) for day in range(days)}
            frames.append(pl.DataFrame(labels | by_day))
    if not frames:
        return Pots.empty(days)
    day_columns = [f"day {day}" for day in range(days)]
    table = pl.concat(frames, how="vertical_relaxed")
    table = table.unique(["group", *day_columns], keep="first", maintain_order=True)
    return Pots(
        groups=tuple(groups),
        group=np.array(table["group"].to_numpy(), np.int32),
        duties=np.array(table.select(day_columns).to_numpy(), np.int32, order="C"),
        cost=np.array(table["cost"].to_numpy(), np.float64),
        round=np.array(table["round"].to_numpy(), np.int32),
    )


def class_pots(problem: Problem, classes: Ints, schedules: Ints, made_in_round: int) -> Pots:
    """Pots of those schedules [schedule, day] that are legal for their classes."""
    cost = problem.schedule_costs(classes, schedules)
    rounds = np.full(len(classes), made_in_round, np.int32)
    pots = Pots(problem.members, classes.astype(np.int32), schedules.astype(np.int32), cost, rounds)
    return pots.take(np.isfinite(cost))


def next_round(pots: Pots | None) -> int:
    """The round that marks the schedules which the next stage adds to these pots."""
    return int(pots.round.max()) + 1 if pots else 0
