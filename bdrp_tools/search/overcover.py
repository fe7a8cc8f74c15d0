"""Over-cover: the paper's searches may give a duty too many drivers, and a roster may not (4.2.4)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.compiled.rank import cover_of
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.tuning import DECODING


class Options(NamedTuple):
    """Other schedules for some drivers, each without a duty that its driver shares."""

    driver: Ints  # [option]
    shared: Ints  # [option]
    schedule: Ints  # [option, day]


class Cover(NamedTuple):
    """[duty], with one more entry, which OFF indexes."""

    surplus: Ints  # drivers beyond the most that it may have
    is_needed: Bools  # it would lack a driver if one left
    is_short: Bools  # it lacks one

    @classmethod
    def of(cls, problem: Problem, schedules: Ints) -> "Cover":
        held, required = cover_of(problem, schedules), np.append(problem.required, 0)
        return cls(held - np.append(problem.most_cover, 0), (held > 0) & (held <= required), held < required)


def nth_of_its_kind(kinds: np.ndarray, *priority: np.ndarray) -> np.ndarray:
    """Numbers the entries of each kind from 0, by rising priority. A later priority breaks ties."""
    order, nth = np.lexsort((*reversed(priority), kinds)), np.zeros(len(kinds), int)
    nth[order] = np.arange(len(kinds)) - np.searchsorted(kinds[order], kinds[order])
    return nth


def drop_overcover(schedules: Ints, *priority: np.ndarray, most: Ints | None = None) -> Ints:
    """[driver, day], where a duty stays with the driver, or the `most` [duty], of the lowest priority.

    A priority is [driver, day], and a later one breaks ties. No rule is read, so this suits a caller
    for whom any drop will do.
    """
    drivers, days = np.nonzero(schedules != OFF)
    duties = schedules[drivers, days]
    nth = nth_of_its_kind(duties, *(key[drivers, days] for key in priority))
    surplus = nth >= (1 if most is None else most[duties])
    schedules = schedules.copy()
    schedules[drivers[surplus], days[surplus]] = OFF
    return schedules


def drop_overcover_legally(problem: Problem, schedules: Ints) -> Ints:
    """Legal schedules [driver, day] that may over-cover duties, as those of a legal roster.

    A shared duty leaves the driver for whom that saves most. Where a rule forbids the drop, a driver
    gives up more, at worst everything. Only drivers who may not be idle cannot: if they find no other way
    to part, the duty stays shared, and `rank_of` and the checker refuse the result.
    """
    schedules = schedules.astype(np.int32)
    ways: tuple[Callable[[Problem, Ints, Cover], Options], ...] = (_drops, _wider_drops, _trades)
    while (cover := Cover.of(problem, schedules)).surplus.max() > 0:
        if not any(_take_best(problem, schedules, cover, r(problem, schedules, cover)) for r in ways):
            break
    return schedules


def _without(schedules: Ints, cover: Cover, before: int = 0, after: int = 0) -> Options:
    """Each holder of a shared duty, with its day off, and as many days before and after."""
    drivers, days = np.nonzero(cover.surplus[schedules] > 0)
    offset = np.arange(schedules.shape[1]) - days[:, None]
    kept = np.where((-before <= offset) & (offset <= after), OFF, schedules[drivers])
    return Options(drivers.astype(np.int32), schedules[drivers, days], kept)


def _idling(schedules: Ints, cover: Cover, most_lost: int) -> Options:
    surplus, lost = cover.surplus[schedules], cover.is_needed[schedules].sum(axis=1)
    drivers = np.flatnonzero((surplus > 0).any(axis=1) & (lost <= most_lost))
    shared = schedules[drivers, surplus[drivers].argmax(axis=1)]
    return Options(drivers.astype(np.int32), shared, np.full_like(schedules[drivers], OFF))


def _joined(*several: Options) -> Options:
    return Options(*map(np.concatenate, zip(*several, strict=True)))


def _given(problem: Problem, options: Options, rows: np.ndarray, duties: np.ndarray) -> Options:
    """Those rows of the options, each with one of the duties put in."""
    schedule = options.schedule[rows]
    schedule[np.arange(len(rows)), problem.duty_day[duties]] = duties
    return Options(options.driver[rows], options.shared[rows], schedule)


def _drops(problem: Problem, schedules: Ints, cover: Cover) -> Options:
    """What loses no cover: one shared duty goes, or a driver who has nothing else."""
    return _joined(_idling(schedules, cover, most_lost=0), _without(schedules, cover))


def _wider_drops(problem: Problem, schedules: Ints, cover: Cover) -> Options:
    """A run of days goes, or all of them, or an uncovered duty of the day stands in."""
    longest = DECODING.longest_drop if problem.has_patterns else problem.reach
    runs = [
        _without(schedules, cover, before, length - 1 - before)
        for length in range(2, longest + 1)
        for before in range(length)
    ]
    dropped, free = _without(schedules, cover), np.flatnonzero(cover.is_short)
    day = problem.duty_day[dropped.shared]
    first, last = (np.searchsorted(free, problem.day_start[edge]) for edge in (day, day + 1))
    rows, nth = np.nonzero(np.arange(DECODING.substitutes) < (last - first)[:, None])
    substitutes = _given(problem, dropped, rows, free[first[rows] + nth])
    return _joined(substitutes, *runs, _idling(schedules, cover, most_lost=problem.days))


def _trades(problem: Problem, schedules: Ints, cover: Cover) -> Options:
    """Between drivers with pins: one takes any other duty instead, even from a driver who has no pin."""
    pinned = np.isinf(problem.idle_cost[problem.class_of])
    free = np.flatnonzero(Cover.of(problem, schedules[pinned]).surplus < 0)
    dropped = _without(schedules, cover)
    holders = np.flatnonzero(dropped.shared == dropped.shared[0])
    return _given(problem, dropped, np.repeat(holders, len(free)), np.tile(free, len(holders)))


def _take_best(problem: Problem, schedules: Ints, cover: Cover, options: Options) -> bool:
    """Applies the legal options that lose least cover, then save most: at most one to a driver."""
    cost = problem.schedule_costs(problem.class_of[options.driver], options.schedule)
    legal = np.isfinite(cost)
    drivers, shared, new = (part[legal] for part in options)
    old = schedules[drivers]
    lost = ((old != new) & cover.is_needed[old]).sum(axis=1)
    lost -= ((old != new) & cover.is_short[new]).sum(axis=1)
    extra_cost = cost[legal] - problem.schedule_costs(problem.class_of, schedules)[drivers]

    order = np.lexsort((extra_cost, lost))
    surplus = cover.surplus.tolist()
    changed: set[int] = set()
    taken: set[int] = set()
    given_up: set[tuple[int, int]] = set()
    for option, driver, duty in zip(order, drivers[order].tolist(), shared[order].tolist(), strict=True):
        if surplus[duty] <= 0 or (driver, duty) in given_up:
            continue
        if driver in changed:
            dropped = [duty]  # promised for the next pass, so that no worse drop takes its place
        else:
            differs = old[option] != new[option]
            dropped = [d for d in old[option, differs].tolist() if cover.surplus[d] > 0]
            added = set(new[option, differs].tolist()) - {OFF}
            if added & taken or any(surplus[d] <= 0 for d in dropped):
                continue
            schedules[driver] = new[option]
            changed.add(driver)
            taken |= added
        for gone in dropped:
            surplus[gone] -= 1
            given_up.add((driver, gone))
    return bool(changed)
