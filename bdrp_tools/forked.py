"""Keeps the package working in a forked process, such as a worker of `multiprocessing` on Linux.

A fork copies none of polars' threads, and polars then waits for them for ever. So in a process that
was forked with polars loaded, each function marked `uses_polars` runs in a fresh interpreter, which
lives as long as that process does.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from bdrp_tools.errors import SolverError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_FORKED_WITHOUT_EXEC = 0x40  # PF_FORKNOEXEC, among the flags of a Linux process


def python_command(module: str, *arguments: object) -> dict[str, Any]:
    """`Popen`'s arguments for a fresh interpreter that imports what this one does, and runs a module.

    Unlike `multiprocessing`, it needs no `__main__` guard in the caller. Ctrl-C is for the parent.
    """
    return {
        "args": [sys.executable, "-P", "-m", module, *map(str, arguments)],
        "env": os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        "start_new_session": True,
        "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
    }


class _Interpreter:
    """A child process that makes one call at a time. The first call starts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._child: subprocess.Popen[bytes] | None = None

    def call(self, *call: Any) -> Any:
        with self._lock:
            try:
                failure, result = self._exchange(pickle.dumps(call))
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                raise SolverError(
                    f"polars cannot run in a forked process, and the process that runs it instead failed"
                    f" ({error}). Start your workers with multiprocessing.get_context('spawn')"
                ) from error
        if failure:
            raise failure
        return result

    def _exchange(self, question: bytes) -> Any:
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        child, self._child = self._child or subprocess.Popen(**python_command(__name__), **pipes), None
        assert child.stdin and child.stdout
        try:
            child.stdin.write(question)
            child.stdin.flush()
            answer = pickle.load(child.stdout)
        except BaseException:  # half an answer may be left in the pipe, so the next call starts afresh
            child.kill()
            with suppress(OSError), child:
                pass
            raise
        self._child = child
        return answer


def _began_as_a_fork() -> bool:
    """For a process that imports this module only after its fork."""
    with suppress(OSError, ValueError, IndexError):
        flags = Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6]
        return bool(int(flags) & _FORKED_WITHOUT_EXEC)
    return False


def _after_fork() -> None:
    global _stand_in
    _stand_in = _Interpreter() if "polars" in sys.modules else None


_stand_in: _Interpreter | None = None
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
    if _began_as_a_fork():
        _after_fork()


def uses_polars(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Marks a module's function that changes no argument, and whose arguments and result can be pickled."""

    @wraps(function)
    def marked(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        if _stand_in is None:
            return function(*arguments, **keywords)
        return _stand_in.call(marked, arguments, keywords)

    return marked


def _serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints is no answer
    with suppress(EOFError, OSError, pickle.UnpicklingError):  # the parent has ended
        while True:
            function, arguments, keywords = pickle.load(sys.stdin.buffer)
            try:
                answer: tuple[Exception | None, Any] = None, function(*arguments, **keywords)
            except Exception as error:
                answer = error, None
            pickle.dump(answer, answers)
            answers.flush()


if __name__ == "__main__":
    _serve()
