import datetime as dt
import re
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest
from depot_fixtures import HOSTILE, PLAN, crowd, repaired, solved, week
from icalendar import Calendar

from bdrp_tools.model.instance import Driver, Duty, Horizon
from bdrp_tools.report.ics.calendars import file_names, write_calendars

NOW = dt.datetime(2026, 12, 20, tzinfo=dt.UTC)


def events(path):
    return {str(event["uid"]): event for event in Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def test_every_driver_gets_a_file_and_a_night_ends_on_the_next_day(tmp_path):
    paths = write_calendars(solved(), tmp_path / "new" / "folder")
    assert [(path.name, len(events(path))) for path in paths] == [
        ("Ana.ics", 5),
        ("Bo.ics", 2),
        ("Cy.ics", 0),
    ]
    night = next(iter(events(paths[1]).values()))
    assert (night.start, night.end) == (dt.datetime(2027, 1, 4, 17), dt.datetime(2027, 1, 5, 2))
    assert Calendar.from_ical(paths[2].read_bytes()).subcomponents


@pytest.mark.parametrize(
    ("saturday", "end", "hours"),
    [("2027-03-27", 30 * 60, 7), ("2027-10-30", 30 * 60, 9), ("2027-10-30", 25 * 60 + 30, 4.5)],
)
def test_a_night_across_a_clock_change_has_its_real_length(tmp_path, saturday, end, hours):
    horizon = Horizon(dt.date.fromisoformat(saturday), 1, "Europe/Lisbon")
    instance = replace(week(), horizon=horizon, duties=(Duty("Owl", 0, 22 * 60, end, 200, 200),))
    path = write_calendars(solved({"Ana": [(0, "Owl")]}, instance), tmp_path)[0]
    (event,) = events(path).values()
    assert event.start == dt.datetime.combine(horizon.start, dt.time(22), ZoneInfo("Europe/Lisbon"))
    assert event.end.timestamp() - event.start.timestamp() == hours * 3600


@pytest.mark.parametrize(
    ("zone", "date", "utc"),
    [
        ("Europe/Berlin", "2027-03-28", "20270328T013000Z"),
        ("Africa/Casablanca", "2026-02-22", "20260222T033000Z"),
        ("Australia/Lord_Howe", "2027-10-03", "20271002T163000Z"),
    ],
)
def test_a_file_is_right_by_its_own_content(tmp_path, zone, date, utc):
    horizon = Horizon(dt.date.fromisoformat(date), 1, zone)
    instance = replace(week(), horizon=horizon, duties=(Duty("First", 0, 210, 690, 480, 480),))
    text = write_calendars(solved({"Ana": [(0, "First")]}, instance), tmp_path)[0].read_text()
    assert f"DTSTART:{utc}" in text and "TZID" not in text


def _weeks_later(count):
    instance = week()
    return solved(
        PLAN, replace(instance, horizon=replace(instance.horizon, start=instance.horizon.date(7 * count)))
    )


def test_a_change_after_the_next_periods_export_still_cancels(tmp_path):
    first = events(write_calendars(solved(), tmp_path, NOW)[0])
    both = events(write_calendars(_weeks_later(1), tmp_path, NOW)[0])
    assert len(both) == 10 and {uid: both[uid] for uid in first} == first
    changed = events(write_calendars(solved({"Ana": PLAN["Ana"][:4]}), tmp_path, NOW)[0])
    assert [uid for uid in changed if changed[uid]["status"] == "CANCELLED"] == [max(first)]
    assert changed.keys() == both.keys()


def test_an_event_is_kept_for_a_year(tmp_path):
    write_calendars(solved(), tmp_path, NOW)
    assert len(events(write_calendars(_weeks_later(60), tmp_path, NOW)[0])) == 10
    assert len(events(write_calendars(_weeks_later(60), tmp_path, NOW.replace(year=2028))[0])) == 5


def test_a_kept_event_that_names_a_zone_goes_to_utc(tmp_path):
    path = write_calendars(solved(), tmp_path, NOW)[0]
    path.write_text(re.sub("(DTSTART|DTEND):", r"\1;TZID=Europe/Berlin:", path.read_text()))
    before = events(path)
    after = events(write_calendars(_weeks_later(1), tmp_path, NOW)[0])
    assert all(after[uid].start == event.start for uid, event in before.items())
    assert "TZID" not in path.read_text()


def test_a_calendar_has_the_drivers_name_and_its_file_the_staff_number(tmp_path):
    instance = replace(week(), drivers=(Driver("101", label="Ash Wood"),))
    (path,) = write_calendars(solved({"101": PLAN["Ana"]}, instance), tmp_path)
    assert path.name == "101.ics" and "X-WR-CALNAME:Ash Wood" in path.read_text()


def test_a_repair_cancels_the_lost_duty_even_in_a_new_folder(tmp_path):
    before = events(write_calendars(solved(), tmp_path / "old", NOW)[0])
    after = events(write_calendars(repaired(), tmp_path / "new", NOW)[0])
    assert after.keys() <= before.keys()
    assert [event.start.day for event in after.values() if event["status"] == "CANCELLED"] == [6]
    assert all(event["sequence"] > before[uid]["sequence"] for uid, event in after.items())


def test_any_new_roster_updates_the_files_that_it_replaces(tmp_path):
    before = events(write_calendars(solved(), tmp_path, NOW)[1])
    for _ in range(2):  # a cancellation must reach a driver who skips an import
        after = events(write_calendars(solved({"Bo": PLAN["Ana"][:1]}), tmp_path, NOW)[1])
        assert after.keys() == before.keys()
        assert [event["status"] for event in after.values()] == ["CONFIRMED", "CANCELLED"]
        assert next(iter(after.values()))["summary"] == "Duty Early"
        assert all(event["sequence"] > before[uid]["sequence"] for uid, event in after.items())
        before = after


def test_names_stay_text_and_inside_the_folder(tmp_path):
    names = (*HOSTILE, "../up", "/root", "a;b\\c", "x\r\nEND:VEVENT")
    paths = write_calendars(crowd(names), tmp_path / "out")
    assert sorted(tmp_path.rglob("*.ics")) == sorted(paths) == sorted((tmp_path / "out").iterdir())
    summaries = [{str(event["summary"]) for event in events(path).values()} for path in paths]
    assert summaries[:-1] == [{f"Duty {name}"} for name in names[:-1]]
    assert len({uid for path in paths for uid in events(path)}) == 2 * len(names)


def test_file_names_differ_on_any_disk():
    drivers = [
        "ana",
        "Ana",
        "a/b",
        "a_b",
        "a:b",
        "é",
        "e\u0301",
        "CON",
        "..",
        "",
        "x" * 300,
        "x" * 301,
        "𠮷" * 99,
    ]
    names = file_names(drivers)
    assert len({name.casefold() for name in names}) == len(drivers) and "CON.ics" not in names
    assert all(len(name.encode()) < 255 and name[0] not in ".-" for name in names)
    assert file_names(["Ní Bhriain", "007"]) == ["Ní Bhriain.ics", "007.ics"]


def depot(name, plan=PLAN, drivers=None):
    drivers = drivers or tuple(map(Driver, plan))
    return solved(plan, replace(week(), name=name, drivers=drivers))


def without_marks(folder):
    """As the first release wrote them."""
    for path in folder.iterdir():
        path.write_text(re.sub(r"-\w{8}-\w{6}@", "@", path.read_text()))


def statuses(path):
    return [event["status"] for event in events(path).values()]


@pytest.mark.parametrize(("name", "label"), [("south", "Ada"), ("north", "Bo")])
def test_one_staff_number_at_two_depots_has_two_ids(tmp_path, name, label):
    plan = {"417": PLAN["Ana"]}
    (one,) = write_calendars(depot("north", plan, (Driver("417", label="Ada"),)), tmp_path / "one")
    (other,) = write_calendars(depot(name, plan, (Driver("417", label=label),)), tmp_path / "other")
    assert len(events(one)) == 5 and events(one).keys().isdisjoint(events(other))


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_folder_keeps_its_ids_and_a_leavers_duties_are_cancelled(tmp_path, is_marked):
    ana, bo = write_calendars(depot("march"), tmp_path, NOW)
    if not is_marked:
        without_marks(tmp_path)
    before = events(ana) | events(bo)
    assert set(write_calendars(depot("march, again", {"Ana": PLAN["Ana"]}), tmp_path, NOW)) == {ana, bo}
    after = events(ana) | events(bo)
    assert after.keys() == before.keys() and statuses(bo) == ["CANCELLED"] * 2
    assert all(event["sequence"] > before[uid]["sequence"] for uid, event in after.items())
    assert b"X-WR-CALNAME:Bo\r\n" in bo.read_bytes()


def test_one_who_is_only_in_another_periods_roster_keeps_those_duties(tmp_path):
    bo = write_calendars(_weeks_later(1), tmp_path, NOW)[1]
    write_calendars(depot("week", {"Ana": PLAN["Ana"]}), tmp_path, NOW)
    assert statuses(bo) == ["CONFIRMED"] * 2


@pytest.mark.parametrize("is_marked", [True, False])
def test_another_depots_calendars_in_the_folder_are_left_alone(tmp_path, is_marked):
    paths = write_calendars(crowd(("Di", "Ed")), tmp_path, NOW)
    if not is_marked:
        without_marks(tmp_path)
    before = [path.read_bytes() for path in paths]
    write_calendars(solved(), tmp_path, NOW)
    assert [path.read_bytes() for path in paths] == before


def test_a_namesake_who_joins_makes_nobody_a_leaver(tmp_path):
    old = write_calendars(depot("week"), tmp_path, NOW)[0]
    new = write_calendars(depot("week", PLAN | {"ana": []}), tmp_path, NOW)[0]
    assert new != old and events(new).keys() == events(old).keys()
    assert statuses(old) == statuses(new) == ["CONFIRMED"] * 5
