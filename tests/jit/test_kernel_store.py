"""The compile cache: never stale, not lost to an unrelated edit, and not trusted when damaged or shared."""

import importlib
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from bdrp_tools import jit
from bdrp_tools.jit import store
from bdrp_tools.jit.digest import digest
from bdrp_tools.jit.trust import open_to_others, others_can_write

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
on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs users and modes")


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


def compiled_because(loaded):
    """Why the kernel's code cannot be kept, as the user is told."""
    said = []
    with jit.announcing(said.append):
        assert run(loaded) == (USUAL, True)
    cure = ": set BDRP_CACHE_DIR to a folder of your own to keep it)"
    (message,) = said
    assert message.endswith(cure)
    return message.removeprefix("compiling for this machine (").removesuffix(cure)


def test_without_a_cache_folder_it_compiles_and_names_the_cure(checkout, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert compiled_because(checkout()) == f"cannot write in {tmp_path}"


@on_posix
def test_without_a_home_folder_it_compiles_and_names_the_cure(checkout, monkeypatch):
    for name in ("BDRP_CACHE_DIR", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    assert compiled_because(checkout()) == "there is no home folder"


@on_posix
@pytest.mark.parametrize("name", ["cache/kernels", "cache", "."])
def test_nothing_is_loaded_or_kept_where_others_can_write(checkout, tmp_path, name):
    run(checkout())
    (path,) = store.folder().iterdir()
    (tmp_path / name).chmod(0o777)
    assert compiled_because(checkout()) == f"other users can write in {tmp_path / name}"
    path.unlink()
    run(checkout())
    assert not path.exists()


@on_posix
def test_a_sticky_folder_may_hold_the_cache_but_not_be_it(checkout, tmp_path):
    run(checkout())
    (tmp_path / "cache").chmod(0o1777)
    assert run(checkout()) == (USUAL, False)
    store.folder().chmod(0o1777)
    assert run(checkout()) == (USUAL, True)


@on_posix
def test_a_link_does_not_hide_an_open_folder(checkout, tmp_path):
    (tmp_path / "open" / "mine").mkdir(parents=True)
    (tmp_path / "open").chmod(0o777)
    (tmp_path / "cache").symlink_to(tmp_path / "open" / "mine")
    assert compiled_because(checkout()) == f"other users can write in {tmp_path / 'open'}"


@on_posix
def test_a_file_that_others_can_write_is_compiled_again_and_mended(checkout):
    run(checkout())
    (path,) = store.folder().iterdir()
    path.chmod(0o666)
    assert [run(checkout()), run(checkout())] == [(USUAL, True), (USUAL, False)]


@on_posix
def test_the_cache_is_private_under_any_umask(checkout, tmp_path):
    loaded, usual = checkout(), os.umask(0)
    try:
        run(loaded)
    finally:
        os.umask(usual)
    made = [tmp_path / "cache", store.folder(), *store.folder().iterdir()]
    assert [path.stat().st_mode & 0o777 for path in made] == [0o700, 0o700, 0o600]


@on_posix
@pytest.mark.parametrize(
    ("name", "members", "is_shared"),
    [("ada", [], False), ("ada", ["ada"], False), ("ada", ["bo"], True), ("users", [], True)],
)
def test_a_group_may_write_only_if_it_is_the_users_own(tmp_path, monkeypatch, name, members, is_shared):
    user = SimpleNamespace(pw_name="ada", pw_gid=tmp_path.stat().st_gid)
    monkeypatch.setattr("pwd.getpwuid", lambda _: user)
    monkeypatch.setattr("grp.getgrgid", lambda _: SimpleNamespace(gr_name=name, gr_mem=members))
    tmp_path.chmod(0o775)
    assert others_can_write(tmp_path) == is_shared


@on_posix
def test_another_users_folder_is_theirs_to_write(tmp_path, monkeypatch):
    theirs = os.stat_result((0o40700, 0, 0, 1, os.geteuid() + 1, 0, 0, 0, 0, 0))
    monkeypatch.setattr(Path, "lstat", lambda _: theirs)
    assert others_can_write(tmp_path)


def test_on_windows_only_the_users_profile_is_trusted(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(Path, "home", lambda: tmp_path / "ada")
        found = [open_to_others(tmp_path / name / "kernels") for name in ("ada", "public")]
    assert found == [None, tmp_path / "public" / "kernels"]
