"""The depots in cases/, each the smallest that was once misread or refused, through the commands."""

import csv
import io
import shutil
from pathlib import Path

import pytest

from bdrp_tools.readers.source import read_instance

CASES = Path(__file__).parent / "cases"
WEEK, WEEKDAYS = [4, 5, 6, 7, 8, 9, 10], [4, 5, 6, 7, 8]  # of January 2027


def rows_of(outcome):
    return list(csv.DictReader(io.StringIO(outcome.out.decode())))


def days_of(rows, column, name):
    return [int(row["date"][-2:]) for row in rows if row[column] == name]


def solved(bdrp, case, *flags):
    return rows_of(bdrp("report", "--format", "csv", stdin=bdrp("solve", CASES / case, *flags).out))


@pytest.fixture
def report(bdrp):
    def call(case, *settings, roster=None):
        flags = [flag for setting in settings for flag in ("--set", setting)]
        check = ["--roster", CASES / case / roster, "--check"] if roster else []
        return bdrp("report", CASES / case, "--format", "csv", *flags, *check)

    return call


@pytest.mark.parametrize(
    ("case", "setting", "last_duty", "warning"),
    [
        ("split-second-piece-columns", "", "06:30 19:30 8:00", ""),
        ("split-rows", "", "06:30 19:30 8:00", ""),
        ("day-offset-times", "", "17:10 25:20 8:10", ""),
        ("two-row-header", "duties.columns.start=Start Report", "05:00 13:00 7:00", "not read"),
        ("two-row-header", "duties.columns.start=B", "05:00 13:00 7:00", "not read"),
        ("unheaded-extra-columns", "", "07:00 13:00 6:00", 'E (no heading; has "note")'),
        ("clock-change", "", "22:00 30:00 9:00", ""),
        ("strict-xlsx", "", "06:00 14:00 8:00", ""),
        ("tods-gap-between-pieces", "tods.gaps=paid", "06:00 19:00 13:00", ""),
        ("tods-gap-between-pieces", "tods.gaps=unpaid", "06:00 19:00 8:00", ""),
    ],
)
def test_a_duty_has_its_times(report, case, setting, last_duty, warning):
    outcome = report(case, *filter(None, [setting]))
    assert [rows_of(outcome)[-1][column] for column in ("start", "end", "work")] == last_duty.split()
    assert warning in outcome.err if warning else "warning" not in outcome.err


@pytest.mark.parametrize(
    ("case", "days", "warnings"),
    [
        ("weekday-columns", {"7": [8]}, []),
        ("day-codes-misread", {"1": [10]}, ['"SO"', '"So/F"', '"W"', '"WE"', '"L,M,J"']),
        ("weekday-abbreviations", {"1": WEEKDAYS[:4], "2": WEEKDAYS[1:], "3": WEEKDAYS}, []),
        ("running-day-codes", dict.fromkeys("1234", WEEKDAYS) | {"5": [9, 10]}, ['"MF"']),
    ],
)
def test_a_duty_runs_on_its_days(report, case, days, warnings):
    outcome = report(case)
    assert {name: days_of(rows_of(outcome), "duty", name) for name in days} == days
    assert outcome.err.count("warning") == len(warnings)
    assert all(warning in outcome.err for warning in warnings)


@pytest.mark.parametrize(
    ("case", "settings", "days"),
    [
        ("two-skills", [], {"Ada": [4], "Bo": []}),
        ("weekly-absence", [], {"Bo": [4, 5, 6, 7, 8, 11, 12, 13, 14, 15], "Ada": []}),
        ("night-into-leave", ["--set", "rules.leave_from_midnight=false"], {"Ada": [4], "Bo": []}),
        ("night-into-leave", [], {"Ada": [], "Bo": [4]}),
    ],
)
def test_the_right_driver_works(bdrp, case, settings, days):
    rows = solved(bdrp, case, *settings)
    assert {name: days_of(rows, "driver", name) for name in days} == days


