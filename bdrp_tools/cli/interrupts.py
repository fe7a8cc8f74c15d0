"""Ctrl-C, which the terminal sends to every stage of a pipe at once."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

ECHO_SECONDS = 0.1  # `timeout` and `make` pass a signal on, so that one can arrive twice


class Interrupts:
    """While `patient`, the first Ctrl-C only sets `event`. Any other aborts the command."""

    def __init__(self, *, patient: bool) -> None:
        self.patient = patient
        self.event = threading.Event()
        self._first: float | None = None

    @contextmanager
    def handled(self) -> Iterator[None]:
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        previous = signal.signal(signal.SIGINT, self._on_signal)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def _on_signal(self, *_: object) -> None:
        if self._first is None:
            self._first = time.monotonic()
            self.event.set()
            if self.patient:
                return
        elif time.monotonic() - self._first < ECHO_SECONDS:
            return
        raise KeyboardInterrupt
