import csv
import datetime as dt
import io
import json
import random
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import HOSTILE, PLAN, crowd, roster_of, solved, week
from random_patterns import random_pattern_instance
from rich.cells import cell_len

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.instance import Driver, Repair, Request
from bdrp_tools.model.patterns import ANY_WORK, FairRule, RunRule
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.report.check import check
from bdrp_tools.report.facts.soft_costs import soft_costs
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render
from bdrp_tools.report.ics.calendars import write_calendars
from bdrp_tools.report.pages.tradeoff import plot
from bdrp_tools.report.tables import entries

# Ana works 40 hours and Bo 18, of which 16 are not overtime by the day. Cy has no duty.
LONG_RUNS = RunRule(name="long runs", of=ANY_WORK, max=4, weight=30)
EVEN_DAYS = FairRule(name="even days", measure="days", weight=10)


def kind_week(*runs, **rules):
    instance = week()
    rules = {
        "use_all": True,
        "contract_week": 30 * 60,
        "runs": runs or (LONG_RUNS,),
        "fair": (EVEN_DAYS,),
    } | rules
    return replace(
        instance, rules=replace(instance.rules, **rules), start_change_cost=0.5, duty_change_cost=5
    )


def stand_by_week():
    """Early takes three on Monday, and none on Tuesday."""
    instance = week()
    terms = {(0, "Early"): {"count": 3, "uncovered_cost": 40}, (1, "Early"): {"count": 0, "extra_cost": 7}}
    return replace(
        instance, duties=tuple(replace(d, **terms.get((d.day, d.name), {})) for d in instance.duties)
    )


def lines(*views):
    return [" ".join(line.split()) for line in render(list(views), "text", 160).splitlines()]


def table(*views):
    return list(csv.DictReader(io.StringIO(render(list(views), "csv"))))


def record(view):
    return json.loads(render([view], "json"))


def sheets(view):
    return {
        sheet.title: list(sheet.values)
        for sheet in openpyxl.load_workbook(io.BytesIO(render([view], "xlsx", private=True)))
    }


def test_every_summary_says_how_the_roster_feels_without_any_soft_rule():
    view = solved()
    assert {"Hours 18 to 40 per working driver", "Days by type early 0 to 5, late 0 to 2"} <= set(lines(view))
    assert ("Hours", "18 to 40 per working driver") in sheets(view)["summary"]
    assert "<b>18 to 40</b>" in render([view], "html", private=True)
    assert (record(view)["feel"]["least_hours"], record(view)["feel"]["types"]["late"]["most"]) == (18, 2)


def test_the_cost_by_rule_and_the_breaches_by_driver():
    # Seven duties over 5 + 4 + 5 working days: Ana and Cy are due 2.5, and Bo 2.
    shown = lines(solved(instance=kind_week()))
    wanted = [
        "Drivers 3 used, 0 spare; 1 paid without a duty",
        "Cost 2,290 (drivers 1,500 + overtime 720 + soft rules 70)",
        *("even days 2 2 40", "long runs 1 1 30", "start_change 0 0 0"),
        "Cy . . . . . . .",
        *("Ana 5 of 2.5 !", "Bo 2 of 2"),
        "Ana: 50",
        "Mon 4 Jan to Fri 8 Jan: 5 work days in a row, at most 4 (long runs, costs 30)",
        "the whole period: 0 work days, at least 2 (even days, costs 20)",
    ]
    assert [line for line in shown if line in wanted] == wanted


def test_changes_are_summed_for_people_and_whole_in_json():
    view = solved({"Ana": [(0, "Early"), (1, "Night")]}, kind_week(fair=()))
    assert "1 change of start (330), 1 change of duty (5)" in lines(view)
    assert [(each["rule"], each["to"], each["cost"]) for each in record(view)["breaches"]] == [
        ("start_change", "2027-01-05", 330),
        ("duty_change", "2027-01-05", 5),
    ]
    assert render([view], "html", private=True).count('start-change duty-change" title=') == 1


