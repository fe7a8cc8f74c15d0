"""Rosters as depots keep them. Each is read rightly, or a message names what is wrong."""

import datetime as dt
from dataclasses import replace

import pytest
from depots import HORIZON, by_name, read_depot, refusal, write_book, write_depot
from spreadsheets import FORMATS, Page, write_page

from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.readers.source import read_instance
from bdrp_tools.support.errors import InputError

STAFF = "driver,name\n501,Ann Wood\n502,Bo Birch\n503,Cy Oak\n"
WORKED = {("501", 0, "E"), ("501", 1, "E"), ("501", 2, "L"), ("502", 2, "E")}
ROWS = "501;E;E;L\n502;;off;E\n"
DATES = "2027-01-04;2027-01-05;2027-01-06"


@pytest.fixture
def read(tmp_path):
    """What is worked, or None if the roster is refused, and all the warnings and faults as one text."""

    def call(roster, settings="", places=1, **tables):
        instance = read_depot(tmp_path, HORIZON + settings, **{"drivers": STAFF, **tables})
        instance = replace(instance, duties=tuple(replace(duty, count=places) for duty in instance.duties))
        if isinstance(roster, str):
            (tmp_path / "r.csv").write_text(roster, "utf-8")
        messages, path = [], tmp_path / "r.csv" if isinstance(roster, str) else roster
        try:
            pairs = read_roster(path, instance, on_warning=messages.append).assignments
        except InputError as error:
            return None, "\n".join([*messages, str(error)])
        return by_name(instance, pairs), "\n".join(messages)

    return call


@pytest.mark.parametrize(
    "headings",
    [
        "driver;Mo 04.01.;Di 05.01.;Mi 06.01.",
        "driver;lun. 4 janv.;mar. 5 janv.;mer. 6 janv.",
        "driver;lun 4;mar 5;mié 6",
        "driver;2ª 04/01;3ª 05/01;4ª 06/01",
        "driver;pon 4.01;wt 5.01;śr 6.01",
        "driver;Mon 4th;Tue 5th;Wed 6th",
        "driver;M 1/4;T 1/5;W 1/6",
        "driver;04/01;05/01;06/01",
        "driver;4-Jan;5-Jan;6-Jan (Epiphany)",
        "driver;04JAN27;05JAN27;06JAN27",
        "driver;Monday, January 4, 2027;Tuesday, January 5, 2027;Wednesday, January 6, 2027",
        "driver;2027-01-04 00:00:00;2027-01-05 00:00:00;2027-01-06 00:00:00",
        "driver;46391;46392;46393",
        "driver;Day 1;Day 2;Day 3",
        'driver;"Mon\n04.01.";"Tue\n05.01.";"Wed\n06.01."',
        "January 2027\ndriver;4;5;6",
        "driver;4;5;6\n;M;T;W",
        ";Jan;;\n;Mo;Di;Mi\nName;04;05;06",
        "Week commencing 4 January 2027\n\ndriver;Mon;Tue;Wed",
        "Printed;3/1/2027\nDriver;Mon;Tue;Wed\n;4/1;5/1;6/1",
    ],
)
def test_any_usual_heading_of_a_date(read, headings):
    assert read(f"{headings}\n{ROWS}") == (WORKED, "")


