"""Compiles the hot loops with numba, and keeps the machine code between runs."""

import inspect
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from bdrp_tools.jit import store

Function = TypeVar("Function", bound=Callable[..., Any])

_configuring = threading.Lock()
_NOT_FOR_PYTHON: dict[str, Any] = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """numba reads these settings when it wraps a function. The caller's own functions keep theirs."""
    config: Any = numba.config
    with _configuring:
        usual = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), "UserProvidedCacheLocator"
        try:
            yield
        finally:
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = usual


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It releases the GIL, so threads run it side by side."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        with _caching_in(store.folder_for(Path(inspect.getfile(function)))):
            return cast(Function, numba.njit(cache=True, **options)(function))
    except (OSError, RuntimeError):  # the latter is numba's, for a folder in which it cannot write
        return cast(Function, numba.njit(**options)(function))


def step(function: Function) -> Function:
    """A compiled function that only other compiled functions call."""
    return cast(Function, numba.njit(**_NOT_FOR_PYTHON)(function))


def lean_step(function: Function) -> Function:
    """A step that allocates nothing, and so is spared numba's reference counts on every array."""
    # numba documents `_nrt` under `register_jitable`. Without it, a solve takes a fifth longer.
    options: dict[str, Any] = {**_NOT_FOR_PYTHON, "_nrt": False, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


def shared_step(function: Function) -> Function:
    """A lean step that is too large to be copied into each of its callers."""
    options: dict[str, Any] = {**_NOT_FOR_PYTHON, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


@lean_step
def draw(state: int, below: int) -> tuple[int, int]:
    """The next state of a linear congruential generator, and a number from 0 up to `below`."""
    state = state * 6364136223846793005 + 1442695040888963407
    return state, ((state >> 33) & 0x7FFFFFFF) * below >> 31
