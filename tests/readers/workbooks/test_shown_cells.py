"""A workbook is read as a spreadsheet shows it, in every format."""

import datetime as dt
import zipfile

import openpyxl
import pytest
from depots import duty, refusal, write_book, write_depot
from spreadsheets import FORMATS, Formula, Page, Shown, write_page

from bdrp_tools.readers.source import read_instance
from bdrp_tools.readers.tables.sheets import Workbook
from bdrp_tools.readers.workbooks.shown import shown_text

every_format = pytest.mark.parametrize("form", FORMATS)
HEADER = ["duty", "days", "start", "end", "work", "skill"]


def _sheet(path):
    book = Workbook(path.read_bytes(), path.name)
    sheet = book.sheet(book.names[0])
    return [",".join(line.cells).rstrip(",") for line in sheet.lines], " ".join(sheet.notes)


def _read(folder, form, page, table="duties"):
    warnings = []
    write_page(write_depot(folder, **{table: None}) / table, form, page)
    return read_instance(folder, on_warning=warnings.append), " ".join(warnings)


@every_format
def test_a_merged_skill_holds_for_each_duty(tmp_path, form):
    rows = [HEADER, *([name, "Mon", "6:00", "14:00", "", "artic" * (name == "A")] for name in "ABCD")]
    instance, _ = _read(tmp_path, form, Page(rows, merged=["F2:F4"]))
    assert [duty(instance, 0, name).skill for name in "ABCD"] == ["artic", "artic", "artic", ""]


@every_format
def test_cells_that_are_merged_for_looks_are_read_once(tmp_path, form):
    rows = [
        ["Winter"],
        ["Depot:", "North"],
        ["driver", "", "Mon", "Tue", "Wed"],
        ["Ann", "", "E", "", "L"],
        [],
        ["# part-timers"],
        ["Bo", "", "leave"],
    ]
    merged = ["A1:E1", "A3:B3", "A4:B5", "C4:D5", "E4:E5", "A6:E6", "A7:B7", "C7:E7"]
    lines, _ = _sheet(write_page(tmp_path / "t", form, Page(rows, merged)))
    assert lines == [
        *("Winter", "Depot:,North", "driver,,Mon,Tue,Wed"),
        *("Ann,,E,E,L", "# part-timers", "Bo,,leave,leave,leave"),
    ]


def test_a_merged_cell_that_may_mean_more_is_refused(tmp_path):
    rows = [["duty", "start", "end", "Mon", "Tue"], ["A", "6:00", "14:00", "x", "", "a remark"]]
    assert "cell D2: is merged or centred across" in refusal(_read, tmp_path, "xlsx", Page(rows, ["D2:E2"]))


@every_format
def test_an_error_is_not_taken_for_an_empty_cell(tmp_path, form):
    rows = [HEADER, ["A", "Mon", "6:00", "14:00", "#REF!"], ["B", "Mon", "6:00", "14:00", "", "#N/A"]]
    message = refusal(_read, tmp_path, form, Page(rows))
    assert 'row 2, column work: "#REF!" is a spreadsheet\'s error' in message
    assert 'row 3, column skill: "#N/A"' in message


@every_format
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, form):
    page = Page([HEADER, ["A", "Mon", "6:00", "14:00", Formula()]])
    if form == "xls":  # xlwt stores an empty text, as a spreadsheet does for =""
        assert "formulas in E2 give 0 or nothing" in _read(tmp_path, form, page)[1]
        return
    message = refusal(_read, tmp_path, form, page)
    assert "row 2, column work" in message and "recalculate" in message


@every_format
def test_a_formula_with_a_result_is_read(tmp_path, form):
    instance, warnings = _read(tmp_path, form, Page([HEADER, ["A", "Mon", "6:00", "14:00", Formula(7)]]))
    assert (duty(instance, 0, "A").work, warnings) == (7 * 60, "")


@every_format
def test_numbers_keep_the_zeros_that_they_show(tmp_path, form):
    cells = [Shown(7, "0000", "0007"), Shown(8, '"D"000', "D008"), Shown(6.1, "0.00", "6.10"), 1001, -20]
    page = Page([[], [None, *cells, dt.date(2027, 1, 4)]])
    assert _sheet(write_page(tmp_path / "t", form, page)) == ([",0007,D008,6.10,1001,-20,2027-01-04"], "")


@pytest.mark.parametrize(
    ("number_format", "text"),
    [
        *(("00000;@", "00605"), ("[$-409]0000_ ", "0605"), (r"00\:00", "06:05"), ("00-000", "00-605")),
        *(("#0000", "0605"), ("00", "605"), ('00 "days"', "605"), ("#,##0", "605"), ('"€"0', "605")),
    ],
)
def test_only_a_format_for_codes_changes_a_whole_number(number_format, text):
    assert shown_text(605, number_format) == text


@every_format
def test_hidden_rows_are_read_with_a_warning(tmp_path, form):
    page = Page([["driver", "skills"], ["Ann"], ["Bo", "artic"], []], hidden_rows=[2, 3], hidden_columns=[1])
    instance, warnings = _read(tmp_path, form, page, "drivers")
    assert list(instance.driver_index) == ["Ann", "Bo"]
    assert (
        "hidden rows are read too: 3." in warnings and "hidden columns count like the others: B." in warnings
    )


def test_a_hidden_sheet_or_setting_is_warned_of(tmp_path):
    settings = [["horizon.start", "2027-01-04"], ["horizon.days", 7], ["rules.min_rest", "8:00"]]
    duties = [HEADER, ["A", "Mon", "6:00", "14:00"]]
    path = write_book(tmp_path / "d.xlsx", settings=settings, duties=duties, drivers=[["driver"], ["Ann"]])
    book, warnings = openpyxl.load_workbook(path), []
    book["drivers"].sheet_state, book["settings"].row_dimensions[3].hidden = "hidden", True
    book.save(path)
    read_instance(path, on_warning=warnings.append)
    assert "sheet settings: hidden rows" in warnings[0] and "sheet drivers: is hidden" in warnings[1]


def test_strict_open_xml_keeps_dates_and_times_as_text(tmp_path):
    path = write_page(tmp_path / "t", "strict", Page([[1, 2, 3]]))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for number, text in enumerate(["2027-01-04", "06:04:59.9999999999", "PT25H9M59.99999999S"], 1):
        sheet = "xl/worksheets/sheet1.xml"
        parts[sheet] = parts[sheet].replace(f"><v>{number}</v>", f' t="d"><v>{text}</v>')
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    assert _sheet(path)[0] == ["2027-01-04,6:05,25:10"]


def test_a_formula_may_give_an_empty_text_beside_results(tmp_path):
    rows = [HEADER, ["A", "Mon", "6:00", "14:00", Formula(7)], ["B", "Mon", "6:00", "14:00", Formula(6)]]
    path = write_page(write_depot(tmp_path, duties=None) / "duties", "xlsx", Page(rows))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace("><f>1</f><v>6</v>", ' t="str"><f>""</f><v></v>'))
    instance = read_instance(tmp_path)
    assert [duty(instance, 0, name).work for name in "AB"] == [7 * 60, 8 * 60]
