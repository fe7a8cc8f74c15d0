import io
import json
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import PLAN, repaired, solved, week
from depots import write_depot

import bdrp_tools
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.instance import Request
from bdrp_tools.model.patterns import FairRule, TotalRule
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render

SETTINGS = "[horizon]\nstart = 2027-01-04\ndays = 7\n[costs]\ndriver = 6173\n"
# Ada works two hours of overtime at 1.37 a minute: 164.40, and 6,337.40 with her own cost.
SECRETS = ("31:17", "7,?919", "164.4", "6,?337", "6,?173", "must", "(?i)wishes", r"\bpins?\b", r"\bpay\b")


@pytest.fixture
def depot(tmp_path):
    return write_depot(
        tmp_path / "depot",
        SETTINGS,
        duties="duty,days,start,end\n101,Mon-Wed,08:00,17:00\n",
        drivers="driver,overtime_rate,max_week_work\nAda,1.37,31:17\nBo,1,\n",
        requests="driver,date,duty,weight\nAda,2027-01-04,101,must\nAda,2027-01-05,off,7919\n",
        roster="driver,date,duty\nAda,2027-01-04,101\nAda,2027-01-05,101\nBo,2027-01-06,101\n",
    )


def content(report):
    """All that a page holds, or all the parts of a workbook but the time at which it was made."""
    if isinstance(report, str):
        return report
    with zipfile.ZipFile(io.BytesIO(report)) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if name != "docProps/core.xml")


def secrets_in(path):
    text = content(path.read_bytes() if path.suffix == ".xlsx" else path.read_text())
    return [secret for secret in SECRETS if re.search(secret, text)]


@pytest.mark.parametrize("name", ["wall.html", "wall.xlsx"])
def test_only_the_private_copy_has_pay_limits_wishes_and_pins(bdrp, depot, tmp_path, name):
    flags = (depot, "--roster", depot / "roster.csv", "--check", "-o", tmp_path / name)
    assert bdrp("report", *flags).status == 0
    assert secrets_in(tmp_path / name) == []
    assert bdrp("report", *flags, "--private").status == 0
    assert {"7,?919", "6,?337", "must"} <= set(secrets_in(tmp_path / name))


def test_solve_and_the_api_take_private_too(bdrp, depot, tmp_path):
    page = tmp_path / "wall.html"
    assert bdrp("solve", depot, "-o", page).status == 0 and secrets_in(page) == []
    assert bdrp("solve", depot, "-o", page, "--private").status == 0 and "31:17" in secrets_in(page)
    bundle = solved().bundle
    assert "1,120" not in bdrp_tools.render(bundle, "html")
    assert "1,120" in bdrp_tools.render(bundle, "html", private=True)


def with_affairs(view, minutes):
    """The same roster, with other private affairs. Ana breaks her limit, her pin and her own rule."""
    instance = view.instance
    ana = replace(
        instance.drivers[0],
        overtime_rate=minutes / 7,
        cost=minutes * 3.0,
        own_rules=(("contract_day", minutes), ("max_week_work", minutes)),
        fte=minutes / 1000,
        free_weekdays=frozenset({5 + minutes % 2}),
        absences=((6 * 1440, 6 * 1440 + minutes),),
    )
    own = TotalRule(name=f"own {minutes}", measure="work", max=minutes, drivers=frozenset({"Ana"}))
    soft = TotalRule(measure="work", per="week", min=1200, weight=float(minutes))
    instance = replace(
        instance,
        drivers=(ana, *instance.drivers[1:]),
        driver_cost=float(minutes),
        rules=replace(instance.rules, totals=(own, soft), fair=(FairRule(measure="days", weight=1.0),)),
        requests=(Request(0, 3, None, None), Request(1, 2 + minutes % 2, None, float(minutes))),
    )
    return View(replace(view.bundle, instance=instance, bound=float(minutes)))


