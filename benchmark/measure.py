"""Runs one method on one instance, checks its roster or rota, and records the result as JSON.

Usage:
  measure.py SCRIPT SOURCE SEED -o FILE [--give-up SECONDS]

Options:
  -o FILE            The record.
  --give-up SECONDS  End a run that takes longer, and record it as failed [default: 900].
"""

import fcntl
import json
import os
import platform
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil
from docopt import docopt

from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import RotaVerdict, judge_rota
from bdrp_tools.model.check.verdict import Verdict, judge
from bdrp_tools.model.gap import is_optimal
from bdrp_tools.readers.source import read_instance
from bdrp_tools.support.atomic import write_atomically
from bdrp_tools.support.errors import BdrpError

SECONDS_BETWEEN_SAMPLES = 0.1
COMPILED = "compiling for this machine (later runs will not)"


class Usage(NamedTuple):
    status: int | None  # None if the run was given up
    seconds: float
    peak_bytes: int


def tree_bytes(root: psutil.Process) -> int:
    """The resident memory of a process and all below it. A library that two share counts twice."""
    total = 0
    with suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total


def run(script: Path, variables: dict[str, str], output: IO[bytes], log: IO[bytes], give_up: float) -> Usage:
    began, peak, ended = time.monotonic(), 0, threading.Event()
    shell = psutil.Popen(
        ["bash", "-o", "pipefail", str(script)],
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=log,
        env=os.environ | variables,
        start_new_session=True,
    )

    def wait() -> None:
        shell.wait()
        ended.set()

    threading.Thread(target=wait, daemon=True).start()
    try:
        while not ended.wait(SECONDS_BETWEEN_SAMPLES) and time.monotonic() - began < give_up:
            peak = max(peak, tree_bytes(shell))
        return Usage(shell.returncode, time.monotonic() - began, peak)
    finally:
        if not ended.is_set():
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def cost_over_time(bundle: Bundle, seconds: float) -> list[tuple[float, float, int | None]]:
    """(seconds, cost, uncovered). Stages are laid back from the run's end, so no point comes too early."""
    points = []
    began = seconds - sum(stage.seconds for stage in bundle.stages)
    for stage in bundle.stages:
        points += [
            (round(began + p.seconds, 2), p.cost, p.uncovered) for p in stage.trace if p.cost is not None
        ]
        began += stage.seconds
    return points


def verdict_on(bundle: Bundle) -> Verdict | RotaVerdict | None:
    if bundle.rota is not None:
        return judge_rota(bundle.instance, bundle.rota)
    return None if bundle.roster is None else judge(bundle.instance, bundle.roster)


def outcome(bundle: Bundle, seconds: float) -> dict[str, Any]:
    instance = bundle.instance
    record: dict[str, Any] = {
        "size": {"drivers": len(instance.drivers), "days": instance.horizon.days},
        "bound": bundle.bound,
        "stopped_by": [stage.stopped_by for stage in bundle.stages],
        "versions": {name: version for stage in bundle.stages for name, version in stage.versions.items()},
    }
    if (verdict := verdict_on(bundle)) is None:
        return record
    if verdict.violations:
        raise SystemExit(f"the {bundle.kind} breaks a rule: {verdict.violations[0]}")
    cost, uncovered = verdict.cost, len(verdict.uncovered)
    return record | {
        "cost": cost,
        "uncovered": uncovered,
        "optimal": is_optimal(instance, cost, uncovered, bundle.bound),
        "trace": [*cost_over_time(bundle, seconds), (round(seconds, 2), cost, uncovered)],
    }


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if line.startswith("model name")).split(":")[1].strip()
    memory = psutil.virtual_memory().total / 1e9
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB, Python {platform.python_version()}"


def drivers_of(source: str) -> str:
    """Empty if the source cannot be read. The run then records why."""
    with suppress(BdrpError):
        return str(len(read_instance(source).drivers))
    return ""


def measure(script: Path, source: str, seed: int, give_up: float) -> dict[str, Any]:
    variables = {"SOURCE": source, "SEED": str(seed), "DRIVERS": drivers_of(source)}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
        usage = run(script, variables, output, log, give_up)
        output.seek(0)
        log.seek(0)
        result, messages = output.read(), log.read().decode(errors="replace").splitlines()
    record = {
        "method": script.stem,
        "instance": Path(source).name,
        "seed": seed,
        "command": script.read_text().strip(),
        "machine": machine(),
        "seconds": round(usage.seconds, 2),
        "peak_mb": round(usage.peak_bytes / 1e6),
        "compiled": any(COMPILED in message for message in messages),
    }
    if usage.status == 0:
        return record | outcome(read_bundle(result), usage.seconds)
    last_words = messages[-1] if messages else f"exit status {usage.status}"
    return record | {"error": f"gave up after {give_up:g} s" if usage.status is None else last_words}


def main() -> None:
    arguments = docopt(__doc__)
    script, target = Path(arguments["SCRIPT"]), Path(arguments["-o"])
    target.parent.mkdir(parents=True, exist_ok=True)
    with (script.parent / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # one run at a time, under `make -j` too
        task = script, arguments["SOURCE"], int(arguments["SEED"]), float(arguments["--give-up"])
        if (record := measure(*task))["compiled"]:  # a kernel that the warm-up did not reach
            record = measure(*task)
    write_atomically(target, json.dumps(record).encode() + b"\n")
    shown = ("method", "instance", "seed", "cost", "uncovered", "bound", "seconds", "peak_mb", "error")
    print(", ".join(f"{key} {record[key]}" for key in shown if record.get(key) is not None))


if __name__ == "__main__":
    main()
