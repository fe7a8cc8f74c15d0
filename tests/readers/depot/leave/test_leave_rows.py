"""Which rows are leave, and for how long: free days, statuses, open ends, and those who have left."""

import pytest
from depots import HORIZON, driver, read_depot, read_with_warnings, refusal, write_book

DAY = 1440


def ann(folder, leave, settings=HORIZON):
    instance, warnings = read_with_warnings(folder, settings, leave=leave)
    return driver(instance, "Ann"), warnings


@pytest.mark.parametrize(
    ("leave", "free", "days"),
    [
        ("driver,from,to,days\nAnn,,,Wed", {2}, set()),
        ("driver,days\nAnn,Sat-Sun\nAnn,Mon", {0, 5, 6}, set()),
        ("driver,date\nAnn,Wed|2027-01-05", {2}, {1}),
        ("driver,days,hours\nAnn,Wed,all day", {2}, set()),
        ("driver,Mon,Tue,Wed,Thu,Fri\nAnn,,,x,,\nBo,,,,,", {2}, set()),
        ("driver,from,to,days\nAnn,2027-01-01,2027-01-10,Wed", set(), {2}),
        ("driver,from,to,days\nAnn,2027-01-10,,Wed", set(), {9}),
        ("driver,days,hours\nAnn,Wed,am", set(), set()),
    ],
)
def test_whole_weekdays_without_dates_are_free_days(tmp_path, leave, free, days):
    found, warnings = ann(tmp_path, leave)
    assert (found.free_weekdays, found.leave, warnings) == (free, days, "")


@pytest.mark.parametrize(
    "heading", ["Half day (am/pm)", "Half-day [AM or PM]", "AM/PM", "Half day?", "Session"]
)
def test_half_days(tmp_path, heading):
    rows = "Ann,2027-01-04,2027-01-04,am\nAnn,2027-01-05,2027-01-05,PM\nAnn,2027-01-07,2027-01-07,no"
    found, warnings = ann(tmp_path, f"driver,from,to,{heading}\n{rows}")
    assert (found.leave, found.absences, warnings) == ({3}, ((0, 720), (DAY + 720, 2 * DAY)), "")


@pytest.mark.parametrize(
    ("heading", "statuses"),
    [
        ("Status", "Rejected,Cancelled,Pending,Approved"),
        ("Approval status", "DECLINED,withdrawn,Awaiting approval,Taken"),
        ("Approved?", "no,N,,yes"),
        ("Status", "abgelehnt,Not approved,beantragt,Approved by JB"),
    ],
)
def test_only_granted_and_pending_leave_counts(tmp_path, heading, statuses):
    rows = (f"Ann,2027-01-0{day},{status}\n" for day, status in enumerate(statuses.split(","), 5))
    found, warnings = ann(tmp_path, f"driver,date,{heading}\n{''.join(rows)}")
    assert found.leave == {3, 4} and warnings.endswith("pending counts as leave, in row 4.")


@pytest.mark.parametrize(
    ("line", "days"),
    [('away = ["Escalated"]', {1}), ('at_work = ["escalated"]', set()), ('ignore = ["Status"]', {1})],
)
def test_an_unknown_status_is_refused_until_it_is_settled(tmp_path, line, days):
    leave = "driver,date,Status\nAnn,2027-01-05,Escalated\nAnn,2026-05-01,Lapsed"
    message = refusal(read_depot, tmp_path, leave=leave)
    assert "row 2, column Status" in message and 'away = ["Escalated"]' in message and "Lapsed" not in message
    assert ann(tmp_path, leave, f"{HORIZON}[leave]\n{line}")[0].leave == days


@pytest.mark.parametrize(
    ("rows", "days", "words"),
    [
        (
            "Ann,2027-01-04,2027-01-04\nAnn,2027-01-06,",
            {0, *range(2, 15)},
            "to the horizon's end, since row 2",
        ),
        (
            "Ann,2026-12-20,\nBo,4 Jan 2026,2026-01-04",
            set(range(-1, 15)),
            "to the horizon's end, since row 3",
        ),
        ("Ann,2027-01-04,2027-01-05\nAnn,2027-01-07,", {0, 1, 3}, "that of one day"),
    ],
)
def test_leave_without_an_end_is_read_as_the_other_rows_suggest(tmp_path, rows, days, words):
    found, warnings = ann(tmp_path, f"driver,from,to\n{rows}")
    assert found.leave == days and words in warnings