def test_half_a_day_of_leave_bars_one_duty(bdrp):
    rows = solved(bdrp, "half-day")
    assert {row["duty"]: row["driver"] for row in rows} == {"Early": "Bo", "Late": "Ada"}


def test_a_clock_change_counts_for_work_and_rest(bdrp):
    rows = solved(bdrp, "clock-change")
    assert {row["driver"] for row in rows} == {"Ada", "Bo"}
    rows = solved(bdrp, "tods-clock-change")
    assert rows[0]["end"] == "29:30"
    assert sorted(row["driver"] for row in rows) == ["", "Ana"]


def test_a_calendar_needs_no_zone(bdrp, tmp_path):
    bdrp("report", "--format", "ics", "-o", tmp_path, stdin=bdrp("solve", CASES / "ics-zone").out)
    assert "DTSTART:20270328T013000Z" in (tmp_path / "Ada.ics").read_text()


@pytest.mark.parametrize(("case", "name"), [("drivers-own-headers", "101"), ("staffno-xls", "0007")])
def test_a_driver_has_their_number(case, name):
    assert name in read_instance(CASES / case).driver_index


@pytest.mark.parametrize("table", ["leave.csv", "other/one-date.csv", "other/wall-chart.csv"])
def test_leave_of_one_date(tmp_path, table):
    depot = shutil.copytree(CASES / "leave-single-dates", tmp_path / "depot")
    shutil.copy(CASES / "leave-single-dates" / table, depot / "leave.csv")
    assert [driver.leave for driver in read_instance(depot).drivers] == [{1}, set()]


def test_leave_on_one_weekday():
    assert read_instance(CASES / "weekly-absence").drivers[0].leave == {2, 9}


def test_a_merged_skill_holds_for_each_duty(report):
    assert [row["skill"] for row in rows_of(report("merged-skill"))] == ["artic"] * 3


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("error-xls", ["#REF!", "#N/A"]),
        ("formula-zero", ["recalculate"]),
        ("two-row-header", ["Start Report"]),
        ("term-dates", ["the columns from and until"]),
        ("tods-gap-between-pieces", ['gaps = "unpaid"']),
    ],
)
def test_a_refusal_names_the_cause(report, case, words):
    outcome = report(case)
    assert outcome.status == 2
    assert all(word in outcome.err for word in words)


@pytest.mark.parametrize(
    ("case", "status", "driver", "days", "words"),
    [
        ("grid-columns-dropped", 1, "Ash", WEEK, "7 days in a row"),
        ("grid-line-number-as-driver", 1, "2", [4, 5], "is on leave"),
        ("grid-spare-is-day-off", 2, "Ash", [], '"spare" is stand-by'),
        ("grid-name-and-number", 0, "500123", [4, 5], "no rule is broken"),
        ("grid-own-off-codes", 2, "Ash", [], "--set 'grid.off=B|HOL'"),
        ("list-taken-for-grid", 1, "Ash", [4, 5], '"Depot", "Timestamp" are not read'),
    ],
)
def test_a_depots_own_roster_is_checked(report, case, status, driver, days, words):
    outcome = report(case, roster="roster.csv")
    assert (outcome.status, days_of(rows_of(outcome), "driver", driver)) == (status, days)
    assert words in outcome.err


def test_a_depots_own_codes_are_days_off(report):
    outcome = report("grid-own-off-codes", "grid.off=B|HOL", roster="roster.csv")
    assert [row["status"] for row in rows_of(outcome)] == ["uncovered"] * 7


def test_runs_that_share_an_id_are_told_apart(report):
    outcome = report("tods-shared-run-id", roster="employee_run_dates.txt")
    assert outcome.status == 0
    assert {row["duty"]: row["driver"] for row in rows_of(outcome)} == {"north:1": "Ash", "south:1": "Bay"}
