"""A driver hears of a cancelled or retimed duty in every report."""

import io
from dataclasses import replace

import openpyxl
import pytest
from depot_fixtures import rescheduled
from icalendar import Calendar

from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.report.formats import render
from bdrp_tools.report.ics.calendars import write_calendars
from bdrp_tools.report.records import record

NOW_AND_WAS = [
    ("Early 06:00-14:00 (new times)", "Early 05:00-13:00"),
    ("off", "Early 05:00-13:00 (to Cy)"),
    ("off", "Night 17:00-26:00 (cancelled)"),
    ("off", "Night (cancelled)"),
    ("Early 06:00-14:00 (from Ana)", "off"),
]


@pytest.mark.parametrize("form", ["text", "html"])
def test_the_text_and_the_page_list_them(form):
    report = " ".join(render([rescheduled()], form).split())
    assert "1 duty reassigned, 2 cancelled, 2 retimed, 3 drivers affected" in report
    assert all(now in report and was in report for now, was in NOW_AND_WAS)


def test_the_tables_list_them():
    book = openpyxl.load_workbook(io.BytesIO(render([rescheduled()], "xlsx")))
    assert [row[2:] for row in book["changes"].values][1:] == NOW_AND_WAS
    assert "Ana,2027-01-05,Early,06:00,14:00,8:00,0:00,,retimed" in render([rescheduled()], "csv")
    changes = record(rescheduled())["changes"]
    assert changes[0]["retimed"] == [
        {
            "duty": "Early",
            "was": {"start": "05:00", "end": "13:00"},
            "now": {"start": "06:00", "end": "14:00"},
        }
    ]
    assert changes[2]["cancelled"] == [{"duty": "Night"}]


def test_the_event_is_cancelled_in_a_fresh_folder(tmp_path):
    events = Calendar.from_ical(write_calendars(rescheduled(), tmp_path)[1].read_bytes()).walk("VEVENT")
    assert [(event["uid"][:8], event["status"]) for event in events] == [
        *(("20270104", "CONFIRMED"), ("20270105", "CONFIRMED")),
        *(("20270106", "CANCELLED"), ("20270107", "CANCELLED")),
    ]


def test_a_file_carries_them_outside_its_fingerprints():
    instance = rescheduled().instance
    assert read_bundle(bundle_bytes(rescheduled().bundle)).instance == instance
    without = replace(instance, repair=replace(instance.repair, cancelled=(), retimed=()))
    assert fingerprints(without) == fingerprints(instance)
