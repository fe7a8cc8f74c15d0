"""What every command promises alike."""

import importlib
import io
import os
import re
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest
from sample_bundles import every_legal_schedule, rewritten

import bdrp_tools
from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.rules import Rules

CHECKOUT = Path(__file__).parents[2]
DEPOT = CHECKOUT / "tests" / "fixtures" / "depot"
SEARCHES = ("ga", "mipsearch", "searchcol")
SOLVERS = ("cg", *SEARCHES)
READERS = (*SOLVERS, "rota", "report")
FLAG_PAGES = ["commands.md", "editing.md", "pipeline.md"]
LIMITED = (*SOLVERS, "rota", "solve")
COMMANDS = ("solve", "parse", *READERS)
ALL = (*COMMANDS, "edit")
LITTLE_WORK = {"cg": 20, "ga": 20, "mipsearch": 20, "searchcol": 1, "rota": 1, "solve": 2}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    instance = bdrp_tools.parse(DEPOT).instance
    pots = Bundle("pots", instance, every_legal_schedule(instance))
    (folder / "instance").write_bytes(bundle_bytes(Bundle("instance", instance)))
    week = replace(instance, horizon=replace(instance.horizon, days=7), rules=Rules())
    (folder / "week").write_bytes(bundle_bytes(Bundle("instance", week)))
    (folder / "pots").write_bytes(bundle_bytes(pots))
    (folder / "newer").write_bytes(rewritten(pots, format_version="99"))
    (folder / "truncated").write_bytes(bundle_bytes(pots)[:-100])
    (folder / "empty").touch()
    (folder / "text").write_text("driver,date,duty\n")
    pl.DataFrame({"price": [1]}).write_parquet(folder / "foreign")
    pl.read_parquet(folder / "pots").write_parquet(folder / "bare")
    return folder


def flags(name):
    return ["--iterations", LITTLE_WORK[name]] if name in LIMITED else []


def good_call(name, files):
    file = files / ("week" if name == "rota" else "pots")
    return [name, DEPOT if name in ("parse", "solve") else file, *flags(name)]


def is_one_error(result, name, words):
    lines = [line for line in result.err.splitlines() if "compiling" not in line]
    assert (result.status, result.out, len(lines)) == (2, b"", 1), result
    assert lines[0].startswith(f"bdrp-{name}: error: ")
    return re.search(words, lines[0])


@pytest.mark.parametrize("name", ALL)
def test_help_has_an_example_and_the_common_flags(bdrp, name):
    status, out, err = bdrp(name, "--help")
    common = ["-o FILE", "--quiet", "--help", "--version"]
    common += ["--time-limit", "--iterations", "--seed", "--jobs"] if name in LIMITED else []
    assert (status, err) == (0, "") and all(flag in out.decode() for flag in common)
    assert f"bdrp-{name}" in re.split("Examples?:", out.decode())[1]


@pytest.mark.parametrize("name", ALL)
def test_the_docs_name_every_flag(name):
    usage = importlib.import_module(f"bdrp_tools.cli.{name}").USAGE
    pages = ((CHECKOUT / "docs" / page).read_text("utf-8") for page in FLAG_PAGES)
    named = set(re.findall(r"--[a-z-]+", "".join(pages)))
    assert set(re.findall(r"(?m)^ +(?:-\w[^,]*, )?(--[a-z-]+)", usage)) <= named


@pytest.mark.parametrize("name", ALL)
def test_version(bdrp, name):
    assert bdrp(name, "--version") == (0, f"bdrp-{name} {bdrp_tools.__version__}\n".encode(), "")


def imported_by(name, *argv):
    command = [sys.executable, CHECKOUT / "bin" / f"bdrp-{name}", *map(str, argv)]
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run(command, capture_output=True, check=True, env=environment, cwd="/")
    return set(re.findall(r"\| +(\w+)", done.stderr.decode()))


@pytest.mark.parametrize("name", ALL)
def test_help_from_the_checkout_loads_no_heavy_library(name):
    imported = imported_by(name, "--help")
    assert "docopt" in imported
    assert not imported & {"numpy", "pyarrow", "polars", "numba", "cvxpy", "scipy", "rich", "openpyxl"}


@pytest.mark.parametrize("name", ["parse", "report"])
def test_parse_and_report_load_no_solver(files, name):
    imported = imported_by(*good_call(name, files))
    assert "pyarrow" in imported and not imported & {"numba", "cvxpy"}


def test_an_edit_loads_no_solver():
    imported = imported_by("edit", "publish", DEPOT.with_name("roster.parquet"))
    assert "pyarrow" in imported and not imported & {"numba", "cvxpy", "highspy", "scipy", "polars"}


