import csv
import io
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from depot_fixtures import PLAN, STAGES, crowd, repaired, roster_of, solved, week

from bdrp_tools.cli.report import main
from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.pots import OFF, LpSolution, Pots
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.readers.source import read_instance
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    """Runs the command in a scratch folder, on a bundle saved as `in.parquet`."""
    monkeypatch.chdir(tmp_path)

    def run(bundle, *flags):
        (tmp_path / "in.parquet").write_bytes(bundle_bytes(bundle))
        return main(["in.parquet", *flags]), *capsys.readouterr()

    return run


def unsolved(kind, schedule=((0, "Early"), (1, "Night"))):
    instance = week()
    duties = np.full((1, 7), OFF, np.int32)
    for day, name in schedule:
        duties[0, day] = instance.duty_index[day, name]
    if kind == "instance":
        return Bundle(kind, instance)
    pots = Pots(((0, 2),), np.zeros(1, np.int32), duties, np.array([560.0]), np.zeros(1, np.int32))
    rows = np.array([duty.name == "Night" for duty in instance.duties], np.int32)
    lp = LpSolution(1110.0, pots, np.ones(1), rows, np.array([100.0, 310.0]), np.zeros(1))
    return Bundle(kind, instance, pots, lp, 1100.0, stages=STAGES[:1])


@pytest.mark.parametrize(
    ("kind", "described", "last_cell"),
    [("instance", "min_rest", ""), ("pots", "1 schedule for 1 driver group", "1"), ("lp", "1,110", "100.0")],
)
def test_every_kind_is_described_and_checked(report, kind, described, last_cell):
    status, text, messages = report(unsolved(kind), "--check")
    assert status == 0 and described in text and "no roster" in messages
    rows = list(csv.reader(io.StringIO(report(unsolved(kind), "--format", "csv")[1])))
    assert len(rows) == 1 + 7 and rows[1][-1] == last_cell
    assert json.loads(report(unsolved(kind), "--format", "json")[1])["kind"] == kind
    assert report(unsolved(kind), "-o", "out.html")[0] == report(unsolved(kind), "-o", "out.xlsx")[0] == 0
    status, _, messages = report(unsolved(kind), "--format", "ics", "-o", "calendars")
    assert status == 2 and "needs a roster" in messages


def test_check_fails_an_illegal_schedule_and_a_proven_shortage(report):
    status, _, messages = report(unsolved("pots", [(0, "Night"), (1, "Early")]), "--check")
    assert status == 1 and "4:00 of rest" in messages
    alone = Bundle("instance", replace(week(), drivers=week().drivers[:1]))
    assert (report(alone, "--check")[0], report(alone)[0]) == (1, 0)


def test_an_uncovered_duty_is_a_warning_unless_it_is_checked(report):
    partial = solved({"Ana": PLAN["Ana"]}).bundle
    status, _, messages = report(partial)
    assert status == 0 and "2 duties uncovered" in messages
    assert [report(b, "--check")[0] for b in (partial, solved().bundle, repaired().bundle)] == [1, 0, 0]


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.csv", b"driver,date,duty"),
        ("a.JSON", b"{"),
        ("a.html", b"<!DOC"),
        ("a.xlsx", b"PK"),
        ("a", b"Kind"),
    ],
)
def test_the_suffix_decides_the_format(report, tmp_path, name, start):
    assert report(solved().bundle, "-o", name) == (0, "", "")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("-o a.pdf", "--format"),
        ("--format pdf", "xlsx"),
        ("--format ics", "folder"),
        ("--format ics -o in.parquet", "folder"),
        ("in.parquet --format ics -o out", "one roster"),
        ("--format csv -o in.parquet", "also the input"),
        ("-o employee_run_dates.txt", "TODS feed"),
    ],
)
def test_bad_usage_names_the_cure_and_writes_nothing(report, tmp_path, flags, cure):
    status, text, messages = report(solved().bundle, *flags.split())
    assert (status, text) == (2, "") and cure in messages
    assert [path.name for path in tmp_path.iterdir()] == ["in.parquet"]


def verdict_on(report, bundle, table):
    status, text, messages = report(bundle, "--roster", table, "--check", "--format", "json")
    assert text, messages
    return status, json.loads(text)


def overworked():
    return solved({"Ana": [(0, "Early"), (0, "Night")], "Bo": [(0, "Night")]})


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("view", [solved, crowd, repaired, overworked])
def test_our_own_tables_come_back_unchanged(tmp_path, form, view):
    table, content = tmp_path / f"own.{form}", render([view()], form)
    table.write_bytes(content.encode() if form == "csv" else content)
    assert read_roster(table, view().instance) == view().roster