@pytest.mark.parametrize(
    ("roster", "warning"),
    [
        (f"Name;Staff no;{DATES}\nAnn Wood;501;E;E;L\nBo Birch;;;;E", ""),
        (f"Name;{DATES}\nWOOD, Ann;E;E;L\n502 Bo Birch;;;E", ""),
        (f"Surname;First name;{DATES}\nWood;Ann;E;E;L\nBirch;Bo;;;E", ""),
        (f"Line;Driver;{DATES}\n502;501;E;E;L\n501;502;;;E\n503;vacant;L;;", "not read: column A (Line)."),
        (f"driver;{DATES}\nWood, A. (501);E;E;L\nBirch, B. (502);;;E", "is read as driver 501"),
        (
            f"driver;Depot;{DATES};Hours\n501;N;E;E;L;24\n502;N;;;E;8",
            "not read: column B (Depot), column F (Hours).",
        ),
        (f"driver;{DATES}\n501;E 06:00-14:30;06:00-14:30;L\n502;;;E", ""),
        (f"driver;{DATES}\n501;E 07:00-14:30;E;L\n502;;;E", "has other times than duty E"),
        (f"driver;{DATES}\n501;E;E;L\n;6:00-14:30;6:00-14:30;15:00-23:30\n502;;;E", "as the times"),
        (f"driver;{DATES}\n501;E;E (swap);L\n502;;;E", '"E (swap)" is read as E'),
        (
            f"driver;{DATES}\n{ROWS}At work;1;1;2\nKey;E = early;;",
            "neither a driver nor a duty: row 4, row 5",
        ),
        (f"driver;{DATES}\n{ROWS};L;;", "for naming no driver: row 4"),
        (f"driver;{DATES}\n{ROWS}503;X;;", 'taken for a day off: "X"'),
        (f"driver;2027-01-04;Strike day;2027-01-06\n{ROWS}", '"Strike day", is read as 2027-01-05'),
        (f"driver;Mon;Tue;Wed\n{ROWS}", "are taken for 2027-01-04 to 2027-01-06"),
        ("driver;4 Jan;h;5 Jan;h;6 Jan;h\n501;E;8;E;8;L;7\n502;;;;;E;8", "not read"),
        (
            ";4 Jan;;5 Jan;;6 Jan\nName;On;Run;On;Run;On;Run\n501;6:00;E;6:00;E;15:00;L\n502;;;;;6:00;E",
            "not read: column B (On), column D (On), column F (On).",
        ),
        (
            "Name;4.1.;4.1.;5.1.;5.1.;6.1.;6.1.\n;Run;Bus;Run;Bus;Run;Bus\n501;E;L;E;L;L;L\n502;;;;;E;L",
            "not read: column C (Bus),",
        ),
        (
            ";;4 Jan;;;5 Jan;;;6 Jan;\nName;Run;On;Off;Run;On;Off;Run;On;Off\n501;E;;;E;;;L\n502;;;;;;;E",
            "",
        ),
        (f"{DATES};Driver\nE;E;L;501\nfrei;RDO;E;502", ""),
        (f"Line;{DATES};Driver\n502;E;E;L;501\n501;;;E;502", "not read: column A (Line)."),
        (f"Name;{DATES}\nWOOD A;E;E;L\nB. Birch;;;E", '"WOOD A" is read as driver 501'),
        (
            "Name;Date;Duty;Status\n501;4 Jan;E;agreed\n501;5 Jan;E\n501;6 Jan;L\n502;6 Jan;E",
            '"Status" is not read',
        ),
        (
            "Name;Date;Duty\n501;4 Jan;E\n501;5 Jan;E\n501;6 Jan;L\n502;6 Jan;E\n;7 Jan;E",
            "row 6: names no driver",
        ),
        ("driver;4 Jan;;5 Jan;;6 Jan;\n501;;E;E;;L;\n502;;;;;;E", "more duties of the date on their left"),
        (f"Driver;Operator;{DATES}\n501;Acme;E;E;L\n502;Acme;;;E\n;Acme;L;;", "for naming no driver"),
        ("driver;4 Jan;5 Jan;6 Jan;6 Jan\n501;E;E;;L\n502;;;E", "several columns have the date 2027-01-06"),
        (
            "Who;Date;Run\n501;4.1.27;E\n501;5.1.27;E\n501;6.1.27;L\n502;6.1.27;E",
            'the column "Who" is taken for the drivers',
        ),
        (f"Duty;{DATES}\nE;501;Ann Wood;502\nL;;-;501", ""),
        ("Date;Ann Wood;Bo Birch\n4.1.2027;E;\n5.1.2027;E;off\n6.1.2027;L;E", ""),
        ("Date;E;L\n4.1.2027;501;\n5.1.2027;501;\n6.1.2027;502;501", ""),
        ("Name;Datum;Dienst\nAnn Wood;4 Jan;E\nAnn Wood;5 Jan;E\nAnn Wood;6 Jan;L\nBo Birch;6 Jan;E", ""),
        (
            "Who;Date;Run;Bus\n501;4.1.27;E;9\n501;5.1.27;E;9\n501;6.1.27;L;9\n502;6.1.27;E;9",
            '"Bus" is not read',
        ),
    ],
)
def test_what_is_guessed_or_left_out_is_told(read, roster, warning):
    worked, messages = read(roster)
    assert worked == WORKED, messages
    assert warning in messages if warning else not messages


