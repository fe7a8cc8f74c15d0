"""The compile cache: never stale, not lost to an unrelated edit, and not trusted when damaged or shared."""

import importlib
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numba
import pytest

from bdrp_tools.jit import digest, store
from bdrp_tools.jit.first_run import announcing
from bdrp_tools.jit.trust import open_to_others, others_can_write

SOURCES = {
    "limits": "SCALE = 3\nOFFSET = 100\n",
    "reports": "WIDTH = 80\n",
    "shapes": """
from typing import NamedTuple
class Pair(NamedTuple):
    first: int
    second: int
class Result(NamedTuple):
    value: int
    spare: int
""",
    "intrinsics": """
from numba.extending import intrinsic
OPERATION = "add"
@intrinsic
def combine(_, a, b):
    return a(a, b), lambda _, builder, __, operands: getattr(builder, OPERATION)(*operands)
""",
    "steps": """
import numpy as np
from toys import (
    limits,
)
from bdrp_tools.jit import step
from toys.intrinsics import combine
TABLE = np.array([5, 6])
@step
def scaled(value, extra=7):
    return combine(value * limits.SCALE, limits.OFFSET) + TABLE[1] + extra
""",
    "kernel": """
from bdrp_tools.jit import kernel
from toys.shapes import Pair, Result
from toys.steps import scaled
@kernel
def total(pair: Pair):
    result = Result(scaled(pair.first), 0)
    return result.value + result.spare
""",
}
USUAL = 1 * 3 + 100 + 6 + 7
on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs users and modes")


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Imports the toy package with one edit, as a new process would, and gives the kernel and a pair."""
    monkeypatch.setenv("BDRP_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(digest, "_ROOT", tmp_path)
    monkeypatch.setattr(digest, "_PREFIX", "toys.")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "toys").mkdir()
    monkeypatch.syspath_prepend(tmp_path)

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] == "toys"]:
            del sys.modules[name]
        digest.digest.cache_clear()

    def load(old="", new="", *, imported_at=None):
        assert not old or sum(source.count(old) for source in SOURCES.values()) == 1
        for name, source in SOURCES.items():
            (tmp_path / "toys" / f"{name}.py").write_text(source.replace(old, new))
        forget()
        monkeypatch.setattr("bdrp_tools._imported_at", imported_at or time.time() + 1)
        return importlib.import_module("toys.kernel").total, sys.modules["toys.shapes"].Pair(1, 2)

    yield load
    forget()


def kept():
    return sorted(store.folder().glob("*/*/*"))


def run(loaded):
    """The kernel's result, and whether it had to be compiled."""
    total, pair = loaded
    return total(pair), not total.stats.cache_hits


def test_an_edit_of_a_module_that_is_not_imported_compiles_nothing(checkout):
    usual = numba.config.CACHE_DIR
    assert run(checkout()) == (USUAL, True)
    assert run(checkout("WIDTH = 80", "WIDTH = 90")) == (USUAL, False)
    assert usual == numba.config.CACHE_DIR


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ("value * limits", "value + limits", 1),
        ("OFFSET = 100", "OFFSET = 200", 100),
        ('"add"', '"sub"', -200),
        ("first: int\n    second: int", "second: int\n    first: int", 3),
    ],
)
def test_an_edit_of_anything_that_a_kernel_reaches_is_never_stale(checkout, old, new, change):
    assert run(checkout()) == (USUAL, True)
    assert run(checkout(old, new)) == (USUAL + change, True)


def test_an_upgrade_of_a_library_is_never_stale(checkout, monkeypatch):
    run(checkout())
    monkeypatch.setattr("numpy.__version__", "99.0")
    assert run(checkout()) == (USUAL, True)


def test_nothing_is_kept_of_a_source_that_changed_after_the_import(checkout):
    assert run(checkout(imported_at=time.time() - 60)) == (USUAL, True)
    assert not kept()


def test_a_damaged_file_is_compiled_again_and_mended(checkout):
    run(checkout())
    code, index = kept()
    for path, damaged in ((code, code.read_bytes()[:-1]), (index, b""), (index, b"garbage." * 99)):
        path.write_bytes(damaged)
        assert run(checkout()) == (USUAL, True)
    assert run(checkout()) == (USUAL, False)


def test_only_the_kernels_least_recently_used_are_dropped(checkout, monkeypatch):
    monkeypatch.setattr(store, "MOST_FOLDERS", 2)
    checkout()
    (used,) = store.folder().iterdir()
    unused, foreign = store.folder() / f"old{store.SUFFIX}", store.folder() / "notes"
    for age, path in enumerate([foreign, used, unused]):
        path.mkdir(exist_ok=True)
        os.utime(path, (age, age))
    checkout()
    checkout("SCALE = 3", "SCALE = 4")
    assert used.exists() and foreign.exists() and not unused.exists()


def compiled_because(loaded):
    """Why the kernel's code cannot be kept, as the user is told."""
    said = []
    with announcing(said.append):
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
    paths = kept()
    (tmp_path / name).chmod(0o777)
    assert compiled_because(checkout()) == f"other users can write in {tmp_path / name}"
    for path in paths:
        path.unlink()
    run(checkout())
    assert paths and not list(tmp_path.rglob("*.nb[ic]"))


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
def test_code_that_others_could_reach_is_compiled_again_and_mended(checkout):
    run(checkout())
    (path,) = store.folder().iterdir()
    path.chmod(0o755)
    assert [run(checkout()), run(checkout())] == [(USUAL, True), (USUAL, False)]


@on_posix
def test_the_cache_is_private_under_any_umask(checkout, tmp_path):
    usual = os.umask(0)
    try:
        run(checkout())
    finally:
        os.umask(usual)
    made = [tmp_path / "cache", store.folder(), *store.folder().iterdir()]
    assert [path.stat().st_mode & 0o777 for path in made] == [0o700] * 3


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


def test_on_a_full_disk_it_compiles_and_names_the_cure(checkout, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=4096))
    assert compiled_because(checkout()).endswith("kernels is full")
