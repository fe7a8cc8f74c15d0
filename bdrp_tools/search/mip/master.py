"""The master (28)-(35) with whole weights: the program of the paper's MipSearch."""

import numpy as np
from scipy import sparse

from bdrp_tools.model.compiled.columns import Columns, incidence
from bdrp_tools.model.compiled.problem import Floats, Ints
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.mip.columns import droppable_duties, kept_duties
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.overcover import drop_overcover
from bdrp_tools.search.rank import uncovered_in


class IntegerMaster:
    """The variables are a weight for each column, then an artificial one for each duty left uncovered.

    A duty may be covered twice, as in the paper, but by at most one schedule that cannot drop it.
    """

    def __init__(self, columns: Columns) -> None:
        self.problem, self.pots = problem, pots = columns.problem, columns.pots()
        needed = problem.to_cover
        covers = incidence(pots.duties, problem.duties).T.tocsr()[problem.first_duty :]
        keeps = kept_duties(columns).T.tocsr()
        keeps = keeps[np.diff(keeps.indptr) > 1]
        in_class = sparse.eye_array(problem.classes, format="csc")[:, pots.group]
        rows = [
            [in_class, None],  # (30): a schedule for each driver
            [-covers, -sparse.eye_array(needed)],  # (29)
            [keeps, None],
        ]
        # (31), but that any number of a class may stay idle.
        most = np.where((pots.duties == OFF).all(axis=1), problem.class_size[pots.group], 1)
        self.program = Program(
            cost=np.concatenate([pots.cost / problem.cost_unit, np.full(needed, self._penalty())]),  # (28)
            lower=np.zeros(len(pots) + needed),
            upper=np.concatenate([most, np.ones(needed)]),
            matrix=sparse.block_array(rows, format="csr"),
            limit=np.concatenate([problem.class_size, -np.ones(needed), np.ones(keeps.shape[0])]),
            equalities=problem.classes,
        )

    def _penalty(self) -> float:
        """The paper's M: more than any two choices of columns differ by, so that cover comes first."""
        problem, pots = self.problem, self.pots
        dearest = np.zeros(problem.classes)
        np.maximum.at(dearest, pots.group, pots.cost - pots.cost.min(initial=0))
        return float(np.ceil(dearest @ problem.class_size / problem.cost_unit)) + 1

    def encode(self, schedules: Ints) -> Floats:
        problem, pots = self.problem, self.pots
        column_of = {(int(pots.group[j]), pots.duties[j].tobytes()): j for j in range(len(pots))}
        chosen = [
            column_of[int(driver_class), schedules[v].tobytes()]
            for v, driver_class in enumerate(problem.class_of)
        ]
        uncovered = uncovered_in(problem, schedules)
        return np.concatenate([np.bincount(chosen, minlength=len(pots)), uncovered], dtype=float)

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
        if not problem.has_work:
            return schedules
        classes = problem.class_of[:, None]
        with np.errstate(invalid="ignore"):  # a day off has no saving, and none is read
            saving = problem.duty_cost[classes, schedules] - problem.off_cost[problem.class_of]
        return drop_overcover(schedules, droppable_duties(problem)[classes, schedules], saving)

    def roster_bound(self, dual_bound: float) -> None:
        """None, since the bound holds only for these pots."""
