"""Over-cover: the paper's searches may give a duty to two drivers, and a roster may not (section 4.2.4)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bdrp_tools.model.compiled.problem import Ints, Problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.rank import cover_of
from bdrp_tools.search.tuning import DECODING


class Options(NamedTuple):
    """Other schedules for some drivers, each without a duty that its driver shares."""

    driver: Ints  # [option]
    shared: Ints  # [option]
    schedule: Ints  # [option, day]


def drop_overcover(schedules: Ints, *priority: np.ndarray) -> Ints:
    """[driver, day], where a duty stays with the driver of the lowest priority [driver, day].

    A later priority breaks ties. No rule is read, so this suits a caller for whom any drop will do.
    """
    drivers, days = np.nonzero(schedules != OFF)
    duties = schedules[drivers, days]
    order = np.lexsort((*(key[drivers, days] for key in reversed(priority)), duties))
    surplus = order[1:][np.diff(duties[order]) == 0]
    schedules = schedules.copy()
    schedules[drivers[surplus], days[surplus]] = OFF
    return schedules


def drop_overcover_legally(problem: Problem, schedules: Ints) -> Ints:
    """Legal schedules [driver, day] that may cover a duty twice, as those of a legal roster.

    A shared duty leaves the driver for whom that saves most. Where a rule forbids the drop, a driver
    gives up more, at worst everything. Only drivers with pins cannot: if two of them find no other way
    to part, the duty stays shared, and `rank_of` and the checker refuse the result.
    """
    schedules = schedules.astype(np.int32)
    ways: tuple[Callable[[Problem, Ints, Ints], Options], ...] = (_drops, _wider_drops, _trades)
    while (cover := cover_of(problem, schedules)).max() > 1:
        if not any(_take_best(problem, schedules, cover, r(problem, schedules, cover)) for r in ways):
            break
    return schedules


def _without(schedules: Ints, cover: Ints, before: int = 0, after: int = 0) -> Options:
    """Each holder of a shared duty, with its day off, and as many days before and after."""
    drivers, days = np.nonzero(cover[schedules] > 1)
    offset = np.arange(schedules.shape[1]) - days[:, None]
    kept = np.where((-before <= offset) & (offset <= after), OFF, schedules[drivers])
    return Options(drivers.astype(np.int32), schedules[drivers, days], kept)


def _idling(schedules: Ints, cover: Ints, most_lost: int) -> Options:
    counts = cover[schedules]
    drivers = np.flatnonzero((counts > 1).any(axis=1) & ((counts == 1).sum(axis=1) <= most_lost))
    shared = schedules[drivers, counts[drivers].argmax(axis=1)]
    return Options(drivers.astype(np.int32), shared, np.full_like(schedules[drivers], OFF))


def _joined(*several: Options) -> Options:
    return Options(*map(np.concatenate, zip(*several, strict=True)))


def _given(problem: Problem, options: Options, rows: np.ndarray, duties: np.ndarray) -> Options:
    """Those rows of the options, each with one of the duties put in."""
    schedule = options.schedule[rows]
    schedule[np.arange(len(rows)), problem.duty_day[duties]] = duties
    return Options(options.driver[rows], options.shared[rows], schedule)


def _drops(problem: Problem, schedules: Ints, cover: Ints) -> Options:
    """What loses no cover: one shared duty goes, or a driver who has nothing else."""
    return _joined(_idling(schedules, cover, most_lost=0), _without(schedules, cover))


def _wider_drops(problem: Problem, schedules: Ints, cover: Ints) -> Options:
    """A run of days goes, or all of them, or an uncovered duty of the day stands in."""
    runs = [
        _without(schedules, cover, before, length - 1 - before)
        for length in range(2, problem.reach + 1)
        for before in range(length)
    ]
    dropped, free = _without(schedules, cover), np.flatnonzero(cover[:-1] == 0)
    day = problem.duty_day[dropped.shared]
    first, last = (np.searchsorted(free, problem.day_start[edge]) for edge in (day, day + 1))
    rows, nth = np.nonzero(np.arange(DECODING.substitutes) < (last - first)[:, None])
    substitutes = _given(problem, dropped, rows, free[first[rows] + nth])
    return _joined(substitutes, *runs, _idling(schedules, cover, most_lost=problem.days))


def _trades(problem: Problem, schedules: Ints, cover: Ints) -> Options:
    """Between drivers with pins: one takes any other duty instead, even from a driver who has no pin."""
    pinned = np.isinf(problem.idle_cost[problem.class_of])
    free = np.flatnonzero(cover_of(problem, schedules[pinned])[:-1] == 0)
    dropped = _without(schedules, cover)
    holders = np.flatnonzero(dropped.shared == dropped.shared[0])
    return _given(problem, dropped, np.repeat(holders, len(free)), np.tile(free, len(holders)))


def _take_best(problem: Problem, schedules: Ints, cover: Ints, options: Options) -> bool:
    """Applies the legal options that lose least cover, then save most: at most one to a driver."""
    cost = problem.schedule_costs(problem.class_of[options.driver], options.schedule)
    legal = np.isfinite(cost)
    drivers, shared, new = (part[legal] for part in options)
    old = schedules[drivers]
    lost = ((old != new) & (cover[old] == 1)).sum(axis=1)
    lost -= ((old != new) & (new != OFF) & (cover[new] == 0)).sum(axis=1)
    extra_cost = cost[legal] - problem.schedule_costs(problem.class_of, schedules)[drivers]

    order = np.lexsort((extra_cost, lost))
    surplus = (cover - 1).tolist()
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
            dropped = [d for d in old[option, differs].tolist() if cover[d] > 1]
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