def test_an_edited_csv_is_checked_against_the_bound(report, tmp_path):
    bundle = solved().bundle
    text = report(bundle, "--format", "csv")[1]
    (tmp_path / "own.csv").write_text(text.replace("Bo,2027-01-05", "Cy,2027-01-05"))
    status, record = verdict_on(report, bundle, "own.csv")
    assert (status, record["cost"], record["bound"]) == (0, 1120 + 500, 1100)
    (tmp_path / "own.csv").write_text(text.replace("Ana,2027-01-08", "Bo,2027-01-08"))
    status, record = verdict_on(report, bundle, "own.csv")
    assert status == 1 and [(v["rule"], v["from"]) for v in record["violations"]] == [("leave", "2027-01-08")]


@pytest.mark.parametrize("sheets", [["grid"], ["list"], ["grid", "list"]])
def test_an_edit_to_either_sheet_of_the_workbook_counts(report, tmp_path, sheets):
    report(solved().bundle, "-o", "own.xlsx")
    book = openpyxl.load_workbook(tmp_path / "own.xlsx")
    tuesday_night_to_cy = {"grid": {"C3": None, "C4": "Night"}, "list": {"A5": "Cy"}}
    for sheet in sheets:
        for cell, value in tuesday_night_to_cy[sheet].items():
            book[sheet][cell] = value
    book.save(tmp_path / "own.xlsx")
    status, record = verdict_on(report, solved().bundle, "own.xlsx")
    assert (status, record["cost"]) == (0, 1120 + 500)


def test_a_swap_of_equally_long_duties_in_only_the_grid_comes_back(report, tmp_path):
    view = crowd(("Ana", "Bo"), duty_names=("X", "Y"))
    report(view.bundle, "-o", "own.xlsx")
    book = openpyxl.load_workbook(tmp_path / "own.xlsx")
    book["grid"]["B2"], book["grid"]["B3"] = "Y", "X"
    book.save(tmp_path / "own.xlsx")
    swapped = roster_of(view.instance, {"Ana": [(0, "Y"), (1, "X")], "Bo": [(0, "X"), (1, "Y")]})
    assert read_roster(tmp_path / "own.xlsx", view.instance) == swapped


def test_a_warning_about_a_folder_is_not_silenced_by_quiet(tmp_path, capsys):
    depot = shutil.copytree(Path(__file__).parents[2] / "examples/depot", tmp_path / "depot")
    (depot / "leave.csv").write_text("driver,from,to,notes\nAlder,2027-01-13,2027-01-13,rang in\n")
    assert main([str(depot), "--quiet"]) == 0
    assert "notes" in capsys.readouterr().err


def test_a_piped_file_is_reported_without_a_solver_library():
    script = (
        "import sys; from bdrp_tools.cli.report import main; main([]); "
        "sys.exit(bool({'cvxpy', 'numba'} & set(sys.modules)))"
    )
    piped = bundle_bytes(solved({"Ana": PLAN["Ana"]}).bundle)
    done = subprocess.run([sys.executable, "-c", script], input=piped, capture_output=True, check=True)
    assert b"Spare: Bo, Cy" in done.stdout


def test_an_outside_validator_accepts_the_tods_file_beside_its_feed(report, tmp_path):
    if not shutil.which("tods-validate"):
        pytest.skip("tods-validate is not on PATH")
    example = Path(__file__).parents[2] / "examples" / "tods"
    instance = read_instance(example)
    first_of_each_day = {duty.day: index for index, duty in enumerate(instance.duties)}
    roster = Roster.of((day % len(instance.drivers), duty) for day, duty in first_of_each_day.items())
    feed = shutil.copytree(example / "feed", tmp_path / "feed")
    (tmp_path / "own.csv").write_text(
        render([View(Bundle("roster", instance, roster=roster))], "csv"), "utf-8"
    )
    assert (
        report(Bundle("instance", instance), "--roster", "own.csv", "--format", "tods", "-o", "feed")[0] == 0
    )
    assert len((feed / "employee_run_dates.txt").read_text("utf-8").splitlines()) == 1 + len(
        roster.assignments
    )
    subprocess.run(["tods-validate", "validate", feed], check=True)


def test_a_bundled_instance_needs_no_parsing_first(capsys):
    assert main(["P80_1"]) == 0
    assert "synthetic" in capsys.readouterr().out


@pytest.mark.parametrize("table", ["own.csv", "own.xlsx"])
def test_a_table_in_place_of_a_file_is_pointed_to_the_roster_flag(report, capsys, table):
    report(solved().bundle, "-o", table)
    assert main([table]) == 2
    assert f"--roster {table}" in capsys.readouterr().err


def test_a_depot_may_be_named_by_its_settings_and_a_slip_is_guessed(capsys):
    examples = Path(__file__).parents[2] / "examples"
    assert main([str(examples / "depot/instance.toml")]) == 0
    assert main([str(examples / "depo.xlsx")]) == 2
    assert "Did you mean" in capsys.readouterr().err
