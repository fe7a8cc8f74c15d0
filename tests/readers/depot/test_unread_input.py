"""What bears on who may work, or for how long, is read or refused. The rest is only warned of."""

import pytest
from depots import HORIZON, driver, duty, read_depot, read_with_warnings, refusal, write_book, write_depot

from bdrp_tools.readers.source import read_instance

TABLES = {
    "duties": ("duty,days,start,end,skill", "E,Mon-Fri,08:00,16:00,artic"),
    "drivers": ("driver", "Ann"),
    "leave": ("driver,from,to", "Ann,2027-01-05,2027-01-05"),
    "requests": ("driver,date,duty,weight", "Ann,2027-01-04,off,1"),
}
BEARING = {
    "drivers": "Contract hours=16|Weekly hrs=37.5|maxDays=3|Licence expiry=2027-01-06|"
    "CPC due=01/02/2026|Days off=Wed|Free=Sat, Sun|"
    "Not before=9|Start=09:00|Nights=no|Status=Suspended|Active=N|Wochenstunden=20|"
    "Suspended until=2027-06-01|Available date=2027-03-01|Contract=Part-time|Endorsements=D1|Vehicles=artic|"
    "Artic=2030-01-01|min_rst=12:00|Medical=2027-01-08|Sat=no|=earlies only|"
    "Workload=60%|WTE=0.6|%=50%|Freier Tag=Mi|Fit to drive=No|Leaver=Yes|Depot leaving date=2027-01-06",
    "duties": "Break=0:45|Meal (min)=30|Paid hours=7.25|Pause=1:00|Sign on=07:45|Drivers needed=2|Driver=Ann|"
    "Status=Cancelled|Runs=Term time|School=Y|Licence=D1|Pay=7:15|Wheel time=6:15|Break at depot=0:45|"
    "Qty=2|Withdrawn=2027-01-06|Starts on=2027-01-11|Expires=2027-01-08",
    "leave": "Half day=yes|Portion=am|Outcome=Rejected|Days=0.5|Hours=4|Cancelled=x|Repeats=weekly|=declined|"
    "Slot=9:00-12:00|Manager decision=Rejected|Approved by manager=No|Confirmed=No|Withdrawn=x|Deleted=1",
    "requests": "Status=Rejected|To=2027-01-08|After time=14:00",
}
HARMLESS = {
    "drivers": "Notes=max 16 hours|Phone=0171 234567|Home depot=North|E-mail=a@b.example|DOB=03/04/75|"
    "Licence no=A1234|Licence expiry=2031-05-01|Last medical=2026-03-01|Seniority date=2009-01-05|Grade=B|"
    "Status=Active|Contract=Full-time|Hourly rate=14.50|Holiday entitlement=25|Union member=yes|Zip=46450|"
    "Restrictions=none|Marital status=single|Years of service=12|Gender=M|Job title=Bus driver|Joined=2009|"
    "Sick days=3|Routes=All|Licence valid from=2010-01-01|Part time=No|Workload=100%|Suspended=No",
    "duties": "Remarks=school days|Route=5|"
    "Spread=8:00|Duration=8:00|Hours=8|Paid break=0:20|Break location=Bay 4|"
    "Lunch=0:00|Vehicle=Double deck|Km=182.5|Terminus=Market|First trip=08:12|"
    "Pay=112.50|Status=Active|Season=Winter|Day of week=Mon-Fri|Driver pay=110|Total km=120|"
    "Total trips=9|Route length=12|Driver instructions=Fuel|Effective=2026-09-01|Sign off point=Stand 4",
    "leave": "Reason=rejected in May|Days=1|Hours=7:48|Approved by=JB|Approved=JB|Half day=no|"
    "Requested on=2026-12-01 09:15|Return date=2027-01-06|Ref=1042|Day=Tue|Days left=20.5|Withdrawn=no",
    "requests": "Comment=not before 10:00|Submitted=2026-12-01|Priority=high",
}


def columns(by_table):
    return [(table, *each.split("=")) for table, text in by_table.items() for each in text.split("|")]


