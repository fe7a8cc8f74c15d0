"""Silences a library's warnings, from any thread."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


@contextmanager
def ignoring_warnings(message: str = "", module: str = "") -> Iterator[None]:
    """Ignores the warnings that match both patterns, which should be narrow: all threads share them.

    `warnings.catch_warnings` puts back the whole list of filters as it found it, so two threads that
    overlap leave the first one's filter behind. This adds one entry, and takes one away.
    """
    entry = ("ignore", re.compile(message), Warning, re.compile(module), 0)
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):  # the caller has reset the filters
            filters.remove(entry)
