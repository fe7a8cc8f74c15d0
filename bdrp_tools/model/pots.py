"""Pots of schedules, and the master's solution over them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

OFF = -1  # a day without a duty, in any array of schedules


@dataclass(frozen=True, eq=False)
class Pots:
    """Legal schedules, each for a group of interchangeable drivers.

    A driver's pot is every schedule whose group holds that driver. Groups may overlap once pots
    from different runs are merged. In a repair, a schedule covers the planned days only.
    """

    groups: tuple[tuple[int, ...], ...]  # positions of drivers, sorted
    group: NDArray[np.int32]  # [schedule]
    duties: NDArray[np.int32]  # [schedule, day]: a duty's position, or OFF
    cost: NDArray[np.float64]  # [schedule]
    round: NDArray[np.int32]  # [schedule]: the round of column generation that made it

    def __len__(self) -> int:
        return len(self.group)

    @classmethod
    def empty(cls, days: int) -> "Pots":
        nothing = np.zeros(0, np.int32)
        return cls((), nothing, np.zeros((0, days), np.int32), np.zeros(0), nothing)

    def row_keys(self) -> list[bytes]:
        """One for each schedule. Two are equal if they have the same group and the same duties."""
        rows = np.ascontiguousarray(np.column_stack([self.group, self.duties]), np.int32)
        return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()

    def take(self, rows: NDArray[np.integer] | NDArray[np.bool_]) -> "Pots":
        return Pots(self.groups, self.group[rows], self.duties[rows], self.cost[rows], self.round[rows])


@dataclass(frozen=True)
class Crew:
    """The LP's advice on one side of the branch on the number of drivers used."""

    size: int
    bound: float  # holds for the rosters on this side of the branch
    drivers: tuple[int, ...]  # every driver, the most wanted first
    work_days: tuple[tuple[int, ...], ...] = ()  # of the first `size` of them, if there is a plan


@dataclass(frozen=True, eq=False)
class LpSolution:
    """A solution of the master. One row may stand for a duty on several dates."""

    value: float  # of the restricted master, so no bound
    schedules: Pots  # those with a weight
    weights: NDArray[np.float64]  # [schedule]
    row: NDArray[np.int32]  # [duty]: its row, or -1 on a repair's past days
    duals: NDArray[np.float64]  # [row], of the cover rows (29)
    group_duals: NDArray[np.float64]  # [group of `schedules`], of the convexity rows (30)
    crews: tuple[Crew, ...] = ()