@pytest.mark.parametrize(
    "roster",
    [
        "Week 1\nName;4.1.;5.1.;6.1.\n501;E;;\n502;;E;\nWeek 2\nName;11.1.;12.1.;13.1.\n502;L;;\n501;;;E",
        "Week 1;4/1;5/1;6/1\n501;E;;\n502;;E;\n\nWeek 2;11/1;12/1;13/1\n502;L;;\n501;;;E",
        "w/c 4 Jan;Mon;Tue;Wed\n501;E;;\n502;;E;\nw/c 11 Jan;Mon;Tue;Wed\n502;L;;\n501;;;E",
        "Jan 2027\n;Mo;Tu;We\n;4;5;6\n501;E;;\n502;;E;\n;Mo;Tu;We\n;11;12;13\n502;L;;\n501;;;E",
        "Week of;Driver;Mon;Tue;Wed\n4 Jan;501;E;;\n;502;;E;\n11 Jan;502;L;;\n;501;;;E",
        "Driver;4 Jan;5 Jan;6 Jan;;Driver;11 Jan;12 Jan;13 Jan\n501;E;;;;502;L;;\n502;;E;;;501;;;E",
    ],
)
def test_weeks_stand_below_or_beside_each_other(read, roster):
    assert read(roster) == ({("501", 0, "E"), ("502", 1, "E"), ("502", 7, "L"), ("501", 9, "E")}, "")


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        (
            f"driver;2027-01-04;??;2027-01-09\n{ROWS}",
            'column C holds duties or days off, but its heading "??"',
        ),
        (f"driver;2027-01-04;2027-01-05;6th-ish 2\n{ROWS}", "column D holds duties"),
        (f"driver;Mon 4 Jan;Wed 5 Jan;Wed 6 Jan\n{ROWS}", '"Wed 5 Jan" has the weekday of another date'),
        (
            f"driver;2027-02-04;2027-02-05;2027-02-06\n{ROWS}",
            "outside the horizon, 2027-01-04 to 2027-01-17. There are 4",
        ),
        (f"driver;{DATES}\n501;B;ZZ;B\n502;HOL;E;B", "--set 'grid.off=B|ZZ|HOL'"),
        (f"driver;{DATES}\n" + "".join(f"X{n};E;;\n" for n in range(40)), "40 names are not among"),
        ("Who;When;What\n501;2027-01-04;E\n502;2027-01-05;E", 'Row 1 has "Who", "When", "What"'),
        ("2027-01-04;501;E\n2027-01-05;501;E\n2027-01-06;502;E", "no roster is found"),
        ("501;2027-01-04;E\n501;2027-01-05;E\n502;2027-01-06;E", "no roster is found"),
        ("Who;From;To;What\nX;2027-01-04;2027-01-05;E\nY;2027-01-05;2027-01-06;E", "no roster is found"),
        ("driver;date;duty\n" + "".join(f"501;E;2027-01-{n:02}\n" for n in range(4, 14)), "another shape"),
        (f"driver;{DATES}\n{ROWS}503;;Stand-by;", '"Stand-by" is stand-by, but 2027-01-05 has no'),
        (f"driver;{DATES}\n{ROWS}503;Spare 6:00-14:00;;", '"Spare 6:00-14:00" is stand-by'),
        ("Name;Date;Duty;Status\n501;4 Jan;E;void", 'row 2, column Status: "void" says that the duty is not'),
        (
            "Name;4 Jan;;5 Jna;;6 Jan\n;Run;On;Run;On;Run\n501;E;;E;;L",
            'its heading "5 Jna" is not understood',
        ),
        ("driver;4 Jan;Extra;5 Jan\n501;E;L;E", 'column C, headed "Extra", holds duties'),
        (f"503;L;;\ndriver;{DATES}\n{ROWS}", "row 1: has entries, but stands before"),
        (f"Name;Staff no;{DATES}\nAnn Wood;501;E;;\nBo Birch;503;L;;", "row 3: names two drivers"),
        (f"driver;{DATES}\n501;E;off;\n;6:00-14:30;6:00-14:30;", '"6:00-14:30" stands under no duty'),
        (f";Tue;Wed;Thu\ndriver;{DATES}\n{ROWS}", "stands with another weekday"),
        (f"driver;{DATES}\n501;E 05:00-14:30;;", "other times than duty E, beyond its 6:00 to 14:30"),
        (f"driver;{DATES}\n501;E;;\n;6:00-18:00;;", "other times than duty E, beyond its 6:00 to 14:30"),
        (f"driver;{DATES}\n501;x;x;\n502;;;x", 'names no duty, so "x" may mark work'),
        (f"driver;{DATES}\n501;off (worked E);;", '"off (worked E)" is not a duty'),
        (f"driver;{DATES}\n501;off 6:00-14:30;;", '"off 6:00-14:30" is not a duty'),
        ("", "It is empty"),
    ],
)
def test_a_fault_in_the_shape_gets_one_message(read, roster, words):
    worked, message = read(roster)
    assert worked is None
    assert words in message
    assert "faults in the input" not in message


