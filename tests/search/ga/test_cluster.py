"""A real scheduler and real workers, which listen on the loopback address alone."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import pytest
from pot_fixtures import depot_bundle, rank

import bdrp_tools
from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.control import Control
from bdrp_tools.search.ga.evolution import run_ga
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.support.errors import InputError, SolverError

distributed = pytest.importorskip("distributed")

DEPOT = depot_bundle()
LOOPBACK_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
ROOTS = os.pathsep.join([str(Path(bdrp_tools.__file__).parents[1]), *sys.path])


def run(control=None, **changes):
    return run_ga(DEPOT, replace(GA_PRESETS["paper"], **changes), control or Control())


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


class LoopbackCluster:
    def __init__(self, folder, cleanup):
        self._folder, self._cleanup = folder, cleanup
        file = folder / "scheduler.json"
        self.scheduler = self._dask("scheduler", "--port", "0", "--scheduler-file", str(file))
        text = wait_for(lambda: file.exists() and file.read_text().strip().endswith("}") and file.read_text())
        self.address = json.loads(text)["address"]
        assert self.address.startswith("tcp://127.0.0.1:")
        self.client = distributed.Client(self.address, set_as_default=False)
        cleanup.callback(self.client.close)

    def add_workers(self, count):
        options = "--nthreads", "1", "--no-nanny", "--local-directory", str(self._folder)
        names = [f"worker-{time.monotonic_ns()}-{number}" for number in range(count)]
        workers = {name: self._dask("worker", self.address, "--name", name, *options) for name in names}
        wait_for(lambda: set(names) <= set(self._names().values()))
        return workers

    def at_work(self):
        """The names of the workers that hold a run."""
        names, processing = self._names(), self.client.processing()
        return {names.get(worker) for worker, keys in processing.items() if "bdrp-run" in str(keys)}

    def _names(self):
        return {address: about["name"] for address, about in self.client.scheduler_info()["workers"].items()}

    def _dask(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK_ONLY]
        environment = os.environ | {"PYTHONPATH": ROOTS}
        process = subprocess.Popen(command, cwd=self._folder, env=environment, stderr=subprocess.DEVNULL)
        self._cleanup.callback(process.wait)
        self._cleanup.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as cleanup:
        yield LoopbackCluster(tmp_path, cleanup)


def test_a_cluster_returns_the_local_result_though_a_worker_dies_and_it_heeds_an_interrupt(cluster):
    work = {"runs": 4, "seed": 3, "iterations": 2500}
    local = run(**work)
    workers = cluster.add_workers(2)
    with ThreadPoolExecutor(1) as background:
        pending = background.submit(run, scheduler=cluster.address, **work)
        victim = wait_for(lambda: cluster.at_work() or (pending.done() and pending.result())).pop()
        workers[victim].kill()
        assert not pending.done()
        remote = pending.result()
        assert remote.roster == local.roster
        timeless = [[r._replace(seconds=0) for r in bundle.stages[-1].runs] for bundle in (remote, local)]
        assert timeless[0] == timeless[1]

        control = Control()
        pending = background.submit(run, control, scheduler=cluster.address, runs=3, iterations=10**9)
        try:
            wait_for(cluster.at_work)
        finally:
            control.interrupt.set()
        assert pending.result().stages[-1].stopped_by == "interrupt"
        assert rank(pending.result())[0] < len(DEPOT.instance.duties)


def test_the_default_settings_give_the_local_result_too(cluster, bdrp):
    pots = bdrp("cg", "--iterations=0", stdin=bdrp("parse", "tiny_fortnight").out).out
    cluster.add_workers(1)
    remote = bdrp("ga", "--runs=2", "--scheduler", cluster.address, stdin=pots)
    assert remote.status == 0, remote.err
    remote, local = read_bundle(remote.out), read_bundle(bdrp("ga", "--runs=2", stdin=pots).out)
    assert remote.roster == local.roster and len(remote.pots) > len(read_bundle(pots).pots)


def test_a_cluster_without_workers_or_that_goes_away_is_a_clear_error(cluster, monkeypatch):
    monkeypatch.setattr("bdrp_tools.search.ga.cluster.NO_WORKER_SECONDS", 1.0)
    with pytest.raises(SolverError, match="no workers"):
        run(scheduler=cluster.address)
    cluster.client.close()
    with pytest.raises(SolverError, match="stopped answering"):
        run(Control(on_message=lambda _: cluster.scheduler.kill()), scheduler=cluster.address)


def test_a_silent_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("bdrp_tools.search.ga.cluster.ANSWER_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(SolverError, match=f"no Dask scheduler answers at {address}"):
            run(scheduler=address)


@pytest.mark.parametrize("address", ["8786", "tcp://", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused_before_any_connection(address, monkeypatch):
    monkeypatch.delattr(distributed, "Client")
    with pytest.raises(InputError, match="--scheduler must be an address with a port"):
        run(scheduler=address)


def test_a_missing_extra_names_its_cure(monkeypatch):
    monkeypatch.delitem(sys.modules, "bdrp_tools.search.ga.cluster", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"bdrp-tools\[cluster\]"):
        run(scheduler="unused")


def test_runs_without_a_scheduler_import_no_dask():
    script = """
import sys
from pot_fixtures import depot_bundle
from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.control import Control
from bdrp_tools.search.ga.evolution import run_ga
from bdrp_tools.search.ga.paper.presets import GA_PRESETS
from bdrp_tools.search.ga.settings import GaSettings
run_ga(depot_bundle(), GaSettings(**vars(GA_PRESETS["paper"]) | {"runs": 2, "iterations": 1}), Control())
print(sorted({"dask", "distributed"} & set(sys.modules)))
"""
    environment = os.environ | {"PYTHONPATH": ROOTS}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "[]\n"
