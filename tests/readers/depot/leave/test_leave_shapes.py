"""Leave as a list or a chart, for whole days or for some hours."""

import pytest
from depots import HORIZON, driver, duty, read_depot, read_with_warnings, refusal

from bdrp_tools.model.check.checker import broken_rules

DAY = 1440
LISBON_IN_JULY = '[horizon]\nstart = 2027-07-05\ndays = 7\ntimezone = "Europe/Lisbon"\n'


@pytest.mark.parametrize(
    ("leave", "days"),
    [
        ("driver,date\nAnn,2027-01-05", {1}),
        ("driver,date\nAnn,2027-01-05|2027-01-07..2027-01-08", {1, 3, 4}),
        ("Employee,First day,Last day\nAnn,5.1.2027,6.1.2027", {1, 2}),
        ("driver,from,to\nAnn,2027-01-05 00:00:00,2027-01-06 00:00:00", {1, 2}),
        ("driver,from,to\nAnn,2027-01-05 00:00,2027-01-06 23:59:59", {1, 2}),
        ("driver,from,to,days\nAnn,2027-01-01,2027-06-30,Wed", {2, 9}),
        ("driver,from,to,days\nAnn,2027-01-05,2027-01-10,Mon|Wed\nAnn,2027-01-16,2027-01-16,", {2, 12}),
        ("driver,4 Jan,5 Jan,6 Jan\nAnn,OFF,cancelled,day off", {0, 2}),
        ("driver,2027-01-04,2027-01-05\nAnn,,AL", {1}),
        ("Name,Mo 04.01.,Di 05.01.,Mi 06.01.,Do 07.01.\nAnn,,U,,U", {1, 3}),
        (",4 Jan,5 Jan,6 Jan\nAnn,-,x,sick\nBo,,,", {1, 2}),
        ("Name,Mon,Tue,Wed\n,4 Jan,5 Jan,6 Jan\nAnn,0,1,0", {1}),
        ("Name,January 2027,,\n,4,5,6\n,M,T,W\nAnn,,H,", {1}),
        ("January 2027\nName,4,5,6\nAnn,,H,\nTotal,0,1,0", {1}),
        ("driver,4 Jan,5 Jan\nAnn,,AL\n\ndriver,11 Jan,12 Jan\nAnn,AL,", {1, 7}),
        (",Dec,,Jan,\nName,30,31,1,2,3,4\nAnn,AL,,,,,AL", {0}),
        (",March 2026,\nName,4,5\nAnn,AL,AL", set()),
        ("Jan\nName,4,5,6\nAnn,AL\nFeb\nName,4,5,6\nAnn,,AL", {0}),
        ("Bo,Ann,Date\nAL,,2027-01-04\n,AL,2027-01-05", {1}),
        ("January 2027\nName,4,6,9\nAnn,,AL,AL", {2, 5}),
        ("Who,4 Jan,5 Jan\nAnn,,AL", {1}),
        ("6 Jan,5 Jan,4 Jan,driver\nAL,,,Ann", {2}),
        ("driver,4 Jan,5 Jan,driver,11 Jan,12 Jan\nAnn,AL,,Bo,AL\nBo,,,Ann,,AL", {0, 8}),
        ("Date,Ann,Bo\n2027-01-04,,AL\n2027-01-05,AL,", {1}),
    ],
)
def test_whole_days(tmp_path, leave, days):
    instance, warnings = read_with_warnings(tmp_path, leave=leave)
    assert (driver(instance, "Ann").leave, driver(instance, "Ann").absences) == (days, ())
    assert not warnings


@pytest.mark.parametrize(
    ("leave", "days", "warning"),
    [
        ("driver,from,to\nAnn,2027-01-05,", {1}, "without a last day"),
        ("driver,from,to,Days\nAnn,2027-01-05,2027-01-07,3", {1, 2, 3}, '"Days" (has "3") is not read'),
        ("driver,from,to,Hours\nAnn,2027-01-05,2027-01-05,7:30", {1}, '"Hours" (has "7:30") is not read'),
        ("driver,from,to,Date\nAnn,2027-01-05,2027-01-05,2026-11-30", {1}, '"Date" is not read'),
        ("driver,4 Jan,5 Jan\nAnn,TR,AL", {0, 1}, 'whole day of leave: "TR"'),
        ("driver,4 Jan,5 Jan\nAnn,,", set(), "colour is not read"),
        ("driver,05/01/2027,06/01/2027\nAnn,AL,", {1}, "read with the day first"),
        ("Date,Ann,Bo", set(), "marks no leave"),
    ],
)
def test_what_is_guessed_or_left_out_is_warned_of(tmp_path, leave, days, warning):
    instance, warnings = read_with_warnings(tmp_path, leave=leave)
    assert driver(instance, "Ann").leave == days and warning in warnings


def test_a_charts_codes_for_work_are_no_leave(tmp_path):
    settings = HORIZON + '[leave]\nat_work = ["TR"]\n'
    instance, warnings = read_with_warnings(tmp_path, settings, leave="driver,4 Jan,5 Jan\nAnn,tr,AL")
    assert (driver(instance, "Ann").leave, warnings) == ({1}, "")


