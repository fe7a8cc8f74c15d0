"""What the settings and the tables mean, and their faults."""

import pytest
from depots import HORIZON, driver, duty, read_depot, refusal, write_depot

from bdrp_tools.model.instance import Request
from bdrp_tools.model.rules import RULE_UNITS, Window
from bdrp_tools.readers.source import read_instance

REQUESTS = "driver,date,duty,weight\n"


@pytest.mark.parametrize(
    ("days", "work", "work_days", "sundays"),
    [
        (2, 2640, 5, 0),
        (7, 2640, 5, 0),
        (28, 10560, 20, 1),
        (10, 3772, 8, 0),
        (27, 10183, 20, 0),
        (98, 36960, 70, 3),
    ],
)
def test_defaults_scale_with_the_horizon_and_are_told(tmp_path, days, work, work_days, sundays):
    messages = []
    folder = write_depot(tmp_path)
    rules = read_instance(folder, overrides=[f"horizon.days={days}"], on_message=messages.append).rules
    assert (rules.max_period_work, rules.max_work_days, rules.min_sundays_off) == (work, work_days, sundays)
    assert f"max_work_days = {work_days}" in messages[0]


@pytest.mark.parametrize("rule", RULE_UNITS)
def test_every_rule_can_be_set_switched_off_and_given_to_one_driver(tmp_path, rule):
    text, value = ("2:00", 120) if RULE_UNITS[rule] == "minutes" else ("2", 2)
    folder = write_depot(tmp_path, drivers=f"driver,{rule}\nAnn,{text}\nBo,None\nCy,\n")
    assert getattr(read_instance(folder, overrides=[f"rules.{rule}={text}"]).rules, rule) == value
    instance = read_instance(folder, overrides=[f"rules.{rule}=none"])
    assert getattr(instance.rules, rule) is None
    assert [each.own_rules for each in instance.drivers] == [((rule, value),), ((rule, None),), ()]


def test_set_takes_lists_and_windows():
    window = 'rules.window=[{days = 7, max = "50:00", of = "driving"}]'
    instance = read_instance("example", overrides=[window, "horizon.holidays=[2027-01-05, 2027-12-25]"])
    assert instance.rules.windows == (Window(7, 3000, "driving"),)
    assert [str(date) for date in instance.horizon.holidays] == ["2027-01-05"]


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("rules.min_rst=10:00", "Did you mean rules.min_rest?"),
        ("min_rest=10:00", "Did you mean rules.min_rest?"),
        ("rules.min_rest", "KEY=VALUE"),
        ("rules.min_rest=11", "hours or minutes"),
        ("rules.min_rest=-1:00", "not a duration"),
        ("rules.max_work_days=2.5", "whole number"),
        ("rules.min_days_off_per_week=8", "0 to 7"),
        ("rules.min_sundays_off=3", "Write 2 or less"),
        ("rules.window.days=7", "rules.window.max is missing"),
        ("costs.driver=-1", "out of range"),
        ("costs.change=nan", "not a number"),
        ("horizon.days=0", "1 to 371"),
        ("horizon.timezone=Europe/Lisboa", 'Did you mean "Europe/Lisbon"?'),
        ("horizon.week_start=Someday", "day of the week"),
    ],
)
def test_a_bad_setting_is_refused(assignment, words):
    assert words in refusal(read_instance, "example", overrides=[assignment])


def test_holidays_exceptions_and_dated_rows(tmp_path):
    instance = read_depot(
        tmp_path,
        HORIZON.replace("14", "7") + "holidays = [2027-01-06, 2027-01-09]\n",
        duties="duty,days,except,start,end\n"
        "A,2027-01-07,,22:00,05:00\nA,Mon-Sat,2027-01-05,-00:20,07:00\nS,Sun,,9:00,17:00\n",
    )
    assert [(each.day, each.name) for each in instance.duties] == [
        *((0, "A"), (2, "S"), (3, "A"), (4, "A"), (5, "S"), (6, "S"))
    ]
    assert (duty(instance, 0, "A").start, duty(instance, 0, "A").driving) == (-20, 440)
    assert (duty(instance, 3, "A").end, duty(instance, 3, "A").work) == (29 * 60, 420)


