"""Drivers under the usual headers, and how other tables refer to them."""

import pytest
from depots import HORIZON, driver, read_depot, read_with_warnings, refusal, write_book

from bdrp_tools.exchange.fingerprints import fingerprints

STAFF = "Staff no,First name,Last name\n101,Ash,Wood\n102,Zoë,Birch\n103,Zoë,Birch\n"


@pytest.mark.parametrize(
    ("drivers", "name", "label"),
    [
        ("Staff no,First name,Last name\n101,Ash,Wood", "101", "Ash Wood"),
        ("Drivers\nName,Employee ID\nAsh Wood,101", "101", "Ash Wood"),
        ("Personalnummer;Name;Vorname\n101;Wood;Ash", "101", "Ash Wood"),
        ("Driver,\nNo.,Name\n101,Ash Wood", "101", "Ash Wood"),
        ("Driver;Name\n101;Ash Wood", "101", "Ash Wood"),
        ("Badge,Operator\n101,Ash Wood", "101", "Ash Wood"),
        ("Surname,Forename\nWood,Ash", "Ash Wood", ""),
        ("Drivers\nName\nAsh", "Ash", ""),
        ("Drivers\ndriver\nAsh", "Ash", ""),
        ("driver,Staff no\nAsh,101", "Ash", "101"),
        ("driver\n1.01E+02", "101", ""),
        ("```csv\ndriver\nAsh\n```", "Ash", ""),
        ("| driver | name |\n|---|:--:|\n| 101 | Ash |", "101", "Ash"),
    ],
)
def test_usual_headers(tmp_path, drivers, name, label):
    instance, warnings = read_with_warnings(tmp_path, drivers=drivers)
    assert ([(each.name, each.label) for each in instance.drivers], warnings) == ([(name, label)], "")


def test_a_name_beside_the_number_leaves_the_fingerprints_alone(tmp_path):
    named = read_depot(tmp_path, drivers="driver,name\n101,Ash\n")
    assert fingerprints(named) == fingerprints(read_depot(tmp_path, drivers="driver\n101\n"))


@pytest.mark.parametrize(
    "who", ["101", "0101", "1.01E+02", "Ash Wood", '"WOOD, Ash"', "Ash Wood (101)", "101 - Ash Wood"]
)
def test_either_the_number_or_the_name_matches(tmp_path, who):
    leave, requests = f"driver,date\n{who},2027-01-05", f"Name,Date,Shift,Weight\n{who},2027-01-04,E,1"
    instance = read_depot(tmp_path, drivers=STAFF, leave=leave, requests=requests)
    assert (driver(instance, "101").leave, instance.requests[0].driver) == ({1}, 0)


def test_a_name_that_two_share_is_refused_and_the_number_decides(tmp_path):
    assert 'It fits "102", "103"' in refusal(
        read_depot, tmp_path, drivers=STAFF, leave="name,date\nZoe Birch,2027-01-05"
    )
    leave = "id,name,date\n103,Zoë Birch,2027-01-05\n"
    instance = read_depot(tmp_path, drivers=STAFF, leave=leave)
    assert [each.leave for each in instance.drivers] == [set(), set(), {1}]
    message = refusal(read_depot, tmp_path, drivers=STAFF, leave=leave + "102,Ash Wood,2027-01-06")
    assert 'row 3, column id: "102" is driver 102, but "Ash Wood" is driver 101' in message


def test_a_number_that_lost_its_digits_matches_only_if_one_fits(tmp_path):
    leave = "driver,date\n5.00E+05,2027-01-05"
    assert driver(read_depot(tmp_path, drivers="driver\n500123\n600123", leave=leave), "500123").leave == {1}
    assert "not one of" in refusal(read_depot, tmp_path, drivers="driver\n500123\n500000", leave=leave)
    assert "has dropped" in read_with_warnings(tmp_path, drivers="driver\n5.00E+05", leave=leave)[1]


def test_skills_as_columns_of_ticks(tmp_path):
    duties = "duty,days,start,end,skill\nA,Mon,6:00,14:00,artic\nB,Mon,6:00,14:00,low floor\n"
    instance = read_depot(tmp_path, duties=duties, drivers="driver,Artic,Low-floor\nAnn,x,\nBo,no,yes\n")
    assert [each.skills for each in instance.drivers] == [{"artic"}, {"low floor"}]


def test_every_table_can_be_named_with_its_columns(tmp_path):
    write_book(
        tmp_path / "hr.xlsx", People=[["Key", "Rate"], [7, 2]], Away=[["Who", "On"], [7, "2027-01-05"]]
    )
    settings = f"""{HORIZON}
        [drivers]
        file = "hr.xlsx"
        columns = {{ driver = "Key", overtime_rate = "B" }}
        [[leave]]
        file = "hr.xlsx"
        sheet = "Away"
        columns = {{ driver = "Who", date = "On" }}
        [requests]
        columns = {{ weight = "Points" }}
    """
    requests = "driver,date,duty,Points\n7,2027-01-04,off,3"
    instance, warnings = read_with_warnings(tmp_path, settings, requests=requests)
    only = driver(instance, "7")
    assert (only.overtime_rate, only.leave, instance.requests[0].weight) == (2, {1}, 3)
    assert "drivers.csv is not read" in warnings and "\n" not in warnings


def test_a_row_of_dashes_is_no_driver(tmp_path):
    drivers = read_depot(tmp_path, drivers="driver,skills\n---,---\nAnn,\n-,\nBo,\n").drivers
    assert [driver.name for driver in drivers] == ["Ann", "Bo"]
