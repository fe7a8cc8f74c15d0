"""The dates of contracts and skills, and what a depot's files make of minimums and shares."""

import csv
import io

import pytest
import tzlocal
from depots import HORIZON, driver, read_depot, read_with_warnings, refusal, write_depot

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.presence import claim, least_total
from bdrp_tools.model.roster import Roster

WEEK = HORIZON.replace("14", "7")
WEEKDAYS = "duty,days,start,end\n101,Mon-Fri,08:00,16:00\n"
ARTIC = "duty,days,start,end,skill\n101,Mon-Fri,08:00,16:00,artic\n"


@pytest.mark.parametrize(
    ("headings", "cells", "days"),
    [
        ("from,until", "2027-01-06,2027-01-12", (2, 8)),
        ("Start date,Leaving date", "6 Jan 2027,13/01/2027", (2, 9)),
        ("Eintritt,Austritt", "6.1.2027,31.12.9999", (2, None)),
        ("Hire date,End date", "03/04/2009,05/06/2031", (None, None)),
        ("Start date,until", "13/04/98,31/12/99", (None, None)),
        ("Start date,until", "2027-06-01,", (148, None)),
        ("from,until", "2015-01-01,2026-12-31", (None, -4)),
    ],
)
def test_a_contracts_dates(tmp_path, headings, cells, days):
    drivers = f"driver,{headings}\nAnn,{cells}\nBo,March 2009,permanent\nCy,31000,-\n"
    instance, warnings = read_with_warnings(tmp_path, drivers=drivers)
    found = [(each.employed_from, each.employed_until) for each in instance.drivers]
    assert (found, warnings) == ([days, (None, None), (None, None)], "")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("06/01/2027,", "is ambiguous"),
        ("2027-01-06,2027-01-05", "before the contract's"),
        ("soon,", "not a date"),
    ],
)
def test_a_date_that_matters_must_be_clear(tmp_path, cells, words):
    assert words in refusal(read_depot, tmp_path, drivers=f"driver,from,until\nAnn,{cells}\nBo,2020-01-01,")


def test_dates_under_another_upper_heading_are_not_the_contracts(tmp_path):
    drivers = "driver,Contract,\n,from,until\nAnn,2027-01-06,2027-01-08\n"
    assert read_depot(tmp_path, drivers=drivers).drivers[0].employed_from == 2
    assert '"Leave from"' in refusal(read_depot, tmp_path, drivers=drivers.replace("Contract", "Leave"))


@pytest.mark.parametrize(
    ("cell", "skills", "until"),
    [
        ("artic until 2027-01-06", {"artic"}, 2),
        ("tram, Artic (expires 13/01/2027), night", {"tram", "artic", "night"}, 9),
        ("artic until January 6, 2027|tram", {"artic", "tram"}, 2),
        ("artic until 2027-01-03", {"artic"}, -1),
        ("artic until 2027-01-06; artic until 2027-01-08", {"artic"}, 4),
        ("artic until 2030-01-06", {"artic"}, None),
        ("artic, routes 1 to 9", {"artic", "routes 1 to 9"}, None),
    ],
)
def test_a_skill_may_expire(tmp_path, cell, skills, until):
    ann = read_depot(tmp_path, duties=ARTIC, drivers=f'driver,skills\nAnn,"{cell}"').drivers[0]
    assert (ann.skills, dict(ann.skills_until).get("artic")) == (skills, until)


@pytest.mark.parametrize(
    "cell", ["artic until 2027-13-45", "artic from 2027-01-06", "artic until 06/01/2027"]
)
def test_a_skills_date_that_is_not_understood_is_refused(tmp_path, cell):
    assert "column skills" in refusal(
        read_depot, tmp_path, duties=ARTIC, drivers=f"driver,skills\nAnn,{cell}"
    )


@pytest.mark.parametrize(
    ("tables", "worked"),
    [
        ({"drivers": "driver,Start date\nAda,2027-01-06"}, "Ada 6,Ada 7,Ada 8"),
        ({"drivers": "driver,skills\nAda,artic until 2027-01-06", "duties": ARTIC}, "Ada 4,Ada 5,Ada 6"),
        (
            {"drivers": "driver,Max hours per week\nAda,16", "leave": "driver,days\nAda,Wed-Fri"},
            "Ada 4,Ada 5",
        ),
        (
            {
                "drivers": "driver,cost\nAda,100\nBo,101",
                "duties": "duty,days,start,end\nNight,Mon,22:00,06:00",
                "leave": "driver,date\nAda,2027-01-05",
            },
            "Bo 4",
        ),
    ],
)
def test_a_roster_keeps_to_them(bdrp, tmp_path, tables, worked):
    roster = bdrp("solve", write_depot(tmp_path, WEEK, **{"duties": WEEKDAYS, **tables})).out
    rows = csv.DictReader(io.StringIO(bdrp("report", "--format", "csv", stdin=roster).out.decode()))
    assert [f"{row['driver']} {row['date'][-1]}" for row in rows if row["driver"]] == worked.split(",")


