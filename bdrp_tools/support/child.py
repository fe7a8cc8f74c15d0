"""Starts one of our modules as a process of its own.

It is a fresh interpreter and not a `multiprocessing` one, so a caller needs no `__main__` guard.
"""

import os
import subprocess
import sys
from typing import IO


def start_module(module: str, *arguments: object, log: IO[bytes] | int) -> subprocess.Popen[bytes]:
    """With pipes to its standard input and output. It imports from where this process does."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        start_new_session=True,  # so that Ctrl-C reaches only the parent
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
    )
