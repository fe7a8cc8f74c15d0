"""What a cell's looks, and the way in which it is stored, do to its meaning."""

import datetime as dt
import struct
import zipfile

import openpyxl
import pytest
import spreadsheets
from depots import by_name, driver, duty, read_depot, refusal, write_book, write_depot
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from spreadsheets import FORMATS, Page, Shown, Struck, write_page

from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.readers.rotas.own_rota import read_rota
from bdrp_tools.readers.source import read_instance
from bdrp_tools.readers.tables.sheets import Workbook

with_styles = pytest.mark.parametrize("form", ["xlsx", "strict", "xls", "ods"])
HEADER = ["duty", "days", "start", "end", "work"]
DATES = [dt.date(2027, 1, day) for day in range(4, 11)]


def _read(folder, form, page, table):
    warnings = []
    write_page(write_depot(folder, **{table: None}) / table, form, page)
    return read_instance(folder, on_warning=warnings.append), " ".join(warnings)


def _cells(path):
    book = Workbook(path.read_bytes(), path.name)
    return book.sheet(book.names[0]).lines[0].cells


@with_styles
def test_a_struck_out_duty_does_not_run(tmp_path, form):
    rows = [
        [*HEADER, "notes"],
        ["A", "Mon", "6:00", Struck("14:00", " 15:00"), "", Struck("ask Bo")],
        [*map(Struck, ("B", "Mon", "6:00", "14:00"))],
        [*map(Struck, ("C", "Mon", "6:00", "14:00")), "", "withdrawn"],
    ]
    instance, warnings = _read(tmp_path, form, Page(rows), "duties")
    assert {(each.name, each.end) for each in instance.duties} == {("A", 15 * 60)}
    assert "what is struck out is left out: row 3, D2, F2, A4" in warnings


@with_styles
def test_a_row_that_is_struck_out_in_part_is_refused(tmp_path, form):
    page = Page([["driver", "from", "to"], ["Ann", "2027-01-05", Struck("2027-01-08")]])
    message = refusal(_read, tmp_path, form, page, "leave")
    assert 'cell C2: "2027-01-08" is struck out, but not all of its row is' in message


@with_styles
def test_a_struck_out_cell_of_a_grid_is_empty(tmp_path, form):
    chart = Page([["driver", *DATES[:3]], ["Ann", "AL", Struck("AL"), "AL"]])
    instance, _ = _read(tmp_path / "depot", form, chart, "leave")
    assert driver(instance, "Ann").leave == {0, 2}
    roster = Page([["driver", *DATES[:3]], ["Bo", "E", Struck("E"), Struck("E", " L")]])
    pairs = read_roster(write_page(tmp_path / "roster", form, roster), instance).assignments
    assert by_name(instance, pairs) == {("Bo", 0, "E"), ("Bo", 2, "L")}
    rota = Page([["Line", "Mon", "Tue", "Wed", "Thu", "Fri"], [1, "E", Struck("E"), "E", "E", "E"]])
    (line,) = read_rota(write_page(tmp_path / "rota", form, rota), instance).lines
    assert [day for day, held in enumerate(line) if held is not None] == [0, 2, 3, 4]


def test_text_within_the_sheet_may_be_struck_out_in_part(tmp_path):
    book = openpyxl.Workbook()
    parts = TextBlock(InlineFont(strike=True), "101"), TextBlock(InlineFont(strike=False), " 102")
    book.active["A1"] = CellRichText(*parts)
    book.save(tmp_path / "t.xlsx")
    assert _cells(tmp_path / "t.xlsx") == ["102"]


@pytest.mark.parametrize("form", ["xlsx", "strict", "xls"])
def test_a_code_that_is_centred_across_days_holds_for_each(tmp_path, form):
    rows = [["driver", *DATES], ["Ann", "AL", "", "", "", "", "", ""], ["Bo", "", "AL", "W", "", "", "", ""]]
    page = Page(rows, centred=[(row, column) for row in (1, 2) for column in range(1, 6)])
    instance, _ = _read(tmp_path, form, page, "leave")
    assert (driver(instance, "Ann").leave, driver(instance, "Bo").leave) == ({0, 1, 2, 3, 4}, {1})


def _stored(date, number_format):
    shown = {"mm/dd/yyyy": "%m/%d/%Y", "dd/mm/yyyy": "%d/%m/%Y", "yyyy-mm-dd": "%F"}[number_format]
    return Shown((date - dt.date(1899, 12, 30)).days, number_format, date.strftime(shown))


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    ("number_format", "text"),
    [("mm/dd/yyyy", "13/06/2027"), ("dd/mm/yyyy", "06/13/2027"), ("yyyy-mm-dd", "13/01/2027")],
)
def test_dates_that_may_have_been_swapped_are_refused(tmp_path, form, number_format, text):
    rows = [["driver", "from"], ["Ann", _stored(dt.date(2027, 5, 1), number_format)], ["Bo", text]]
    message = refusal(_read, tmp_path, form, Page(rows), "leave")
    assert "swapped the day and the month in B2. It holds 1 May 2027 in B2" in message
    assert f'"{text}" in B3' in message


@pytest.mark.parametrize(("number_format", "day"), [("dd/mm/yyyy", 5), ("yyyy-mm-dd", 5), ("mm/dd/yyyy", 14)])
def test_stored_dates_may_stand_beside_typed_ones(tmp_path, number_format, day):
    rows = [["driver", "from"], ["Ann", _stored(dt.date(2027, 1, day), number_format)], ["Bo", "13/01/2027"]]
    instance, _ = _read(tmp_path, "xlsx", Page(rows), "leave")
    assert (driver(instance, "Ann").leave, driver(instance, "Bo").leave) == ({day - 4}, {9})


