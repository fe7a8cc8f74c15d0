import os
import threading
from dataclasses import dataclass
from typing import Literal

import patient_solver
import pytest
from random_instances import random_instance

from bdrp_tools.cli.arguments import Arguments
from bdrp_tools.cli.common import run
from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.support.atomic import check_writable, write_atomically
from bdrp_tools.support.errors import InputError, SolverError
from bdrp_tools.support.text import printable

USAGE = """
Usage:
  tool [FILE] [--pots FILE]... [options]

Options:
  --pots FILE        More.
  --time-limit S     Seconds.
  --seed N           A number.
  --search NAME      A choice.
  --compact          A switch.
"""


@dataclass(frozen=True)
class Settings:
    time_limit: float | None = None
    seed: int = 7
    search: Literal["ga", "mip"] = "ga"
    compact: bool = False


def test_flags_become_typed_fields_and_the_rest_keep_their_values():
    arguments = Arguments(USAGE, ["--time-limit=1.5", "--compact", "--search", "mip", "--pots=a", "--pots=b"])
    assert arguments.settings(Settings()) == Settings(1.5, 7, "mip", True)
    assert arguments.texts("--pots") == ["a", "b"]
    assert Arguments(USAGE, ["--", "--compact"]).text("FILE") == "./--compact"
    assert Arguments(USAGE, ["--seed", "0"]).settings(Settings(compact=True)) == Settings(None, 0, "ga", True)


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        ("--timelimit 3", r"unknown option --timelimit \(did you mean --time-limit\?\)"),
        ("--se 3", "did you mean --search or --seed"),
        ("-x", "unknown option -x"),
        ("--seed", "--seed needs a value"),
        ("--compact=yes", "--compact takes no value"),
        ("--seed 1 --seed 2 --pots a --pots b", "--seed is given more than once"),
        ("--pots a --pots b one two", r"do not fit together. Usage: tool \[FILE\]"),
        ("--seed 1.5", "--seed must be a whole number, not '1.5'"),
        ("--time-limit nan", "--time-limit must be a number"),
        ("--time-limit 10s", "--time-limit must be a number"),
        ("--search tabu", "--search must be ga or mip, not 'tabu'"),
        ("--pots=", "--pots is empty"),
    ],
)
def test_bad_usage_is_named(argv, message):
    with pytest.raises(InputError, match=message):
        Arguments(USAGE, argv.split()).settings(Settings())


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("bad \x1b[31mname"), 2, r"bad \x1b[31mname"),
        (SolverError("no roster"), 3, "no roster"),
        (MemoryError(), 3, "out of memory"),
        (OSError(28, "No space left", "out.parquet"), 3, "out.parquet: No space left"),
        (KeyError(1), 3, "internal fault (KeyError: 1). Set BDRP_DEBUG=1 to see where"),
    ],
)
def test_a_failure_is_one_line_and_a_status(bdrp, monkeypatch, error, status, message):
    def work(command):
        raise error

    monkeypatch.delenv("BDRP_DEBUG", raising=False)
    assert bdrp(lambda argv: run(USAGE, work, argv)) == (status, b"", f"tool: error: {message}\n")


def test_uncovered_duties_get_a_warning_even_when_quiet(bdrp):
    instance = random_instance(3, days=4)
    result = bdrp(
        patient_solver.main, "--iterations=0", "-q", stdin=bundle_bytes(Bundle("instance", instance))
    )
    assert result.status == 0 and result.out.startswith(b"PAR1")
    assert result.err.startswith(
        f"patient: warning: {len(instance.duties)} duties are uncovered: R000 on 2027"
    )


def test_printable_text_steers_no_terminal():
    assert printable("Ní [red]\x1b[2J\r\n\u202e\udcff") == r"Ní [red]\x1b[2J\r\n\u202e\udcff"


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left")

    target = tmp_path / "roster"
    target.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left.*roster"):
        write_atomically(target, b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("roster", b"old")]


def test_a_link_is_followed_and_permissions_stay(tmp_path):
    target, link = tmp_path / "roster", tmp_path / "latest"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink() and target.read_bytes() == b"new" and target.stat().st_mode & 0o777 == 0o600


def test_an_open_file_is_appended_to_and_a_named_pipe_stays_one(tmp_path):
    with open(tmp_path / "log", "ab", buffering=0) as log:
        log.write(b"old ")
        write_atomically(f"/dev/fd/{log.fileno()}", b"new")
    assert (tmp_path / "log").read_bytes() == b"old new"
    os.mkfifo(pipe := tmp_path / "pipe")
    check_writable(pipe)
    threading.Thread(target=write_atomically, args=(pipe, b"data"), daemon=True).start()
    assert pipe.read_bytes() == b"data" and pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "names a folder"), ("new/", "names a folder"), ("a/b", "no folder"), ("x" * 300, "too long")],
)
def test_an_unwritable_path_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_writable(f"{tmp_path}/{name}")
