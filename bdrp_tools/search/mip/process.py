"""Runs a solver in a child process, since in ours it would overrun its time and be deaf to Ctrl-C.

The child is a fresh interpreter and not a `multiprocessing` one, so a caller needs no `__main__` guard.
"""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bdrp_tools.errors import SolverError
from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.settings import MipSettings

POLL_SECONDS = 0.05
ENDINGS = ("optimal", "infeasible", "iterations")


class News(NamedTuple):
    nodes: int
    bound: float  # the solver's own, on the program's objective
    solution: NDArray[np.float64] | None
    ending: str  # one of ENDINGS on the last news, and empty before


def _parse(line: bytes, variables: int) -> News:
    news, solution = json.loads(line), None
    if "values" in news:
        solution = np.zeros(variables)
        solution[news["variables"]] = news["values"]
    return News(news["nodes"], news["bound"], solution, news.get("ending", ""))


def _start(settings: MipSettings, log: IO[bytes]) -> subprocess.Popen[bytes]:
    nodes = sys.maxsize if settings.iterations is None else settings.iterations
    arguments = map(str, (settings.solver, settings.seed, nodes, settings.threads))
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "bdrp_tools.search.mip.worker", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
    except OSError as error:
        raise SolverError(f"the solver's process could not start: {error}") from error


def _converse(child: subprocess.Popen[bytes], program: Program, lines: queue.Queue[bytes]) -> None:
    """Sends the program, then queues each whole line of the answer, and an empty one at its end."""
    assert child.stdin and child.stdout
    with suppress(OSError):
        program.write(child.stdin)
    for line in child.stdout:
        if line.endswith(b"\n"):
            lines.put(line)
    lines.put(b"")


def _failure(solver: str, status: int, log: IO[bytes]) -> SolverError:
    log.seek(0)
    last_words = log.read().decode(errors="replace").strip().splitlines()
    if status < 0 or not last_words:
        return SolverError(f"{solver} ended with status {status}, perhaps for lack of memory")
    return SolverError(f"{solver} failed: {last_words[-1]}")


def solve_apart(
    program: Program, settings: MipSettings, cut_short: Callable[[], object]
) -> Generator[News, None, None]:
    """The solver's news, until it ends or `cut_short` says to. Closing the generator ends the child."""
    lines: queue.Queue[bytes] = queue.Queue()
    with tempfile.TemporaryFile() as log:
        child = _start(settings, log)
        talker = threading.Thread(target=_converse, args=(child, program, lines), daemon=True)
        try:
            talker.start()
            while not (cut_short() and lines.empty()):
                try:
                    line = lines.get(timeout=POLL_SECONDS)
                except queue.Empty:
                    continue
                if not line:
                    raise _failure(settings.solver, child.wait(), log)
                yield (news := _parse(line, len(program.cost)))
                if news.ending in ENDINGS:
                    return
                if news.ending:
                    raise SolverError(f"{settings.solver} failed with the status {news.ending}")
        finally:
            child.kill()
            talker.join()
            with suppress(OSError), child:  # closes the pipes, and waits
                pass
            child.wait()
