"""When a solver stops: small criteria, of which each solver combines those that it needs.

    stop = first_of(optimal(best.is_optimal), watch.stop_reason, effort(work_done, allowed))
    while not (reason := stop()):
        ...

A criterion reads the solver's state through functions, so it is made once, before the loop.
"""

import threading
from collections.abc import Callable
from enum import StrEnum


class Stop(StrEnum):
    """Why a solver stopped. Files store these texts, so they never change."""

    INTERRUPT = "interrupt"
    TIME_LIMIT = "time limit"
    ITERATIONS = "iterations"
    EFFORT = "effort"
    NO_IMPROVEMENT = "no improvement"
    SMALL_GAP = "small gap"
    OPTIMAL = "optimal"
    CONVERGED = "converged"
    NO_FULL_COVER = "no roster covers every duty"
    BEST_OF_THE_POTS = "best of the pots"
    INFEASIBLE = "infeasible"
    LP_FAILURE = "the LP solver gave up"
    SOLVER_FAILURE = "solver failure"


Criterion = Callable[[], Stop | None]  # None means: go on


def first_of(*criteria: Criterion) -> Criterion:
    """Stops when any of the criteria does, for the reason of the first such."""
    return lambda: next(filter(None, (criterion() for criterion in criteria)), None)


def when(holds: Callable[[], object], reason: Stop) -> Criterion:
    return lambda: reason if holds() else None


def never() -> None:
    return None


def interrupt(event: threading.Event) -> Criterion:
    return when(event.is_set, Stop.INTERRUPT)


def time_limit(seconds_left: Callable[[], float]) -> Criterion:
    return when(lambda: seconds_left() <= 0, Stop.TIME_LIMIT)


def iterations(done: Callable[[], int], most: int | None) -> Criterion:
    return never if most is None else when(lambda: done() >= most, Stop.ITERATIONS)


def effort(done: Callable[[], float], most: float) -> Criterion:
    """Work is counted in the solver's own unit, never by the clock, so that a seed repeats."""
    return when(lambda: done() >= most, Stop.EFFORT)


def stagnation(since_improvement: Callable[[], int], patience: int) -> Criterion:
    return when(lambda: since_improvement() >= patience, Stop.NO_IMPROVEMENT)


def small_gap(gap: Callable[[], float | None], percent: float) -> Criterion:
    """`gap` gives a percentage, or None while there is no full roster or no bound."""
    return when(lambda: (now := gap()) is not None and now < percent, Stop.SMALL_GAP)


def optimal(is_proven: Callable[[], bool]) -> Criterion:
    return when(is_proven, Stop.OPTIMAL)