def test_each_command_is_an_entry_point():
    scripts = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["scripts"]
    assert scripts == {f"bdrp-{name}": f"bdrp_tools.cli.launch:{name}" for name in ALL}
    launch = importlib.import_module("bdrp_tools.cli.launch")
    assert all(getattr(launch, name).args == (name,) for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_an_unknown_flag(bdrp, files, name):
    assert is_one_error(bdrp(*good_call(name, files), "--quite"), name, "unknown option --quite.*--quiet")


@pytest.mark.parametrize("name", LIMITED)
@pytest.mark.parametrize(
    "flag", ["--time-limit=-1", "--time-limit=x", "--iterations=-1", "--seed=-1", "--jobs=0"]
)
def test_a_bad_limit(bdrp, files, name, flag):
    assert is_one_error(bdrp(*good_call(name, files)[:2], flag), name, flag.split("=")[0] + " must be")


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("empty", "is empty"),
        ("truncated", "is truncated"),
        ("text", "not a Parquet file"),
        ("foreign", "without the metadata"),
        ("newer", "newer format"),
    ],
)
def test_a_bad_file_by_name_or_in_a_pipe(bdrp, files, name, file, words):
    assert is_one_error(bdrp(name, files / file), name, f"{file} .*{words}")
    assert is_one_error(bdrp(name, stdin=(files / file).read_bytes()), name, f"standard input .*{words}")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_failure_leaves_the_output_as_it_was(bdrp, tmp_path, name):
    (tmp_path / "out").write_text("old")
    result = bdrp(name, tmp_path / "absent", "-o", tmp_path / "out")
    assert is_one_error(result, name, "absent")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "old")]


@pytest.mark.parametrize("name", COMMANDS)
def test_an_unwritable_output_is_refused(bdrp, files, tmp_path, name):
    assert is_one_error(bdrp(*good_call(name, files), "-o", tmp_path / "no" / "out"), name, "cannot write")


@pytest.mark.parametrize("name", SOLVERS)
def test_an_lp_file_is_the_wrong_kind(bdrp, name):
    assert is_one_error(bdrp(name, DEPOT.with_name("lp.parquet")), name, "holds an LP solution")


@pytest.mark.parametrize("name", ["ga", "mipsearch"])
def test_an_instance_needs_pots(bdrp, files, name):
    assert is_one_error(bdrp(name, files / "instance"), name, "bdrp-cg")


@pytest.mark.parametrize("name", COMMANDS)
def test_the_result_goes_to_the_file_and_quiet_is_quiet(bdrp, files, tmp_path, name):
    assert bdrp(*good_call(name, files), "--quiet", "-o", tmp_path / "out") == (0, b"", "")
    assert [file.name for file in tmp_path.iterdir()] == ["out"] and (tmp_path / "out").read_bytes()


@pytest.mark.parametrize("name", SOLVERS)
def test_a_seed_repeats_from_a_file_or_a_pipe_on_any_number_of_cores(bdrp, files, name):
    named = bdrp(*good_call(name, files), "--seed=5", "--jobs=1")
    piped = bdrp(name, "-", *flags(name), "--seed=5", "--jobs=2", stdin=(files / "pots").read_bytes())
    assert pl.read_parquet(io.BytesIO(named.out)).equals(pl.read_parquet(io.BytesIO(piped.out)))
    bundle = read_bundle(named.out)
    assert bundle.kind == ("pots" if name == "cg" else "roster")
    assert (bundle.stages[-1].command, bundle.stages[-1].seed) == (f"bdrp-{name}", 5)


@pytest.mark.parametrize("name", SOLVERS)
def test_pots_from_other_files_are_merged(bdrp, files, name):
    result = bdrp(name, files / "instance", "--pots", files / "bare", "--pots", files / "pots", *flags(name))
    assert result.err.count("0 dropped") == 2
    assert len(read_bundle(result.out).pots) == len(read_bundle(files / "pots").pots)


@pytest.mark.parametrize("name", SEARCHES)
def test_with_no_time_the_roster_is_legal_and_no_worse_than_the_one_carried_in(bdrp, files, name):
    from_nothing = read_bundle(bdrp(name, files / "pots", "--time-limit=0").out)
    assert not judge(from_nothing.instance, from_nothing.roster).violations
    before = read_bundle(DEPOT.with_name("roster.parquet"))
    after = read_bundle(bdrp(name, DEPOT.with_name("roster.parquet"), "--time-limit=0").out)
    assert judge(after.instance, after.roster).rank <= judge(before.instance, before.roster).rank


@pytest.mark.parametrize("name", COMMANDS)
def test_a_terminal_gets_text(bdrp, files, monkeypatch, name):
    monkeypatch.setattr("bdrp_tools.cli.streams.stdout_is_terminal", lambda: True)
    status, out, _ = bdrp(*good_call(name, files))
    assert status == 0 and "depot" in out.decode() and not out.startswith(b"PAR1")


def test_the_lp_file_serves_the_genetic_algorithm(bdrp, files, tmp_path):
    pots = read_bundle(bdrp("cg", files / "instance", "--lp-out", tmp_path / "lp").out)
    assert read_bundle(tmp_path / "lp").kind == "lp"
    roster = read_bundle(bdrp(*good_call("ga", files), "--lp", tmp_path / "lp").out)
    assert (roster.bound, roster.lp.value) == (pots.bound, pots.lp.value)
