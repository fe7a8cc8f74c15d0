"""A planner's own roster, and our own after a spreadsheet."""

import datetime as dt

import openpyxl
import pytest
from depots import by_name, read_depot, refusal, write_book
from openpyxl.packaging.custom import StringProperty

from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.stamp import STAMP_PROPERTY, stamp
from bdrp_tools.readers.rosters.own_roster import read_roster

WORKED = {("Ann", 0, "E"), ("Ann", 1, "L"), ("Bo", 1, "E")}


@pytest.mark.parametrize(
    "text",
    [
        "driver,date,duty\nAnn,2027-01-04,E\nAnn,2027-01-05,L\nBo,2027-01-05,E\n,2027-01-04,L\nBo,2027-01-04,off",
        "Roster\n\nDuty;Date;Driver\nE;04/01/2027;Ann\nl;05/01/2027;ANN\nE;05/01/2027;Bo\n",
        "driver,2027-01-04,2027-01-05,Hours\nAnn,E,L,15\nBo,OFF,E,8\nCy,leave,-,0\nuncovered,L,,\nTotal,1,2,\n",
        "From;4.1.2027\n;4 Jan;5 Jan\n;Mon;Tue\nAnn;E;L\nBo;;E\n",
        "No\tName\tMon 1/4\tTue 1/5\n1\tAnn\tE\tL\n2\tBo\t\tE\n",
        "driver,2027-01-04\nAnn,E\n\ndriver,2027-01-05\nAnn,L\nBo,E\n",
    ],
)
def test_lists_and_grids(tmp_path, text):
    instance = read_depot(tmp_path)
    (tmp_path / "roster.csv").write_text(text)
    assert by_name(instance, read_roster(tmp_path / "roster.csv", instance).assignments) == WORKED


def test_sheets_for_different_dates_are_joined(tmp_path):
    instance = read_depot(tmp_path)
    first = [["Driver", dt.date(2027, 1, 4)], ["Ann", "E"]]
    second = [["Driver", dt.date(2027, 1, 5)], ["Ann", "L"], ["Bo", "E"]]
    path = write_book(tmp_path / "r.xlsx", notes=[["Draft"]], one=first, two=second)
    assert by_name(instance, read_roster(path, instance).assignments) == WORKED


def test_what_breaks_a_rule_is_left_to_the_checker(tmp_path):
    instance = read_depot(tmp_path)
    (tmp_path / "r.csv").write_text("driver,2027-01-04\nAnn,E + L\nBo,E\n")
    assert len(read_roster(tmp_path / "r.csv", instance).assignments) == 3


def test_all_that_fits_no_duty_or_driver_is_named(tmp_path):
    instance = read_depot(tmp_path)
    (tmp_path / "r.csv").write_text("driver,date,duty\nAnne,2027-01-04,E\nBo,2027-01-04,Q\nBo,2027-02-04,E\n")
    message = refusal(read_roster, tmp_path / "r.csv", instance)
    for words in ('row 2: "Anne"', 'row 3: "Q" is not a duty of 2027-01-04', "row 4: 2027-02-04 is outside"):
        assert words in message
    assert "no roster is found" in refusal(read_roster, tmp_path / "drivers.csv", instance)


@pytest.fixture
def published(tmp_path, bdrp):
    """Writes a roster with awkward names in the form that a suffix names."""
    duties = "duty,days,start,end\n007,daily,6:00,14:00\n-x,daily,7:00,14:30\nL,daily,8:00,15:00\n"
    instance = read_depot(tmp_path, duties=duties, drivers='driver\n=1+1\n"Ní, ""B"""\nopen\n\'\'+a\n')
    roster = Roster.of([(0, 0), (1, 1), (3, 2), (2, 3), (1, 5)])
    (tmp_path / "r.parquet").write_bytes(bundle_bytes(Bundle("roster", instance, roster=roster)))

    def publish(suffix):
        if suffix != "parquet":
            assert bdrp("report", tmp_path / "r.parquet", "-o", tmp_path / f"r.{suffix}").status == 0
        return tmp_path / f"r.{suffix}", instance, roster

    return publish


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_our_own_files_come_back(published, suffix):
    path, instance, roster = published(suffix)
    assert read_roster(path, instance) == roster


def _edit(path, **cells):
    book = openpyxl.load_workbook(path)
    for place, value in cells.items():
        sheet, cell = place.split("_")
        book[sheet][cell] = value
    book.save(path)


@pytest.mark.parametrize("cells", [{"grid_B2": None, "grid_B4": 7}, {"list_A3": 'Ní, "B"'}])
def test_the_edited_sheet_of_our_workbook_wins(published, cells):
    path, instance, roster = published("xlsx")
    assert [each.name for each in instance.drivers[:3]] == ["'+a", "=1+1", 'Ní, "B"']
    _edit(path, **cells)
    edited = set(read_roster(path, instance).assignments)
    gone = (0, 0) if "grid_B2" in cells else (1, 1)
    assert edited == set(roster.assignments) - {gone} | {(2, 1)}


def test_the_stamp_tells_a_swap_that_leaves_the_totals_as_they_were(tmp_path):
    instance, day = read_depot(tmp_path), dt.date(2027, 1, 4)
    listed = [["Ann", day, "E"], ["Bo", day, "L"]]
    swapped = [["driver", day], ["Ann", "L"], ["Bo", "E"]]
    path = write_book(tmp_path / "r.xlsx", list=[["driver", "date", "duty"], *listed], grid=swapped)
    book = openpyxl.load_workbook(path)
    book.custom_doc_props.append(StringProperty(STAMP_PROPERTY, stamp(listed)))
    book.save(path)
    assert by_name(instance, read_roster(path, instance).assignments) == {("Ann", 0, "L"), ("Bo", 0, "E")}


def test_two_sheets_edited_in_different_ways_are_refused(published):
    path, instance, _ = published("xlsx")
    _edit(path, grid_B2=None, list_A3=None)
    assert "hold different rosters" in refusal(read_roster, path, instance)