def test_settings_name_codes_and_columns(read):
    roster = "Who;When;What;Bus\n501;4 Jan;E;9\n502;4 Jan;rp;\n503;4 Jan;spare;\n503;5 Jan;SB;"
    settings = '[grid]\noff = ["RP", "spare"]\nstandby = "SB"\n[roster]\nignore = "Bus"\n'
    settings += 'columns = { driver = "Who", date = "B", duty = "What" }'
    assert '"SB" is stand-by' in read(roster, settings)[1]
    duties = "duty,days,start,end,type\nE,daily,6:00,14:00,\nS1,Tue,9:00,17:00,stand-by\n"
    assert read(roster, settings, duties=duties) == ({("501", 0, "E"), ("503", 1, "S1")}, "")


def test_a_column_of_drivers_that_the_settings_name_must_be_there(read):
    worked, message = read(f"Name;{DATES}\n{ROWS}", '[roster]\ncolumns = { driver = "Pass" }')
    assert worked is None and 'no column "Pass" for roster.columns.driver. It has "Name"' in message


def test_stand_by_is_work_once_it_is_a_duty(read):
    duties = "duty,days,start,end\nSpare,daily,6:00,14:00\n"
    assert read("driver,2027-01-04\n501,spare", duties=duties) == ({("501", 0, "Spare")}, "")


@pytest.mark.parametrize(
    "roster",
    [
        f"driver;{DATES}\n501;E;;\n502;E;;",
        f"duty;{DATES}\nE;Wood, Ann / Birch, Bo;;\nL;;;",
        f'duty;{DATES}\nE;"501\n502";;\nL;;;',
        f"duty;{DATES}\nE;501;;\n;502;;\nL;;;",
        "date;duty;driver\n2027-01-04;E;501, 502",
    ],
)
def test_a_duty_takes_several_drivers(read, roster):
    assert read(roster, places=2) == ({("501", 0, "E"), ("502", 0, "E")}, "")


