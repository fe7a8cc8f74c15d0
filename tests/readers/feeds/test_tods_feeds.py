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
    assert 'job_types = ["Cleaner", "Operator"]' in refusal(_read, tmp_path, **files)
    both = _read(tmp_path, TODS + 'job_types = ["Cleaner", "Operator"]', **files)
    assert [each.name for each in both.duties][:4] == ["1", "extra:1", "wk:1", "1"]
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
        ({"settings": TODS.replace("feed.zip", "feeds.zip")}, "feeds.zip: there is no such feed"),
        (
            {"calendar_dates": "service_id,date,exception_type\nwk,20270105,1\nwk,20270105,2\n"},
            '"20270105" is repeated: row 2',
        ),
        ({"calendar_supplement": "service_id,TODS_delete\nwk,yes\n"}, "must be 1 to delete"),
        ({"settings": TODS + 'job_types = ["Operater"]'}, 'Did you mean "Operator"?'),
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
    ("setting", "zone", "warning"),
    [
        ("", "Europe/Berlin", ""),
        ('timezone = "none"', None, ""),
        ('timezone = "Europe/Lisbon"', "Europe/Lisbon", "agency.txt has Europe/Berlin"),
    ],
)
def test_the_default_zone_is_the_agencys(tmp_path, setting, zone, warning):
    instance = _in_berlin(tmp_path, "2027-03-27", [("sat,N", "20:30", "28:30")], warnings := [], setting)
    assert (instance.horizon.timezone, instance.duties[0].end) == (zone, 1770)
    assert [warning in each for each in warnings] == [True] * bool(warning)


def test_without_an_agency_the_zone_is_the_computers_but_a_wrong_one_is_refused(tmp_path):
    assert _read(tmp_path).horizon.timezone == "UTC"
    message = refusal(_read, tmp_path, agency="agency_timezone\nEurope/Berlim\n")
    assert "agency.txt" in message and 'Did you mean "Europe/Berlin"?' in message


BARE = HORIZON + '[tods]\nfeed = "feed.zip"\n'


def _events(*events):
    """Each is a type, a trip, and the hours of its start and end."""
    rows = (f"wk,1,{kind},{trip},{start}:00:00,{end}:00:00\n" for kind, trip, start, end in events)
    return "service_id,run_id,event_type,trip_id,start_time,end_time\n" + "".join(rows)


def _hours(folder, setting, events):
    return duty(_read(folder, BARE + setting, run_events=events), 0, "1").work / 60


def test_gaps_are_refused_until_a_setting_says(tmp_path):
    events = _events(("Drive", "t1", 6, 10), ("Drive", "t2", 15, 19))
    message = refusal(_read, tmp_path, BARE, run_events=events)
    assert "5:00 in run 1 of wk" in message and 'under [tods]: gaps = "unpaid"' in message
    assert [_hours(tmp_path, f'gaps = "{gaps}"', events) for gaps in ("paid", "unpaid")] == [13, 8]


@pytest.mark.parametrize("kind", ["Break", "MEAL_BREAK", "Lunch", "Unpaid", "Pause", "mealBreak"])
def test_breaks_are_refused_until_a_setting_says(tmp_path, kind):
    events = _events(("Drive", "t1", 6, 10), (kind, "", 10, 11), ("Drive", "t2", 11, 14))
    line = f'unpaid = ["{kind}"]'
    assert f"under [tods]: {line}" in refusal(_read, tmp_path, BARE, run_events=events)
    assert kind in refusal(_read, tmp_path, BARE + 'unpaid = ["Zzz"]', run_events=events)
    assert [_hours(tmp_path, each, events) for each in (line, "unpaid = []", 'unpaid = "none"')] == [7, 8, 8]


@pytest.mark.parametrize(
    "event", [("Paid break", "", 14, 15), ("Layover", "", 14, 15), ("Break", "", 9, 9), ("Break", "", 8, 9)]
)
def test_no_setting_is_needed_for_what_changes_no_work(tmp_path, event):
    assert _hours(tmp_path, "", _events(("Drive", "t1", 6, 14), event)) == max(14, event[3]) - 6


def test_nor_for_the_runs_of_another_season(tmp_path):
    events = ONE_RUN + "old,2,Operator,Break,06:00:00,07:00:00\nold,2,Cleaner,Wash,09:00:00,10:00:00\n"
    calendar = WEEK + "wk,1,1,1,1,1,0,0,20270101,20271231\nold,1,1,1,1,1,1,1,20260101,20260630\n"
    assert len(_read(tmp_path, BARE, run_events=events, calendar=calendar).duties) == 10


