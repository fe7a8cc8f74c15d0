"""Duties in pieces, duties with several skills, and duties across a clock change."""

import pytest
from depots import HORIZON, driver, duty, read_depot, read_with_warnings, refusal, write_depot

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.readers.source import read_instance

PIECES = "duty,days,piece,start,end"
BERLIN = '[horizon]\nstart = 2027-10-25\ndays = 7\ntimezone = "Europe/Berlin"\n'


def times(instance, day=0, name="7"):
    found = duty(instance, day, name)
    return found.start, found.end, found.work


@pytest.mark.parametrize(
    "duties",
    [
        f"{PIECES}\n7,Mon,1,06:30,10:00\n7,Mon,2,15:00,19:30\n",
        f"{PIECES}\n7,Mon,2,15:00,19:30\n8,Tue,1,9:00,10:00\n7,Mon,1,06:30,10:00\n",
        "Run,Days,Part,On,Off\n7,Mon,a,06:30,10:00\n,,b,15:00,19:30\n",
        "duty,days,start,end,start 2,end 2\n7,Mon,06:30,10:00,15:00,19:30\n",
        "duty,days,start1,end1,start2,end2,start3,end3\n7,Mon,06:30,10:00,15:00,19:30,,\n",
        "duty,days,Sign on,End 1,Start 2,Sign off\n7,Mon,06:30,10:00,15:00,19:30\n8,Mon,6:00,,,14:00\n",
        "duty,days,1st half start,1st half end,2nd half start,2nd half end\n7,Mon,6:30,10:00,15:00,19:30\n",
        "duty,days,Start,End,Start,End\n7,Mon,06:30,10:00,15:00,19:30\n",
        ",,First piece,,Second piece,\nduty,days,Start,End,Start,End\n7,Mon,06:30,10:00,15:00,19:30\n",
        "duty,days,Sign on,Start 1,End 1,Start 2,End 2,Sign off\n7,Mon,6:30,6:45,10:00,15:00,19:20,19:30\n",
    ],
)
def test_pieces_make_one_duty_whose_work_is_their_sum(tmp_path, duties):
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    assert (times(instance), warnings) == ((390, 1170, 480), "")


def test_pieces_under_an_operators_own_headers(tmp_path):
    settings = HORIZON + '[duties]\ncolumns = { start = "B", end = "C", start_2 = "Back", end_2 = "Home" }\n'
    duties = "duty,Out,In,Back,Home,days\n7,06:30,10:00,15:00,19:30,Mon\n"
    assert times(read_depot(tmp_path, settings, duties=duties)) == (390, 1170, 480)


@pytest.mark.parametrize(
    ("duties", "work", "warning"),
    [
        (f"{PIECES},work\n7,Mon,1,6:30,10:00,3:00\n7,Mon,2,15:00,19:30,4:00\n", 420, ""),
        (f"{PIECES},work\n7,Mon,1,6:30,10:00,3:00\n7,Mon,2,15:00,19:30,\n", 450, ""),
        (f"{PIECES},work\n7,Mon,1,6:30,10:00,7:45\n7,Mon,2,15:00,19:30,7:45\n", 465, "the whole duty"),
        (f"{PIECES},work\n7,Mon,1,6:30,10:00,\n7,Mon,2,15:00,19:30,7:45\n", 465, "the whole duty"),
        ("duty,days,start,end,start 2,end 2,work\n7,Mon,6:30,10:00,15:00,19:30,8:20\n", 500, ""),
        ("duty,days,start,end,work,start 2,end 2,work 2\n7,Mon,6:30,10:00,3:00,15:00,19:30,4:00\n", 420, ""),
        ("duty,days,start,end,Work (min)\n7,Mon,6:30,19:30,455\n", 455, ""),
    ],
)
def test_stated_work_is_a_pieces_or_the_whole_dutys(tmp_path, duties, work, warning):
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    assert times(instance) == (390, 1170, work)
    assert warning in warnings and bool(warning) == bool(warnings)


def test_a_piece_may_be_after_midnight_or_out_of_turn(tmp_path):
    duties = f"{PIECES}\n7,Mon,1,20:00,23:30\n7,Mon,2,00:30,04:00\n8,Mon,1,15:00,19:30\n8,Mon,2,6:30,10:00\n"
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    assert (times(instance), times(instance, name="8")) == ((1200, 1680, 420), (390, 1170, 480))
    assert "row 5: the pieces are not in order" in warnings and "row 3" not in warnings


def test_each_piece_has_its_own_days_and_a_dated_row_replaces_them_all(tmp_path):
    duties = f"{PIECES}\n7,Mon-Wed,1,6:30,10:00\n7,Mon|Wed,2,15:00,19:30\n7,2027-01-06,2,15:00,20:00\n"
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    assert [times(instance, day) for day in range(3)] == [(390, 1170, 480), (390, 600, 210), (900, 1200, 300)]
    assert "replaces all pieces of 7" in warnings


