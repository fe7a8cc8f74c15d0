"""Runs a solver in a child process, since in ours it would overrun its time and be deaf to Ctrl-C."""

import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator
from contextlib import suppress
from typing import IO

from bdrp_tools.model.stopping import Criterion, Stop
from bdrp_tools.search.mip.program import Program, Report
from bdrp_tools.search.mip.settings import MipSettings
from bdrp_tools.support.child import start_module
from bdrp_tools.support.errors import SolverError

POLL_SECONDS = 0.05
ENDINGS = (Stop.OPTIMAL, Stop.INFEASIBLE, Stop.ITERATIONS)


def _start(settings: MipSettings, log: IO[bytes]) -> subprocess.Popen[bytes]:
    nodes = sys.maxsize if settings.iterations is None else settings.iterations
    arguments = settings.solver, settings.seed, nodes, settings.threads
    try:
        return start_module("bdrp_tools.search.mip.worker", *arguments, log=log)
    except OSError as error:
        raise SolverError(f"the solver's process could not start: {error}") from error


def _exchange(child: subprocess.Popen[bytes], program: Program, lines: queue.Queue[bytes]) -> None:
    """Sends the program, then queues each whole report of the answer, and an empty one at its end."""
    assert child.stdin and child.stdout
    with suppress(OSError):
        program.write(child.stdin)
    for line in child.stdout:
        if line.endswith(b"\n") and not line.isspace():
            lines.put(line)
    lines.put(b"")


def _failure(solver: str, status: int, log: IO[bytes]) -> SolverError:
    log.seek(0)
    log_lines = log.read().decode(errors="replace").strip().splitlines()
    if status < 0 or not log_lines:
        return SolverError(f"{solver} ended with status {status}, perhaps for lack of memory")
    return SolverError(f"{solver} failed: {log_lines[-1]}")


def solve_in_child(
    program: Program, settings: MipSettings, cut_short: Criterion
) -> Generator[Report, None, None]:
    """The solver's reports, until it ends or `cut_short` says to. Closing the generator ends the child."""
    lines: queue.Queue[bytes] = queue.Queue()
    with tempfile.TemporaryFile() as log:
        child = _start(settings, log)
        reader = threading.Thread(target=_exchange, args=(child, program, lines), daemon=True)
        try:
            reader.start()
            while not (cut_short() and lines.empty()):
                try:
                    line = lines.get(timeout=POLL_SECONDS)
                except queue.Empty:
                    continue
                if not line:
                    raise _failure(settings.solver, child.wait(), log)
                yield (report := Report.from_line(line, len(program.cost)))
                if report.ending in ENDINGS:
                    return
                if report.ending:
                    raise SolverError(f"{settings.solver} failed with the status {report.ending}")
        finally:
            child.kill()
            reader.join()
            with suppress(OSError), child:  # closes the pipes, and waits
                pass
            child.wait()