@pytest.mark.parametrize(
    ("events", "hours"),
    [
        ([("Drive", "t1", 6, 10), ("Drive", "t2", 11, 14)], 7),
        ([("Drive", "", 6, 10), ("Drive", "", 11, 14)], 7),
        ([("Drive", "t1", 6, 14)], 8),
        ([("Piece", "", 6, 13), ("Spread", "", 9, 10)], 6),
    ],
)
def test_an_unpaid_event_takes_nothing_from_the_work_within_it(tmp_path, events, hours):
    assert _hours(tmp_path, 'unpaid = ["Spread"]', _events(("Spread", "", 6, 14), *events)) == hours


TWO_RUNS = ONE_RUN + "b,2,Operator,Drive,06:00:00,14:00:00\n"


@pytest.mark.parametrize(
    ("calendar", "words"),
    [
        ("wk,1,0,0,0,0,0,0,20270101,20270110\nb,0,1,0,0,0,0,0,20270101,20270110", "ends on 2027-01-10"),
        ("wk,1,1,1,1,1,0,0,20270106,20271231\nb,0,0,0,0,0,1,0,20270106,20271231", "begins on 2027-01-06"),
        (
            "wk,1,1,1,1,1,0,0,20260101,20270106\nb,1,1,1,1,1,0,0,20270112,20271231",
            "for 2027-01-07, 2027-01-08",
        ),
        ("wk,1,1,1,1,1,0,0,20260101,20270108\nb,0,0,0,0,0,1,1,20260101,20271231", "ends on 2027-01-08"),
    ],
)
def test_a_stretch_that_the_calendar_misses_is_refused_until_it_is_said_to_be_shut(tmp_path, calendar, words):
    files = {"calendar": WEEK + calendar, "run_events": TWO_RUNS}
    message = refusal(_read, tmp_path, BARE, **files)
    assert words in message
    assert _read(tmp_path, BARE + message.rpartition("[tods]: ")[2].rstrip("."), **files).duties


@pytest.mark.parametrize(
    ("calendar", "dates"),
    [
        ("wk,1,1,1,1,1,0,0,20270104,20270108\nb,1,1,1,1,1,0,0,20270111,20270115", ""),
        ("wk,1,1,1,1,1,0,0,20260101,20271231\nb,1,1,1,1,1,0,0,20260101,20270106", ""),
        ("wk,1,1,1,1,1,0,0,20260101,20271231\nb,0,0,0,0,0,0,1,20270601,20270831", ""),
        ("wk,1,1,1,1,1,0,0,20260101,20271231", "wk,20270105,2\nb,20270109,1"),
        ("", "wk,20270104,1\nwk,20270111,1\nb,20270112,1"),
    ],
)
def test_days_without_service_are_no_such_stretch(tmp_path, calendar, dates):
    files = {"calendar": WEEK + calendar, "calendar_dates": "service_id,date,exception_type\n" + dates}
    assert _read(tmp_path, BARE, warnings := [], run_events=TWO_RUNS, **files).duties and not warnings


def test_holidays_beside_a_feed_only_name_days(tmp_path):
    settings = BARE.replace("[tods]", "holidays = [2027-01-05]\n[tods]")
    rule = '[[rules.total]]\nmeasure = "days"\non = "Sun|holiday"\nmax = 1\n'
    assert len(_read(tmp_path, settings + rule).duties) == 10
    (tmp_path / "requests.csv").write_text("driver,date,duty,weight\nAnn,holiday,off,5\n")
    instance = _read(tmp_path, settings)
    assert (len(instance.duties), [request.day for request in instance.requests]) == (10, [1])


def test_a_column_outside_the_standard_is_refused_if_it_bears_on_work(tmp_path):
    events = (
        EVENTS.replace("\n", ",block_id,paid,colour\n") + "wk,1,Operator,Drive,6:00:00,9:00:00,b,no,red\n"
    )
    assert 'ignore = ["paid"]' in refusal(_read, tmp_path, BARE, run_events=events)
    _read(tmp_path, BARE + 'ignore = ["paid"]', warnings := [], run_events=events)
    assert len(warnings) == 1 and 'not read: "colour".' in warnings[0]
