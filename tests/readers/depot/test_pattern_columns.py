"""Types, places, groups and wider requests, and tables that use those headings for something else."""

import pytest
from depots import EXAMPLES, HORIZON, duty, read_depot, read_with_warnings, refusal

from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.readers.source import read_instance

USE_ALL = HORIZON + "[rules]\nuse_all = true\n"


def test_a_type_is_the_tables_or_the_first_that_fits_or_the_usual_one(tmp_path):
    types = (
        '[[types]]\nname = "night"\nend_after = "26:00"\n'
        '[[types]]\nname = "dawn"\nstart_from = "4:00"\nstart_before = "5:00"\n'
        '[[types]]\nname = "broken"\nunpaid_from = "1:00"\n'
    )
    rows = {
        "own": "22:00,30:00,,own",
        "night": "18:00,26:01,6:00,",
        "late": "18:00,26:00,7:01,",
        "dawn": "4:00,12:00,,",
        "early": "5:00,12:00,,",
        "broken": "5:00,12:00,6:00,",
    }
    duties = "duty,days,start,end,work,type\n" + "".join(
        f"{name},Mon,{rest}\n" for name, rest in rows.items()
    )
    instance, warnings = read_with_warnings(tmp_path, HORIZON + types, duties=duties)
    assert {(each.name, each.type_name) for each in instance.duties} == {(name, name) for name in rows}
    assert not warnings


def test_a_feeds_runs_get_types():
    instance = read_instance(EXAMPLES / "tods", overrides=["types.night.end_after=25:00"])
    assert {each.name for each in instance.duties if each.type == "night"} == {"106"}


def test_a_type_that_runs_only_in_another_period_may_be_named(tmp_path):
    duties = "duty,days,until,start,end,type\nE,daily,,6:00,14:00,day\nX,Mon,2026-12-31,6:00,14:00,xmas\n"
    rule = '[[rules.run]]\nof = "xmas"\nmax = 1\n'
    assert "no duty of the horizon" in read_with_warnings(tmp_path, HORIZON + rule, duties=duties)[1]
    assert "type: day, xmas" in refusal(
        read_depot, tmp_path, HORIZON + rule.replace("xmas", "late"), duties=duties
    )


def test_any_piece_may_state_the_places_of_its_duty(tmp_path):
    duties = (
        "duty;days;piece;start;end;Count;Uncovered cost;Extra cost;Type\n"
        "S;Mon;1;6:00;9:00;2E+00;;0;peak\nS;Mon;2;15:00;18:00;;12,5;;school\nT;Mon;;6:00;9:00;0;none;;\n"
    )
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    stated = [(d.type, d.count, d.uncovered_cost, d.extra_cost) for d in instance.duties[:2]]
    assert stated == [("peak", 2, 12.5, 0), ("", 0, None, None)]
    assert "row 3: the pieces of S differ in Type" in warnings


def test_a_drivers_own_terms(tmp_path):
    drivers = 'driver,group,fte,line,use_all,contract_week\nAnn,A,80%,2,no,30:00\nBo,,"0,5",,,\n'
    instance = read_depot(tmp_path, USE_ALL, drivers=drivers)
    ann, bo = instance.drivers
    assert (ann.group, ann.fte, ann.line, bo.group, bo.fte, bo.line) == ("A", 0.8, 2, "", 0.5, None)
    assert not instance.is_always_used(ann) and instance.is_always_used(bo)
    assert instance.rules_of(ann).contract_week == 1800