def test_the_page_marks_a_breach_on_its_days_or_by_the_name():
    page = render([solved(instance=kind_week())], "html", private=True)
    assert page.count(' breach" title=') == 5 and page.count('class="period-breach" title=') == 2
    assert "at most 4 work days in a row, or pay 30 a day" in page and page.count("share outside") == 2


def test_weekly_overtime_falls_on_the_last_duties_of_the_week():
    view = solved(instance=kind_week())
    overtime = [row["overtime"] for row in table(view) if row["driver"] == "Ana"]
    assert overtime == ["0:00", "0:00", "0:00", "2:00", "8:00"]
    assert sheets(view)["totals"][1][-2:] == (1100, dt.timedelta(hours=10))


def test_open_and_extra_places_have_a_price_and_pass_the_check():
    view = solved(instance=stand_by_week())
    found = record(view)
    assert (found["uncovered"], found["open"], found["extra"], found["cover_cost"]) == (0, 2, 1, 87)
    assert [row["status"] for row in table(view)[:5]] == ["", "open", "open", "", "extra"]
    wanted = {
        "Duties 6 of 8 places covered, 0 uncovered, 2 open, 1 extra",
        "Mon 2027-01-04 Early 06:00-14:00 x2",
    }
    assert wanted <= set(lines(view))
    assert check(view)[:2] == (True, "no rule is broken, and all is covered but 2 open places")


def test_a_repair_names_who_left_a_shared_duty_and_not_who_stayed():
    instance = stand_by_week()
    old = roster_of(instance, {"Ana": [(0, "Early")], "Cy": [(0, "Early")]})
    view = solved(
        {"Bo": [(0, "Early")], "Cy": [(0, "Early")]}, replace(instance, repair=Repair(0, old.assignments))
    )
    ana, bo = record(view)["changes"]
    assert (ana["lost"][0]["to"], bo["gained"][0]["from"]) == ("Bo", "Ana")


def test_wishes_for_a_type_and_against_a_duty():
    requests = (
        Request(0, 0, None, 5, "early"),
        Request(0, 1, 2, 6, negated=True),
        Request(2, 0, None, 7, negated=True),
    )
    view = solved(instance=replace(week(), requests=requests))
    wanted = ["Ana Mon 2027-01-04 type early 5 met", "Ana Tue 2027-01-05 not Early 6 not met"]
    assert {*wanted, "Cy Mon 2027-01-04 any duty 7 not met"} <= set(lines(view))
    assert [(wish["type"], wish["not"]) for wish in record(view)["wishes"]][:2] == [
        ("early", False),
        (None, True),
    ]


def test_an_instance_says_its_patterns_in_words():
    shown = lines(View(Bundle("instance", kind_week())))
    assert {"use_all true", "even days a fair share of work days, or pay 10 a day"} <= set(shown)


def hostile():
    """Each name is also a type, a label and a rule."""
    view = crowd()
    instance = view.instance
    instance = replace(
        instance,
        duties=tuple(replace(duty, type=f"{duty.name}!") for duty in instance.duties),
        drivers=tuple(Driver(str(number), label=name) for number, name in enumerate(HOSTILE)),
        rules=replace(instance.rules, runs=tuple(replace(LONG_RUNS, name=name, max=1) for name in HOSTILE)),
    )
    return View(replace(view.bundle, instance=instance))


