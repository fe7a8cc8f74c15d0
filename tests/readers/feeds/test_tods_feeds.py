"""Runs and calendars of a TODS feed."""

import zipfile

import pytest
from depots import HORIZON, duty, refusal, write_depot

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.readers.source import read_instance

TODS = HORIZON + '[tods]\nfeed = "feed.zip"\nunpaid = ["Break", "Meal"]\n'
WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
EVENTS = "service_id,run_id,job_type,event_type,start_time,end_time\n"
ONE_RUN = EVENTS + "wk,1,Operator,Drive,06:00:00,14:00:00\n"


def _read(folder, settings=TODS, warnings=None, **files):
    files = {"calendar": WEEK + "wk,1,1,1,1,1,0,0,20270101,20271231\n", "run_events": ONE_RUN, **files}
    with zipfile.ZipFile(folder / "feed.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(f"export/{name}.txt", text)
    depot = write_depot(folder, settings, duties=None)
    return read_instance(depot, on_warning=([] if warnings is None else warnings).append)


def test_a_run_is_its_span_less_the_unpaid_events_counted_once(tmp_path):
    events = (
        "wk, 007 ,Operator,Drive , 21:00:00, 25:09:30\nwk,007,Operator,Break,20:00:00,20:40:00\n"
        "wk,007,Operator,meal,20:30:00,21:00:00\nwk,007,Operator,Available,17:00:00,24:00:00\n"
    )
    run = duty(_read(tmp_path, run_events=EVENTS + events), 0, "007")
    assert (run.start, run.end, run.work, run.service_id) == (17 * 60, 25 * 60 + 10, 7 * 60 + 10, "wk")


def test_supplements_update_add_and_delete(tmp_path):
    instance = _read(
        tmp_path,
        calendar=WEEK + "wk,1,1,1,1,1,0,0,20270101,20271231\nold,1,1,1,1,1,1,1,20270101,20271231\n",
        calendar_supplement="service_id,TODS_delete,friday,end_date\nwk,,0,20270112\nold,1,,\n",
        calendar_dates="service_id,date,exception_type\nwk,20270105,2\nwk,20270106,2\nwk,20270109,1\n",
        calendar_dates_supplement="service_id,date,exception_type,TODS_delete\n"
        "wk,20270105,,1\nwk,20270109,2,\nwk,20270117,1,\n",
        run_events=ONE_RUN + "old,2,Operator,Drive,06:00:00,14:00:00\n",
    )
    assert [(each.name, each.day + 4) for each in instance.duties] == [
        ("1", d) for d in (4, 5, 7, 11, 12, 17)
    ]


def test_a_run_id_is_qualified_only_on_dates_where_it_is_shared(tmp_path):
    files = {
        "calendar_dates": "service_id,date,exception_type\nextra,20270105,1\n",
        "run_events": ONE_RUN + "extra,1,Cleaner,Wash,09:00:00,12:00:00\n",
    }
    assert [each.name for each in _read(tmp_path, **files).duties][:4] == ["1", "extra:1", "wk:1", "1"]
    operators = _read(tmp_path, TODS + 'job_types = ["operator"]\n', **files)
    assert {each.name for each in operators.duties} == {"1"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"run_events": ""}, "run_events.txt is missing or empty"),
        ({"calendar": ""}, 'row 2, column service_id: "wk" is in none'),
        ({"run_events": ONE_RUN.replace("14:", "01:")}, "before start_time"),
        ({"calendar": WEEK + "wk,1,1,1,1,yes,0,0,20270101,20271231\n"}, 'column friday: "yes"'),
        ({"calendar": WEEK + "wk,1,1,1,1,1,0,0,20260101,20261231\n"}, "no duty runs in the horizon"),
        ({"settings": TODS.replace("[tods]", "holidays = [2027-01-05]\n[tods]")}, "cannot go with [tods]"),
        ({"settings": TODS.replace("feed.zip", "drivers.csv")}, "cannot be read as a zip"),
    ],
)
def test_a_bad_feed_is_refused(tmp_path, changes, words):
    assert words in refusal(_read, tmp_path, **changes)


