"""Standard input and output."""

import errno
import os
import select
import shutil
import sys
from contextlib import suppress

from bdrp_tools.support.errors import InputError

PIPE_BYTES = 1 << 20


def is_windows() -> bool:
    return sys.platform == "win32"


def stdin_keeps_us_waiting() -> bool:
    """Whether standard input is a pipe whose writer is still at work.

    Never on Windows, where a library that loads in one thread hangs while another waits on that pipe.
    """
    try:
        return not sys.stdin.isatty() and not select.select([sys.stdin], [], [], 0)[0]
    except (OSError, ValueError, AttributeError):
        return False


def read_stdin() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("no input. Name a FILE, or pipe one in, as in: bdrp-parse depot | bdrp-cg | bdrp-ga")
    # With a wide pipe the writer is not held up by a reader that shares its time with a warm-up.
    with suppress(OSError, ValueError, ImportError, AttributeError):
        import fcntl

        fcntl.fcntl(sys.stdin, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    return sys.stdin.buffer.read()


def stdout_is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def terminal_width() -> int:
    return shutil.get_terminal_size((100, 24)).columns


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because the reader has gone. Windows calls that an invalid argument."""
    return isinstance(error, BrokenPipeError) or (is_windows() and error.errno == errno.EINVAL)


def write_stdout(data: bytes | str) -> None:
    """Text is UTF-8, except on a terminal that has another encoding. A closed pipe is no failure."""
    if sys.stdout is None:
        raise InputError("standard output is closed. Name a file with -o")
    if isinstance(data, str):
        data = data.encode(sys.stdout.encoding if stdout_is_terminal() else "utf-8", "backslashreplace")
    try:
        unwritten = memoryview(data)
        while unwritten:  # an unbuffered stream may take only a part, when a signal arrives
            unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python would try the rest again as it exits, and complain.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not is_closed_pipe(error):
            raise OSError(error.errno, error.strerror, "standard output") from error
