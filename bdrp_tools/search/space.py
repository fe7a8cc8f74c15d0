"""The search space of Figures 2 and 3: a pot for each driver, and a roster as a gene from each pot."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.compiled.forms import Bools, Floats, Ints
from bdrp_tools.model.compiled.merging import merge_pots, next_round
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF, Crew, LpSolution, Pots
from bdrp_tools.model.roster import Roster
from bdrp_tools.support.errors import SolverError


class PotIndex(NamedTuple):
    """A driver's pot is rows[begin[driver] : end[driver]], oldest first. Like drivers share one stretch."""

    rows: Ints
    begin: Ints  # [driver]
    end: Ints  # [driver]


class GeneTable(NamedTuple):
    """What the kernels read of the pots, and of the duties' places."""

    duties: Ints  # [gene, day]
    cost: Floats  # [gene]
    need: Ints  # [duty]
    is_required: Bools  # [duty]
    open_cost: Floats  # [duty]; this and the next are 0 where there is no price
    extra_cost: Floats  # [duty]

    @classmethod
    def empty(cls) -> "GeneTable":
        none = np.zeros(0)
        return cls(np.zeros((0, 0), np.int32), none, none.astype(np.int32), none.astype(bool), none, none)


@dataclass(frozen=True, eq=False)
class Space:
    """A gene is a row of `pots`, and an individual is a gene for each driver.

    Illegal schedules stand in, at an infinite cost, where patterns make a legal one hard to find.
    """

    problem: Problem
    pots: Pots
    weights: Floats  # [row]: in the LP's solution, for the row's whole group
    new_round: int  # marks the schedules that a search adds
    start: Ints | None = None  # [driver]: the carried roster, or in a repair what is left of the old one
    crews: tuple[Crew, ...] = ()  # the LP's advice

    @cached_property
    def index(self) -> PotIndex:
        return _pot_index(self.pots.groups, self.pots.group, self.pots.round, self.problem.drivers)

    @cached_property
    def table(self) -> GeneTable:
        need, *prices = self.problem.places
        open_cost, extra_cost = (np.where(np.isfinite(price), price, 0) for price in prices)
        return GeneTable(self.pots.duties, self.pots.cost, need, np.isinf(prices[0]), open_cost, extra_cost)

    @cached_property
    def work_days(self) -> Ints:
        """[row]"""
        return (self.pots.duties != OFF).sum(axis=1, dtype=np.int32)

    @cached_property
    def has_illegal(self) -> bool:
        return bool(np.isinf(self.pots.cost).any())

    def pot(self, driver: int) -> Ints:
        return self.index.rows[self.index.begin[driver] : self.index.end[driver]]

    def least_work(self) -> Ints:
        """The individual who works least: all idle, but for pins."""
        pots = map(self.pot, range(self.problem.drivers))
        work = np.where(np.isfinite(self.pots.cost), self.work_days, self.problem.days + 1)
        return np.array([pot[work[pot].argmin()] for pot in pots], np.int32)

    def schedules(self, genes: Ints) -> Ints:
        """Genes [..., driver] as schedules [..., driver, day]. They may cover a duty twice."""
        return self.pots.duties[genes]

    def grown(self, schedules: Ints) -> tuple["Space", Ints]:
        """The space with schedules [..., driver, day] in their pots, and their genes. Old genes hold.

        Without patterns, an illegal one gives way to its driver's one with least work.
        """
        problem, shape = self.problem, schedules.shape[:-1]
        classes = np.broadcast_to(problem.class_of, shape).ravel()
        flat = schedules.reshape(len(classes), problem.days)
        cost, rounds = problem.schedule_costs(classes, flat), np.full(len(flat), self.new_round, np.int32)
        is_kept = np.isfinite(cost) | problem.has_patterns
        made = Pots(problem.members, classes, flat.astype(np.int32), cost, rounds).take(is_kept)
        pots = merge_pots(problem.days, [self.pots, made])
        space = replace(self, pots=pots, weights=np.pad(self.weights, (0, len(pots) - len(self.pots))))
        genes = np.zeros(len(classes), np.int32)
        genes[is_kept] = _rows_of(pots, made)
        if not is_kept.all():
            _require_schedules(space)
            genes[~is_kept] = np.broadcast_to(space.least_work(), shape).ravel()[~is_kept]
        return space, genes.reshape(shape)

    def made_since(self, earlier: "Space") -> Pots:
        return self.pots.take((np.arange(len(self.pots)) >= len(earlier.pots)) & np.isfinite(self.pots.cost))


