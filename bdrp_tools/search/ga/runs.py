"""The best of several seeded runs (section 4.2.5), on this machine's cores or on a cluster."""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from bdrp_tools.jit.first_run import announcing
from bdrp_tools.model.bundle import Run
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.merging import merge_pots
from bdrp_tools.model.compiled.rank import WORST
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.decoder import Found
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.ga.workers import POLL_SECONDS, Pending, Result, Search, Threads, Workers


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
    if best.stopped_by != Stop.OPTIMAL:
        best = best._replace(stopped_by=watch.cut_short() or best.stopped_by)
    return best._replace(made=made), tuple(run for found, run in results if found.rank < WORST)


def _share_out(search: Search, workers: Workers, settings: GaSettings, watch: Watch) -> list[Result]:
    """Starts each run when a slot is free, with its share of the time that is left."""
    results: dict[int, Result] = {}
    running: dict[int, Pending] = {}
    best, started, solved = Incumbent(search.space.problem.instance, search.bound), 0, False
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
            running[started] = workers.start(search, own, best.follow)
            started += 1
        time.sleep(POLL_SECONDS)
        for number in [number for number, pending in running.items() if pending.done()]:
            found, run = results[number] = running.pop(number).result()
            solved |= found.stopped_by == Stop.OPTIMAL
            watch.iteration += run.iterations
            best.follow(run)
        if best.rank < WORST:
            best.record(watch)


def nth_seed(settings: SolverSettings, number: int) -> int:
    return int((settings.seed + number) % 2**63)