def test_sheets_of_two_groups_are_joined_and_an_odd_one_is_refused(read, tmp_path):
    days = [dt.date(2027, 1, day) for day in (4, 5, 6)]
    north, south = [["Name", *days], ["501", "E", "E", "L"]], [["Name", *days], ["502", None, None, "E"]]
    path = write_book(tmp_path / "r.xlsx", north=north, south=south, swaps=[["503", "L"]])
    worked, message = read(path)
    assert worked is None and "sheet swaps: has drivers and duties" in message
    assert read(path, '[roster]\nignore = "Swaps"\n') == (WORKED, "")


@pytest.mark.parametrize("form", FORMATS)
def test_a_merged_cell_holds_for_each_of_its_days(read, tmp_path, form):
    days = [dt.date(2027, 1, day) for day in (4, 5, 6)]
    page = Page(
        [["Rota"], ["Name", *days], [501, "E", "", "L"], [502, "leave", "", "E"]], ("A1:D1", "B3:C3", "B4:C4")
    )
    assert read(write_page(tmp_path / "r", form, page)) == (WORKED, "")


def test_the_period_before_is_read_in_the_same_forms(tmp_path):
    roster = "Line;Name;Fr 01.01.;Sa 02.01.;So 03.01.\n1;Wood, Ann;RP;E;L\n2;Bo Birch;E;E;spare\n"
    (tmp_path / "r.csv").write_text(roster)
    depot, warnings = write_depot(tmp_path / "depot", drivers=STAFF), []
    options = {"previous": tmp_path / "r.csv", "on_warning": warnings.append}
    assert '"spare" is stand-by' in refusal(read_instance, depot, overrides=["grid.off=RP"], **options)
    instance = read_instance(depot, overrides=["grid.off=RP|spare"], **options)
    assert [(each.days_worked_before, each.last_end) for each in instance.drivers[:2]] == [
        (2, 1410),
        (0, None),
    ]


def test_a_parsed_instance_takes_only_the_settings_of_a_roster(bdrp, tmp_path):
    (tmp_path / "r.csv").write_text("driver,2027-01-04,2027-01-05\nAnn,RP,HOL\n")
    parsed = bdrp("parse", write_depot(tmp_path / "depot")).out
    arguments = ("report", "--roster", tmp_path / "r.csv")
    assert bdrp(*arguments, stdin=parsed).status == 2
    assert bdrp(*arguments, "--set", "grid.off=RP|HOL", stdin=parsed).status == 0
    assert "cannot change" in bdrp(*arguments, "--set", "rules.min_rest=9:00", stdin=parsed).err


@pytest.mark.parametrize("places", [1, 2])
def test_a_feeds_list_may_hold_other_staff_and_dates(read, places):
    rows = "20270104,a,E,501\n20270104,a,E,guard\n20270104,b,W9,fitter\n20270301,a,E,501\n"
    worked, messages = read(f"date,service_id,run_id,employee_id\n{rows}", places=places)
    if places == 1:
        assert worked == {("501", 0, "E")}
        assert 'left out 2 rows of staff who are not among the drivers: "guard", "fitter"' in messages
    else:  # the second place may be theirs, so the drivers' table lacks them
        assert '"guard" is not one of' in messages
    assert "left out 1 row with a date outside" in messages


def test_drivers_come_again_under_the_number_of_the_next_week(read):
    worked, warnings = read("Week;Driver;Mon;Tue;Wed;Thu;Fri\n1;501;E;;;;\n2;501;;L;;;")
    assert worked == {("501", 0, "E"), ("501", 8, "L")}
    assert "are taken for 2027-01-11 to 2027-01-15" in warnings


def test_a_misspelt_driver_with_an_unknown_code_is_no_remark(read):
    worked, message = read(f"driver;{DATES}\n501;E;;\n5002;Q;;")
    assert worked is None and 'Did you mean "502"?' in message


def test_a_last_block_may_have_one_day(read):
    assert read(f";{DATES}\n{ROWS};2027-01-07\n501;L") == ({*WORKED, ("501", 3, "L")}, "")