@pytest.mark.parametrize(
    ("duties", "words"),
    [
        ("duty,days,start,end\n7,Mon,6:30,10:00\n7,Mon,15:00,19:30\n", "number them in a column piece"),
        (f"{PIECES}\n7,Mon,1,6:30,10:00\n7,Mon,1,15:00,19:30\n", "is repeated"),
        (f"{PIECES}\n7,Mon,1,6:30,10:00\n7,Mon,2,9:00,19:30\n", "overlap"),
        ("duty,days,start,end,start 2,end 2\n7,Mon,6:30,10:00,15:00,\n", "column end 2: is empty"),
        ("duty,days,start,end,start 2,end 2\n7,Mon,6:30,,,10:00\n8,Mon,,10:00,,19:30\n", "start: is empty"),
    ],
)
def test_pieces_that_make_no_duty_are_refused(tmp_path, duties, words):
    assert words in refusal(read_depot, tmp_path, duties=duties)


def test_times_with_a_number_of_days(tmp_path):
    duties = "duty,days,start,end\n7,Mon,0.17:10,1.01:20\n8,Mon,510p,120x\n"
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    assert times(instance) == times(instance, name="8") == (1030, 1520, 490)
    assert not warnings


def test_an_end_long_before_the_start_is_refused_until_it_is_written_as_the_next_days(tmp_path):
    message = refusal(read_depot, tmp_path, duties="duty,days,start,end\n7,Mon,9:00,5:00\n")
    assert "row 2, column end" in message and "write 29:00" in message
    assert times(read_depot(tmp_path, duties="duty,days,start,end\n7,Mon,9:00,29:00\n")) == (540, 1740, 1200)


@pytest.mark.parametrize("needs", ["artic|school", "school | artic", '"artic, school"', "school;artic"])
def test_a_duty_with_two_skills_needs_both(tmp_path, needs):
    duties = f"duty,days,start,end,skills\nD,Mon,08:00,16:00,{needs}\n"
    instance = read_depot(tmp_path, duties=duties, drivers="driver,skills\nAda,Artic|school\nBo,artic\n")
    able = [each.name for each in instance.drivers if not broken_rules(instance, each, instance.duties[:1])]
    assert (instance.duties[0].skill, able) == ("artic|school", ["Ada"])


def test_a_skill_with_a_comma_that_is_never_parted_stays_one(tmp_path):
    duties = 'duty,days,start,end,skill\nD,Mon,08:00,16:00,"Class D, manual"\n'
    instance = read_depot(tmp_path, duties=duties, drivers='driver,skills\nAda,"Class D, manual|tram"\n')
    assert instance.duties[0].skills < driver(instance, "Ada").skills == {"Class D, manual", "tram"}


def test_a_night_across_the_clock_change_counts_its_real_hours(tmp_path):
    settings = BERLIN + '[rules]\nmax_week_work = "40:00"\n'
    instance = read_depot(tmp_path, settings, duties="duty,days,start,end\nNight,Tue-Sat,22:00,06:00\n")
    assert [(each.work, each.driving) for each in instance.duties] == [(480, 480)] * 4 + [(540, 540)]
    assert [each.rule for each in broken_rules(instance, instance.drivers[0], instance.duties)] == [
        "max_week_work"
    ]


@pytest.mark.parametrize(
    ("start", "row", "work", "is_warned"),
    [
        ("2027-03-22", "Sat,22:00,06:00,,,", 420, False),
        ("2027-10-25", "Sat,22:00,06:00,,,7:30", 510, False),
        ("2027-10-25", "Sat,22:00,01:00,04:00,06:00,", 300, False),  # the change falls between the pieces
        ("2027-10-25", "Sat,22:00,02:30,02:30,06:00,", 540, False),
        ("2027-10-25", "2027-10-30,22:00,06:00,,,9:00", 540, False),
        ("2027-10-25", "2027-10-30,22:00,06:00,,,8:00", 480, True),
    ],
)
def test_work_across_a_clock_change(tmp_path, start, row, work, is_warned):
    duties = f"duty,days,start,end,start 2,end 2,work\n7,{row}\n"
    instance, warnings = read_with_warnings(tmp_path, BERLIN.replace("2027-10-25", start), duties=duties)
    assert (duty(instance, 5, "7").work, "the clocks change" in warnings) == (work, is_warned)


def test_the_previous_roster_may_state_a_nights_real_hours(tmp_path):
    settings = BERLIN.replace("10-25", "10-31")
    folder = write_depot(
        tmp_path, settings, old="driver,date,duty,start,end,work\nAnn,2027-10-30,N,22:00,6:00,9:00\n"
    )
    assert driver(read_instance(folder, previous=folder / "old.csv"), "Ann").history[-1].work == 540


def test_a_dash_stands_for_no_second_piece(tmp_path):
    instance = read_depot(tmp_path, duties="duty,days,start 1,end 1,start 2,end 2\n7,Mon,7:00,12:00,-,--:--")
    assert duty(instance, 0, "7").work == 300


def test_skills_may_have_numbered_columns_and_several_spellings(tmp_path):
    duties = "duty,days,start,end,Skill 1,Skill 2\n7,Mon,7:00,12:00,artic,school\n8,Mon,7:00,12:00,ARTIC,"
    instance = read_depot(tmp_path, duties=duties, drivers="driver,skills\nAnn,Artic|school")
    assert duty(instance, 0, "7").skills == {"artic", "school"}
    assert all(each.skills <= driver(instance, "Ann").skills for each in instance.duties)
