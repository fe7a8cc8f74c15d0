"""Payroll, and what else a roster that is being run shows to whom."""

import csv
import io
import zipfile

import openpyxl
import pytest
from depots import refusal
from edited_rosters import date, saved, usual_roster

import bdrp_tools as bdrp

GUARANTEE = """
holidays = [2027-01-05]
[rules]
contract_day = "7:45"
[[rules.total]]
measure = "work"
per = "week"
min = "40:00"
weight = 1
"""
DUTIES = "duty,days,start,end,work\nE,daily,05:00,13:30,8:00\nL,daily,15:00,23:30,7:30\n"


def payroll(bundle, **style):
    rows = csv.DictReader(io.StringIO(bdrp.render(bundle, "payroll", **style)))
    return {(row.pop("driver"), row.pop("week")): row for row in rows}


def test_a_week_on_paper(tmp_path):
    leave = f"driver,from,to,Leave type\nEd,{date(0)},{date(6)},Jury Service\nEd,{date(7)},{date(7)},\n"
    roster = usual_roster(tmp_path, GUARANTEE, duties=DUTIES, leave=leave)
    rows = payroll(bdrp.away(roster, "Bo", date(0), kind="sick").bundle)
    assert len(rows) == 5 * 2
    # Five duties of 8:00, each with 0:15 of overtime and an hour before 06:00.
    assert list(rows["Ann", date(0)].values())[:8] == [
        "40:00",
        "1:15",
        "0:00",
        "40:00",
        "0:00",
        "0:00",
        "8:00",
        "5:00",
    ]
    # A day's sickness takes its part from the guarantee. Four duties of 7:30 fall short of the rest.
    working = 7 - roster.instance.rules.min_days_off_per_week
    bo, due = rows["Bo", date(0)], 40 * 60 * (working - 1) // working
    assert (bo["work"], bo["paid"], bo["sick_days"]) == ("30:00", f"{due // 60}:{due % 60:02d}", "1")
    assert [rows["Di", date(7)][key] for key in ("saturday", "sunday", "top_up")] == ["7:30", "7:30", "25:00"]
    assert (rows["Ed", date(0)]["jury service_days"], rows["Ed", date(7)]["leave_days"]) == (
        str(working),
        "1",
    )
    decimal = payroll(roster, decimal=True, night="23-5")["Bo", date(7)]
    assert (decimal["work"], decimal["night"]) == ("37.50", "2.50")
    assert "two times" in refusal(payroll, roster, night="late")


def test_worked_weeks_outlast_repairs_a_leaver_and_cleared_leave(tmp_path):
    roster = usual_roster(tmp_path, GUARANTEE, duties=DUTIES, leave=f"driver,from,kind\nCy,{date(1)},sick\n")
    before, file, depot = payroll(roster), saved(roster, tmp_path / "roster.parquet"), tmp_path / "depot"
    (depot / "leave.csv").unlink()
    (depot / "drivers.csv").write_text("driver\nAnn\nBo\nDi\nEd\n")
    (depot / "duties.csv").write_text(DUTIES.replace("8:00", "6:00"))
    for first_day in 7, 13:
        saved(
            repaired := bdrp.solve(depot, repair=file, repair_from=date(first_day), jobs=1, iterations=1),
            file,
        )
        after = payroll(repaired)
        assert all(after[key] == row for key, row in before.items() if key[1] == date(0))
        assert after["Cy", date(7)]["paid"] == "0:00"


def test_a_week_that_two_periods_share_is_paid_once(tmp_path):
    horizon = "[horizon]\nweek_start = 'Mon'\nstart = {}\ndays = 10"
    rules = GUARANTEE.replace("[rules]", "[rules]\nmax_period_work = 'none'\nmax_work_days = 'none'")
    first = usual_roster(tmp_path, rules, horizon.format(date(0)), range(10))
    previous = saved(first, tmp_path / "first.parquet")
    second = usual_roster(tmp_path, rules, horizon.format(date(10)), range(10, 20), previous)
    halves = [payroll(each, decimal=True) for each in (first, second)]
    for name, work in ("Ann", 40), ("Bo", 37.5), ("Cy", 16):
        sums = [sum(float(half[name, date(7)][key]) for half in halves) for key in ("work", "paid")]
        assert sums == [work, 40]


def all_text(bundle, form, **flags):
    report = bdrp.render(bundle, form, **flags)
    if form == "html":
        return report
    with zipfile.ZipFile(io.BytesIO(report)) as book:
        return "".join(book.read(name).decode() for name in book.namelist())


@pytest.mark.parametrize("form", ["html", "xlsx"])
def test_kinds_reasons_and_the_log_are_private_and_stay_text(tmp_path, form):
    roster = bdrp.publish(usual_roster(tmp_path)).bundle
    roster = bdrp.away(roster, "Bo", date(1), kind="=rehab()", reason="<i>secret</i>").bundle
    roster = bdrp.give(roster, "Di", date(7), "E", accept="owes money").bundle
    public, private = all_text(roster, form), all_text(roster, form, private=True)
    for word in "rehab", "secret", "owes money", "min_rest", "gave Di":
        assert word in private and word not in public
    assert "<i>secret" not in private and "<f>" not in private and "1 breach accepted" in public
    assert ",'=rehab()_days," in bdrp.render(roster, "payroll")


def test_only_the_private_workbook_has_payroll(tmp_path):
    roster = usual_roster(tmp_path)
    public, private = (
        openpyxl.load_workbook(io.BytesIO(bdrp.render(roster, "xlsx", private=it))) for it in (0, 1)
    )
    assert "payroll" not in public.sheetnames and private["payroll"]["C2"].value.total_seconds() == 40 * 3600


def test_a_drivers_copy_has_the_place_the_breaks_and_the_notes(bdrp, tmp_path):
    import bdrp_tools

    duties = (
        "duty,days,start,end,start 2,end 2,work,Sign-on place,Meal break,Notes\n"
        "E,daily,06:00,14:30,,,8:00,North <gate>,10:00-10:30,School run\n"
        "L,daily,15:00,18:00,19:00,23:30,,,,\n"
    )
    roster = bdrp_tools.publish(usual_roster(tmp_path, duties=duties)).bundle
    file = saved(bdrp_tools.give(roster, "Ed", date(0), "E").bundle, tmp_path / "roster.parquet")
    page = bdrp("report", file, "--format", "html").out.decode()
    details = "sign on at North &lt;gate&gt;; breaks 10:00-10:30; School run"
    assert page.count(details) == 2 and "breaks 18:00-19:00" in page  # on Ed's slip, and among the times
    bdrp("report", file, "--format", "ics", "-o", tmp_path / "phones")
    assert "LOCATION:North <gate>" in (tmp_path / "phones" / "Ed.ics").read_text()


def test_a_column_of_words_is_refused_if_it_may_be_more_than_words(tmp_path):
    duties = "duty,days,start,end,Break\nE,daily,06:00,14:30,0:30\nL,daily,15:00,23:30,0:30\n"
    assert '"Break"' in refusal(usual_roster, tmp_path, duties=duties)
    assert '"Type"' in refusal(usual_roster, tmp_path, leave=f"driver,from,Type\nEd,{date(0)},Half day\n")
