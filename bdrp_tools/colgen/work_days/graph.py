"""Every legal choice of work days, as paths through a graph with a layer for each day."""

from dataclasses import dataclass

import numpy as np

from bdrp_tools.colgen.work_day_tuning import WorkDayTuning
from bdrp_tools.model.compiled.capacity import build_capacity
from bdrp_tools.model.compiled.forms import DAYS, NEVER, Bools, Floats, Ints
from bdrp_tools.model.compiled.problem import Problem

BARRED = -1  # in place of a node


@dataclass(frozen=True, eq=False)
class WorkDayGraph:
    """It keeps the budgets on days and the runs of days off. All classes share its nodes."""

    first_day: int
    start: Ints  # [class]: a node of the first layer
    layers: list[tuple[Ints, Ints]]  # [planned day]: where each node leads after a day off, and after work
    spare_days: Ints  # [node of the last layer]: how many more the driver could have worked

    @property
    def nodes(self) -> int:
        return sum(len(after_off) for after_off, _ in self.layers)

    def cheapest(
        self, classes: Ints, work_cost: Floats, off_cost: Floats, spare_cost: Floats
    ) -> tuple[Floats, Bools]:
        """The least sum [case] of costs [case, day] and [case, spare days], and its work days."""
        cases, barred = np.arange(len(classes)), np.full((1, len(classes)), np.inf)
        value = spare_cost.T[self.spare_days.clip(max=spare_cost.shape[1] - 1)]
        prefers_work = []
        for day, (after_off, after_work) in reversed(list(enumerate(self.layers, self.first_day))):
            value = np.vstack([value, barred])
            off, work = value[after_off] + off_cost[:, day], value[after_work] + work_cost[:, day]
            prefers_work.append(work < off)
            value = np.minimum(off, work)
        node, works = self.start[classes], np.zeros(work_cost.shape, bool)
        least = value[node, cases]
        for day, (after_off, after_work) in enumerate(self.layers, self.first_day):
            works[:, day] = prefers_work.pop()[node, cases]
            node = np.where(works[:, day], after_work[node], after_off[node]).clip(0)
        return least, works


def build_graph(problem: Problem, tuning: WorkDayTuning) -> WorkDayGraph | None:
    """None if it is too large, or has no path.

    A node is what the days to come depend on. Room that they cannot use up is cut off, so that nodes merge.
    """
    on_days = problem.budget_amount == DAYS
    counted, caps, floors = problem.budget_days[on_days], problem.caps[:, on_days], problem.floors[:, on_days]
    to_come = np.pad(counted[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))  # [budget, day + 1]
    has_floor, first, free = floors.any(axis=0), problem.first_day, problem.reach + 1
    bars, kind = np.unique(np.pad(problem.rest == NEVER, ((0, 0), (0, 1))), axis=0, return_inverse=True)
    edges = np.cumsum([1, 1, 1, len(counted)])

    def node(day: int, kind: np.ndarray, apart: Ints, spare: Ints, room: Ints, owed: Ints) -> Ints:
        spare = spare.clip(0, problem.days - day + tuning.most_spare_days)
        parts = [kind, apart.clip(max=free), spare, room.clip(0, to_come[:, day]), owed.clip(0)]
        return np.column_stack(parts).astype(np.int16)

    spare = build_capacity(problem).most_days
    nodes, start = _distinct(
        node(first, kind.ravel(), first - problem.last_day, spare, caps, floors[:, has_floor])
    )
    layers, size = [], 0
    for day in range(first, problem.days):
        kind, apart, spare, room, owed = np.split(nodes, edges, axis=1)
        today, owed_later = counted[:, day], to_come[has_floor, day + 1]
        may_rest = np.asarray((owed <= owed_later).all(axis=1))
        may_work = ~bars[kind, apart].ravel() & (room >= today).all(axis=1)
        may_work &= (owed - today[has_floor] <= owed_later).all(axis=1)
        rested = node(day + 1, kind, apart + 1, spare, room, owed)
        worked = node(day + 1, kind, np.ones_like(apart), spare - 1, room - today, owed - today[has_floor])
        is_legal = np.append(may_rest, may_work)
        leads_to = np.full(len(is_legal), BARRED, np.int32)
        nodes, leads_to[is_legal] = _distinct(np.vstack([rested, worked])[is_legal])
        layers.append((leads_to[: len(may_rest)], leads_to[len(may_rest) :]))
        if not len(nodes) or (size := size + len(nodes)) > tuning.most_nodes:
            return None
    return WorkDayGraph(first, start, layers, np.split(nodes, edges, axis=1)[2].ravel())


def _distinct(rows: np.ndarray) -> tuple[np.ndarray, Ints]:
    """As np.unique along the rows, which is slow where they are long."""
    whole = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, first, place = np.unique(whole, return_index=True, return_inverse=True)
    return rows[first], place.astype(np.int32)