def build_space(problem: Problem, bundle: Bundle) -> Space:
    """The bundle's pots, with the LP's schedules, the idle ones and those of the roster to start from."""
    lp = bundle.lp
    given = merge_pots(problem.days, [bundle.pots, lp.schedules if lp else None])
    pots = merge_pots(problem.days, [given, _bare_schedules(problem, given)])
    space = Space(problem, pots, _lp_weights(pots, lp), next_round(bundle.pots), crews=lp.crews if lp else ())
    start = _start_schedules(problem, bundle.roster)
    if start is not None:
        space, genes = space.grown(start)
        space = replace(space, start=genes)
    _require_schedules(space)
    return space


def _require_schedules(space: Space) -> None:
    for driver in np.flatnonzero(space.index.begin == space.index.end):
        name = space.problem.instance.drivers[driver].name
        raise SolverError(
            f"the pots hold no legal schedule with the pins of {name}. Run bdrp-cg, or loosen the pins"
        )


def _bare_schedules(problem: Problem, given: Pots) -> Pots:
    """For each group, where it is legal, the schedule with no duty but those pinned: mostly the idle one."""
    grouped = set().union(*given.groups)
    groups = (*given.groups, *(drivers for drivers in problem.members if not grouped.issuperset(drivers)))
    classes = problem.class_of[[drivers[0] for drivers in groups]]
    schedules = np.full((len(groups), problem.days), OFF, np.int32)
    for group, day in zip(*np.nonzero(np.isinf(problem.off_cost[classes])), strict=True):
        first, last = problem.day_start[day : day + 2]
        schedules[group, day] = first + problem.duty_cost[classes[group], first:last].argmin()
    cost = problem.schedule_costs(classes, schedules)
    numbers = np.arange(len(groups), dtype=np.int32)
    stands_in = problem.has_patterns & ~np.isin(numbers, given.group)
    return Pots(groups, numbers, schedules, cost, np.zeros_like(numbers)).take(np.isfinite(cost) | stands_in)


def _start_schedules(problem: Problem, roster: Roster | None) -> Ints | None:
    if roster is not None:
        return problem.schedules_of(roster)
    if problem.instance.repair is None:
        return None
    schedules = problem.schedules_of(Roster.of(problem.instance.repair.held))
    drivers, days = np.nonzero(schedules != OFF)
    barred = np.isinf(problem.duty_cost[problem.class_of[drivers], schedules[drivers, days]])
    schedules[drivers[barred], days[barred]] = OFF
    return schedules


def _lp_weights(pots: Pots, lp: LpSolution | None) -> Floats:
    """What a group's weights lack of its number of drivers goes to its idle schedule."""
    weights = np.zeros(len(pots))
    if lp is None:
        return weights
    np.add.at(weights, _rows_of(pots, lp.schedules), np.maximum(lp.weights, 0))
    in_lp = set(lp.schedules.groups)
    sizes = np.array([len(drivers) * (drivers in in_lp) for drivers in pots.groups])
    lacking = np.maximum(0, sizes - np.bincount(pots.group, weights, len(sizes)))
    return weights + lacking[pots.group] * (pots.duties == OFF).all(axis=1)


def _pot_index(
    groups: tuple[tuple[int, ...], ...], group_of: Ints, round_of: Ints, everyone: int
) -> PotIndex:
    groups_of = defaultdict[int, list[int]](list)
    for group, drivers in enumerate(groups):
        for driver in drivers:
            groups_of[driver].append(group)
    sharing = defaultdict[tuple[int, ...], list[int]](list)  # the drivers who have the same pot
    for driver, own in groups_of.items():
        sharing[tuple(own)].append(driver)
    by_group = np.argsort(group_of, kind="stable")
    rows_of = np.split(by_group, np.cumsum(np.bincount(group_of, minlength=len(groups))))
    begin, end = np.zeros((2, everyone), np.int32)
    pots, size = [by_group[:0]], 0
    for own_groups, holders in sharing.items():
        rows = np.concatenate([rows_of[group] for group in own_groups])
        pots.append(rows[np.lexsort((rows, round_of[rows]))])
        begin[holders], end[holders] = size, size + len(rows)
        size += len(rows)
    return PotIndex(np.concatenate(pots, dtype=np.int32), begin, end)


def _rows_of(pots: Pots, some: Pots) -> Ints:
    """Where each of `some` stands in `pots`, which holds them all."""
    if not len(some):
        return np.zeros(0, np.int32)
    number = {drivers: group for group, drivers in enumerate(pots.groups)}
    groups = np.array([number[drivers] for drivers in some.groups], np.int32)
    rows = {key: row for row, key in enumerate(pots.row_keys())}
    return np.array([rows[key] for key in replace(some, group=groups[some.group]).row_keys()], np.int32)