def _in_berlin(folder, start, events, warnings=None, zone='timezone = "Europe/Berlin"'):
    """Its week begins on the Saturday before the clocks change."""
    settings = f'[horizon]\nstart = {start}\ndays = 7\n{zone}\n[tods]\nfeed = "feed.zip"\n'
    calendar = WEEK + "sat,0,0,0,0,0,1,0,20270101,20271231\nsun,0,0,0,0,0,0,1,20270101,20271231\n"
    rows = "".join(f"{run},Operator,Drive,{start}:00,{end}:00\n" for run, start, end in events)
    agency = "agency_name,agency_timezone\nA,Europe/Berlin\n"
    return _read(folder, settings, warnings, calendar=calendar, run_events=EVENTS + rows, agency=agency)


@pytest.mark.parametrize(
    ("saturday", "night", "first"),
    [("2027-03-27", (1230, 1770), (0, 540)), ("2027-10-30", (1230, 1650), (120, 540))],
)
def test_times_count_from_noon_less_twelve_hours(tmp_path, saturday, night, first):
    instance = _in_berlin(tmp_path, saturday, [("sat,N", "20:30", "28:30"), ("sun,F", "01:00", "09:00")])
    assert [(each.start, each.end, each.work) for each in instance.duties] == [(*night, 480), (*first, 480)]


def test_the_night_that_is_an_hour_short_breaks_the_rest(tmp_path):
    instance = _in_berlin(tmp_path, "2027-03-27", [("sat,N", "20:30", "28:30"), ("sun,L", "15:30", "22:00")])
    broken = broken_rules(instance, instance.drivers[0], list(instance.duties))
    assert [(each.rule, each.value) for each in broken] == [("min_rest", 600)]


@pytest.mark.parametrize(
    ("zone", "words"),
    [("", 'set horizon.timezone = "Europe/Berlin"'), ('timezone = "Europe/Lisbon"', "agency.txt has Europe")],
)
def test_the_agencys_zone_is_not_passed_over(tmp_path, zone, words):
    instance = _in_berlin(tmp_path, "2027-03-27", [("sat,N", "20:30", "28:30")], warnings := [], zone)
    assert instance.duties[0].end == 1770 and words in warnings[0]


@pytest.mark.parametrize(("gaps", "hours"), [("", 12), ('gaps = "paid"', 12), ('gaps = "unpaid"', 7)])
def test_gaps_are_work_with_a_warning_until_a_setting_says(tmp_path, gaps, hours):
    events = "wk,1,,Drive,06:00:00,10:00:00\nwk,1,,Drive,15:00:00,19:00:00\nwk,1,,Meal,16:00:00,17:00:00\n"
    instance = _read(
        tmp_path, TODS.replace('"Break", ', "") + gaps, warnings := [], run_events=EVENTS + events
    )
    assert duty(instance, 0, "1").work == hours * 60
    assert ["5:00 in run 1 of wk" in warning for warning in warnings] == ([] if gaps else [True])


def test_what_a_feed_holds_beyond_its_drivers_runs_is_named(tmp_path):
    events = EVENTS.replace("\n", ",block_id,paid\n") + "wk,1,Operator,Drive,6:00:00,9:00:00,b,no\n"
    events += "wk,2,Cleaner,Wash,6:00:00,9:00:00\n"
    settings = HORIZON + '[tods]\nfeed = "feed.zip"\n'
    _read(tmp_path, settings, warnings := [], run_events=events)
    assert (
        len(warnings) == 2 and 'not read: "paid".' in warnings[0] and '"cleaner", "operator"' in warnings[1]
    )
    _read(
        tmp_path, settings + 'ignore = ["paid"]\njob_types = ["Operator"]', warnings := [], run_events=events
    )
    assert not warnings
