"""What the solver's steps do alike with a flow: set it up, solve it, and turn its lines into a rota."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from bdrp_tools.colgen.lines.chains import Chains
from bdrp_tools.colgen.lines.columns import LineColumns
from bdrp_tools.colgen.lines.dive import LineDive
from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.rounds import Rounds
from bdrp_tools.model import stopping
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import WEEK
from bdrp_tools.model.stopping import Stop
from bdrp_tools.rota.anneal.annealing import (
    LegalRota,
    appraised,
    breach_costs,
    find_cover,
    lower_cost,
)
from bdrp_tools.rota.flow.bounding import proven_bound
from bdrp_tools.rota.flow.listing import every_line
from bdrp_tools.rota.flow.memory import with_memory
from bdrp_tools.rota.flow.network import RotaNetwork
from bdrp_tools.rota.flow.tours import cells_in_order
from bdrp_tools.rota.job import Job
from bdrp_tools.rota.tuning import TUNING

WIDEST_PRICES = 100  # from the cheapest kind of cost to the dearest. Wider leaves too few rounds at each


def can_price(problem: RotaProblem) -> bool:
    size = len(problem.day_of) * len(problem.week.steps.next)
    return size <= TUNING.most_choices_times_states and len(problem.week.choices.rest) <= WEEK


def remembering(problem: RotaProblem) -> RotaProblem:
    room = TUNING.most_choices_times_states // (len(problem.day_of) * len(problem.week.steps.next))
    grown = with_memory(problem, min(room, TUNING.most_growth))
    return grown if can_price(grown) else problem


def _price_range(problem: RotaProblem) -> tuple[float, float]:
    costs = breach_costs(problem)
    if not len(costs):
        costs = np.array([problem.line_cost or problem.week.choices.cost.max() or 1.0])
    dearest = max(costs.max(), np.median(problem.week.choices.cost))
    return max(min(costs.min(), dearest / TUNING.narrowest_prices), dearest / WIDEST_PRICES), dearest


class Flow:
    """For the rotas whose number of lines is within `numbers`."""

    def __init__(self, job: Job, problem: RotaProblem, numbers: range) -> None:
        self.job, self.network = job, RotaNetwork(job.compiler, problem, numbers, _price_range(problem))
        self.relaxation = Relaxation(self.network, np.random.default_rng(job.seed()))
        self._rounds, self.is_solved = Rounds(self.relaxation, job.watch), False

    @cached_property
    def work_of_a_round(self) -> int:
        return TUNING.least_round_work + int(self.network.work()) // TUNING.blocks_per_unit_of_work

    @cached_property
    def listed(self) -> LineColumns | None:
        has_memory = len(self.network.problem.week.steps.next) > len(self.job.relaxed(None).week.steps.next)
        return every_line(
            self.network, TUNING.most_lines_listed_with_memory if has_memory else TUNING.most_lines_listed
        )

    def solve_exactly(self, is_enough: Callable[[Ints, float], bool]) -> float:
        """The lines must be listed. `is_enough` gets the cells of each flow, and the bound so far."""
        from bdrp_tools.rota.flow.exact import solve_exactly

        def hand_on(lines: LineColumns, bound: float) -> bool:
            return is_enough(cells_in_order(self.network, lines), bound)

        assert self.listed is not None
        watch, until = self.job.watch, self.job.watch.seconds + TUNING.most_exact_seconds
        stop = stopping.first_of(watch.cut_short, stopping.time_limit(lambda: until - watch.seconds))
        return solve_exactly(self.network, self.listed, stop, hand_on) if len(self.listed.cost) else np.inf

    def relax(self) -> None:
        if self.network.has_lines:
            self.is_solved = self._rounds.converge(None, stopping.never) in (
                Stop.CONVERGED,
                Stop.TIME_LIMIT,
                Stop.EFFORT,
            )

    def bound(self, seed: int) -> float:
        """After `relax`. It is infinite if no rota is legal."""
        if not self.network.has_lines:
            return np.inf
        relaxation = self.relaxation.snapshot(np.random.default_rng(seed))
        pricer = self._rounds.refine(relaxation)
        return proven_bound(self.network, pricer, relaxation.prices, self.job.watch.cut_short)

    def dive(self, seed: int, *, is_first: bool = True) -> tuple[Ints | None, int]:
        """After `relax`: the cells of a rota, which may leave gaps or fit badly, and the work done."""
        network, start = self.network, self.relaxation.snapshot(np.random.default_rng(seed))
        start.chains = Chains.of(network.last_duties)
        dive = LineDive(LinePricer(network, network.resolution, None), self.job.watch, is_first=is_first)
        last = dive.lines(start) if self.is_solved else None
        return last and cells_in_order(network, last.fixed), dive.rounds * self.work_of_a_round


def mended(job: Job, cells: Ints, seed: int) -> LegalRota | None:
    """The best legal rota near the lines of a flow, which may join badly or leave gaps."""
    lines, problem = len(cells), job.problem(len(cells))
    if not problem.allowed[np.arange(lines)[:, None] % len(problem.allowed), cells].all():
        return None
    found = appraised(problem, cells)
    if len(breach_costs(problem)):
        # A large rota gets few moves for each cell, too few to come back from much heat.
        effort = job.effort(TUNING.polish, lines, seed)
        heat = TUNING.polish_heat * min(1, effort.moves / (TUNING.polish.each * WEEK * lines))
        found = lower_cost(problem, cells, effort, heat) or found
    enough = job.least_uncovered[lines]
    if found is None or (found.uncovered > enough and not job.is_covered(lines)):
        covered = find_cover(problem, cells, enough, job.effort(TUNING.polish, lines, seed))
        found = min(found, covered, key=job.rank)
    return found
