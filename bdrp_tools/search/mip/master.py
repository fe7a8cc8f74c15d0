"""The master (28)-(35) with whole weights: the program of the paper's MipSearch."""

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.columns import Columns, incidence
from bdrp_tools.model.compiled.forms import Floats, Ints
from bdrp_tools.model.compiled.rank import cover_of
from bdrp_tools.search.mip.columns import droppable_duties, kept_duties
from bdrp_tools.search.mip.places import Slacks, room_on
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.overcover import drop_overcover


class IntegerMaster:
    """The variables are a weight for each column, then the places' slacks. Each class must have a column.

    A duty may have too many drivers, as in the paper, but not too many who cannot drop it.
    """

    def __init__(self, columns: Columns) -> None:
        self.problem, self.pots = problem, pots = columns.problem, columns.pots()
        self.slacks = slacks = Slacks(problem, self._spread())
        # (31), but that like drivers may share a schedule whose duties have room for them all.
        room = np.append(room_on(problem), problem.drivers)[pots.duties].min(axis=1)
        most = np.minimum(problem.class_size[pots.group], room)
        need = problem.places.need
        covers, keeps = incidence(pots.duties, problem.duties).T.tocsr(), kept_duties(columns).T.tocsr()
        needed, contested = need > 0, keeps @ most > need
        in_class = sparse.eye_array(problem.classes, format="csc")[:, pots.group]
        rows = [
            [in_class, None],  # (30): a schedule for each driver
            [-covers[needed], slacks.rows(empty=-1, extra=0)[needed]],  # (29)
            [keeps[contested], slacks.rows(empty=0, extra=-1)[contested]],
        ]
        self.program = Program(
            cost=np.concatenate([pots.cost / problem.cost_unit, slacks.cost]),  # (28)
            lower=np.zeros(len(pots) + len(slacks)),
            upper=np.concatenate([most, slacks.upper]),
            matrix=sparse.block_array(rows, format="csr"),
            limit=np.concatenate([problem.class_size, -need[needed], need[contested]], dtype=float),
            equalities=problem.classes,
        )

    def _spread(self) -> float:
        """The most by which two choices of columns differ."""
        problem, pots = self.problem, self.pots
        dearest = np.zeros(problem.classes)
        np.maximum.at(dearest, pots.group, pots.cost - pots.cost.min(initial=0))
        return float(dearest @ problem.class_size)

    def encode(self, schedules: Ints) -> Floats:
        problem, pots = self.problem, self.pots
        column_of = {(int(pots.group[j]), pots.duties[j].tobytes()): j for j in range(len(pots))}
        chosen = [
            column_of[int(driver_class), schedules[v].tobytes()]
            for v, driver_class in enumerate(problem.class_of)
        ]
        slacks = self.slacks.encode(cover_of(problem, schedules))
        return np.concatenate([np.bincount(chosen, minlength=len(pots)), slacks], dtype=float)

    def decode(self, values: Floats) -> Ints:
        problem, pots = self.problem, self.pots
        chosen = np.repeat(np.arange(len(pots)), values[: len(pots)].astype(int))
        schedules = np.empty((problem.drivers, problem.days), np.int32)
        by_class = np.argsort(pots.group[chosen], kind="stable")
        schedules[np.argsort(problem.class_of, kind="stable")] = pots.duties[chosen[by_class]]
        return self._without_overcover(schedules)

    def _without_overcover(self, schedules: Ints) -> Ints:
        """A duty stays with the driver who cannot drop it, or else with the one for whom it is cheapest."""
        problem = self.problem
        if problem.has_patterns or not problem.has_work:
            return schedules
        classes = problem.class_of[:, None]
        with np.errstate(invalid="ignore"):  # a day off has no saving, and none is read
            saving = problem.duty_cost[classes, schedules] - problem.off_cost[problem.class_of]
        return drop_overcover(schedules, droppable_duties(problem)[classes, schedules], saving)

    def roster_bound(self, dual_bound: float) -> None:
        """None, since the bound holds only for these pots."""
