"""The compile cache: never stale, not lost to an unrelated edit, and not trusted when damaged."""

import importlib
import os
import sys

import pytest

from bdrp_tools import jit
from bdrp_tools.jit import store
from bdrp_tools.jit.digest import digest

SOURCES = {
    "toy_limits": "SCALE = 3\nOFFSET = 100\nUNUSED = 1\n",
    "toy_shapes": """
from typing import NamedTuple
class Pair(NamedTuple):
    first: int
    second: int
class Result(NamedTuple):
    value: int
    spare: int
""",
    "toy_intrinsics": """
from numba.extending import intrinsic
OPERATION = "add"
@intrinsic
def combine(_, a, b):
    return a(a, b), lambda _, builder, __, operands: getattr(builder, OPERATION)(*operands)
""",
    "toy_steps": """
import numpy as np
import toy_limits
from bdrp_tools.jit import step
from toy_intrinsics import combine
from toy_limits import SCALE
TABLE = np.array([5, 6])
@step
def scaled(value, extra=7):
    return combine(value * SCALE, toy_limits.OFFSET) + TABLE[1] + extra
def plain():
    return "plain"
""",
    "toy_kernel": """
from bdrp_tools.jit import kernel
from toy_shapes import Result
from toy_steps import scaled
@kernel
def total(pair):
    result = Result(scaled(pair.first), 0)
    return result.value + result.spare
""",
}
USUAL = 1 * 3 + 100 + 6 + 7


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Imports the toy modules from a folder of their own, with one edit, and gives the kernel and a pair."""
    monkeypatch.setenv("BDRP_CACHE_DIR", str(tmp_path / "cache"))

    def forget():
        for name in SOURCES:
            sys.modules.pop(name, None)

    def load(old="", new=""):
        folder = tmp_path / f"checkout_{len(os.listdir(tmp_path))}"
        folder.mkdir()
        assert not old or sum(source.count(old) for source in SOURCES.values()) == 1
        for name, source in SOURCES.items():
            (folder / f"{name}.py").write_text(source.replace(old, new))
        forget()
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("toy_kernel").total, sys.modules["toy_shapes"].Pair(1, 2)

    yield load
    forget()


def run(loaded):
    """The kernel's result, and whether it had to be compiled."""
    total, pair = loaded
    return total(pair), not total.stats.cache_hits


def test_another_checkout_with_unrelated_edits_compiles_nothing(checkout):
    assert run(checkout()) == (USUAL, True)
    for edit in [("", ""), ("UNUSED = 1", "UNUSED = 2"), ('"plain"', '"other"'), ("@step", "# why\n@step")]:
        assert run(checkout(*edit)) == (USUAL, False)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("result.value + result.spare", "result.value - result.spare"),
        ("value * SCALE", "value + SCALE"),
        ("SCALE = 3", "SCALE = 4"),
        ("SCALE = 3", "SCALE = 3.0"),
        ("OFFSET = 100", "OFFSET = 200"),
        ("[5, 6]", "[5, 9]"),
        ("extra=7", "extra=8"),
        ("value: int\n    spare: int", "spare: int\n    value: int"),
        ('"add"', '"sub"'),
        ("from numba.extending import", "import operator\nfrom numba.extending import"),
        ("import step", "import lean_step as step"),
    ],
)
def test_the_digest_follows_all_that_a_kernel_reaches(checkout, old, new):
    usual = digest(checkout()[0], (), "")
    assert digest(checkout()[0], (), "") == usual != digest(checkout(old, new)[0], (), "")


def test_the_order_of_an_arguments_fields_is_never_stale(checkout):
    assert run(checkout()) == (USUAL, True)
    assert run(checkout("first: int\n    second: int", "second: int\n    first: int")) == (USUAL + 3, True)


def test_a_damaged_file_is_compiled_again_and_mended(checkout):
    run(checkout())
    (path,) = store.folder().iterdir()
    whole = path.read_bytes()
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for damaged in (b"", whole[:middle], b"garbage" * 99, flipped):
        path.write_bytes(damaged)
        assert run(checkout()) == (USUAL, True)
    assert run(checkout()) == (USUAL, False)


def test_only_the_kernels_least_recently_used_are_dropped(checkout, monkeypatch):
    monkeypatch.setattr(store, "MOST_FILES", 2)
    run(checkout())
    (used,) = store.folder().iterdir()
    unused, foreign = store.folder() / f"old{store.SUFFIX}", store.folder() / "notes.txt"
    for age, path in enumerate([foreign, used, unused]):
        path.touch()
        os.utime(path, (age, age))
    run(checkout())
    run(checkout("SCALE = 3", "SCALE = 4"))
    assert used.exists() and foreign.exists() and not unused.exists()


def test_without_a_cache_folder_it_compiles_and_names_the_cure(checkout, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    said = []
    with jit.announcing(said.append):
        assert run(checkout()) == (USUAL, True)
    assert said == ["compiling for this machine (set BDRP_CACHE_DIR to a writable folder to keep it)"]