def with_column(table, heading, cell):
    header, row = TABLES[table]
    return {"duties": "\n".join(TABLES["duties"]), table: f'{header},{heading},Memo\n{row},"{cell}",\n'}


def pasted(message):
    """The last line that a message gives to paste, under its heading."""
    return message.rpartition("with this line under ")[2].replace(": ", "\n", 1)


@pytest.mark.parametrize(("table", "heading", "cell"), columns(BEARING))
def test_a_column_that_bears_on_work_is_refused_until_it_is_ignored(tmp_path, table, heading, cell):
    message = refusal(read_depot, tmp_path, **with_column(table, heading, cell))
    assert f"{table}.csv" in message and heading in message and cell in message
    assert not read_with_warnings(tmp_path, HORIZON + pasted(message), **with_column(table, heading, cell))[1]


@pytest.mark.parametrize(("table", "heading", "cell"), columns(HARMLESS))
def test_another_column_is_only_warned_of(tmp_path, table, heading, cell):
    instance, warnings = read_with_warnings(tmp_path, **with_column(table, heading, cell))
    assert f'"{heading}"' in warnings and instance == read_depot(tmp_path, **with_column(table, "X", ""))


def test_a_column_that_parts_the_weekly_duties_into_seasons_is_refused(tmp_path):
    duties = "duty,days,start,end,Week\n1,Mon,6:00,14:00,A\n2,Mon,6:00,14:00,B\n"
    assert '"Week"' in refusal(read_depot, tmp_path, duties=duties)
    assert len(read_depot(tmp_path, duties=duties.replace("Mon", "2027-01-04")).duties) == 2
    peaks = duties.replace("Week", "Period").replace(",A", ",AM").replace(",B", ",PM")
    assert '"Period" is not read' in read_with_warnings(tmp_path, duties=peaks)[1]


@pytest.mark.parametrize("column", ["Days,3", "Back on,2027-01-08"])
def test_leave_whose_end_is_in_an_unread_column_is_refused(tmp_path, column):
    heading, cell = column.split(",")
    assert heading in refusal(read_depot, tmp_path, leave=f"driver,from,{heading}\nAnn,2027-01-03,{cell}")


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [("Max hours per week", "16", 960), ("Max. weekly hours", "37.5", 2250), ("Limit (h)", "20:30", 1230)],
)
def test_a_limit_under_a_heading_in_hours(tmp_path, heading, cell, minutes):
    settings = (
        f'{HORIZON}[drivers]\ncolumns = {{ max_week_work = "{heading}" }}' if "Limit" in heading else HORIZON
    )
    instance = read_depot(tmp_path, settings, drivers=f"driver,{heading}\nAnn,{cell}\nBo,-")
    assert [each.own_rules for each in instance.drivers] == [(("max_week_work", minutes),), ()]


@pytest.mark.parametrize(
    ("headings", "cells", "work"),
    [
        ("Unpaid break", "0:45", 435),
        ("Unpaid break", "45", 435),
        ("Unpaid (min)", "7", 473),
        ("Unpaid", "1", 420),
        ("Unpaid break,work", "0:45,7:00", 420),
        ("Break,work", "0:45,7:00", 420),
        ("start 2,end 2,unpaid", "17:00,18:00,1:00", 540),
    ],
)
def test_an_unpaid_break_is_no_work(tmp_path, headings, cells, work):
    instance = read_depot(tmp_path, duties=f"duty,days,start,end,{headings}\n1,Mon,08:00,16:00,{cells}")
    assert duty(instance, 0, "1").work == work


@pytest.mark.parametrize(
    ("headings", "cells"), [("unpaid", "8:00"), ("start 2,end 2,unpaid", "17:00,18:00,0:30")]
)
def test_an_unpaid_break_that_does_not_fit_is_refused(tmp_path, headings, cells):
    duties = f"duty,days,start,end,{headings}\n1,Mon,08:00,16:00,{cells}"
    assert "row 2, column unpaid" in refusal(read_depot, tmp_path, duties=duties)