@pytest.mark.parametrize(
    ("leave", "absences"),
    [
        ("driver,from,to\nAnn,2027-01-05 08:00,2027-01-05 12:00", [(480, 720)]),
        ("driver,from,to\nAnn,5 Jan 2027 8:00 AM,5 Jan 2027 12:00 PM", [(480, 720)]),
        ("driver,date,from,to\nAnn,2027-01-05,8:00,12:00", [(480, 720)]),
        ("driver,date,start time,end time\nAnn,2027-01-05,22:00,06:00", [(1320, 1800)]),
        ("driver,from,to,start,end\nAnn,2027-01-05,2027-01-05,0800,1200", [(480, 720)]),
        ("driver,date,half day\nAnn,2027-01-05,PM", [(720, 1440)]),
        ("driver,days,hours\nAnn,Tue,8:00-12:00", [(480, 720), (7 * DAY + 480, 7 * DAY + 720)]),
        ("driver,4 Jan,5 Jan\nAnn,,AL am", [(0, 720)]),
        ("driver,date,hours\nAnn,2027-01-05,8:00-11:00\nAnn,2027-01-05,10:00-12:00", [(480, 720)]),
    ],
)
def test_some_hours(tmp_path, leave, absences):
    instance, warnings = read_with_warnings(tmp_path, leave=leave)
    ann = driver(instance, "Ann")
    assert (ann.leave, [(a - DAY, b - DAY) for a, b in ann.absences], warnings) == (set(), absences, "")


def test_the_whole_days_within_a_long_absence_are_leave(tmp_path):
    ann = driver(read_depot(tmp_path, leave="driver,from,to\nAnn,2027-01-04 12:00,2027-01-06"), "Ann")
    assert (ann.leave, ann.absences) == ({1, 2}, ((720, 3 * DAY),))


def test_hours_of_leave_bar_only_the_duties_that_overlap_them(tmp_path):
    instance = read_depot(tmp_path, leave="driver,from,to\nAnn,2027-01-04 08:00,2027-01-04 12:00")
    barred = [
        bool(broken_rules(instance, driver(instance, "Ann"), [duty(instance, 0, name)])) for name in "EL"
    ]
    assert barred == [True, False]


def test_a_time_with_an_offset_goes_to_the_depots_zone(tmp_path):
    leave = "driver,from,to\nAnn,2027-07-05T23:30:00Z,2027-07-06T12:00+02:00"
    assert driver(read_depot(tmp_path, LISBON_IN_JULY, leave=leave), "Ann").absences == ((1470, DAY + 660),)
    assert "Set horizon.timezone" in refusal(read_depot, tmp_path, HORIZON + 'timezone = "none"', leave=leave)


@pytest.mark.parametrize(
    ("settings", "own", "is_barred"),
    [("", "", False), ("true", "", True), ("true", "no", False), ("", "yes", True)],
)
@pytest.mark.parametrize("days", [1, 3])
def test_leave_from_midnight_keeps_a_night_out_of_leave(tmp_path, settings, own, is_barred, days):
    instance = read_depot(
        tmp_path,
        HORIZON.replace("14", str(days)) + f"[rules]\nleave_from_midnight = {settings or 'false'}\n",
        duties="duty,days,start,end\nNight,Mon,22:00,06:00\n",
        drivers=f"driver,leave_from_midnight\nAda,{own}\n",
        leave="driver,from,to\nAda,2027-01-05,2027-01-06\n",
    )
    broken = [each.rule for each in broken_rules(instance, instance.drivers[0], instance.duties)]
    assert ("leave_from_midnight" in broken) == is_barred


@pytest.mark.parametrize(
    ("leave", "words"),
    [
        ("driver,from,to\nAnn,2027-01-05 12:00,2027-01-05 08:00", "before the start of the leave"),
        ("driver,from,to\nAnn,,2027-01-05", "names no day"),
        ("driver,when\nAnn,2027-01-05", "a column for each date"),
        ("driver,4 Jan,5 Jan\n,,AL", "row 2: has codes, but names no driver"),
        ("driver,4 Jan,5 Jan\nAnn,,#REF!", "spreadsheet's error"),
        ("driver,4 Jan,5 Jna,6 Jan\nAnn,AL,TR,", 'column C (5 Jna) has "TR", which may be leave'),
        ("Date,Ann,Bob\n2027-01-04,,AL", 'column C: "Bob" is not one of the drivers'),
        ("Date,Ann\n4 Jan,\n5 Jan,\n6 Jna,TR", 'row 4 (6 Jna) has "TR"'),
        ("driver,05/02/2027,05/03/2027\nAnn,AL,AL", "is ambiguous"),
        ("driver,4,5,6\nAnn,,AL", "a column for each date"),
        ("Bo,AL,AL\ndriver,4 Jan,5 Jan\nAnn,,AL", "row 1: has entries, but stands before"),
    ],
)
def test_leave_that_cannot_be_read_is_refused(tmp_path, leave, words):
    assert words in refusal(read_depot, tmp_path, leave=leave)


def test_the_last_second_of_a_day_stays_in_that_day(tmp_path):
    leave = "driver,from,to\nAnn,2027-07-05T23:00:00Z,2027-07-06T22:59:59Z"
    assert driver(read_depot(tmp_path, LISBON_IN_JULY, leave=leave), "Ann").leave == {1}


@pytest.mark.parametrize(
    "leave", ["driver,4 Jan,5 Jan,Cover\nAnn,AL,,AL", "Date,Ann,Cover\n4 Jan,AL,AL\n5 Jan,,"]
)
def test_a_charts_column_of_codes_is_refused_until_it_is_ignored(tmp_path, leave):
    assert "Cover" in refusal(read_depot, tmp_path, leave=leave)
    instance, warnings = read_with_warnings(tmp_path, HORIZON + '[leave]\nignore = ["Cover"]', leave=leave)
    assert (driver(instance, "Ann").leave, warnings) == ({0}, "")
