"""Which searches for a roster follow the bound: a first roster, and under a limit better ones."""

import math

import numpy as np

from bdrp_tools.colgen.branch import Branch
from bdrp_tools.colgen.diving.admm import Admm
from bdrp_tools.colgen.diving.best import is_hard_to_staff
from bdrp_tools.colgen.diving.context import DiveContext, Progress
from bdrp_tools.colgen.diving.dive import Dive
from bdrp_tools.colgen.diving.freeing import draw_drivers, reduced_costs
from bdrp_tools.colgen.diving.remainder import Remainder
from bdrp_tools.colgen.master.scale import usual_open_cost
from bdrp_tools.colgen.state import ColumnGeneration
from bdrp_tools.model import stopping
from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.gap import ROUNDING, cost_step
from bdrp_tools.model.stopping import Stop


def find_rosters(state: ColumnGeneration, context: DiveContext) -> Stop | None:
    """Improves the best roster, and adds to the columns. Says why it stopped, unless it was simply done."""
    diver, tuning = Diver(state, context), context.tuning
    if not diver.stop() and context.best.schedules is None:
        diver.alternate(tuning.admm_share if diver.can_dive else tuning.admm_share_alone)
    if not diver.stop() and diver.can_dive:
        diver.dive_from_the_root()
    if not context.watch.settings.has_limit:
        return context.watch.cut_short()
    while not (reason := diver.stop()):
        diver.improve()
    return reason


