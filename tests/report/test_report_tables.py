import csv
import datetime as dt
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import HOSTILE, PLAN, crowd, repaired, solved, week

from bdrp_tools.model.bundle import Bundle, Point, Stage
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render
from bdrp_tools.support.errors import InputError


def table(*views, form="csv"):
    return list(csv.reader(io.StringIO(render(list(views), form))))


def record(view):
    return json.loads(render([view], "json"))


def workbook(*views):
    return openpyxl.load_workbook(io.BytesIO(render(list(views), "xlsx", private=True)))


def test_csv_has_a_row_for_each_duty_covered_or_not():
    rows = table(solved({"Ana": PLAN["Ana"], "Bo": [(0, "Night")]}))
    assert rows[0][:3] == ["driver", "date", "duty"] and len(rows) == 1 + 7
    assert rows[2] == ["Bo", "2027-01-04", "Night", "17:00", "26:00", "9:00", "1:00", "", ""]
    assert rows[4][:3] == ["", "2027-01-05", "Night"] and rows[4][-1] == "uncovered"


def test_csv_marks_a_repairs_history_and_changes():
    assert [row[-1] for row in table(repaired())[1:]] == ["history"] * 4 + ["changed", "", "changed"]


def test_csv_guards_only_what_a_spreadsheet_would_run():
    names = {row[0] for row in table(crowd())[1:]}
    assert names - set(HOSTILE) == {"'=1+1", "'@sum", "'-5", "''=1"}


def test_json_has_the_costs_parts_and_the_stages():
    found = record(solved())
    assert (found["cost"], found["driver_cost"], found["overtime_cost"], found["bound"]) == (
        1120,
        1000,
        120,
        1100,
    )
    assert found["gap_percent"] == pytest.approx(100 * 20 / 1100)
    assert (found["drivers_used"], found["uncovered"], found["violations"]) == (2, 0, [])
    stage = found["stages"][1]
    assert (stage["settings"], stage["seed"], stage["versions"]) == ({"runs": 2}, 7, {"numpy": "2"})
    assert stage["trace"][1]["cost"] == 1120 and stage["runs"][1]["uncovered"] == 1
    assert (found["runs"]["best_cost"], found["runs"]["mean_cost"]) == (1120, 1060)


def test_json_has_no_gap_without_a_full_roster_and_a_positive_bound():
    instance = View(Bundle("instance", week(), bound=1100))
    for view in (solved({"Ana": PLAN["Ana"]}), solved(bound=None), solved(bound=0), instance):
        assert record(view)["gap_percent"] is None
    assert record(instance).keys() == record(solved()).keys() and record(instance)["cost"] is None


def test_json_of_a_repair():
    found = record(repaired())
    assert (found["uncovered"], found["changed"], found["change_cost"], found["wish_cost"]) == (0, 1, 500, 20)
    assert [wish["met"] for wish in found["wishes"]] == [False, True]
    assert found["changes"][0]["lost"] == [{"duty": "Early", "to": "Cy"}]
    assert found["changes"][2]["gained"] == [{"duty": "Early", "from": None}]


def test_json_is_a_strict_line_for_each_file():
    endless = replace(solved().bundle, stages=(Stage("bdrp-cg", trace=(Point(0, 0, bound=-float("inf")),)),))
    first, second = render([crowd(), View(endless)], "json").splitlines()
    assert json.loads(first)["instance"] == "=1+1"
    assert json.loads(second)["stages"][0]["trace"][0]["bound"] is None


def test_several_files_compare_in_csv_and_xlsx():
    header, *rows = table(solved(), crowd())
    assert [row[header.index("cost")] for row in rows] == ["1120.0", f"{500.0 * len(HOSTILE)}"]
    assert rows[1][0] == "'=1+1"
    assert [row[header.index("cost")] for row in workbook(solved(), solved()).active.values] == [
        "cost",
        1120,
        1120,
    ]


def test_xlsx_has_the_grid_first_then_the_list_and_the_totals():
    book = workbook(solved())
    assert book.sheetnames[:3] == ["grid", "list", "totals"] and book["grid"].freeze_panes == "B2"
    header, _, bo, spare = book["grid"].values
    assert header[:2] == ("driver", dt.datetime(2027, 1, 4))
    assert bo == ("Bo", "Night", "Night", None, None, "leave", None, None) and spare[0] == "Cy"
    assert book["list"]["E3"].value == dt.timedelta(hours=26)
    totals = dict(zip(*list(book["totals"].values)[:3:2], strict=True))
    assert (totals["work"], totals["overtime"], totals["cost"]) == (
        dt.timedelta(hours=18),
        dt.timedelta(hours=2),
        620,
    )
    assert {"changes", "wishes"} <= set(workbook(repaired()).sheetnames)


def test_xlsx_keeps_names_as_text():
    book = workbook(crowd())
    assert [row[:2] for row in book["grid"].values][1:] == [(name, name) for name in HOSTILE]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_tods_names_the_feeds_own_runs_and_leaves_out_the_uncovered():
    duties = tuple(replace(duty, service_id="weekday", run_id=f"0{len(duty.name)}") for duty in week().duties)
    rows = table(solved({"Bo": PLAN["Bo"]}, replace(week(), duties=duties)), form="tods")
    assert rows == [
        ["date", "service_id", "run_id", "employee_id"],
        ["20270104", "weekday", "05", "Bo"],
        ["20270105", "weekday", "05", "Bo"],
    ]
    with pytest.raises(InputError, match=r"\[tods\]"):
        render([solved()], "tods")


def test_tods_keeps_an_id_that_a_csv_would_guard():
    duties = tuple(replace(duty, service_id="-1", run_id="=2") for duty in week().duties)
    rows = table(solved(PLAN, replace(week(), duties=duties)), form="tods")
    assert {tuple(row[1:3]) for row in rows[1:]} == {("-1", "=2")}
