"""Where the GA's runs take place: what any place must offer, and this machine's cores."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Protocol

from bdrp_tools.model.bundle import Point, Run
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.search.decoder import Found
from bdrp_tools.search.ga.settings import GaSettings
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
