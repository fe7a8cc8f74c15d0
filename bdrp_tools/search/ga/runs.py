"""The best of several seeded runs (section 4.2.5), on this machine's cores or on a cluster."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Protocol

from bdrp_tools.jit import announcing
from bdrp_tools.model.bundle import Point, Run
from bdrp_tools.model.compiled.merging import merge_pots
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.incumbent import WORST, Found, record_rank
from bdrp_tools.search.space import Space

POLL_SECONDS = 0.02
Result = tuple[Found, Run]
Listener = Callable[[Point], None]


@dataclass(frozen=True, eq=False)
class Search:
    """All that the runs have in common. It can be sent to another machine."""

    evolve: Callable[[Space, float | None, GaSettings, Watch], Found]
    space: Space
    bound: float | None

    def run(self, settings: GaSettings, watch: Watch) -> Result:
        found = self.evolve(self.space, self.bound, settings, watch)
        uncovered, cost = found.rank
        return found, Run(settings.seed, cost, uncovered, round(watch.seconds, 3), watch.iteration)


class Pending(Protocol):
    def done(self) -> bool: ...
    def result(self) -> Result: ...


class Workers(Protocol):
    """Where runs take place."""

    def slots(self) -> int:
        """How many runs can go on at once, just now."""

    def start(self, search: Search, settings: GaSettings, on_progress: Listener) -> Pending: ...

    def stop(self) -> None:
        """Makes every run return its best so far."""

    def close(self) -> None: ...


class Threads:
    """This machine's cores. The kernels release the GIL."""

    def __init__(self, settings: GaSettings) -> None:
        self._slots = min(settings.threads, settings.runs)
        self._jobs = settings.threads // self._slots
        self._pool = ThreadPoolExecutor(self._slots)
        self._stopped = threading.Event()

    def slots(self) -> int:
        return self._slots

    def start(self, search: Search, settings: GaSettings, on_progress: Listener) -> Pending:
        settings = replace(settings, jobs=self._jobs)
        watch = Watch(settings, Control(on_progress, interrupt=self._stopped))
        return self._pool.submit(search.run, settings, watch)

    def stop(self) -> None:
        self._stopped.set()

    def close(self) -> None:
        self.stop()
        self._pool.shutdown()


class Leader:
    """The best rank that any run has told of, from any thread."""

    def __init__(self) -> None:
        self.rank, self._lock = WORST, threading.Lock()

    def hear(self, news: Point | Run) -> None:
        if news.uncovered is not None and news.cost is not None:
            with self._lock:
                self.rank = min(self.rank, (news.uncovered, news.cost))


def open_workers(settings: GaSettings, warm_up: Callable[[], None], control: Control) -> closing[Workers]:
    """Workers whose kernels are loaded, so that no time limit counts that."""
    workers: Workers
    if settings.scheduler is None:
        with announcing(control.on_message):
            warm_up()
        workers = Threads(settings)
    else:
        from bdrp_tools.search.ga.cluster import Cluster

        workers = Cluster(settings.scheduler, warm_up, control)
    return closing(workers)


def best_of_runs(
    search: Search, workers: Workers, settings: GaSettings, watch: Watch
) -> tuple[Found, tuple[Run, ...]]:
    """The best run, the earliest among equals, with the schedules that all made, and each one's record."""
    alone = settings.runs == 1 and settings.scheduler is None
    results = [] if alone else _share_out(search, workers, settings, watch)
    results = results or [search.run(settings, watch)]
    best = min((found for found, _ in results), key=lambda found: found.rank)
    made = merge_pots(search.space.problem.days, (found.made for found, _ in results))
    if best.stopped_by != "optimal":
        best = best._replace(stopped_by=watch.cut_short() or best.stopped_by)
    return best._replace(made=made), tuple(run for found, run in results if found.schedules is not None)


def _share_out(search: Search, workers: Workers, settings: GaSettings, watch: Watch) -> list[Result]:
    """Starts each run when a slot is free, with its share of the time that is left."""
    results: dict[int, Result] = {}
    running: dict[int, Pending] = {}
    leader, started, solved = Leader(), 0, False
    while True:
        # Without a time limit every run is made, so that the record does not depend on their timing.
        over = bool(watch.cut_short()) or (solved and settings.time_limit is not None)
        if not running and (over or started == settings.runs):
            return [results[number] for number in sorted(results)]
        if over:
            workers.stop()
        slots = workers.slots()
        while not over and started < settings.runs and len(running) < slots:
            waves = math.ceil((settings.runs - started) / slots)
            limit = None if settings.time_limit is None else watch.seconds_left / waves
            own = replace(settings, seed=nth_seed(settings, started), time_limit=limit)
            running[started] = workers.start(search, own, leader.hear)
            started += 1
        time.sleep(POLL_SECONDS)
        for number in [number for number, pending in running.items() if pending.done()]:
            found, run = results[number] = running.pop(number).result()
            solved |= found.stopped_by == "optimal"
            watch.iteration += run.iterations
            leader.hear(run)
        if leader.rank < WORST:
            record_rank(watch, leader.rank, search.bound)


def nth_seed(settings: SolverSettings, number: int) -> int:
    return int((settings.seed + number) % 2**63)
