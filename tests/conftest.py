import importlib
import io
import os
import sys
from typing import NamedTuple

import pytest

# Before numpy loads: the tests run side by side, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Reports wrap to the terminal, whose width differs between runners.
os.environ["COLUMNS"] = "100"
# A depot without a time zone takes the computer's.
os.environ["TZ"] = "UTC"


class Outcome(NamedTuple):
    status: int
    out: bytes
    err: str


@pytest.fixture
def bdrp(monkeypatch, capfdbinary):
    """Runs a command in this process, as in `bdrp("cg", "--seed", 1, stdin=instance)`."""

    def call(name, *argv, stdin=b""):
        main = name if callable(name) else importlib.import_module(f"bdrp_tools.cli.{name}").main
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main([str(argument) for argument in argv])
        out, err = capfdbinary.readouterr()
        return Outcome(status, out, err.decode())

    return call
