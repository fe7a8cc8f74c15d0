"""The entry points: each runs one command as a process of its own."""

import atexit
import gc
import importlib
import os
import signal
import sys
from contextlib import suppress
from functools import partial
from typing import NoReturn


def launch(name: str) -> NoReturn:
    # Until the command handles Ctrl-C itself, it ends the process without a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(100_000)  # compiling makes millions of objects, and the usual 700 slow it by a tenth
    status: int | None = None

    # The next stage of a pipe waits, and Python is slow to take numba and cvxpy apart.
    @atexit.register  # first, so that it follows the libraries' handlers, which remove temporary files
    def exit_at_once() -> None:
        if status is not None:
            os._exit(status)

    status = importlib.import_module(f"bdrp_tools.cli.{name}").main()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    if status == 128 + signal.SIGINT and sys.platform != "win32":
        # A shell stops its loop only for a command that the signal itself ended. Windows would exit with 3.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    sys.exit(status)


solve = partial(launch, "solve")
parse = partial(launch, "parse")
cg = partial(launch, "cg")
ga = partial(launch, "ga")
mipsearch = partial(launch, "mipsearch")
searchcol = partial(launch, "searchcol")
rota = partial(launch, "rota")
report = partial(launch, "report")
edit = partial(launch, "edit")