@pytest.mark.parametrize(
    ("table", "heading", "cells", "is_read"),
    [
        ("duties", "Type", ["Bus 12m", "Bus 18m"], True),
        ("duties", "Type", ["Work", "Diesel, 12m"], False),
        ("duties", "Count", ["3", "12 trips"], False),
        ("duties", "Extra cost", ["yes", ""], False),
        ("drivers", "Line", ["12", "X5"], False),
        ("drivers", "Line", ["12", "14"], True),
        ("drivers", "Group", ["North", "South"], True),
        ("drivers", "FTE", ["full", "part"], False),
        ("drivers", "FTE", ["1", "0.5"], True),
    ],
)
def test_a_heading_that_means_something_else_changes_nothing(tmp_path, table, heading, cells, is_read):
    lines = {
        "duties": ["duty,days,start,end", "E,daily,6:00,14:00", "L,daily,15:00,23:00"],
        "drivers": ["driver", "Ann", "Bo"],
    }[table]
    wider = "".join(f'{line},"{cell}"\n' for line, cell in zip(lines, [heading, *cells], strict=True))
    before = fingerprints(read_depot(tmp_path, **{table: "\n".join(lines)}))
    instance, warnings = read_with_warnings(tmp_path, **{table: wider})
    assert fingerprints(instance) == before
    assert (
        f'"{heading}" is {"read as" if is_read else "not read"}' in warnings and f"{table}.ignore" in warnings
    )
    assert not read_with_warnings(
        tmp_path, f'{HORIZON}[{table}]\nignore = ["{heading}"]\n', **{table: wider}
    )[1]


def test_a_count_is_strict_once_it_is_surely_meant(tmp_path):
    duties = "duty,days,start,end,count\nE,daily,6:00,14:00,2\n"
    named = HORIZON + '[duties]\ncolumns = { count = "count" }\n'
    instance, warnings = read_with_warnings(tmp_path, duties=duties + ",,,,2\n")
    assert (
        duty(instance, 0, "E").count == 2 and "number of drivers" in warnings and "row 3: has no" in warnings
    )
    for settings in (named, USE_ALL):
        assert not read_with_warnings(tmp_path, settings, duties=duties)[1]
        message = refusal(read_depot, tmp_path, settings, duties=duties.replace(",2\n", ",2x\n"))
        assert "row 2, column count" in message


def _requests(folder, *rows):
    duties = (
        "duty,days,start,end,type\nE,Mon-Fri,6:00,14:00,\nlate,Mon,9:00,17:00,odd\nL,daily,15:00,23:00,\n"
    )
    table = "driver,date,duty,weight\n" + "".join(f"Ann,{row},5\n" for row in rows)
    instance, warnings = read_with_warnings(folder, USE_ALL, duties=duties, requests=table)
    wanted = ((r, "" if r.duty is None else instance.duties[r.duty].name) for r in instance.requests)
    return [(request.day, name, request.type, request.negated) for request, name in wanted], warnings


@pytest.mark.parametrize(
    ("rows", "requests", "warning"),
    [
        (["Wed,off"], [(2, "", "", False), (9, "", "", False)], ""),
        (["2027-01-04..2027-01-05,late"], [(0, "late", "", False), (1, "", "late", False)], ""),
        (["2027-01-05,Not Early", "2027-01-05,not L"], [(1, "", "early", True), (1, "L", "", True)], ""),
        (["2027-01-05,not off", "2027-01-06,work"], [(1, "", "", True), (2, "", "", True)], ""),
        (["2027-01-08|2027-01-09,not E"], [(4, "E", "", True)], ""),
        (["2027-01-08|2027-01-09,E"], [(4, "E", "", False)], "E does not run on 2027-01-09"),
        (["2027-01-17..2027-01-30,off"], [(13, "", "", False)], "dates outside the horizon are left out"),
    ],
)
def test_wider_requests(tmp_path, rows, requests, warning):
    read, warnings = _requests(tmp_path, *rows)
    assert read == requests and warning in warnings and bool(warning) == bool(warnings)


@pytest.mark.parametrize(
    ("row", "words"),
    [("Wed,not erly", 'Did you mean "early"?'), ("Sat,E", "does not run"), ("often,off", "neither")],
)
def test_a_request_for_what_there_is_not(tmp_path, row, words):
    assert words in refusal(_requests, tmp_path, row)