def test_types_labels_and_rules_stay_text(tmp_path):
    view = hostile()
    for views in ([view], [view, hostile()]):
        page = render(views, "html", private=True)
        assert "<b>x</b>" not in page and "</script><i>" not in page and "&lt;b&gt;x&lt;/b&gt;!" in page
        book = openpyxl.load_workbook(io.BytesIO(render(views, "xlsx", private=True)))
        assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
        assert max(map(cell_len, render(views, "text", 33).splitlines())) <= 33
    assert ("0", "'=1+1!", "'=1+1") in {(row["driver"], row["type"], row["label"]) for row in table(view)}
    assert "4 Ní Bhriain Ní Bhriain Ní Bhriain" in lines(view) and record(view)["labels"]["4"] == "Ní Bhriain"
    assert "SUMMARY:Duty 007 (007!)" in write_calendars(view, tmp_path)[7].read_text("utf-8")


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_tables_are_read_back_with_labels_types_and_places(form, tmp_path):
    instance = replace(
        kind_week(),
        duties=tuple(replace(duty, type="any") for duty in stand_by_week().duties),
        drivers=tuple(replace(driver, label=f"Mx {driver.name[0]}") for driver in week().drivers),
    )
    view, path = solved(PLAN | {"Cy": [(0, "Early")]}, instance), tmp_path / f"roster.{form}"
    report = render([view], form)
    path.write_bytes(report if isinstance(report, bytes) else report.encode())
    assert read_roster(path, instance, on_warning=pytest.fail) == view.roster


def test_a_comparison_prices_all_rosters_by_the_dearest_weights():
    def made(weight, plan):
        return View(
            solved(plan, kind_week(replace(LONG_RUNS, weight=weight), fair=(), use_all=False)).bundle,
            f"w{weight}",
        )

    cheap = made(1, PLAN)
    kind = made(900, PLAN | {"Ana": PLAN["Ana"][:4], "Cy": PLAN["Ana"][4:]})
    rows = table(cheap, kind, View(Bundle("instance", week())))
    columns = ("pay", "soft_cost", "soft_cost_alike", "breaches:long runs", "most_hours")
    assert [[row[column] for column in columns] for row in rows] == [
        ["1720.0", "1.0", "900.0", "1", "40.0"],
        ["1740.0", "0.0", "0.0", "0", "32.0"],
        [""] * 5,
    ]
    assert {"file pay soft cost at the weights of w900", "w1 1,720 1 900"} <= set(lines(cheap, kind))
    picture = plot(soft_costs([cheap, kind]), {cheap: "cheap", kind: "kind"})
    dots = {dot.label: dot for dot in picture.dots}
    assert dots["kind"].x < dots["cheap"].x and dots["kind"].y < dots["cheap"].y and picture.frontier
    assert soft_costs([cheap, hostile()]).prices_of is None
    assert "Pay against soft cost" not in render([solved(), solved()], "html", private=True)


@pytest.mark.parametrize("seed", range(16))
def test_the_parts_add_up_for_any_roster_in_every_format(seed):
    instance, rng = random_pattern_instance(seed), random.Random(seed)
    pairs = [
        (rng.randrange(len(instance.drivers)), rng.randrange(len(instance.duties))) for _ in instance.duties
    ]
    view = View(Bundle("roster", instance, roster=Roster.of(pairs)))
    found, listed = record(view), list(entries(view))
    parts = ("driver_cost", "overtime_cost", "wish_cost", "change_cost", "rule_cost", "cover_cost")
    assert found["cost"] == pytest.approx(sum(found[part] for part in parts))
    for key in ("breaches", "by_rule"):
        assert sum(each["cost"] for each in found[key]) == pytest.approx(found["rule_cost"])
    assert sum(line.cost for line in view.lines) == pytest.approx(view.verdict.pay)
    rates = {driver.name: driver.overtime_rate for driver in instance.drivers}
    assert sum(rates[e.driver] * e.overtime for e in listed if e.driver) == pytest.approx(
        found["overtime_cost"]
    )
    for status in ("uncovered", "open"):
        assert sum(entry.status == status for entry in listed) == found[status]
    unmet = sum(wish["weight"] or 0 for wish in found["wishes"] if not wish["met"])
    assert unmet == pytest.approx(found["wish_cost"])
    form, bare = ("text", "html", "xlsx")[seed % 3], View(Bundle("instance", instance))
    assert all(
        render(views, form, private=private)
        for views in ([view], [bare], [view, bare, View(view.bundle)])
        for private in (False, True)
    )
