"""What happens when a kernel is not in the cache: the user is told, and a second core helps."""

import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from numba.core import event

from bdrp_tools.jit import store
from bdrp_tools.support.child import start_module


class _OnFirstCompile(event.Listener):
    def __init__(self, act: Callable[[], None]) -> None:
        self._act, self._once = act, threading.Lock()

    def on_start(self, _: event.Event) -> None:
        if self._once.acquire(blocking=False):
            self._act()

    def on_end(self, _: event.Event) -> None:
        pass


_listening: list[Callable[[str], None]] = []


@contextmanager
def announcing(say: Callable[[str], None]) -> Iterator[None]:
    """Says once that a kernel is being compiled, if any is. Within another for `say`, it adds nothing."""

    def announce() -> None:
        kept = "later runs will not"
        if obstacle := store.obstacle():
            kept = f"{obstacle}: set BDRP_CACHE_DIR to a folder of your own to keep it"
        say(f"compiling for this machine ({kept})")

    if say in _listening:
        yield
        return
    _listening.append(say)
    try:
        with event.install_listener("numba:compile", _OnFirstCompile(announce)):
            yield
    finally:
        _listening.remove(say)


@contextmanager
def compiling_aside(module: str, *arguments: str) -> Iterator[None]:
    """If the block has to compile, this module runs beside it, and fills the cache with later kernels.

    numba compiles on one core in each process. Should the module fail, its kernels compile here in turn.
    """
    children: list[subprocess.Popen[bytes]] = []
    with ExitStack() as cleanup:

        def start() -> None:
            if not store.obstacle():
                with suppress(OSError):
                    children.append(
                        cleanup.enter_context(start_module(module, *arguments, log=subprocess.DEVNULL))
                    )
                    cleanup.callback(children[0].kill)

        with event.install_listener("numba:compile", _OnFirstCompile(start)):
            yield
        for child in children:
            child.communicate()