def test_skills_match_whatever_their_case(tmp_path):
    duties = "duty,days,start,end,skill\nA,Mon,6:00,14:00,Artic\n"
    instance = read_depot(tmp_path, duties=duties, drivers='driver,skills\nAnn,"artic, tram | night"\n')
    assert driver(instance, "Ann").skills == {"Artic", "tram", "night"}


def test_all_faults_come_in_one_go_with_their_places(tmp_path):
    message = refusal(
        read_depot,
        tmp_path,
        HORIZON + '\n[rules]\n# min_rest is law\nmin_rest = "long"\n',
        duties="duty,days,start,end,work\nA,Mon,6:00,14:00,9:00\n\nB,Mon,6:00,14:00,\nB,Mon-Tue,7:00,15:00,\n"
        "C,2028-01-01,6:00,14:00,\nD,Mon,6:75,14:00,\nE,Mon,6:00,6:00,\n",
        drivers="Title\ndriver,Last End\nAnn,01:30\nAnn,\n",
        leave="driver,from,to\nAnne,2027-01-05,2027-01-06\nAnn,2027-01-06,2027-01-05\nAnn,2030-01-01,2030-01-02\n",
        requests=REQUESTS + "Ann,2027-03-01,off,1\nAnn,2027-01-05,A,1\nAnn,2027-01-04,D,high\n",
    )
    places = [
        'instance.toml, line 7: rules.min_rest = "long"',
        'duties.csv, row 2, column work: "9:00" is longer',
        'duties.csv, row 5, column duty: "B" is repeated',
        'duties.csv, row 6, column days: "2028-01-01" is outside',
        'duties.csv, row 7, column start: "6:75"',
        'duties.csv, row 8, column end: "6:00"',
        'drivers.csv, row 3, column Last End: "01:30" is ambiguous. If it was after midnight, write 25:30',
        'drivers.csv, row 4, column driver: "Ann" is repeated',
        'leave.csv, row 2, column driver: "Anne" is not one of the drivers. Did you mean "Ann"?',
        'leave.csv, row 3, column to: "2027-01-05" is before',
        'requests.csv, row 2, column date: "2027-03-01" is outside',
        'requests.csv, row 3, column duty: "A" does not run',
        'requests.csv, row 4, column weight: "high"',
    ]
    assert [place for place in places if place not in message] == []
    assert message.startswith(f"{len(places)} faults")


def test_a_bad_horizon_hides_no_other_fault_and_adds_no_false_one(tmp_path):
    requests = REQUESTS + "Ann,2027-01-05,E,1\n"
    message = refusal(
        read_depot, tmp_path, "[horizon]\ndays = 7\n", drivers="driver\nAnn\nAnn\n", requests=requests
    )
    assert message.startswith("2 faults") and "horizon.start is missing" in message


def test_dates_that_set_moves_out_of_the_horizon_are_left_out():
    messages = []
    instance = read_instance("example", overrides=["horizon.start=2027-01-18"], on_warning=messages.append)
    assert instance.requests == () and len(messages) == 2


def test_the_horizon_settles_the_dates_of_requests_with_a_warning(tmp_path):
    warnings = []
    folder = write_depot(tmp_path, requests=REQUESTS + "Ann,01/05/2027,off,1\n")
    assert read_instance(folder, on_warning=warnings.append).requests[0].day == 1
    assert "month first" in warnings[0]


def test_requests_are_canonical(tmp_path):
    rows = "Bo,2027-01-05,OFF,2.5\nAnn,2027-01-04,L,Must\nAnn,2027-01-04,L,must\n"
    instance = read_depot(tmp_path, requests=REQUESTS + rows)
    assert instance.requests == (Request(0, 0, 1, None), Request(1, 1, None, 2.5))
