"""The benchmark's generator, Makefile and summary, on a depot of a few drivers."""

import json

import numpy as np
from bench_support import make_bench

from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.readers.source import read_instance
from benchmark.generate import generate
from benchmark.measure import COMPILED
from benchmark.plot import excess
from benchmark.summary import figures, lower_bounds

ONE_SEED = "BENCH_SEEDS=1"


def test_generated_depots_have_the_size_and_the_kind_of_their_name(tmp_path):
    names = ("alike_12x7", "alike_12x21", "varied_12x21")
    for name in names:
        generate(tmp_path / name)
    week, longer, varied = (compile_problem(read_instance(tmp_path / name)) for name in names)
    assert (longer.drivers, longer.days, longer.duties) == (12, 21, 3 * week.duties)
    assert (longer.classes, varied.classes) == (4, 12)


def test_a_salaried_depot_has_the_rules_of_live_36_and_they_scale_with_its_days(tmp_path):
    for name in "salaried_12x28", "salaried_12x56":
        generate(tmp_path / name)
    month, two_months = (
        read_instance(tmp_path / name).rules for name in ("salaried_12x28", "salaried_12x56")
    )
    assert month == read_instance("live_36").rules
    weekends = next(rule for rule in two_months.patterns if rule.name == "a whole weekend off")
    assert (weekends.max, two_months.max_work_days) == (6, 40)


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


def record_of(out, method, instance):
    return json.loads((out / "runs" / method / instance / "1.json").read_text())


def test_make_bench_measures_and_reruns_only_a_changed_method(tmp_path):
    chosen = ONE_SEED, "BENCH_INSTANCES=alike_4x3", "BENCH_METHODS=compact-highs failing"
    assert (
        "- failing on alike_4x3: exit status 3"
        in make_bench(tmp_path, *chosen, "method.failing=exit 3").stdout
    )
    record = record_of(tmp_path, "compact-highs", "alike_4x3")
    assert (record["uncovered"], record["optimal"], record["trace"][-1][1]) == (0, True, record["bound"])
    assert record["peak_mb"] > 0
    assert (tmp_path / "summary.png").read_bytes().startswith(b"\x89PNG")

    again = make_bench(tmp_path, *chosen, "method.failing=exit 4").stdout
    assert "method failing" in again
    assert "method compact-highs" not in again


def test_a_run_that_compiled_is_made_again(tmp_path):
    row = f'test -d {tmp_path}/cache && exit 4; mkdir {tmp_path}/cache; echo "{COMPILED}" >&2; exit 3'
    make_bench(tmp_path, ONE_SEED, "BENCH_INSTANCES=tiny_week", "BENCH_METHODS=cold", f"method.cold={row}")
    assert record_of(tmp_path, "cold", "tiny_week")["error"] == "exit status 4"


def test_plain_make_bench_runs_its_parts_and_a_rota_has_a_line_for_each_driver(tmp_path):
    generate(tmp_path / "alike_5x7")
    (tmp_path / "alike_5x7").rename(tmp_path / "rws_own")
    made = make_bench(tmp_path, ONE_SEED, f"BENCH_DATA={tmp_path}", "BENCH_PARTS=workforce")
    assert "bdrp-rota --lines $DRIVERS" in made.stdout
    record = record_of(tmp_path, "rota", "rws_own")
    assert record["uncovered"] == 0
    assert record["cost"] >= record["bound"] >= 5 * 500
    assert (tmp_path / "summary.md").read_text().startswith("# workforce\n\n## By method")


def test_a_folder_without_public_instances_is_refused(tmp_path):
    refused = make_bench(tmp_path, f"BENCH_DATA={tmp_path}", check=False)
    assert refused.returncode
    assert "holds no public instance" in refused.stderr
