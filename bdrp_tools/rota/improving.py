"""The rounds that lower a rota's cost and raise its bound. Each has two tasks, side by side."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bdrp_tools.model import stopping
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.stopping import Stop
from bdrp_tools.rota.anneal.annealing import LegalRota, breach_costs, can_be_cheaper, lower_cost
from bdrp_tools.rota.flow.flow import Flow, can_price, mended, remembering
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.tuning import TUNING


class RoundResult(NamedTuple):
    work: int
    found: LegalRota | None = None
    bound: float = -np.inf


class Improver:
    """For the number of lines that the job's best rota has."""

    def __init__(self, job: Job) -> None:
        assert job.best
        self.job, self.lines = job, len(job.best.cells)
        self.problem, self.only = job.problem(self.lines), range(self.lines, self.lines + 1)
        self.work = 0
        self.flow: Flow | None = None
        if not job.best.uncovered and can_price(job.relaxed(self.lines)) and len(breach_costs(self.problem)):
            self.flow = Flow(job, remembering(job.relaxed(self.lines)), self.only)

    @property
    def best(self) -> LegalRota:
        return self.job.found[self.lines]

    def is_settled(self, bound: float = -np.inf) -> bool:
        bound = max(bound, self.job.least_cost[self.lines])
        return not self.best.uncovered and self.job.settles(self.job.rank(self.best).cost, bound)

    def gap(self) -> float | None:
        """In per cent of what the bound adds to counting, so that the cost of the lines hides nothing."""
        job, bound = self.job, self.job.least_cost[self.lines]
        if self.best.uncovered or bound <= job.counts.cost[self.lines]:
            return None
        return float(100 * (job.rank(self.best).cost - bound) / (bound - job.counts.cost[self.lines]))

    def _anneal(self, seed: int) -> RoundResult:
        effort = self.job.effort(TUNING.annealing, self.lines, seed, 1 + self.job.watch.iteration // 2)
        found = lower_cost(self.problem, self.best.cells, effort)
        return RoundResult(effort.moves // TUNING.moves_per_unit_of_work, found)

    def _dive(self, seed: int, *, is_first: bool = False) -> RoundResult:
        assert self.flow
        cells, work = self.flow.dive(seed, is_first=is_first)
        moves = TUNING.polish.of(WEEK * self.lines)
        found = None if cells is None else mended(self.job, cells, seed)
        return RoundResult(work + moves // TUNING.moves_per_unit_of_work, found)

    def _relax_and_dive(self, seed: int) -> RoundResult:
        assert self.flow
        self.flow.relax()
        bound = self.flow.bound(seed)
        return (RoundResult(0) if self.is_settled(bound) else self._dive(seed, is_first=True))._replace(
            bound=bound
        )

    def _tasks(self) -> list[Callable[[int], RoundResult]]:
        if self.flow and not self.job.watch.iteration:
            return [self._relax_and_dive, self._anneal]
        if self.flow is None or not self.flow.is_solved:
            return [self._anneal] * TUNING.tasks
        return [self._dive, self._dive if self.lines > TUNING.few_lines else self._anneal]

    def _solve_exactly(self) -> None:
        def is_enough(cells: Ints, bound: float) -> bool:
            self.job.offer(mended(self.job, cells, self.job.seed()))
            return self.is_settled(bound)

        if (
            self.flow
            and not self.is_settled()
            and not self.job.watch.cut_short()
            and self.flow.listed is not None
        ):
            self.job.prove_cost(self.only, self.flow.solve_exactly(is_enough))

    def run(self) -> Stop:
        job, watch = self.job, self.job.watch
        most_work = TUNING.whole.of(WEEK * self.lines)
        by_default = stopping.first_of(
            stopping.small_gap(self.gap, TUNING.small_gap), stopping.effort(lambda: self.work, most_work)
        )
        stop = stopping.first_of(
            stopping.optimal(self.is_settled),
            watch.stop_reason,
            stopping.when(lambda: not can_be_cheaper(self.problem, self.best), Stop.CONVERGED),
            stopping.never if job.settings.has_limit else by_default,
        )
        while not (reason := stop()):
            outcomes = job.side_by_side(self._tasks())
            job.offer(*(outcome.found for outcome in outcomes))
            job.prove_cost(self.only, max(outcome.bound for outcome in outcomes))
            self.work += max(outcome.work for outcome in outcomes)
            if not watch.iteration:
                self._solve_exactly()
            watch.iteration += 1
            job.show()
        return reason


def bound_other_numbers(job: Job) -> None:
    """Where the number of lines is free, the bound must hold for those that the search has not chosen."""
    rivals, problem, (uncovered, _, lines) = job.rivals(), job.relaxed(None), job.rank(job.best)
    others = rivals[rivals != lines]
    if uncovered or not len(others) or job.watch.cut_short() or not can_price(problem):
        return
    numbers = range(others[0], others[-1] + 1)
    flow = Flow(job, remembering(problem), numbers)

    def is_enough(cells: Ints, bound: float) -> bool:
        if job.is_candidate[len(cells)]:
            job.offer(mended(job, cells, job.seed()))
        return job.settles(job.rank(job.best).cost, bound)

    if flow.listed is None:
        flow.relax()
        job.prove_cost(numbers, flow.bound(job.seed()))
    else:
        job.prove_cost(numbers, flow.solve_exactly(is_enough))
