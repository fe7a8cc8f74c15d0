"""Runs on a Dask cluster. Only `--scheduler` imports this module, and with it Dask."""

import asyncio
import logging
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial

import bdrp_tools
from bdrp_tools.model.bundle import Point
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.ga.workers import POLL_SECONDS, Listener, Result, Search
from bdrp_tools.support.errors import BdrpError, InputError, SolverError
from bdrp_tools.support.quiet import ignoring_warnings

try:
    import distributed
except ImportError:
    raise InputError("--scheduler needs Dask. Install it with: pip install 'bdrp-tools[cluster]'") from None

ANSWER_SECONDS = 4.0
NO_WORKER_SECONDS = 30.0  # time enough for a worker to restart
RECOUNT_SECONDS = 0.5


def _prepare(warm_up: Callable[[], None], version: str) -> None:
    if bdrp_tools.__version__ != version:
        raise SolverError(f"a worker has bdrp-tools {bdrp_tools.__version__}. Install {version} on each")
    warm_up()


def _hold(search: Search) -> Search:
    return search


def _run(prepare: Callable[[], None], settings: GaSettings, stop_name: str, search: Search) -> Result:
    """On a worker, which may have joined late. Each run is one of its threads."""
    prepare()
    # The annealer reports from threads of its own, in which an event would find no client.
    stop = distributed.Event(stop_name, client=distributed.get_client())

    def check_for_stop(_: Point) -> None:
        if stop.is_set():
            control.interrupt.set()

    control, settings = Control(on_progress=check_for_stop), replace(settings, jobs=1)
    return search.run(settings, Watch(settings, control))


@contextmanager
def _explained(failure: str) -> Iterator[None]:
    """Dask's failures are of many types, and a worker's can be of any."""
    try:
        yield
    except BdrpError:
        raise
    except Exception as error:
        detail = str(error).strip().split("\n")[0] or "no answer"
        raise SolverError(f"{failure} ({type(error).__name__}: {detail})") from error


@dataclass(frozen=True)
class _Remote:
    future: distributed.Future
    failure: str

    def done(self) -> bool:
        return bool(self.future.done())

    def result(self) -> Result:
        with _explained(self.failure):
            return self.future.result()


class Cluster:
    """The workers of a Dask scheduler, which repeats a run whose worker dies."""

    def __init__(self, address: str, warm_up: Callable[[], None], control: Control) -> None:
        _check_address(address)
        self._address, self._control = address, control
        self._failure = f"the cluster at {address} failed. Its scheduler and each worker need bdrp-tools"
        self._prepare = partial(_prepare, warm_up, bdrp_tools.__version__)
        self._threads: dict[str, int] = {}  # by worker
        self._recount_at, self._had_workers_at = 0.0, time.monotonic()
        self._search: distributed.Future | None = None
        self._runs: list[distributed.Future] = []
        self._stop_name, self._stopped = f"bdrp-stop-{uuid.uuid4()}", False
        with ExitStack() as cleanup:
            cleanup.enter_context(_quiet_dask())
            with _explained(f"no Dask scheduler answers at {address}. Check the address, and that it runs"):
                _check_handshake(address)
                self._client = distributed.Client(address, timeout=ANSWER_SECONDS, set_as_default=False)
            cleanup.callback(self._disconnect)
            self._warm_workers()
            self._cleanup = cleanup.pop_all()

    def slots(self) -> int:
        if time.monotonic() >= self._recount_at:
            with _explained(f"the Dask scheduler at {self._address} has stopped answering"):
                ask = self._client.scheduler.ncores
                self._threads = self._client.sync(ask, callback_timeout=NO_WORKER_SECONDS)
            self._recount_at = time.monotonic() + RECOUNT_SECONDS
        if self._threads:
            self._had_workers_at = time.monotonic()
        elif time.monotonic() - self._had_workers_at > NO_WORKER_SECONDS:
            raise SolverError(f"the cluster has no workers. Start some with: dask worker {self._address}")
        return sum(self._threads.values())

    def start(self, search: Search, settings: GaSettings, on_progress: Listener) -> _Remote:
        # Dask takes dataclasses among its arguments apart, so they travel inside the function.
        with _explained(self._failure):
            if self._search is None:
                # A task's result is made again if its worker dies. Scattered data would be lost.
                self._search = self._client.submit(partial(_hold, search), pure=False)
            run = partial(_run, self._prepare, settings, self._stop_name)
            key = f"bdrp-run-{uuid.uuid4()}"
            self._runs.append(self._client.submit(run, self._search, key=key))
        return _Remote(self._runs[-1], self._failure)

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            with _explained(self._failure):
                set_event = self._client.scheduler.event_set
                self._client.sync(set_event, name=self._stop_name, callback_timeout=ANSWER_SECONDS)

    def close(self) -> None:
        self._cleanup.close()

    def _warm_workers(self) -> None:
        if not self.slots():
            self._control.on_message(f"waiting for a worker to join {self._address}")
        self._wait_for(self.slots)
        submit = partial(self._client.submit, self._prepare, allow_other_workers=True, pure=False)
        warming = [_Remote(submit(workers=[worker]), self._failure) for worker in self._threads]
        self._wait_for(lambda: self.slots() and all(remote.done() for remote in warming))
        for remote in filter(_Remote.done, warming):
            remote.result()

    def _wait_for(self, ready: Callable[[], object]) -> None:
        while not ready() and not self._control.interrupt.is_set():
            time.sleep(POLL_SECONDS)

    def _disconnect(self) -> None:
        with suppress(SolverError):
            # A worker cannot cancel a task that has begun.
            if not all(run.done() for run in self._runs):
                self.stop()
        with suppress(OSError):
            self._client.close(timeout=ANSWER_SECONDS)


def _check_address(address: str) -> None:
    scheme, _, place = address.rpartition("://")
    host, _, port = place.rpartition(":")
    if not (host and port.isdecimal() and 0 < int(port) < 2**16) or (scheme and not scheme.isalpha()):
        raise InputError(
            f"--scheduler must be an address with a port, as in tcp://HOST:8786, not '{address}'"
        )


def _check_handshake(address: str) -> None:
    """Dask's own timeout leaves out the handshake, so a port that is open but silent hangs a client."""

    async def shake_hands() -> None:
        security = distributed.Security().get_connection_args("client")
        connecting = distributed.comm.connect(address, timeout=ANSWER_SECONDS, **security)
        await (await asyncio.wait_for(connecting, ANSWER_SECONDS)).close()

    # The caller's thread may have an event loop already, as in a notebook.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, shake_hands()).result()


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for each failure that is then told in one line."""
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with ignoring_warnings("Sending large graph"):
            yield
    finally:
        log.setLevel(level)
