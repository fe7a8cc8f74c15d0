"""The rounds that lower a rota's cost and raise its bound. Each has two tasks, side by side."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from bdrp_tools.model import stopping
from bdrp_tools.model.compiled.problem import Ints
from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.stopping import Stop
from bdrp_tools.rota.anneal.annealing import Found, breach_costs, can_be_cheaper, lower_cost
from bdrp_tools.rota.flow.dive import dive, keeping_most
from bdrp_tools.rota.flow.pricing import Pricer, can_price
from bdrp_tools.rota.flows import Flow, mended, remembering
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.tuning import TUNING


class Outcome(NamedTuple):
    work: int
    found: Found | None = None
    bound: float = -np.inf


class Improver:
    """For the number of lines that the job's best rota has."""

    def __init__(self, job: Job) -> None:
        assert job.best
        self.job, self.lines = job, len(job.best.cells)
        self.problem, self.only = job.problem(self.lines), range(self.lines, self.lines + 1)
        self.work = 0
        self.flow: Flow | None = None
        if not job.best.uncovered and can_price(self.problem) and len(breach_costs(self.problem)):
            self.flow = Flow(job, remembering(self.problem), self.only)

    @property
    def best(self) -> Found:
        return self.job.found[self.lines]

    @property
    def bounds_apart(self) -> bool:
        """Whether the flow with memory is too slow to prove a bound, so that one without must."""
        has_memory = self.flow is not None and self.flow.master.problem is not self.problem
        return has_memory and len(self.problem.day_of) > TUNING.most_choices_proven_with_memory

    @property
    def is_large(self) -> bool:
        """Then a whole dive is slow, and much like the last."""
        return self.lines > TUNING.most_lines_dived_afresh

    def is_settled(self, bound: float = -np.inf) -> bool:
        bound = max(bound, self.job.least_cost[self.lines])
        return not self.best.uncovered and self.job.settles(self.job.rank(self.best).cost, bound)

    def gap(self) -> float | None:
        """In per cent of what the bound adds to counting, so that the cost of the lines hides nothing."""
        job, bound = self.job, self.job.least_cost[self.lines]
        if self.best.uncovered or bound <= job.counts.cost[self.lines]:
            return None
        return float(100 * (job.rank(self.best).cost - bound) / (bound - job.counts.cost[self.lines]))

    def _anneal(self, seed: int) -> Outcome:
        effort = self.job.effort(TUNING.annealing, self.lines, seed, 1 + self.job.watch.iteration // 2)
        found = lower_cost(self.problem, self.best.cells, effort)
        return Outcome(effort.moves // TUNING.moves_per_unit_of_work, found)

    def _anneal_and_bound(self, seed: int) -> Outcome:
        outcome = self._anneal(seed)
        if not self.bounds_apart or self.job.watch.cut_short():
            return outcome
        plain = Flow(self.job, self.problem, self.only)
        return outcome._replace(bound=plain.relax(seed, self.is_settled))

    def _relax(self, seed: int) -> Outcome:
        assert self.flow
        bound = self.flow.relax(seed, self.is_settled, for_a_dive=self.bounds_apart)
        return Outcome(self.flow.pricer.work, bound=bound)

    def _dive(self, seed: int, *, again: bool) -> Outcome:
        """From nothing, or `again` for a part of the best rota."""
        assert self.flow
        rng, start, pricer = (
            np.random.default_rng(seed),
            self.flow.relaxation,
            Pricer(self.flow.master.problem),
        )
        if again:
            least, most = TUNING.lines_dived_again
            most = max(least, min(most, int(TUNING.share_dived_again * self.lines)))
            freed = int(rng.integers((least + most) // 2, most + 1))
            start = keeping_most(start, pricer, self.best.cells, freed, rng)
        most_work, beat = TUNING.whole.most, self.job.rank(self.best).cost
        cells = dive(start, pricer, rng, lambda: self.job.watch.cut_short() or pricer.work > most_work, beat)
        if cells is None:
            return Outcome(pricer.work)
        moves = TUNING.polish.of(WEEK * self.lines) + TUNING.reordering.of(WEEK * self.lines)
        return Outcome(pricer.work + moves // TUNING.moves_per_unit_of_work, mended(self.job, cells, seed))

    def _tasks(self) -> list[Callable[[int], Outcome]]:
        number = self.job.watch.iteration
        if self.flow is None or (number and not self.flow.relaxation.is_near_optimum):
            return [self._anneal] * TUNING.tasks
        if number == 0:
            return [self._anneal_and_bound, self._relax]
        if self.lines <= TUNING.lines_dived_again[0]:
            return [partial(self._dive, again=False), self._anneal]
        return [
            partial(self._dive, again=number > 1),
            partial(self._dive, again=number > 1 and self.is_large),
        ]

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
    rivals, problem, (uncovered, cost, lines) = job.rivals(), job.problem(None), job.rank(job.best)
    others = rivals[rivals != lines]
    if uncovered or not len(others) or job.watch.cut_short() or not can_price(problem):
        return
    numbers = range(others[0], others[-1] + 1)
    flow = Flow(job, remembering(problem) if len(problem.day_of) <= TUNING.few_choices else problem, numbers)

    def is_enough(cells: Ints, bound: float) -> bool:
        if job.is_candidate[len(cells)]:
            job.offer(mended(job, cells, job.seed()))
        return job.settles(job.rank(job.best).cost, bound)

    if flow.listed is None:
        job.prove_cost(numbers, flow.relax(job.seed(), partial(job.settles, cost)))
    else:
        job.prove_cost(numbers, flow.solve_exactly(is_enough))
