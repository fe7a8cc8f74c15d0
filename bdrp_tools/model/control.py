"""How a solver is told to stop, and how it tells of its progress."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib import metadata
from typing import Any

from bdrp_tools.model import stopping
from bdrp_tools.model.bundle import Point, Run, Stage
from bdrp_tools.model.stopping import Criterion
from bdrp_tools.support.errors import InputError

RECORDED_PACKAGES = ("bdrp-tools", "numpy", "numba", "cvxpy", "highspy", "pyscipopt")
MAX_TRACE_POINTS = 2000


@dataclass(frozen=True, kw_only=True)
class SolverSettings:
    """What every solver takes. With neither limit, a solver stops by its own measure of work."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    jobs: int | None = None  # None means every core

    def __post_init__(self) -> None:
        require(self.time_limit is None or 0 <= self.time_limit < 1e9, "time-limit", "seconds, 0 or more")
        require(self.iterations is None or self.iterations >= 0, "iterations", "0 or more")
        require(0 <= self.seed < 2**63, "seed", "0 or more, and under 2^63")
        require(self.jobs is None or self.jobs >= 1, "jobs", "1 or more")

    @property
    def has_limit(self) -> bool:
        """A limit on time or iterations replaces the stops that a solver would choose for itself."""
        return self.time_limit is not None or self.iterations is not None

    @property
    def threads(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return min(self.jobs or cores, cores)


def require(holds: bool, setting: str, expected: str) -> None:
    if not holds:
        raise InputError(f"--{setting} must be {expected}")


def _ignore(_: object) -> None:
    pass


@dataclass(frozen=True)
class Control:
    """A caller's hooks into a solver. Setting `interrupt` makes it return its best so far."""

    on_progress: Callable[[Point], None] = _ignore
    on_message: Callable[[str], None] = _ignore
    interrupt: threading.Event = field(default_factory=threading.Event)


@cache
def _versions() -> dict[str, str]:
    versions = {}
    for package in RECORDED_PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            continue
    return versions


class Watch:
    """One stage's clock and record. Make it after compiling, which no time limit counts.

    It holds the two criteria that all solvers share. `cut_short` says why work must end at once, even
    in mid-iteration, and `stop_reason` why no new iteration may begin.
    """

    def __init__(self, settings: SolverSettings, control: Control, outer: Criterion = stopping.never) -> None:
        """`outer` cuts short the work that is a part of another stage's."""
        self.settings = settings
        self.control = control
        self.iteration = 0
        self.trace: list[Point] = []
        self._began = time.monotonic()
        self.cut_short: Criterion = stopping.first_of(
            stopping.interrupt(control.interrupt), stopping.time_limit(lambda: self.seconds_left), outer
        )
        self.stop_reason: Criterion = stopping.first_of(
            self.cut_short, stopping.iterations(lambda: self.iteration, settings.iterations)
        )

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        limit = self.settings.time_limit
        return float("inf") if limit is None else max(0.0, limit - self.seconds)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For compiling what only some problems need."""
        seconds = self.seconds
        yield
        self._began = time.monotonic() - seconds

    def record(
        self,
        *,
        cost: float | None = None,
        uncovered: int | None = None,
        bound: float | None = None,
        master: float | None = None,
    ) -> None:
        point = Point(round(self.seconds, 3), self.iteration, cost, uncovered, bound, master)
        # Of a stretch without change, the two ends are enough.
        if len(self.trace) > 1 and self.trace[-2][2:] == self.trace[-1][2:] == point[2:]:
            self.trace.pop()
        self.trace.append(point)
        if len(self.trace) > MAX_TRACE_POINTS:
            self.trace = self.trace[::2]
        self.control.on_progress(point)

    def stage(self, command: str, stopped_by: str, runs: tuple[Run, ...] = (), **more: Any) -> Stage:
        return Stage(
            command=command,
            settings=asdict(self.settings) | more,
            seed=self.settings.seed,
            seconds=round(self.seconds, 3),
            iterations=self.iteration,
            stopped_by=str(stopped_by),
            trace=tuple(self.trace),
            runs=runs,
            versions=_versions(),
        )
