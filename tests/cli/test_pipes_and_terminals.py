"""Signals, pipes and terminals need real processes. The tests wait for words, and not for the clock."""

import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from random_instances import random_instance

from bdrp_tools.cli.console import WIPE_LINE, Console
from bdrp_tools.cli.interrupts import Interrupts
from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle, Point

PIPE = subprocess.PIPE
INSTANCE = bundle_bytes(Bundle("instance", random_instance(3, days=4)))


@pytest.fixture
def start():
    started = []

    def start(*argv, stdin=PIPE, stdout=PIPE, stderr=PIPE):
        here = Path(__file__)
        environment = os.environ | {"PYTHONPATH": str(here.parents[2]), "TERM": "xterm"}
        command = [sys.executable, here.with_name("patient_solver.py"), *argv]
        started.append(subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=stderr, env=environment))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        with suppress(OSError), process:
            pass


def feed(process, data=INSTANCE):
    process.stdin.write(data)
    process.stdin.close()


def wait_for(process, words):
    assert any(words in line for line in process.stderr)


def test_ctrl_c_in_a_pipe_ends_in_a_result(start):
    first = start()
    second = start(stdin=first.stdout)
    wait_for(second, b"warming up")
    feed(first)
    wait_for(first, b"working")
    first.send_signal(signal.SIGINT)
    second.send_signal(signal.SIGINT)
    result = read_bundle(second.stdout.read())
    assert [stage.stopped_by for stage in result.stages] == ["interrupt", "interrupt"]
    assert result.stages[1].iterations == 0
    assert (first.wait(), second.wait()) == (0, 0)


def test_a_second_ctrl_c_aborts_quietly_and_writes_nothing(start, tmp_path):
    process = start("--deaf", "-o", tmp_path / "roster.parquet")
    feed(process)
    wait_for(process, b"working")
    while process.poll() is None:
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
    assert process.returncode in (130, -signal.SIGINT)
    assert b"Traceback" not in process.stderr.read() and not list(tmp_path.iterdir())


def test_one_ctrl_c_that_arrives_twice_counts_once(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 5.0)
    interrupts = Interrupts(patient=True)
    with interrupts.handled():
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
    assert interrupts.event.is_set()


def test_a_stage_whose_source_died_of_ctrl_c_says_nothing(start):
    process = start()
    wait_for(process, b"warming up")
    process.send_signal(signal.SIGINT)
    feed(process, b"")
    assert (process.wait(), process.stderr.read()) == (130, b"")


def test_bad_input_does_not_wait_for_the_warm_up(start):
    process = start("--slow-warm-up")
    wait_for(process, b"warming up")
    feed(process, b"")
    assert process.wait(60) == 2
    assert b"standard input is empty" in process.stderr.read()


def test_a_closed_pipe_is_quiet(start):
    process = start("--iterations", "1", "--quiet")
    process.stdout.close()
    feed(process)
    assert process.wait() == 0
    assert all(b"uncovered" in line for line in process.stderr)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_a_failure_of_the_system(start):
    with open("/dev/full", "wb") as full:
        process = start("--iterations", "1", stdout=full)
    feed(process)
    assert process.wait() == 3
    assert process.stderr.readlines()[-1] == b"patient: error: standard output: No space left on device\n"


def shown(terminal, until=None):
    text = b""
    with suppress(OSError):  # Linux ends a terminal's output with an error
        while not (until and until in text) and (more := os.read(terminal, 4096)):
            text += more
    return text.decode()


def test_a_terminal_shows_one_live_line_and_then_a_readable_result(start):
    terminal, line = pty.openpty()
    first = start(stderr=line)
    start("--iterations", "1", stdin=first.stdout, stdout=line, stderr=line)
    os.close(line)
    feed(first)
    text = shown(terminal, until=b"gap")
    first.send_signal(signal.SIGINT)
    text += shown(terminal)
    os.close(terminal)
    # What stays on the screen is what follows each line's last wipe.
    screen = [row.split(WIPE_LINE)[-1] for row in text.split("\r\n")]
    assert all(row.count("patient:") <= 1 and " s, cost" not in row for row in screen)
    assert " s, cost" in text and "random_3" in text and "PAR1" not in text


def test_a_terminal_is_no_input(start):
    terminal, line = pty.openpty()
    process = start(stdin=line)
    assert process.wait(60) == 2 and b"no input" in process.stderr.read()
    os.close(terminal)
    os.close(line)


def test_off_a_terminal_progress_is_a_few_plain_lines(capsys):
    console = Console("bdrp-ga")
    for tenth in range(600):
        console.progress(Point(tenth / 10, tenth, 1010.0, 0, 1000.0))
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 5
    assert lines[0] == "bdrp-ga: 2 s, cost 1,010, bound 1,000, gap 1.00%, iteration 20"