@pytest.mark.parametrize(
    "tables",
    [
        {"leave": "driver,from,to\nDee,2026-12-01,2027-01-03\nDee,2027-01-18,2027-01-19"},
        {"leave": "driver,from,to,days\nDee,2026-06-01,2026-12-31,Wed"},
        {"leave": "driver,date,status\nDee,2027-01-05,cancelled"},
        {"leave": "driver,2027-01-03,2027-01-04\nDee,AL,\nAnn,,-"},
        {"leave": "Date,Ann,Dee\n2027-01-03,,AL\n2027-01-04,-,"},
        {"requests": "driver,date,duty,weight\nDee,2026-12-05,off,5"},
    ],
)
def test_old_rows_of_someone_who_has_left_change_nothing(tmp_path, tables):
    without = read_depot(tmp_path)
    assert read_depot(tmp_path, **tables) == without


@pytest.mark.parametrize(
    "tables",
    [
        {"leave": "driver,from,to\nAnne,2026-12-01,2027-01-04"},
        {"leave": "driver,from,to\nAnne,2026-12-01,\nBo,2026-12-01,2026-12-01"},
        {"leave": "driver,days\nAnne,Wed"},
        {"leave": "driver,2027-01-03,2027-01-04\nAnne,,AL"},
        {"requests": "driver,date,duty,weight\nAnne,2027-01-05,off,5"},
    ],
)
def test_an_unknown_name_within_the_horizon_is_a_fault(tmp_path, tables):
    assert 'Did you mean "Ann"?' in refusal(read_depot, tmp_path, **tables)


def test_a_workbooks_chart_without_codes_may_be_in_colours(tmp_path):
    write_book(tmp_path / "leave.xlsx", Chart=[["driver", "4 Jan", "5 Jan"], ["Ann"]])
    assert "colour is not read" in refusal(read_depot, tmp_path)
    write_book(tmp_path / "leave.xlsx", Chart=[["driver", "4 Jan", "5 Jan"], ["Ann", "-"]])
    assert not driver(read_depot(tmp_path), "Ann").leave


@pytest.mark.parametrize("code", ["E", "early", "in", "½", "0.5", "1/2", "AL half", "4", "RD"])
def test_a_charts_code_that_may_be_no_whole_day_of_leave_is_refused_until_it_is_listed(tmp_path, code):
    settings, chart = HORIZON + '[rules]\nleave_credit = "8:00"\n', f"driver,4 Jan,5 Jan\nAnn,AL,{code}"
    assert f'away = ["{code}"]' in refusal(read_depot, tmp_path, settings, leave=chart)
    for key, days in (("away", {0, 1}), ("at_work", {0})):
        instance = read_depot(tmp_path, f'{settings}[leave]\n{key} = ["{code}"]', leave=chart)
        assert driver(instance, "Ann").leave == days


@pytest.mark.parametrize("code", ["ML", "TR", "8", "7.5", "RD"])
def test_a_charts_other_codes_keep_the_driver_from_work(tmp_path, code):
    instance = read_depot(tmp_path, leave=f"driver,4 Jan,5 Jan\nAnn,AL,{code}")
    assert driver(instance, "Ann").leave == {0, 1}


def test_a_list_of_many_dates_is_not_split_as_a_chart(tmp_path):
    dates = "|".join(f"2027-01-{day:02}" for day in range(4, 10))
    assert ann(tmp_path, f"driver,date\nAnn,{dates}")[0].leave == set(range(6))


def test_hours_that_overlap_or_meet_are_one_absence(tmp_path):
    rows = "".join(f"Ann,2027-01-04,{hours}\n" for hours in ("8:00-12:00", "9:00-10:00", "12:00-13:00"))
    assert ann(tmp_path, f"driver,date,hours\n{rows}")[0].absences == ((8 * 60, 13 * 60),)


def test_times_on_a_run_of_dates_are_its_start_and_its_end(tmp_path):
    found, warnings = ann(tmp_path, "driver,from,to,from time,to time\nAnn,2027-01-04,2027-01-06,14:00,10:00")
    assert (found.leave, found.absences) == ({1}, ((14 * 60, 2 * DAY + 10 * 60),))
    assert "the start on its first day and the end on its last" in warnings


def test_a_run_of_dates_that_goes_backwards_is_refused(tmp_path):
    assert "is not a run of dates" in refusal(ann, tmp_path, "driver,date\nAnn,2027-01-08..2027-01-05")
