"""Standard error: messages and progress.

The stages of a pipe share one terminal. Only the stage at work draws, it draws a single line, and
every message wipes that line first. So no stage can garble another, and none needs to know of another.
"""

import os
import sys
import threading
import time
from contextlib import suppress

from bdrp_tools.cli.streams import is_windows
from bdrp_tools.model.bundle import Point
from bdrp_tools.support.text import printable

WIPE_LINE = "\r\x1b[K"
REDRAW_SECONDS = 0.2
FIRST_PLAIN_LINE_SECONDS = 2.0  # each later line waits for the time so far to double


def describe(point: Point) -> str:
    """The figures of a search, the most wanted first, as a narrow terminal cuts the end off."""
    parts = []
    if point.uncovered:
        parts.append(f"{point.uncovered:,} uncovered")
    if point.cost is not None:
        parts.append(f"cost {_amount(point.cost)}")
    if point.bound is not None:
        parts.append(f"bound {_amount(point.bound)}")
        if point.cost is not None and not point.uncovered and point.bound > 0:
            parts.append(f"gap {max(0.0, 100 * (point.cost / point.bound - 1)):.2f}%")
    if point.master is not None:
        parts.append(f"master {_amount(point.master)}")
    return ", ".join([*parts, f"iteration {point.iteration:,}"])


def _amount(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00")


class Console:
    """One command's voice. Each line starts with the command's name."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.quiet = False
        self._is_live = bool(sys.stderr) and sys.stderr.isatty() and _can_wipe_a_line()
        self._point: Point | None = None
        self._next_plain_line = FIRST_PLAIN_LINE_SECONDS
        self._stopped = threading.Event()
        self._painter: threading.Thread | None = None

    def say(self, message: str) -> None:
        if not self.quiet:
            self._print(printable(message))

    def warn(self, message: str) -> None:
        self._print(f"warning: {printable(message)}")

    def fail(self, message: str) -> None:
        self.stop_progress()
        self._print("error: " + "\n".join(map(printable, message.split("\n"))))

    def start_progress(self, interrupt: threading.Event) -> None:
        if self._is_live and not self.quiet and self._painter is None:
            self._painter = threading.Thread(target=self._paint, args=(interrupt,), daemon=True)
            self._painter.start()

    def progress(self, point: Point) -> None:
        self._point = point
        if not self._is_live and point.seconds >= self._next_plain_line:
            self._next_plain_line = 2 * point.seconds
            self.say(f"{point.seconds:.0f} s, {describe(point)}")

    def stop_progress(self) -> None:
        self._stopped.set()
        if self._painter is not None:
            self._painter.join()
            self._painter = None
            self._write(WIPE_LINE)

    def _paint(self, interrupt: threading.Event) -> None:
        began = time.monotonic()
        while not self._stopped.wait(REDRAW_SECONDS):
            figures = describe(self._point) if self._point else "starting"
            if interrupt.is_set():
                figures = "finishing. Ctrl-C again aborts"
            line = f"{self.name}: {time.monotonic() - began:.1f} s, {figures}"
            if width := _foreground_width():
                self._write(WIPE_LINE + line[: width - 1])

    def _print(self, text: str) -> None:
        self._write(f"{WIPE_LINE if self._is_live else ''}{self.name}: {text}\n")

    def _write(self, text: str) -> None:
        # A result is worth writing even when nobody listens to the messages.
        with suppress(OSError, ValueError, AttributeError):
            sys.stderr.write(text)
            sys.stderr.flush()


def _can_wipe_a_line() -> bool:
    """The old console of Windows would print the escape code. Windows Terminal sets WT_SESSION."""
    if is_windows() and "WT_SESSION" not in os.environ:
        return False
    return os.environ.get("TERM") != "dumb"


def _foreground_width() -> int:
    """The terminal's width, or 0 for a job in the background, which must not draw over the prompt."""
    with suppress(OSError, AttributeError):
        if os.tcgetpgrp(2) != os.getpgrp():
            return 0
    with suppress(OSError):
        return os.get_terminal_size(2).columns or 80
    return 80
