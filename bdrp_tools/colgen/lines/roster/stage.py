"""`bdrp-cg` on weekly lines: the rounds, and then side by side the proof of the bound and a dive."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.random import Generator

from bdrp_tools.colgen.diving.best import BestRoster
from bdrp_tools.colgen.lines.dive import LineDive
from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.colgen.lines.proof import proven_bound
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.roster.cohorts import CohortBuilder, Detail
from bdrp_tools.colgen.lines.roster.network import RosterNetwork, network_in
from bdrp_tools.colgen.lines.roster.schedules import lp_solution
from bdrp_tools.colgen.lines.roster.weeks import WeekByWeek
from bdrp_tools.colgen.lines.rounds import Rounds
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.compiled.mending import drop_until_legal
from bdrp_tools.model.compiled.merging import class_pots, merge_pots, next_round
from bdrp_tools.model.control import Watch
from bdrp_tools.model.gap import cost_step, rounded_up
from bdrp_tools.model.instance import smallest_instance
from bdrp_tools.model.rules import Rules
from bdrp_tools.model.stopping import Stop

DIVES_AT_ONCE = 2  # under a time limit. It is fixed, so that the number of cores makes no difference


class LineStage:
    def __init__(self, network: RosterNetwork, bundle: Bundle, watch: Watch, cores: Executor) -> None:
        assert isinstance(watch.settings, CgSettings)
        self.network, self.problem, self.settings = network, network.problem, watch.settings
        self.bundle, self.watch, self.cores = bundle, watch, cores
        self.rng = np.random.default_rng(self.settings.seed)
        self.root = Relaxation(network, self.rng)
        self.rounds, self.dived = Rounds(self.root, watch), list[Ints]()
        self.best = BestRoster(self.problem, bundle.roster, max(bundle.bound or 0.0, self.problem.past_cost))

    def run(self) -> tuple[Bundle, Stop] | None:
        """None if the flow leaves duties uncovered, as it does where drivers are too few."""
        rounds = min(TUNING.rounds, self.settings.iterations or TUNING.rounds)
        reason = self.rounds.converge(self.cores, self._after_a_round, rounds)
        if reason == Stop.NO_FULL_COVER or (reason != Stop.TIME_LIMIT and self.root.uncovered > 0.5):
            self.watch.iteration = 0
            return None
        reason = self._prove_and_dive() or reason
        problem, made = self.problem, next_round(self.bundle.pots)
        lp = lp_solution(self.network, self.root, made, self.rng)
        dived = (class_pots(problem, problem.class_of, schedules, made) for schedules in self.dived)
        pots, roster = (
            merge_pots(problem.days, [lp.schedules, *dived]),
            self.best.checked(keeps_uncovered=True),
        )
        return replace(self.bundle, pots=pots, lp=lp, bound=self.best.bound, roster=roster), reason

    def _after_a_round(self) -> Stop | None:
        self.watch.iteration += self.settings.iterations != 0
        self.watch.record(bound=self.best.bound, master=self.network.unit * self.root.value)
        return self.watch.stop_reason()

    def _prove(self, rng: Generator) -> float:
        relaxation = self.root.snapshot(rng)
        pricer = self.rounds.refine(relaxation)
        bound = self.network.unit * proven_bound(pricer, relaxation.prices, self.watch.cut_short)
        return rounded_up(bound, cost_step(self.problem.instance)) if np.isfinite(bound) else 0.0

    def _dive(self, rng: Generator, number: int) -> Ints | None:
        dive = LineDive(
            LinePricer(self.network, self.network.resolution, None),
            self.watch,
            is_first=not number,
            retries=TUNING.retries * (1 + number),
        )
        schedules = WeekByWeek(self.network, dive).run(self.root.snapshot(rng))
        return None if schedules is None else drop_until_legal(self.problem, schedules)

    @property
    def _is_worth_a_dive(self) -> bool:
        """Where the flow mixes up drivers, only a long period has the weeks to put their sums right."""
        network = self.network
        return not network.mixes_drivers or len(network.weeks) > TUNING.weeks_with_sums

    def _prove_and_dive(self) -> Stop | None:
        """A time limit buys further dives, each of which tries for longer."""
        watch, best = self.watch, self.best
        proof = self.cores.submit(self._prove, self.rng.spawn(1)[0])
        wave = range(int(self.settings.diving and self._is_worth_a_dive))
        while True:
            found = [
                each
                for each in self.cores.map(self._dive, self.rng.spawn(len(wave)), wave)
                if each is not None
            ]
            best.raise_bound(proof.result())
            wave = range(wave.stop, wave.stop + DIVES_AT_ONCE)
            self.dived += found
            for schedules in found:
                best.consider(schedules)
            best.record(watch)
            if best.is_optimal:
                return Stop.OPTIMAL
            if watch.cut_short() or self.settings.time_limit is None or not found:
                return watch.cut_short()


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    problem = compile_problem(replace(smallest_instance(), rules=Rules(use_all=True)))
    network = network_in(CohortBuilder(problem), Detail.NOTHING)
    assert network is not None
    relaxation = Relaxation(network, np.random.default_rng(0))
    relaxation.price(LinePricer(network, 1, None))
    relaxation.solve(1.0)
