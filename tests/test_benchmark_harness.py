"""The benchmark's generator, Makefile and summary, on a depot of a few drivers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.readers.source import read_instance
from benchmark.generate import generate
from benchmark.plot import excess
from benchmark.summary import figures, lower_bounds

CHECKOUT = Path(__file__).parents[1]


def test_generated_depots_have_the_size_and_the_kind_of_their_name(tmp_path):
    names = ("alike_12x7", "alike_12x21", "varied_12x21")
    for name in names:
        generate(tmp_path / name)
    week, longer, varied = (compile_problem(read_instance(tmp_path / name)) for name in names)
    assert (longer.drivers, longer.days, longer.duties) == (12, 21, 3 * week.duties)
    assert (longer.classes, varied.classes) == (4, 12)


def test_figures_are_over_full_rosters_and_against_the_reference(tmp_path):
    run = {"instance": "a", "bound": 50, "optimal": False, "seconds": 2, "peak_mb": 100}
    runs = [run | {"cost": 101, "uncovered": 0}, run | {"cost": 103, "uncovered": 0, "peak_mb": 300}]
    runs.append(run | {"cost": 10, "uncovered": 1, "seconds": 5})
    reference = tmp_path / "bounds.csv"
    reference.write_text("instance,lower_bound\na,100\nb,\n")
    assert lower_bounds(runs, None) == {"a": 50}
    expected = ["2 of 3", "2.000%", "3.000%", "104.000%", "0", "3.0", "300"]
    assert figures(runs, lower_bounds(runs, reference)) == expected


def test_a_curve_begins_at_the_first_full_roster():
    run = {"trace": [(1, 50, 2), (2, 150, 0), (4, 125, 0)]}
    assert excess(run, 100, np.array([1, 2, 3, 4])).tolist() == [np.inf, 50, 50, 25]


def test_make_bench_measures_and_reruns_only_a_changed_method(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def make(failing_row):
        command = ["make", "bench", f"BIN={CHECKOUT / 'bin'}", f"PYTHON={sys.executable}", "INSTALLED="]
        command += [
            f"BENCH_OUT={tmp_path}",
            "BENCH_INSTANCES=alike_4x3",
            "BENCH_SEEDS=1",
            "BENCH_WARM_UP=true",
        ]
        command += ["BENCH_METHODS=compact-highs failing", f"method.failing={failing_row}"]
        return subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, check=True).stdout

    assert "- failing on alike_4x3: exit status 3" in make("exit 3")
    record = json.loads((tmp_path / "runs/compact-highs/alike_4x3/1.json").read_text())
    assert (record["uncovered"], record["optimal"], record["trace"][-1][1]) == (0, True, record["bound"])
    assert record["peak_mb"] > 0
    assert (tmp_path / "summary.png").read_bytes().startswith(b"\x89PNG")

    again = make("exit 4")
    assert "method failing" in again
    assert "method compact-highs" not in again