def test_a_slip_among_counts_does_not_drop_their_column(tmp_path):
    rows = "".join(
        f"{name},Mon,6:00,14:00,{count}\n" for name, count in zip("ABC", ["2", "1", "2x"], strict=True)
    )
    assert "row 4, column count" in refusal(read_depot, tmp_path, duties=f"duty,days,start,end,count\n{rows}")


LEAVE = "driver,from,to\nAnn,2027-01-05,2027-01-05\n"
MORE = LEAVE.replace("01-05", "01-12")


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Leave Feb", MORE),
        ("Sheet2", MORE),
        ("Holiday rota", "Name,11 Jan,12 Jan\nAnn,,H\n"),
        ("Week 2", "Name,11 Jan,12 Jan\nAnn,,AL\n"),
    ],
)
@pytest.mark.parametrize("is_book", [False, True])
def test_more_leave_is_refused_until_it_is_named_or_ignored(tmp_path, name, text, is_book):
    source = write_depot(tmp_path, leave=LEAVE, **{name: text})
    if is_book:
        sheets = {file.stem: rows(file.read_text()) for file in tmp_path.glob("*.csv")}
        settings = [["horizon.start", "2027-01-04"], ["horizon.days", 14]]
        source = write_book(tmp_path / "depot.xlsx", settings=settings, **sheets)
    message = refusal(read_instance, source)
    assert name in message
    lines = [part.partition("]")[0] + "]" for part in message.split("under [leave]: ")[1:]]
    found = [driver(read_instance(source, overrides=[f"leave.{line}"]), "Ann").leave for line in lines]
    assert found == [{1, 8}, {1}]


def test_the_second_sheet_of_a_workbook_of_leave(tmp_path):
    write_book(tmp_path / "leave.xlsx", Jan=rows(LEAVE), Feb=rows(MORE))
    settings = HORIZON + '[leave]\nfile = "leave.xlsx"\nsheet = "Jan"\n'
    assert 'sheet = ["Jan", "Feb"]' in refusal(read_depot, tmp_path, settings)
    assert driver(read_depot(tmp_path, settings.replace('"Jan"', '["Jan", "Feb"]')), "Ann").leave == {1, 8}


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("absences", LEAVE, "leave"),
        ("training", "Name,Date\nAnn,2027-01-06", "leave"),
        ("medicals", "Name,Date\nAnn,2027-01-06", "leave"),
        ("part-timers", "driver,Max hours\nAnn,16", "drivers"),
        ("wishes", "driver,date,duty,weight\nAnn,2027-01-04,off,must", "requests"),
        ("agency drivers", "driver\nDee", "drivers"),
        ("restrictions", "driver,Max hours\nAnn,16", "drivers"),
        ("Saturday", "duty,start,end\nS,6:00,14:00", "duties"),
    ],
)
def test_a_table_under_another_name_is_refused_until_it_is_ignored(tmp_path, name, text, kind):
    message = refusal(read_depot, tmp_path, **{name: text})
    assert f"{name}.csv: is not read, but seems to hold {kind}" in message
    assert not read_with_warnings(tmp_path, HORIZON + pasted(message))[1]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("leave 2025", LEAVE.replace("2027", "2025")),
        ("leave_old", LEAVE),
        ("leave balance", "driver,Days left\nAnn,12"),
        ("bank holidays", "date,name\n2027-01-06,Epiphany"),
        ("staff phones", "driver,Phone\nAnn,0171 234567"),
        ("after_sick_call", "driver,date,duty,start,end\nAnn,2027-01-04,E,6:00,14:30"),
        ("sick cover", "driver,4 Jan,5 Jan\nAnn,E,L"),
        ("january", "driver,4 Jan,5 Jan\nAnn,L,L\nBo,AL,E"),
        ("notes", 'Ann rang on 2027-01-05, "about\x00'),
    ],
)
def test_another_file_changes_nothing(tmp_path, name, text):
    without = read_depot(tmp_path)
    assert read_depot(tmp_path, **{name: text}) == without
