"""Steps 4 and 5 of Figure 1: column generation, steered to where the incumbent is weak.

The perturbation fixes most drivers to their schedules. It frees those who hold the duties that
cost most, those with days to spare where duties are uncovered, and some at random. Columns are
then generated for just the freed and uncovered duties, so they fit the rest of the roster. Every
few rounds the heaviest column is fixed as well, so they also fit each other.
"""

from dataclasses import replace

import numpy as np

from bdrp_tools.colgen.folding import dated_cover
from bdrp_tools.colgen.master import Master, penalty
from bdrp_tools.colgen.pricing.pricer import Pricer, Prices, Wanted, stacked
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.columns import Columns, sum_over
from bdrp_tools.model.compiled.merging import class_pots, merge_pots, next_round
from bdrp_tools.model.compiled.problem import Bools, Ints, Problem
from bdrp_tools.model.control import Watch
from bdrp_tools.model.pots import OFF, LpSolution, Pots

FREED_DRIVERS = 6  # of those in use
SPARE_DRIVERS = 12
FIRST_ROUNDS, ROUNDS_PER_FIXING = 12, 3
DIVES, LEVELS = 4, 8


def _freed_drivers(problem: Problem, schedules: Ints, uncovered: Bools, rng: np.random.Generator) -> Bools:
    works = schedules != OFF
    in_use = works.any(axis=1)
    paid = np.where(works, problem.duty_cost[problem.class_of[:, None], schedules], 0)
    above_cheapest = paid.sum(axis=1) - sum_over(schedules, problem.duty_cost.min(axis=0))
    spare_days = ~works @ np.bincount(problem.duty_day[uncovered], minlength=problem.days)
    blame = sum(part / part[in_use].mean() for part in (above_cheapest, spare_days) if part[in_use].any())
    draw = np.log(0.5 + blame) + rng.gumbel(size=problem.drivers)
    freed = np.zeros(problem.drivers, bool)
    for drivers, most in ((np.flatnonzero(in_use), FREED_DRIVERS), (np.flatnonzero(~in_use), SPARE_DRIVERS)):
        freed[drivers[np.argsort(-draw[drivers])[:most]]] = True
    return freed


class _Dive:
    """The duties and drivers that are still free, and the schedules fixed so far."""

    def __init__(self, problem: Problem, schedules: Ints, settings: CgSettings, made_in: int) -> None:
        self.problem, self.settings, self.made_in = problem, settings, made_in
        self.columns, self.pricer = (
            Columns(problem, idle=False, illegal=True),
            Pricer(problem, LEVELS, settings.threads),
        )
        self.fixed = schedules.copy()
        self.prices = np.zeros(problem.duties)  # each duty's last while it was open
        rng = np.random.default_rng(settings.seed)
        self.is_free = _freed_drivers(problem, schedules, self.open_duties(), rng)
        self.columns.add(problem.class_of[self.is_free], schedules[self.is_free], made_in)
        self.fixed[self.is_free] = OFF

    def open_duties(self) -> Bools:
        duties = np.arange(self.problem.duties)
        return (duties >= self.problem.first_duty) & ~np.isin(duties, self.fixed)

    def round(self, watch: Watch, fixes: bool) -> bool:
        """Solves the master, then prices or fixes. Returns whether anything is left to do."""
        problem, columns, is_open = self.problem, self.columns, self.open_duties()
        drivers = np.bincount(problem.class_of[self.is_free], minlength=problem.classes).astype(np.int32)
        if not is_open.any() or not drivers.any():
            return False
        master = Master(columns, dated_cover(is_open), drivers)
        is_disjoint = np.append(is_open, True)[columns.schedules].all(axis=1)
        fitting = np.flatnonzero(is_disjoint & (drivers[columns.driver_class] > 0))
        if (solution := master.solve(fitting, watch.seconds_left)) is None:
            return False
        self.prices[is_open] = solution.prices.duty[is_open]
        if fixes and len(fitting):
            heaviest = fitting[solution.weights.argmax()]
            driver = np.flatnonzero(self.is_free & (problem.class_of == columns.driver_class[heaviest]))[0]
            self.fixed[driver], self.is_free[driver] = columns.schedules[heaviest], False
            return True
        prices = Prices(np.where(is_open, solution.prices.duty, -np.inf), solution.prices.budget)
        dives = np.full(problem.classes, DIVES, np.int32)
        seed = (self.settings.seed + watch.iteration) % 2**62
        wanted = Wanted(dives, master.cover.row, float(np.abs(solution.row_prices).mean()) / 10, seed)
        classes = np.flatnonzero(drivers).tolist()
        results = self.pricer.price(classes, prices, wanted, watch.cut_short)
        added = results is not None and columns.add(*stacked(classes, results, relaxed=False), self.made_in)
        return bool(added or len(fitting))

    def solution(self) -> LpSolution:
        """The fixed schedules, each with a weight of one."""
        problem, in_use = self.problem, (self.fixed != OFF).any(axis=1)
        fixed = class_pots(problem, problem.class_of[in_use], self.fixed[in_use], self.made_in)
        value = problem.past_cost + float(fixed.cost.sum() + penalty(problem) * self.open_duties().sum())
        row = dated_cover(np.arange(problem.duties) >= problem.first_duty).row
        duals = self.prices[problem.first_duty :]
        return LpSolution(value, fixed, np.ones(len(fixed)), row, duals, np.zeros(problem.classes))


def perturbed_columns(
    problem: Problem, bundle: Bundle, settings: CgSettings, watch: Watch
) -> tuple[Pots, LpSolution | None, str]:
    """The new schedules, the perturbed master's last solution, whose value is no bound, and the stop."""
    assert bundle.roster is not None
    made_in = next_round(bundle.pots)
    if not problem.has_work:
        return Pots.empty(problem.days), bundle.lp, "converged"
    dive = _Dive(problem, problem.schedules_of(bundle.roster), settings, made_in)
    while not watch.stop_reason():
        watch.iteration += 1
        late = watch.iteration - FIRST_ROUNDS
        if not dive.round(watch, fixes=late > 0 and late % (ROUNDS_PER_FIXING + 1) == 1):
            break
        watch.record(bound=bundle.bound)
    lp = replace(dive.solution(), crews=bundle.lp.crews if bundle.lp else ())
    return (
        merge_pots(problem.days, [dive.columns.pots(), lp.schedules]),
        lp,
        watch.stop_reason() or "converged",
    )