def test_swapped_dates_over_a_grid_are_refused(tmp_path):
    instance = read_depot(tmp_path / "depot")
    headings = [*(_stored(dt.date(2027, day, 1), "mm/dd/yyyy") for day in (11, 12)), "13/01/2027"]
    path = write_page(tmp_path / "roster", "xlsx", Page([["driver", *headings], ["Ann", "E", "E", "E"]]))
    assert "swapped the day and the month in B1, C1" in refusal(read_roster, path, instance)


EARLY = Page([HEADER, ["A", "Mon", Shown(-0.25 / 24, "h:mm", ""), "8:00"]], from_1904=True)


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_a_negative_time_is_before_midnight(tmp_path, form):
    assert duty(_read(tmp_path, form, EARLY, "duties")[0], 0, "A").start == -15


@pytest.mark.parametrize(
    ("page", "what"),
    [
        (Page([HEADER, [*map(Struck, ("B", "Mon", "6:00", "14:00"))]]), "struck out"),
        (Page([HEADER, ["B", "Mon", "6:00", "14:00"]], centred=[(1, 3)]), "centred across"),
        (EARLY, "a negative number or time"),
    ],
)
def test_what_xlsb_would_misread_is_refused(tmp_path, page, what):
    message = refusal(_read, tmp_path, "xlsb", page, "duties")
    assert "duties.xlsb: has" in message and what in message and message.endswith("Save it as .xlsx.")


@pytest.mark.parametrize("form", ["xlsx", "xls", "xlsb"])
def test_dates_and_times_of_the_1904_system(tmp_path, form):
    monday = (dt.date(2027, 1, 4) - dt.date(1904, 1, 1)).days
    times = [Shown(hours / 24, "h:mm", "") for hours in (24, 25.5)]
    page = Page([[Shown(monday, "d mmm", ""), *times]], from_1904=True)
    assert _cells(write_page(tmp_path / "t", form, page)) == ["2027-01-04", "24:00", "25:30"]
    listed = Page([["driver", "from", "to"], ["Ann", monday, monday + 2]], from_1904=True)
    chart = Page([["driver", monday, monday + 1, monday + 2], ["Ann", "AL", "AL", "AL"]], from_1904=True)
    for page in (listed, chart):
        assert driver(_read(tmp_path / "depot", form, page, "leave")[0], "Ann").leave == {0, 1, 2}


@pytest.mark.parametrize("form", ["xlsx", "xls", "xlsb"])
def test_a_duty_ends_at_midnight(tmp_path, form):
    page = Page([HEADER, ["A", "Mon", Shown(16 / 24, "h:mm", ""), Shown(1, "h:mm", "")]])
    assert duty(_read(tmp_path, form, page, "duties")[0], 0, "A").end == 24 * 60


def _two_places(number):
    return Shown(number, "0.00", f"{number:.2f}")


@pytest.mark.parametrize("form", FORMATS)
def test_decimal_hours_with_two_places(tmp_path, form):
    rows = [HEADER, *([str(work), "Mon", "6:00", "14:30", _two_places(work)] for work in (7.5, 7.25, 8))]
    instance, _ = _read(tmp_path, form, Page(rows), "duties")
    assert [duty(instance, 0, name).work for name in ("7.5", "7.25", "8")] == [450, 435, 480]


@pytest.mark.parametrize("form", FORMATS)
def test_times_that_may_be_decimal_hours_are_refused(tmp_path, form):
    rows = [HEADER, ["A", "Mon", _two_places(6.5), _two_places(14.25)]]
    message = refusal(_read, tmp_path, form, Page(rows), "duties")
    assert "Write 6:50 or 6:30" in message and "Write 14:25 or 14:15" in message
    rows.append(["B", "Mon", _two_places(6.1), _two_places(14.45)])  # which are no quarters of an hour
    assert duty(_read(tmp_path, form, Page(rows), "duties")[0], 0, "A").start == 6 * 60 + 50


def test_escaped_characters(tmp_path):
    texts = ["Ann\r\n", "a\r\nb", "_x000D_"]
    assert _cells(write_page(tmp_path / "t", "xlsx", Page([texts]))) == ["Ann", "a\nb", "_x000D_"]
    path = write_book(tmp_path / "t.xlsx", one=[["Ann_x000D_", "a_x0009_b", "_xD83D__xDE8C_", "_xD83D_"]])
    assert _cells(path) == ["Ann", "a\tb", "\N{BUS}", "\N{REPLACEMENT CHARACTER}"]


def test_a_chart_sheet_is_no_table(tmp_path):
    path = write_page(tmp_path / "t", "xlsb", Page([["driver"]]))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    record, wide = spreadsheets._record, spreadsheets._wide
    chart = record(156, struct.pack("<II", 0, 2) + wide("r2") + wide("chart"))
    parts["xl/workbook.bin"] = parts["xl/workbook.bin"].replace(record(131), record(131) + chart, 1)
    link = parts["xl/_rels/workbook.bin.rels"].removeprefix(b"<Relationships>")
    link = link.replace(b"worksheet", b"chartsheet").replace(b"r1", b"r2")
    parts["xl/_rels/workbook.bin.rels"] = parts["xl/_rels/workbook.bin.rels"].replace(
        b"</Relationships>", link
    )
    spreadsheets._zip(path, parts | {"xl/chartsheets/sheet1.bin": record(129) + record(130)})
    assert Workbook(path.read_bytes(), path.name).names == ["one"]