@pytest.mark.parametrize("form", ["html", "xlsx"])
@pytest.mark.parametrize(
    "views",
    [
        [solved()],
        [repaired()],
        [solved({"Ana": PLAN["Ana"]})],
        [View(Bundle("instance", week()))],
        [solved(), repaired()],
    ],
    ids=["roster", "repair", "uncovered", "instance", "comparison"],
)
def test_not_a_byte_of_the_public_copy_depends_on_private_affairs(form, views):
    one, other = ([with_affairs(view, minutes) for view in views] for minutes in (300, 421))
    assert content(render(one, form)) == content(render(other, form))
    assert content(render(one, form, private=True)) != content(render(other, form, private=True))


@pytest.mark.parametrize("form", ["html", "xlsx"])
def test_a_common_rule_is_named_and_a_drivers_own_only_counted(form):
    view = with_affairs(solved({"Ana": [(0, "Night"), *PLAN["Ana"][1:]]}), 300)
    shown = content(render([view], form))
    assert "4:00 of rest, at least 11:00" in shown and "3 more that only the planner" in shown
    assert "max_week_work" not in shown and "pinned" not in shown


def test_a_common_limit_is_not_held_against_one_whose_own_is_higher():
    ana = replace(week().drivers[0], own_rules=(("max_period_work", 3000),))
    view = solved(
        {"Ana": [*PLAN["Ana"][:1], (1, "Night"), *PLAN["Ana"][2:]]}, replace(week(), drivers=(ana,))
    )
    assert "41:00" in render([view], "html") and "40:00" not in render([view], "html")


@pytest.mark.parametrize("name", ["wall.html", "wall.xlsx"])
def test_a_rota_has_its_cost_only_in_private(bdrp, depot, tmp_path, name):
    (tmp_path / "rota.csv").write_text("line,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,101,101,101,,,,\n")
    flags = (depot, "--rota", tmp_path / "rota.csv", "-o", tmp_path / name)
    assert bdrp("report", *flags).status == 0 and secrets_in(tmp_path / name) == []
    assert bdrp("report", *flags, "--private").status == 0 and secrets_in(tmp_path / name) == ["6,?173"]


@pytest.mark.parametrize("has_stamp", [True, False])
def test_an_edited_public_workbook_is_read_back(bdrp, depot, tmp_path, has_stamp):
    path = tmp_path / "wall.xlsx"
    bdrp("report", depot, "--roster", depot / "roster.csv", "-o", path)
    book = openpyxl.load_workbook(path)
    book["grid"]["C2"], book["grid"]["C3"] = None, "101"
    if not has_stamp:
        book.custom_doc_props.props.clear()
    book.save(path)
    checked = bdrp("report", depot, "--roster", path, "--format", "json", "--quiet")
    assert (json.loads(checked.out)["wish_cost"], checked.err) == (0, "")
    assert len(bdrp_tools.parse(depot, repair=path, repair_from="2027-01-05").instance.repair.held) == 3
    later = bdrp_tools.parse(depot, previous=path, overrides={"horizon.start": "2027-01-07"})
    assert [driver.days_worked_before for driver in later.instance.drivers] == [0, 2]


def test_a_repair_from_the_public_workbook_knows_who_is_on_which_line(bdrp, tmp_path):
    depot, rota, book = tmp_path / "depot", tmp_path / "rota.csv", tmp_path / "wall.xlsx"
    write_depot(depot, SETTINGS, duties="duty,days,start,end\n101,Mon-Tue,08:00,16:00\n")
    rota.write_text("line,driver,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,Bo,101,,,,,,\n2,Ann,,101,,,,,\n")
    assert bdrp("solve", depot, "--rota", rota, "-o", book).status == 0
    drivers = bdrp_tools.parse(depot, repair=book, repair_from="2027-01-05").instance.drivers
    assert [(driver.name, driver.line) for driver in drivers] == [("Ann", 2), ("Bo", 1), ("Cy", None)]
