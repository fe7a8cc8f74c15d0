import re
import subprocess
import sys
from pathlib import Path

import pytest

import bdrp_tools as bdrp

CHECKOUT = Path(__file__).parents[1]
FIXTURES = CHECKOUT / "tests" / "fixtures"


def run_examples(page):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs" / page).read_text(), re.DOTALL):
        exec(example, names)
    return names


def test_the_examples_in_the_docs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_examples("python.md")
    assert names["summary"]["uncovered"] == 0 and names["summary"]["gap_percent"] >= 0
    assert bdrp.summarize(bdrp.read("roster.parquet")) == names["summary"]
    assert bdrp.summarize(names["first"])["uncovered"] == 0

    bdrp.write(names["pots"], "pots.parquet")
    run_examples("pipeline.md")
    assert 0 < bdrp.add_pots(names["instance"], "cheap.parquet").pots.cost.max() < 600


def test_importing_the_names_loads_no_heavy_library():
    script = "import sys; from bdrp_tools import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=CHECKOUT, text=True).split()
    assert "bdrp_tools.api" in loaded and not {"numpy", "pyarrow", "numba", "cvxpy"}.intersection(loaded)


def test_the_docs_name_all_that_is_public():
    page = (CHECKOUT / "docs" / "python.md").read_text()
    assert [name for name in bdrp.__all__ if f"`{name}" not in page] == []


def test_the_other_searches_reach_the_optimum_of_the_compact_model():
    instance = bdrp.parse(FIXTURES / "depot")
    best = bdrp.summarize(bdrp.run_mipsearch(instance, compact=True, solver="scip"))
    found = bdrp.summarize(bdrp.run_searchcol(instance, search="vns", iterations=3, seed=2))
    assert best["optimal"] and (found["cost"], found["uncovered"]) == (best["cost"], 0)


def test_keywords_reach_the_settings():
    roster = bdrp.run_ga(
        bdrp.read(FIXTURES / "pots.parquet"), preset="paper", iterations=2, options={"population": 9}
    )
    settings = roster.stages[-1].settings
    assert (settings["population"], settings["iterations"], settings["stall"]) == (9, 2, 5000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda depot: bdrp.run_ga(depot), "generate_columns"),
        (lambda depot: bdrp.run_ga(depot, preset="best"), "preset must be paper"),
        (lambda depot: bdrp.run_ga(depot, options={"mutation": 1}), "no setting 'mutation'"),
        (lambda depot: bdrp.run_mipsearch(depot, time_limit=-1), "time-limit must be"),
        (lambda depot: bdrp.roster_table(depot), "no roster"),
        (lambda depot: bdrp.write(depot, "never", kind="lp"), "no such part"),
    ],
)
def test_bad_calls(call, message):
    with pytest.raises(bdrp.InputError, match=message):
        call(bdrp.read(FIXTURES / "instance.parquet"))