GUARANTEE = '[[rules.total]]\nmeasure = "work"\nper = "week"\nmin = "40:00"\nweight = 1\n'


@pytest.mark.parametrize(
    ("holidays", "days", "leave", "hours"),
    [
        ("", "daily", "2027-01-04,2027-01-08,", [0, 40]),
        ("", "Mon-Fri", "2027-01-08,2027-01-11,", [32, 32]),
        ("", "Mon-Fri", ",,Wed", [40, 40]),
        ("holidays = [2027-01-04]\n", "Mon-Fri", "2026-05-01,2026-05-01,", [32, 40]),
    ],
)
def test_a_guarantee_shrinks_by_working_days(tmp_path, holidays, days, leave, hours):
    instance = read_depot(
        tmp_path,
        f"{HORIZON}{holidays}[rules]\nuse_all = true\n{GUARANTEE}",
        duties=WEEKDAYS.replace("Mon-Fri", days),
        leave=f"driver,from,to,days\nAnn,{leave}",
    )
    ann, rule = driver(instance, "Ann"), instance.rules.totals[0]
    assert [least_total(instance, ann, rule, week) / 60 for week in instance.horizon.weeks()] == hours


def test_a_free_day_earns_no_credit(tmp_path):
    settings = WEEK + '[rules]\nleave_credit = "8:00"\nmax_work_days = 4\n'
    instance = read_depot(tmp_path, settings, duties=WEEKDAYS, leave="driver,days\nAnn,Wed")
    assert not broken_rules(instance, instance.drivers[0], [d for d in instance.duties if d.day != 2])


FAIR = '[rules]\nuse_all = true\n[[rules.fair]]\nmeasure = "days"\ntolerance = 0\nweight = 100\n'


def test_a_part_timers_share_is_cut_once(tmp_path):
    tables = {"duties": WEEKDAYS, "drivers": "driver,fte\nAda,0.6\nBo,1", "leave": "driver,days\nAda,Thu|Fri"}
    instance = read_depot(tmp_path, WEEK + FAIR, **tables)
    assert [claim(instance, each, instance.rules.fair[0].on) for each in instance.drivers] == [3, 5]


def test_holidays_are_shared_out_with_sundays(tmp_path):
    settings = f'{WEEK}holidays = [2027-01-06]\n{FAIR}on = "Sun|holiday"'
    duties = WEEKDAYS.replace("Mon-Fri", "Sun")
    instance = read_depot(tmp_path, settings, duties=duties, drivers="driver\nAda\nBo")
    assert [each.cost for each in judge(instance, Roster.of([(0, 0), (0, 1)])).breaches] == [100, 100]
    assert not judge(instance, Roster.of([(0, 0), (1, 1)])).breaches


@pytest.mark.parametrize(
    ("date", "days"), [("holiday", [2]), ("Sun|Holidays", [2, 6]), ("2027-01-04|holiday", [0, 2])]
)
def test_a_request_may_name_holidays(tmp_path, date, days):
    requests = f"driver,date,duty,weight\nAnn,{date},off,5"
    instance = read_depot(tmp_path, WEEK + "holidays = [2027-01-06, 2027-12-25]", requests=requests)
    assert [request.day for request in instance.requests] == days


@pytest.fixture
def in_dublin(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Europe/Dublin")
        tzlocal.reload_localzone()
        yield
    tzlocal.reload_localzone()


@pytest.mark.parametrize(("setting", "broken"), [("", [("min_rest", 600)]), ('timezone = "none"', [])])
def test_rest_is_counted_in_this_computers_zone(tmp_path, in_dublin, setting, broken):
    duties = "duty,days,start,end\nLate,Sat,14:00,22:00\nDay,Sun,09:00,17:00\n"
    instance = read_depot(tmp_path, WEEK.replace("01-04", "03-22") + setting, duties=duties)
    assert [(v.rule, v.value) for v in broken_rules(instance, instance.drivers[0], instance.duties)] == broken


def test_a_skill_that_lasts_until_no_date_is_refused(tmp_path):
    duties, drivers = (
        "duty,days,start,end,skill\nE,Mon,6:00,14:00,artic",
        "driver,skills\nAnn,artic until March",
    )
    assert 'Write "artic until 2027-03-14"' in refusal(read_depot, tmp_path, duties=duties, drivers=drivers)
