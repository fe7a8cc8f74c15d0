"""A roster while it is annealed: every duty is held, and rules may be broken."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from bdrp_tools.jit.lanes import Singles, aligned, padded
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.rank import uncovered_in
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.kernel.assignment import new_assignment
from bdrp_tools.search.anneal.kernel.changes import ChangePrices
from bdrp_tools.search.anneal.kernel.epoch import Epoch, anneal_team
from bdrp_tools.search.anneal.kernel.rests import RestWalks
from bdrp_tools.search.anneal.kernel.rows import IN_USE, UNLIMITED
from bdrp_tools.search.anneal.kernel.team import Team, in_lanes
from bdrp_tools.search.anneal.kernel.walks import Walks
from bdrp_tools.search.anneal.kernel.weights import Patterns
from bdrp_tools.search.anneal.places import extra_places, is_spare, offered_places
from bdrp_tools.search.anneal.scaled import FORBIDDEN, ScaledProblem
from bdrp_tools.search.overcover import drop_overcover

DUMMY = -1  # the driver, and the class, of a line that holds uncovered duties


@dataclass(eq=False)
class WorkingRoster:
    """It has a line for each driver of the crew, and one for each dummy driver."""

    scaled: ScaledProblem
    driver: Ints  # [line]
    schedules: Ints  # [line, day]
    weight: Singles  # [line, row]
    day_weight: Singles  # [line, day + 1], on the automaton's hard rules
    rest_weight: Floats  # [line]
    may_uncover: bool  # otherwise the dummy drivers hold only places that have a price
    is_extra: Bools | None = None  # [line, day], if places have prices
    are_days_fixed: bool = False  # each driver then keeps their work days

    @classmethod
    def of(
        cls, scaled: ScaledProblem, schedules: Ints, crew: Ints, dummies: int, rng: Generator
    ) -> "WorkingRoster":
        """The crew's part of [driver, day], less over-cover.

        Other duties go to the dummy drivers, or if none were asked for, to drivers who are off.
        """
        problem, first_weight = scaled.problem, scaled.tuning.cooling.first_weight
        for_uncovered = max(dummies, problem.busiest_day - len(crew))
        for_places = -(-len(crew) // scaled.tuning.places.drivers_each) * problem.instance.has_priced_places
        lines = len(crew) + for_uncovered + for_places
        driver = np.append(crew, np.full(lines - len(crew), DUMMY)).astype(np.int32)
        orders = {day: rng.permutation(lines) for day in range(problem.first_day, problem.days)}
        priority = np.zeros((lines, problem.days), int)
        for day, order in orders.items():
            priority[order, day] = np.arange(lines)
        given = np.where(driver[:, None] == DUMMY, OFF, schedules[driver])
        held = drop_overcover(given, priority, most=problem.most_cover)

        uncovered = np.arange(problem.first_duty, problem.duties).repeat(uncovered_in(problem, held))
        for day, order in orders.items():
            missing = uncovered[problem.duty_day[uncovered] == day]
            # A driver gives up a place that has a price only where too few are off.
            free = order[is_spare(problem, held[order, day])]
            free = free[np.lexsort((held[free, day] != OFF, (driver[free] == DUMMY) != bool(dummies)))]
            held[free[: len(missing)], day] = missing
        weight = np.tile(first_weight / scaled.rows.unit, (lines, 1)).astype(np.float32)
        day_weight = np.full((lines, problem.days + 1), first_weight, np.float32)
        return cls(
            scaled,
            driver,
            held,
            weight,
            day_weight,
            np.full(lines, float(first_weight)),
            may_uncover=for_uncovered > 0,
        )

    def deal_places(self, rng: Generator) -> None:
        """Gives the dummy drivers a new draw of open and extra places."""
        problem, is_dummy = self.scaled.problem, self.driver == DUMMY
        if problem.instance.has_priced_places:
            drivers, dummies = self.schedules[~is_dummy], int(is_dummy.sum())
            self.schedules[is_dummy] = offered_places(
                problem, drivers, dummies, self.scaled.tuning.places, rng
            )
            self.is_extra = extra_places(problem, self.schedules, is_dummy, rng)

    @cached_property
    def driver_class(self) -> Ints:
        """[line]"""
        return np.where(self.driver == DUMMY, DUMMY, self.scaled.problem.class_of[self.driver])

    def by_driver(self, held: Ints) -> Ints:
        """Schedules [line, day] as [driver, day]."""
        problem, is_driver = self.scaled.problem, self.driver != DUMMY
        schedules = np.full((problem.drivers, problem.days), OFF, np.int32)
        schedules[self.driver[is_driver]] = held[is_driver]
        return schedules

    def breaks_rules(self) -> Bools:
        """[line]"""
        costs = self.scaled.problem.schedule_costs(self.driver_class, self.schedules)
        return np.isinf(costs) & (self.driver != DUMMY)

    def anneal(self, lines: Ints, epoch: Epoch, seed: int, *, keep_best: bool) -> Ints | None:
        """One epoch for a team. Returns its best legal state, if any, and with `keep_best` ends in it."""
        held, team, patterns = self.schedules[lines], self.team(lines), self.patterns(lines)
        rests = self.rests(lines)
        found = anneal_team(self.scaled.rows, team, patterns, rests, self.scaled.draws, epoch, seed)
        last, best = (np.take_along_axis(held, it.T, axis=0) for it in (team.origin, team.best_origin))
        self.schedules[lines] = best if keep_best and found < np.inf else last
        self.weight[lines] = team.weight[:, : len(lines)].T
        if rests is not None:
            self.rest_weight[lines] = rests.weight
        if patterns is not None:
            self.day_weight[lines] = patterns.walks.weight[:, : len(lines)].T
        return best if found < np.inf else None

    def team(self, lines: Ints) -> Team:
        scaled, rows, problem = self.scaled, self.scaled.rows, self.scaled.problem
        size, width, classes = len(lines), padded(len(lines)), self.driver_class[lines]
        origin = np.tile(np.arange(size, dtype=np.int32), (problem.days, 1))
        usage = aligned(len(rows.unit), width)
        usage[IN_USE, :size] = np.append(problem.is_always_used, False)[classes]
        return Team(
            origin=origin,
            best_origin=origin.copy(),
            cost=in_lanes(self._choice_costs(lines)),
            use_cost=in_lanes(scaled.use_cost[classes]),
            features=in_lanes(rows.features[:, self.schedules[lines].T]),
            caps=in_lanes(rows.caps[classes].T, UNLIMITED),
            price=in_lanes(rows.price[classes].T),
            weight=in_lanes(self.weight[lines].T),
            usage=usage,
            share=aligned(len(rows.unit), width),
            is_freed=np.zeros(problem.days + 1, bool),
            is_touched=np.zeros(len(rows.unit), bool),
            touched=np.zeros(len(rows.unit) + 1, np.int32),
            moved=np.zeros(width + 1, np.int32),
            carried=aligned(width),
            assignment=new_assignment(size),
        )

    def patterns(self, lines: Ints) -> Patterns | None:
        scaled, problem, classes = self.scaled, self.scaled.problem, self.driver_class[lines]
        if scaled.transitions is None:
            return None
        held, weight = self.schedules[lines].T, self.day_weight[lines].T
        return Patterns(
            Walks.of(scaled.transitions, problem.first_day, classes, held, weight),
            ChangePrices.of(problem, scaled.rows, classes, scaled.unit),
        )

    def rests(self, lines: Ints) -> RestWalks | None:
        scaled, held = self.scaled, self.schedules[lines].T
        if not scaled.problem.instance.rules.rests:
            return None
        return RestWalks.of(
            scaled.problem, scaled.unit, self.driver_class[lines], held, self.rest_weight[lines]
        )

    def _choice_costs(self, lines: Ints) -> Singles:
        """[day, origin, line]"""
        scaled, problem = self.scaled, self.scaled.problem
        classes, held = self.driver_class[lines], self.schedules[lines].T
        choices = np.where(held == OFF, problem.duties + np.arange(problem.days)[:, None], held)
        cost = scaled.choice_cost[choices[:, :, None], classes]
        if self.are_days_fixed:
            cost[(held == OFF)[:, :, None] != (held == OFF)[:, None, :]] = FORBIDDEN
        if self.is_extra is not None:
            is_dummy, is_extra = classes == DUMMY, self.is_extra[lines].T
            if not self.may_uncover:
                cost[np.append(problem.required > 0, False)[held][:, :, None] & is_dummy] = FORBIDDEN
            cost[is_extra] = np.where(is_dummy, 0, cost[is_extra] + scaled.extra_cost[held[is_extra], None])
        return cost