class Diver:
    def __init__(self, state: ColumnGeneration, context: DiveContext) -> None:
        self.state, self.context, self.best, self.watch = state, context, context.best, context.watch
        self.problem, self.tuning, self.branch = state.problem, context.tuning, state.weakest_branch()
        self.prices, self.can_dive = self.branch.centre.duty, _can_dive(state, self.branch)
        self._failures, self._freed = 0, float(self.tuning.freed_drivers)
        self._admm_work, self._gained_at = 0.0, 0.0  # of its last run; the work done when dives last gained
        effort = context.effort
        self._work = self.tuning.default_work * effort.default(state.master.cover.rows)
        if self.can_dive and effort.allowed < math.inf:
            self._work += max(0, effort.allowed - effort.done)
        self.stop = stopping.first_of(
            stopping.optimal(lambda: self.best.is_optimal),
            self.watch.stop_reason,
            stopping.stagnation(lambda: self._failures, self.tuning.patience * self.problem.drivers),
        )

    def alternate(self, share: float) -> None:
        """A roster by ADMM, from the master's heavy columns, unless there is too little work to make one."""
        problem, tuning, effort, is_in = self.problem, self.tuning.admm, self.context.effort, self._crew()
        crew, sweeps = np.flatnonzero(is_in), tuning.sweeps
        if self.watch.settings.time_limit is not None and (self._admm_work or not self.can_dive):
            sweeps = tuning.timed_sweeps
        elif not self.watch.settings.has_limit:
            sweeps = min(sweeps, int(self._work / effort.of_pricing(len(crew) + 1)))
        if sweeps < tuning.fewest_sweeps and not is_hard_to_staff(problem):
            return
        start = Remainder.of_all(problem, is_in)
        if self.branch.solution is not None:
            start.fix_heaviest(self.state.columns, self.branch.solution, len(crew))
        # A vertex has many low prices where the centre's are high, and pricing is more exact at low ones.
        solution, prices, began = self.branch.solution, self.prices, effort.done
        if solution and usual_open_cost(problem) and _is_near(self.state, self.branch, self.tuning.wide_gap):
            prices = solution.prices.duty
        admm = Admm(self.context, prices, start.schedules)
        admm.run(crew, self._cost_of_a_place(), max(1, sweeps), self._progress(share, math.inf))
        for roster in (*admm.seen[-tuning.kept_sweeps :], admm.schedules):
            self._keep(problem.class_of, roster)
        if usual_open_cost(problem):
            self._admm_work, self._gained_at = effort.done - began, effort.done

    def dive_from_the_root(self) -> None:
        everyone, roster = np.ones(self.problem.drivers, bool), self.best.schedules
        roster = Remainder.of_all(self.problem, everyone).schedules if roster is None else roster
        self._dive(roster, everyone, self._progress(self.tuning.dive_share, self._work), math.inf)

    def improve(self) -> None:
        """A dive on a part of the best roster. The part grows while it proves to be the best possible.

        Where open places have a price, ADMM runs again once dives have spent as much work in vain.
        """
        problem, best, tuning, least = self.problem, self.best, self.tuning, self.branch.class_bounds
        if best.schedules is None or least is None:
            self._failures += problem.drivers
            self.alternate(tuning.admm_share_alone)
            return
        if self.context.effort.done - self._gained_at > self._admm_work > 0:
            self.alternate(tuning.admm_share_alone)
            return
        excess, before = reduced_costs(problem, best.schedules, self.prices, least), best.rank
        is_free = draw_drivers(problem, best.schedules, excess, (round(self._freed), 1), self.context.rng)
        cutoff = math.inf if before.uncovered else before.cost * (1 + ROUNDING) - cost_step(problem.instance)
        dive = self._dive(best.schedules, is_free, self._progress(1, math.inf), cutoff)
        self._failures = 0 if best.rank < before else self._failures + 1
        if self._failures:
            factor = tuning.shrinking if len(dive.used) else tuning.growth
            self._freed = float(np.clip(self._freed * factor, 2, max(2, problem.drivers)))
        else:
            self._gained_at = self.context.effort.done

    def _dive(self, roster: Ints, is_free: Bools, progress: Progress, cutoff: float) -> Dive:
        dive = Dive(self.context, roster, is_free, self.prices)
        dive.draw_from(self.state.columns)
        if dive.run(progress, cutoff):
            self.best.consider(dive.left.schedules)
        self._keep(dive.columns.driver_class[dive.used], dive.columns.schedules[dive.used])
        return dive

    def _keep(self, classes: Ints, schedules: Ints) -> None:
        is_legal = np.isfinite(self.problem.schedule_costs(classes, schedules))
        self.state.columns.add(classes[is_legal], schedules[is_legal], self.state.round)

    def _crew(self) -> Bools:
        """[driver]: the LP's choice, and all whose use costs nothing."""
        problem, crew = self.problem, self.branch.crew(self.problem, 0)
        is_in = ((problem.use_cost == 0) | problem.must_be_in_use)[problem.class_of]
        is_in[list(crew.drivers[: crew.size])] = True
        return is_in

    def _cost_of_a_place(self) -> float:
        """On average, and without the drivers' own cost."""
        problem, least = self.problem, self.tuning.admm.least_scale * self.state.master.penalty
        cost = (self.best.bound or 0) - problem.past_cost - float(self.branch.in_use @ problem.use_cost)
        return max(cost / max(1, int(problem.places.need.sum())), least)

    def _progress(self, share: float, work: float) -> Progress:
        """Through that share of the time left, or without a limit through that much work."""
        watch, effort = self.watch, self.context.effort
        if watch.settings.has_limit:
            began, allowed = watch.seconds, max(share * watch.seconds_left, 1e-9)
            return lambda: (watch.seconds - began) / allowed
        done = effort.done
        return lambda: (effort.done - done) / work


def _is_near(state: ColumnGeneration, branch: Branch, gap: float) -> bool:
    """Whether its master has a row for each date, and is within that share of its optimum."""
    if state.master.cover.is_folded or (solution := branch.solution) is None:
        return False
    return solution.value - state.bound_of(branch) <= gap * abs(solution.value)


def _can_dive(state: ColumnGeneration, branch: Branch) -> bool:
    tuning, rows = state.tuning.diving, state.master.cover.rows
    seconds = tuning.rounds_per_driver * state.problem.drivers * state.effort.of_round(rows)
    return (
        _is_near(state, branch, tuning.usable_gap) and seconds <= tuning.dive_share * state.watch.seconds_left
    )
