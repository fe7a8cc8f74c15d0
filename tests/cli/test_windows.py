"""The ways in which Windows is known to differ, imitated."""

import builtins
import errno
import io
import os
import signal
import sys
import tempfile
from pathlib import Path

import pytest

from bdrp_tools.cli import launch, streams
from bdrp_tools.cli.console import Console
from bdrp_tools.jit import store

FIXTURES = Path(__file__).parents[1] / "fixtures"
DEPOT = FIXTURES / "depot"


def deny(monkeypatch, is_denied):
    """Files cannot be made or changed where `is_denied` says, though `os.access` says that they can."""
    real_open = open

    def denying_open(file, mode="r", *more, **keywords):
        if not isinstance(file, int) and "r" not in mode and is_denied(Path(file)):
            raise PermissionError(errno.EACCES, "Permission denied", str(file))
        return real_open(file, mode, *more, **keywords)

    monkeypatch.setattr(builtins, "open", denying_open)
    for maker in ("TemporaryFile", "NamedTemporaryFile", "mkdtemp", "mkstemp"):
        monkeypatch.setattr(tempfile, maker, lambda *_, **__: pytest.fail("tempfile would retry for ever"))


@pytest.mark.parametrize(
    "flags", [(DEPOT, "-o", "r.html"), ("--template", "depot"), ("--template", "d.xlsx")]
)
def test_a_folder_without_write_permission_is_refused(bdrp, tmp_path, monkeypatch, flags):
    deny(monkeypatch, lambda file: tmp_path in file.parents)
    status, _, err = bdrp("solve", *flags[:-1], tmp_path / flags[-1])
    assert status == 2 and "Permission denied" in err and not list(tmp_path.iterdir())


def test_a_cache_folder_without_write_permission_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setenv("BDRP_CACHE_DIR", str(tmp_path))
    assert store.obstacle() is None
    deny(monkeypatch, lambda file: tmp_path in file.parents)
    assert store.obstacle() == f"cannot write in {store.folder()}"


def test_a_workbook_that_is_open_elsewhere_is_refused_at_once(bdrp, tmp_path, monkeypatch):
    (tmp_path / "r.xlsx").write_text("old")
    deny(monkeypatch, lambda file: file.name == "r.xlsx")
    status, _, err = bdrp("solve", DEPOT, "-o", tmp_path / "r.xlsx")
    assert status == 2 and "Close it there" in err and len(err.splitlines()) == 1


class ClosedPipe(io.BytesIO):
    def write(self, _):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize(("is_windows", "status"), [(True, 0), (False, 3)])
def test_a_closed_pipe_is_no_failure(bdrp, monkeypatch, is_windows, status):
    with monkeypatch.context() as patch:
        patch.setattr(streams, "is_windows", lambda: is_windows)
        patch.setattr(sys, "stdout", io.TextIOWrapper(ClosedPipe()))
        assert bdrp("parse", DEPOT).status == status


@pytest.mark.parametrize("encoding", ["ascii", "utf-8", "utf-8-sig", "utf-16"])
def test_a_file_that_powershell_took_for_text_names_the_cure(bdrp, tmp_path, encoding):
    lines = (FIXTURES / "instance.parquet").read_bytes().splitlines()
    mangled = "".join(f"{line.decode('cp437')}\r\n" for line in lines).encode(encoding, "replace")
    (tmp_path / "saved.parquet").write_bytes(mangled)
    for status, _, err in (
        bdrp("cg", stdin=mangled),
        bdrp("report", tmp_path / "saved.parquet"),
        bdrp("parse", DEPOT, "--previous", tmp_path / "saved.parquet"),
    ):
        assert status == 2 and "PowerShell before 7.4" in err and "bdrp-solve" in err


@pytest.mark.parametrize("is_old", [True, False])
def test_only_the_old_console_gets_no_escape_codes(monkeypatch, is_old):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(os, "environ", {"TERM": "xterm"} | ({} if is_old else {"WT_SESSION": "1"}))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stderr", terminal)
        Console("tool").say("hello")
    assert (terminal.getvalue() == "tool: hello\n") == is_old


def test_an_abort_exits_with_130_as_a_raised_signal_would_give_3(monkeypatch):
    monkeypatch.setattr("bdrp_tools.cli.parse.main", lambda: 130)
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="130"):
        patch.setattr(signal, "signal", lambda *_: None)
        patch.setattr(signal, "raise_signal", lambda _: sys.exit(3))
        patch.setattr(os, "_exit", sys.exit)
        patch.setattr(sys, "platform", "win32")
        launch.parse()
