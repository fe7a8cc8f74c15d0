"""Runs and calendars of a TODS feed."""

import zipfile

import pytest
from depots import HORIZON, duty, read_depot, refusal

TODS = HORIZON + '[tods]\nfeed = "feed.zip"\nunpaid = ["Break", "Meal"]\n'
WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
EVENTS = "service_id,run_id,job_type,event_type,start_time,end_time\n"
ONE_RUN = EVENTS + "wk,1,Operator,Drive,06:00:00,14:00:00\n"


def _read(folder, settings=TODS, **files):
    files = {"calendar": WEEK + "wk,1,1,1,1,1,0,0,20270101,20271231\n", "run_events": ONE_RUN, **files}
    with zipfile.ZipFile(folder / "feed.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(f"export/{name}.txt", text)
    return read_depot(folder, settings, duties=None)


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
