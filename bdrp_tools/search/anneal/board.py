"""A roster while it is annealed: every duty is held, and rules may be broken."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from bdrp_tools.lanes import Singles, aligned, padded
from bdrp_tools.model.compiled.problem import Ints, Problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.assignment import new_assignment
from bdrp_tools.search.anneal.kernel import Heat, Moves, Team, anneal_team
from bdrp_tools.search.anneal.moves import draw_moves
from bdrp_tools.search.anneal.rows import UNLIMITED, Rows, build_rows

NOBODY = -1  # the driver, and the class, of a place that holds uncovered duties
# In the annealer's scale. Each stands well above the one before, and the weights lie below FORBIDDEN.
DEAREST, FORBIDDEN = 200.0, 1e5
UNCOVERED = 8  # times the dearest duty


def typical_gain(problem: Problem) -> float:
    """What it commonly costs or saves when two drivers swap duties. It is the annealer's unit of cost."""
    rng, gains = np.random.default_rng(0), np.zeros(0)
    if problem.duties > problem.first_duty:
        one = rng.integers(problem.first_duty, problem.duties, 20_000)
        day = problem.duty_day[one]
        other = rng.integers(problem.day_start[day], problem.day_start[day + 1])
        first, second = problem.class_of[rng.integers(problem.drivers, size=(2, len(one)))]
        with np.errstate(invalid="ignore"):
            difference = problem.duty_cost[first, one] - problem.duty_cost[second, one]
            gains = np.abs(difference - (problem.duty_cost[first, other] - problem.duty_cost[second, other]))
    gains = gains[np.isfinite(gains) & (gains > 1e-9 * problem.dearest_duty)]
    return float(np.median(gains)) if len(gains) else problem.dearest_duty / 10 or 1.0


@dataclass(frozen=True, eq=False)
class Ground:
    """What all boards of a problem share. Costs are in the annealer's scale, with NOBODY's last."""

    problem: Problem
    rows: Rows
    moves: Moves
    choice_cost: Singles  # [duty, then each day's day off; class + 1]
    use_cost: Singles  # [class + 1]
    mean_cost: Singles  # [class + 1]: of the duties that it may take

    @classmethod
    def of(cls, problem: Problem, rng: Generator) -> "Ground":
        scale = typical_gain(problem)
        costs = np.hstack([problem.duty_cost, problem.off_cost]) / scale
        is_allowed = np.isfinite(costs)
        costs = np.where(is_allowed, costs.clip(max=DEAREST), FORBIDDEN)
        nobody = np.zeros(problem.duties + problem.days)
        nobody[: problem.duties] = UNCOVERED * np.clip(problem.dearest_duty / scale, 1, DEAREST)
        return cls(
            problem,
            build_rows(problem),
            draw_moves(problem, rng),
            choice_cost=np.vstack([costs, nobody]).T.astype(np.float32, order="C"),
            use_cost=np.append(problem.use_cost / scale, 0).clip(max=DEAREST).astype(np.float32),
            mean_cost=np.append(costs.sum(axis=1, where=is_allowed) / is_allowed.sum(axis=1).clip(1), 0),
        )


@dataclass(eq=False)
class Board:
    """A place is a driver who may be given duties, or NOBODY."""

    ground: Ground
    driver: Ints  # [place]
    schedules: Ints  # [place, day]
    weight: Singles  # [place, row]

    @classmethod
    def deal(
        cls, ground: Ground, schedules: Ints, drivers: Ints, spare: int, weight: float, rng: Generator
    ) -> "Board":
        """These drivers' schedules, less second covers. Other duties go to the `spare` places of
        NOBODY, or else to drivers who are off."""
        problem = ground.problem
        busiest = int(np.diff(problem.day_start)[problem.first_day :].max())
        driver = np.append(drivers, np.full(max(spare, busiest - len(drivers)), NOBODY)).astype(np.int32)
        held = np.where(driver[:, None] == NOBODY, OFF, schedules[driver])
        for day in range(problem.first_day, problem.days):
            order = rng.permutation(len(driver))
            first_holders = order[np.unique(held[order, day], return_index=True)[1]]
            held[np.setdiff1d(order, first_holders), day] = OFF
            missing = np.setdiff1d(np.arange(*problem.day_start[day : day + 2]), held[:, day])
            free = order[held[order, day] == OFF]
            free = free[np.argsort((driver[free] == NOBODY) != bool(spare), kind="stable")]
            held[free[: len(missing)], day] = missing
        return cls(
            ground, driver, held, np.tile(weight / ground.rows.unit, (len(driver), 1)).astype(np.float32)
        )

    @property
    def kind(self) -> Ints:
        """[place]: its class."""
        return np.where(self.driver == NOBODY, NOBODY, self.ground.problem.class_of[self.driver])

    def by_driver(self, held: Ints) -> Ints:
        """Schedules [place, day] as [driver, day]."""
        problem, is_driver = self.ground.problem, self.driver != NOBODY
        schedules = np.full((problem.drivers, problem.days), OFF, np.int32)
        schedules[self.driver[is_driver]] = held[is_driver]
        return schedules

    def breaks_rules(self) -> np.ndarray:
        """[place]"""
        return np.isinf(self.ground.problem.schedule_costs(self.kind, self.schedules)) & (
            self.driver != NOBODY
        )

    def anneal(self, places: Ints, heat: Heat, moves: int, seed: int, *, keep_best: bool) -> Ints | None:
        """One spell for a team. Returns its best legal state, if any, and with `keep_best` ends in it."""
        ground, held, team = self.ground, self.schedules[places], self.team(places)
        found = anneal_team(ground.rows, team, new_assignment(len(places)), ground.moves, heat, moves, seed)
        last, best = (np.take_along_axis(held, slot.T, axis=0) for slot in (team.slot, team.best_slot))
        self.schedules[places] = best if keep_best and found < np.inf else last
        self.weight[places] = team.weight[:, : len(places)].T
        return best if found < np.inf else None

    def team(self, places: Ints) -> Team:
        ground, rows, problem = self.ground, self.ground.rows, self.ground.problem
        size, width, kinds, held = (
            len(places),
            padded(len(places)),
            self.kind[places],
            self.schedules[places].T,
        )

        def in_lanes(values: np.ndarray, fill: float = 0) -> Singles:
            lanes = aligned(*values.shape[:-1], width, fill=fill)
            lanes[..., :size] = values
            return lanes

        choices = np.where(held == OFF, problem.duties + np.arange(problem.days)[:, None], held)
        slot = np.tile(np.arange(size, dtype=np.int32), (problem.days, 1))
        return Team(
            slot=slot,
            best_slot=slot.copy(),
            cost=in_lanes(ground.choice_cost[choices[:, :, None], kinds]),
            use_cost=in_lanes(ground.use_cost[kinds]),
            features=in_lanes(rows.features[:, held]),
            caps=in_lanes(rows.caps[kinds].T, UNLIMITED),
            weight=in_lanes(self.weight[places].T),
            usage=aligned(len(rows.unit), width),
            share=aligned(len(rows.unit), width),
            is_touched=np.zeros(len(rows.unit), bool),
            touched=np.zeros(len(rows.unit) + 1, np.int32),
            moved=np.zeros(width + 1, np.int32),
            carried=aligned(width),
        )
