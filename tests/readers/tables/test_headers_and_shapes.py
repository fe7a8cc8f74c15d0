"""Which rows are the header, which columns are read, and what is said of the rest."""

import pytest
from depots import HORIZON, duty, read_depot, read_with_warnings, refusal, write_depot

from bdrp_tools.readers.source import read_instance
from bdrp_tools.readers.workbooks.shown import index_of, letter_of

BILL = "Roster,Start,Break,,,\n,Report,Start,Report,Sign Off,Work\nN/01,05:00,09:00,10:00,13:00,7:00\n"


def with_columns(start, end="Sign Off", name="Roster", more=""):
    columns = f'columns = {{ duty = "{name}", start = "{start}", end = "{end}" }}'
    return f'{HORIZON}[[duties]]\ndays = "Mon"\n{columns}\n{more}'


@pytest.mark.parametrize("names", [("Start Report",), ("B",), ("B", "E"), ("B", "E", "A")])
def test_a_header_on_two_rows(tmp_path, names):
    found = duty(read_depot(tmp_path, with_columns(*names), duties=BILL), 0, "N/01")
    assert (found.start, found.end, found.work) == (300, 780, 420)


def test_a_heading_that_two_columns_share_is_refused_with_both(tmp_path):
    message = refusal(read_depot, tmp_path, with_columns("Report"), duties=BILL)
    assert 'B ("Start Report") and D ("Break Report")' in message


@pytest.mark.parametrize(
    "header",
    [
        "duty,days,start,end\n,,hh:mm,hh:mm",
        "Duty No.,Running days,Start (hh:mm),Finish [hh:mm]",
        "Winter\nDuty,Days,Sign,\n,,on,off",
        "Dienst,Verkehrstage,Beginn,Ende",
        "duty,days,from,to",
    ],
)
def test_usual_headers_of_duties(tmp_path, header):
    instance, warnings = read_with_warnings(
        tmp_path, duties=f"{header}\n1,Mon,6:00,12:00\n{header.split('Winter')[-1]}"
    )
    assert (duty(instance, 0, "1").end, warnings) == (720, "")


@pytest.mark.parametrize(("above", "warning"), [("", ""), ("Nr,Out,In\n", "row 1 is taken for the header")])
def test_columns_by_letter_need_no_header(tmp_path, above, warning):
    duties = f"{above}1,6:00,12:00\n2,7:00,13:00\n"
    instance, warnings = read_with_warnings(tmp_path, with_columns("B", "C", "A"), duties=duties)
    assert [each.name for each in instance.duties[:2]] == ["1", "2"]
    assert warning in warnings and bool(warning) == bool(warnings)


def test_letters_are_a_spreadsheets():
    assert [letter_of(index) for index in (0, 25, 26, 701)] == ["A", "Z", "AA", "ZZ"]
    assert all(index_of(letter_of(index)) == index for index in range(702))


def test_a_header_that_was_taken_for_another_is_told(tmp_path):
    news = []
    read_instance(
        write_depot(tmp_path, duties="Run,days,Sign on,End\n1,Mon,6:00,12:00"), on_message=news.append
    )
    assert news[-1].endswith('duties.csv: took the columns "Run" for duty, "Sign on" for start.')


UNREAD = {
    "duties": "duty,days,start,end,Route,Empty\nE,daily,06:00,12:00,5,,,04:50:00",
    "drivers": "driver,Route,Empty\nAnn,5,",
    "leave": "driver,from,to,Route,Empty\nAnn,2027-01-05,2027-01-05,5,",
    "requests": "driver,date,duty,weight,Route,Empty\nAnn,2027-01-04,E,1,5,",
}


def test_each_table_has_one_warning_of_its_unread_columns(tmp_path):
    warnings = read_with_warnings(tmp_path, **UNREAD)[1].splitlines()
    for table, warning in zip(UNREAD, warnings, strict=True):
        assert '"Route"' in warning and f"{table}.ignore" in warning and "Empty" not in warning
    assert 'H (no heading; has "04:50:00")' in warnings[0]


@pytest.mark.parametrize("names", ['["route", "H"]', '"*"'])
def test_ignore_silences_them(tmp_path, names):
    settings = HORIZON + "".join(f"[{table}]\nignore = {names}\n" for table in UNREAD)
    assert read_with_warnings(tmp_path, settings, **UNREAD)[1] == ""


def test_ignore_keeps_a_column_from_being_read(tmp_path):
    instance = read_depot(
        tmp_path, HORIZON + '[drivers]\nignore = ["Cost"]', drivers="driver,Cost\nAnn,CC-17"
    )
    assert instance.drivers[0].cost is None


def test_values_beyond_the_header_are_a_column_unless_a_value_was_split(tmp_path):
    duties = "duty,days,start,end\n1,Mon,06:00,12:00,,04:50:00\n2,Mon,07:00,13:00,note,04:10:00\n"
    instance, warnings = read_with_warnings(tmp_path, duties=duties)
    assert len(instance.duties) == 4 and "E (no heading" in warnings and "F (no heading" in warnings
    message = refusal(read_depot, tmp_path, drivers="driver,skills\nAnn,artic,tram\nBo,artic,tram\n")
    assert "rows 2, 3: has more values" in message and "\n" not in message


def test_a_table_of_the_wrong_shape_gets_one_message(tmp_path):
    duties = "duty,days,start,end\n" + "".join(f"{n},Mon,Stop {n},Stop {n + 1}\n" for n in range(500))
    message = refusal(read_depot, tmp_path, duties=duties)
    assert message.count("\n") == 2 and "another shape" in message and "duties.columns" in message
    assert '500 of 500 rows, such as row 2, column start: "Stop 0" is not a time' in message


def test_many_faults_in_a_column_are_cut_short(tmp_path):
    duties = "duty,days,start,end\n" + "".join(f"{n},Mon,6:{75 if n < 30 else 30},9:00\n" for n in range(99))
    message = refusal(read_depot, tmp_path, duties=duties)
    assert message.count("is not a time") == 10 and "also at fault are the rows 12, 13" in message
