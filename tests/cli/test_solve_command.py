"""bdrp-solve and `solve`: the pipeline in one process."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import bdrp_tools
from bdrp_tools import pipeline
from bdrp_tools.cli.console import Console
from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.check.verdict import judge

FIXTURES = Path(__file__).parents[1] / "fixtures"
DEPOT = FIXTURES / "depot"


def refuse_to_work(monkeypatch):
    monkeypatch.setattr(pipeline, "solve", lambda *_: pytest.fail("the work began"))


def test_a_seed_gives_the_roster_of_the_pipeline_without_its_dive(bdrp):
    reading = ["example", "--set", "horizon.days=28"]
    pots = bdrp("cg", "--seed=3", "--no-dive", stdin=bdrp("parse", *reading).out).out
    piped = read_bundle(bdrp("ga", "--seed=3", stdin=pots).out)
    by_command = read_bundle(bdrp("solve", *reading, "--seed=3").out)
    by_function = bdrp_tools.solve("example", overrides={"horizon.days": 28}, seed=3)
    for solved in (by_command, by_function):
        assert (solved.instance, solved.roster, solved.bound) == (piped.instance, piped.roster, piped.bound)
        assert [(s.command, s.seed, s.iterations) for s in solved.stages] == [
            (s.command, 3, s.iterations) for s in piped.stages
        ]


def test_a_small_depot_is_proven_by_the_compact_model_with_no_kernel(tmp_path):
    script = (
        "import sys; from bdrp_tools.cli.solve import main;"
        "main(['small_rules_b', '-o', 'roster.parquet']); assert 'numba' not in sys.modules"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    solved = read_bundle(tmp_path / "roster.parquet")
    assert judge(solved.instance, solved.roster).rank == (0, solved.bound) == (0, 6768.5)
    assert [(stage.command, stage.stopped_by) for stage in solved.stages] == [("bdrp-mipsearch", "optimal")]


def test_a_small_depot_with_too_few_drivers_gets_both_stages_and_their_proof():
    solved = bdrp_tools.solve("tiny_week", overrides={"rules.max_work_days": 1})
    assert [stage.command for stage in solved.stages] == ["bdrp-cg", "bdrp-ga"]
    assert len(judge(solved.instance, solved.roster).uncovered) == solved.shortfall.uncovered > 0


@pytest.mark.parametrize(("depot", "limits"), [("starter", {}), ("example", {"time_limit": 60})])
def test_with_patterns_or_a_limit_it_dives(monkeypatch, depot, limits):
    def stop_at_once(bundle, settings, control):
        raise StopIteration(settings.diving)

    monkeypatch.setattr("bdrp_tools.colgen.generate.generate_columns", stop_at_once)
    with pytest.raises(StopIteration, match="True"):
        bdrp_tools.solve(depot, **limits)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("r.html", b"<!"),
        ("r.XLSX", b"PK"),
        ("r.csv", b"driver,date,duty"),
        ("r.json", b"{"),
        ("r.parquet", b"PAR1"),
        ("r", b"PAR1"),
    ],
)
def test_the_suffix_chooses_the_format(bdrp, tmp_path, name, start):
    assert bdrp("solve", DEPOT, "-q", "-o", tmp_path / name) == (0, b"", "")
    assert (tmp_path / name).read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(start)


def test_calendars_get_a_folder_and_an_unknown_suffix_a_warning(bdrp, tmp_path):
    assert bdrp("solve", DEPOT, "-o", tmp_path / "all.ics").status == 0
    assert list((tmp_path / "all.ics").glob("*.ics"))
    assert "will be a Parquet file" in bdrp("solve", DEPOT, "-q", "-o", tmp_path / "r.pdf").err
    assert read_bundle(tmp_path / "r.pdf").roster


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("depot", "absent/r.html"),
        ("depot", "absent/r.ics"),
        ("depot", "depot/duties.csv"),
        ("depot/instance.toml", "depot/duties.csv"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(bdrp, tmp_path, monkeypatch, source, output):
    refuse_to_work(monkeypatch)
    shutil.copytree(DEPOT, tmp_path / "depot")
    status, _, err = bdrp("solve", tmp_path / source, "-o", tmp_path / output)
    assert status == 2 and "cannot write" in err


def test_tods_needs_a_feed_which_is_known_before_the_work(bdrp, tmp_path, monkeypatch):
    output = tmp_path / "employee_run_dates.txt"
    assert (
        bdrp("solve", FIXTURES.parents[1] / "examples" / "tods", "--iterations=1", "-o", output).status == 0
    )
    assert "employee_id" in output.read_text()
    refuse_to_work(monkeypatch)
    assert bdrp("solve", DEPOT, "-o", output).status == 2


def test_the_stages_share_a_time_limit_and_one_clock():
    heard = []
    control = bdrp_tools.Control(on_progress=lambda point: heard.append(point.seconds))
    first, second = bdrp_tools.solve(bdrp_tools.parse(DEPOT), time_limit=2, control=control).stages
    assert first.settings["time_limit"] == 0.5
    assert second.settings["time_limit"] == max(0, 2 - first.seconds)
    assert heard == sorted(heard) and heard[-1] >= first.seconds


def test_ctrl_c_in_column_generation_ends_in_a_legal_roster(bdrp, monkeypatch):
    presses = [signal.SIGINT]
    monkeypatch.setattr(Console, "progress", lambda *_: presses and os.kill(os.getpid(), presses.pop()))
    status, out, _ = bdrp("solve", "P80_1")
    roster = read_bundle(out)
    assert status == 0 and [stage.stopped_by for stage in roster.stages] == ["interrupt", "interrupt"]
    assert roster.roster.assignments and not judge(roster.instance, roster.roster).violations


def test_ctrl_c_before_the_work_keeps_the_old_roster(bdrp, tmp_path, monkeypatch):
    monkeypatch.setattr(pipeline, "warm_up", lambda *_: os.kill(os.getpid(), signal.SIGINT))
    (tmp_path / "r.html").write_text("old")
    assert bdrp("solve", "starter", "-o", tmp_path / "r.html").status == 130
    assert (tmp_path / "r.html").read_text() == "old"


def test_it_starts_from_a_template_and_from_earlier_pots(bdrp, tmp_path):
    assert "P80_1" in bdrp("solve", "--list").out.decode()
    assert bdrp("solve", "--template", tmp_path / "depot").status == 0
    assert bdrp_tools.parse(tmp_path / "depot").instance.drivers
    as_then = ("--set", "rules.leave_from_midnight=false")
    result = bdrp("solve", DEPOT, *as_then, "--pots", FIXTURES / "pots.parquet", "-o", tmp_path / "r.json")
    assert "0 dropped" in result.err and json.loads((tmp_path / "r.json").read_text())["uncovered"] == 0


def test_a_bundle_cannot_be_read_again():
    with pytest.raises(bdrp_tools.InputError, match="Give it to parse"):
        bdrp_tools.solve(bdrp_tools.parse(DEPOT), overrides={"costs.driver": 1})
