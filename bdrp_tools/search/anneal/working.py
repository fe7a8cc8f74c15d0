"""A roster while it is annealed: every duty is held, and rules may be broken."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from bdrp_tools.lanes import Singles, aligned, padded
from bdrp_tools.model.compiled.problem import Bools, Ints
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.assignment import new_assignment
from bdrp_tools.search.anneal.kernel import Epoch, Team, anneal_team
from bdrp_tools.search.anneal.rows import UNLIMITED
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.overcover import drop_overcover
from bdrp_tools.search.rank import uncovered_in

DUMMY = -1  # the driver, and the class, of a line that holds uncovered duties


@dataclass(eq=False)
class WorkingRoster:
    """It has a line for each driver of the crew, and one for each dummy driver."""

    scaled: ScaledProblem
    driver: Ints  # [line]
    schedules: Ints  # [line, day]
    weight: Singles  # [line, row]

    @classmethod
    def of(
        cls, scaled: ScaledProblem, schedules: Ints, crew: Ints, dummies: int, rng: Generator
    ) -> "WorkingRoster":
        """The crew's part of [driver, day], less over-cover.

        Other duties go to the dummy drivers, or if none were asked for, to drivers who are off.
        """
        problem = scaled.problem
        lines = len(crew) + max(dummies, problem.busiest_day - len(crew))
        driver = np.append(crew, np.full(lines - len(crew), DUMMY)).astype(np.int32)
        orders = {day: rng.permutation(lines) for day in range(problem.first_day, problem.days)}
        priority = np.zeros((lines, problem.days), int)
        for day, order in orders.items():
            priority[order, day] = np.arange(lines)
        held = drop_overcover(np.where(driver[:, None] == DUMMY, OFF, schedules[driver]), priority)

        uncovered = np.arange(problem.first_duty, problem.duties).repeat(uncovered_in(problem, held))
        for day, order in orders.items():
            missing = uncovered[problem.duty_day[uncovered] == day]
            free = order[held[order, day] == OFF]
            free = free[np.argsort((driver[free] == DUMMY) != bool(dummies), kind="stable")]
            held[free[: len(missing)], day] = missing
        weight = scaled.tuning.cooling.first_weight / scaled.rows.unit
        return cls(scaled, driver, held, np.tile(weight, (lines, 1)).astype(np.float32))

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
        held, team = self.schedules[lines], self.team(lines)
        found = anneal_team(self.scaled.rows, team, self.scaled.draws, epoch, seed)
        last, best = (np.take_along_axis(held, it.T, axis=0) for it in (team.origin, team.best_origin))
        self.schedules[lines] = best if keep_best and found < np.inf else last
        self.weight[lines] = team.weight[:, : len(lines)].T
        return best if found < np.inf else None

    def team(self, lines: Ints) -> Team:
        scaled, rows, problem = self.scaled, self.scaled.rows, self.scaled.problem
        size, width = len(lines), padded(len(lines))
        classes, held = self.driver_class[lines], self.schedules[lines].T

        def in_lanes(values: np.ndarray, fill: float = 0) -> Singles:
            lanes = aligned(*values.shape[:-1], width, fill=fill)
            lanes[..., :size] = values
            return lanes

        choices = np.where(held == OFF, problem.duties + np.arange(problem.days)[:, None], held)
        origin = np.tile(np.arange(size, dtype=np.int32), (problem.days, 1))
        return Team(
            origin=origin,
            best_origin=origin.copy(),
            cost=in_lanes(scaled.choice_cost[choices[:, :, None], classes]),
            use_cost=in_lanes(scaled.use_cost[classes]),
            features=in_lanes(rows.features[:, held]),
            caps=in_lanes(rows.caps[classes].T, UNLIMITED),
            weight=in_lanes(self.weight[lines].T),
            usage=aligned(len(rows.unit), width),
            share=aligned(len(rows.unit), width),
            is_touched=np.zeros(len(rows.unit), bool),
            touched=np.zeros(len(rows.unit) + 1, np.int32),
            moved=np.zeros(width + 1, np.int32),
            carried=aligned(width),
            assignment=new_assignment(size),
        )
