import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from random_patterns import random_pattern_instance
from sample_bundles import every_legal_schedule

from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.exchange.reuse import with_pots
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.report.facts.view import View

CHECKOUT = Path(__file__).parents[2]
# Two drivers can cover the week if one has Wednesday alone off. A third costs 500.
DEPOT = {
    "instance.toml": """
        horizon = { start = 2027-01-04, days = 5 }
        [rules]
        max_work_days = 5
        max_period_work = "40:00"
        [[rules.run]]
        name = "Jo's lone days"
        of = "off"
        min = 2
        weight = 1
    """,
    "duties.csv": "duty,days,start,end\nA,Mon-Fri,06:00,14:00\nB,Mon|Tue|Thu|Fri,06:00,14:00\n",
    "drivers.csv": "driver\nD1\nD2\nD3\n",
}


@pytest.mark.skipif(shutil.which("make") is None, reason="needs make")
def test_make_sweeps_a_weight_from_the_pots_before_and_resumes(tmp_path):
    depot, results = tmp_path / "our depot", tmp_path / "results"
    depot.mkdir()
    for name, text in DEPOT.items():
        (depot / name).write_text(text)

    def make():
        variables = {"BIN": "bin", "INSTALLED": "", "DEPOT": depot, "SWEEP_OUT": results, "VALUES": "10 900"}
        variables |= {"WEIGHT": "rules.run.Jo's lone days.weight", "SWEEP_FLAGS": "--jobs 1"}
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        environment = os.environ | {"PATH": path, "PYTHONPATH": str(CHECKOUT), "MAKEFLAGS": ""}
        command = ["make", "sweep", *(f"{name}={value}" for name, value in variables.items())]
        return subprocess.run(
            command, cwd=CHECKOUT, env=environment, capture_output=True, text=True, check=True
        )

    assert "checked and costed, 0 dropped" in make().stderr
    views = [View(read_bundle(results / f"weight-{weight}.parquet")) for weight in (10, 900)]
    assert [(view.verdict.pay, view.verdict.soft_cost) for view in views] == [(1000, 10), (1500, 0)]
    assert "Pay against soft cost" in (results / "comparison.html").read_text("utf-8")
    assert "bdrp-solve" not in make().stdout


def costs_by_driver(pots):
    rows = zip(pots.group.tolist(), pots.duties.tolist(), pots.cost.tolist(), strict=True)
    return {(driver, *duties): cost for group, duties, cost in rows for driver in pots.groups[group]}


@pytest.mark.parametrize("seed", range(12))
def test_pots_made_without_patterns_are_checked_and_costed_under_them(seed):
    new = random_pattern_instance(seed, further=False, days=4)
    rules = replace(new.rules, runs=(), sequences=(), totals=(), fair=(), use_all=False)
    old = replace(new, rules=rules, start_change_cost=9.0)
    source = Bundle("pots", old, every_legal_schedule(old), bound=1e6)
    reused = with_pots(Bundle("instance", new), [source], lambda message: None)
    assert costs_by_driver(reused.pots) == pytest.approx(costs_by_driver(every_legal_schedule(new)))
    assert reused.bound is None
