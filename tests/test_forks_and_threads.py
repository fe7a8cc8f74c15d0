"""The Python API in a program's own workers. Each script is a fresh process, so that a hang is a failure."""

import os
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import pytest

from bdrp_tools.support.quiet import ignoring_warnings

CHECKOUT = Path(__file__).parents[1]
PRELUDE = f"""
import multiprocessing, signal, warnings
signal.alarm(600)
DEPOT = {str(CHECKOUT / "tests" / "fixtures" / "depot")!r}

def in_a_fork(function):
    with multiprocessing.get_context("fork").Pool(1, signal.alarm, [600]) as pool:
        return pool.apply(function)
"""
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")


def run(script, folder):
    environment = os.environ | {"PYTHONPATH": str(CHECKOUT)}
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", PRELUDE + script]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@needs_fork
def test_every_function_gives_the_same_in_a_forked_worker(tmp_path):
    script = """
import pyarrow.parquet as pq
import bdrp_tools as bdrp

def everything():
    roster = bdrp.solve(DEPOT, seed=1, iterations=3)
    for kind in ("pots", "lp", "roster"):
        bdrp.write(roster, kind, kind=kind)
    pq.write_table(pq.read_table("pots").replace_schema_metadata(), "bare")
    pots = bdrp.add_pots(bdrp.parse(DEPOT), "pots", "bare")
    results = [
        bdrp.read("roster"),
        bdrp.solve(DEPOT),
        bdrp.run_ga(pots, preset="paper", iterations=2, runs=2),
        bdrp.run_searchcol(pots, search="vns", iterations=1),
    ]
    try:
        bdrp.add_pots(bdrp.parse("tiny_week"), "bare")
    except bdrp.InputError as error:
        tables = [bdrp.roster_table(it).to_dict(as_series=False) for it in results]
        return tables, bdrp.read("lp").lp.value, str(error)

here = everything()
assert here and in_a_fork(everything) == here
"""
    run(script, tmp_path)


@needs_fork
def test_a_worker_that_imports_the_package_after_its_parent_used_polars(tmp_path):
    script = """
import polars as pl
pl.DataFrame({"a": range(1000)}).unique()

def count_schedules():
    import bdrp_tools as bdrp
    return len(bdrp.read(DEPOT + "/../pots.parquet").pots)

assert in_a_fork(count_schedules) == count_schedules() > 0
"""
    run(script, tmp_path)


@needs_fork
@pytest.mark.parametrize("first", ["solve()", "highspy.Highs().run()"])
def test_a_worker_solves_after_its_parent_has_run_highs(tmp_path, first):
    script = f"""
import highspy
import bdrp_tools as bdrp

class OnEightCores(highspy.Highs):  # on two, HiGHS starts no helper
    def __init__(self):
        super().__init__()
        self.silent()
        self.setOptionValue("threads", 4)

def solve():
    return bdrp.summarize(bdrp.solve("P80_9", jobs=1))["cost"]

highspy.Highs = OnEightCores
{first}
assert in_a_fork(solve) == solve()
"""
    run(script, tmp_path)


def test_calls_from_threads_agree_and_leave_no_warnings_filter(tmp_path):
    script = f"""
from concurrent.futures import ThreadPoolExecutor
import bdrp_tools as bdrp

def cost(_):
    return bdrp.summarize(bdrp.solve({str(CHECKOUT / "examples" / "depot.xlsx")!r}, iterations=0))["cost"]

with ThreadPoolExecutor(4) as threads:
    costs = set(threads.map(cost, range(4)))  # these import the libraries, which add filters of their own
    before = list(warnings.filters)
    costs |= set(threads.map(cost, range(2)))
assert len(costs) == 1 and warnings.filters == before
with warnings.catch_warnings(record=True) as heard:
    warnings.warn("the caller's own")
assert heard
"""
    run(script, tmp_path)


def test_two_threads_may_leave_in_the_order_in_which_they_came():
    before, inside, may_leave = list(warnings.filters), threading.Event(), threading.Event()

    def second():
        with ignoring_warnings("noise"):
            inside.set()
            may_leave.wait()

    thread = threading.Thread(target=second)
    with ignoring_warnings("noise"):
        thread.start()
        inside.wait()
    with warnings.catch_warnings(record=True) as heard:
        warnings.warn("noise", stacklevel=1)
        warnings.warn("news", stacklevel=1)
    may_leave.set()
    thread.join()
    assert [str(warning.message) for warning in heard] == ["news"] and warnings.filters == before
