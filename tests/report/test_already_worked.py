import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import roster_of, solved, week
from reading_back import read_back

from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.instance import Driver, Duty, Horizon, Opening, Repair, Request
from bdrp_tools.model.patterns import EVERY_WEEKDAY, RunRule, TotalRule
from bdrp_tools.model.rules import Rules
from bdrp_tools.report.formats import render

GUARANTEE = TotalRule(name="guarantee", measure="work", per="week", min=24 * 60, weight=2.0)
RULES = Rules(min_rest=660, totals=(GUARANTEE,))
# In the first week Ana rests for 4:00 after Monday's night, and Bo works 16:00 of the 24:00.
PLAN = {
    "Ana": [(0, "Night"), *((day, "Early") for day in (1, 2, 7, 8, 9))],
    "Bo": [(day, "Early") for day in (3, 4, 10, 11, 12)],
}


def repair_of(plan=PLAN, first_day=7, clock=None, rules=RULES, old=None, **changes):
    """Two weeks, with the duties that the old plan holds."""
    times = {"Early": (360, 840, 480, 480), "Night": (1020, 1560, 540, 540)}
    held = sorted({duty for duties in (old or plan).values() for duty in duties})
    duties = tuple(Duty(name, day, *times[name]) for day, name in held)
    drivers = (Driver("Ana"), Driver("Bo"), Driver("Cy"))
    changes = {"drivers": drivers, "stated_opening": Opening(EVERY_WEEKDAY)} | changes
    instance = replace(
        week(), horizon=Horizon(week().horizon.start, 14), rules=rules, duties=duties, **changes
    )
    repair = Repair(first_day, roster_of(instance, old or plan).assignments, clock=clock)
    return solved(plan, replace(instance, repair=repair), bound=None)


def worked(view):
    return [(it.driver, it.rule, it.first_day, it.last_day, it.cost) for kind in view.worked for it in kind]


def test_the_past_has_its_broken_rule_and_its_shortfall_and_the_plan_neither():
    view = repair_of()
    assert worked(view) == [("Ana", "min_rest", 0, 1, None), ("Bo", "guarantee", 0, 6, 2 * 480)]
    assert (view.verdict.violations, view.verdict.breaches) == ((), ())
    assert worked(repair_of(first_day=0)) == []


@pytest.mark.parametrize("first_day", range(14))
def test_each_finding_is_in_the_past_or_in_the_plan_and_never_in_both(first_day):
    run = RunRule(name="short runs", of=frozenset({"work"}), max=1, weight=5.0)
    rules = replace(RULES, runs=(run,), use_all=True)
    view, whole = repair_of(first_day=first_day, rules=rules), repair_of(first_day=0, rules=rules).verdict
    assert view.worked.violations + view.verdict.violations == whole.violations
    assert sum(it.cost for it in view.worked.breaches) + view.verdict.rule_cost == whole.rule_cost


def test_a_limit_that_the_past_broke_by_itself_is_history_and_one_still_to_reach_is_not():
    rules = Rules(max_week_work=16 * 60, min_work_days=9, min_days_off_per_week=5)
    assert worked(repair_of(first_day=4, rules=rules)) == [
        ("Ana", "min_days_off_per_week", 0, 6, None),
        ("Ana", "max_week_work", 0, 6, None),
    ]


def test_one_who_has_left_keeps_the_weeks_worked_and_owes_none_after():
    drivers = (Driver("Ana"), Driver("Bo", has_left=True), Driver("Cy"))
    plan = {"Ana": PLAN["Ana"][1:], "Bo": PLAN["Bo"][:2], "Cy": PLAN["Bo"][2:]}
    view = repair_of(plan, old=PLAN, drivers=drivers)
    # Cy, who is called in, was not in use in the first week.
    assert worked(view) == [("Ana", "guarantee", 0, 6, 960), ("Bo", "guarantee", 0, 6, 960)]


def test_the_weeks_ahead_of_one_who_gets_no_more_duties_are_not_history():
    view = repair_of(PLAN | {"Bo": PLAN["Bo"][:2]}, old=PLAN)
    assert [found for found in worked(view) if found[0] == "Bo"] == [("Bo", "guarantee", 0, 6, 960)]


def test_a_past_pin_and_a_duty_given_twice_are_history():
    plan = {"Ana": [(0, "Early")], "Bo": [(0, "Early")]}
    view = repair_of(plan, rules=Rules(), requests=(Request(1, 0, None, None), Request(1, 9, None, None)))
    assert [found[:2] for found in worked(view)] == [("Ana", "one_driver_a_duty"), ("Bo", "pin")]


@pytest.mark.parametrize(("clock", "is_history"), [(300, False), (420, True)])
def test_the_time_of_a_repair_decides_what_had_begun(clock, is_history):
    view = repair_of(first_day=1, clock=clock)
    assert (view.broken.worked, view.broken.planned) == (is_history, not is_history)
    record, text, time = json.loads(render([view], "json")), render([view], "text", 200), f"0{clock // 60}:00"
    assert (record["repair_from"], record["repair_time"]) == ("2027-01-05", time)
    assert all(f"from Tue 2027-01-05 {time}" in report for report in (text, render([view], "html")))
    assert ("Early*" in text) == is_history and f"{10 - is_history} of {10 - is_history} covered" in text
    assert render([view], "csv").count("history") == 1 + is_history


@pytest.mark.parametrize("private", [False, True])
@pytest.mark.parametrize("form", ["text", "csv", "json", "html", "xlsx"])
def test_every_report_shows_them(form, private):
    report = render([repair_of()], form, 200, private=private)
    if form == "xlsx":
        report = str(list(openpyxl.load_workbook(io.BytesIO(report))["summary"].values))
    assert "4:00 of rest, at least 11:00" in report and "16:00 of work, at least 24:00" in report
    assert ("960" in report) == (private or form not in ("html", "xlsx"))


def test_the_records_keep_them_apart_from_the_plan():
    record = json.loads(render([repair_of()], "json"))
    assert (record["violations"], record["breaches"], record["rule_cost"]) == ([], [], 0)
    assert [found["rule"] for found in record["worked_violations"]] == ["min_rest"]
    assert [found["cost"] for found in record["worked_breaches"]] == [960]
    rows = [row for row in csv.DictReader(io.StringIO(render([repair_of()], "csv"))) if row["already_broken"]]
    assert [(row["driver"], row["date"]) for row in rows] == [("Ana", "2027-01-05"), ("Bo", "2027-01-08")]
    compared = csv.DictReader(io.StringIO(render([repair_of(), repair_of(first_day=0)], "csv")))
    assert [(row["violations"], row["worked_violations"]) for row in compared] == [("0", "1"), ("1", "0")]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_such_a_table_is_read_back_without_a_warning(tmp_path, form):
    view = repair_of()
    assert read_back(view, tmp_path, form) == (view.roster, [])


def test_only_the_planned_days_decide_the_exit_status(bdrp):
    done = bdrp("report", "--check", "--format", "json", stdin=bundle_bytes(repair_of().bundle))
    assert done.status == 0 and "Already worked: 1 rule broken" in done.err and "4:00 of rest" in done.err
    assert "no rule is broken" not in done.err
    assert (
        bdrp("report", "--check", stdin=bundle_bytes(repair_of(first_day=1).bundle, checked=False)).status
        == 1
    )
