"""A table as people save it gives the same instance as a clean one."""

import csv
import datetime as dt
import io
import random
import zipfile

import pytest
from depots import (
    EXAMPLES,
    HORIZON,
    by_name,
    content,
    driver,
    duty,
    read_depot,
    read_with_warnings,
    refusal,
    write_book,
    write_depot,
)

from bdrp_tools.readers import limits
from bdrp_tools.readers.rosters.own_roster import read_roster
from bdrp_tools.readers.source import read_instance

TABLES = ("duties", "drivers", "leave", "requests")
SETTINGS = [["horizon.start", dt.date(2027, 1, 4)], ["horizon.days", 7]]


def _saved(rows, rng):
    """With a random choice of the ways in which saved tables differ."""
    header, *body = rows
    rng.shuffle(body)
    delimiter = rng.choice(",;\t")
    header = [rng.choice([name, name.upper(), f" {name.replace('_', ' ').title()} "]) for name in header]
    if delimiter == ";":
        body = [[cell.replace(".", ",") for cell in row] for row in body]
    body = [[rng.choice([cell, f" {cell}\xa0"]) for cell in [*row, "a note; or, two"]] for row in body]
    body.insert(rng.randrange(len(body)), rng.choice([[], [""] * len(header)]))
    order = rng.sample(range(len(header) + 1), len(header) + 1)
    table = [[row[i] for i in order] if any(row) else row for row in [[*header, "Remarks"], *body]]
    text = io.StringIO()
    quoting, line_end = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]), rng.choice(["\n", "\r\n", "\r"])
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=line_end)
    writer.writerows([*rng.choice([[], [["Dépôt, winter"], []]]), *table])
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))


@pytest.mark.parametrize("seed", range(25))
def test_any_way_of_saving_gives_the_same_instance(tmp_path, seed):
    rng, clean = random.Random(seed), EXAMPLES / ("every_rule" if seed % 5 == 0 else "depot")
    rows = {name: list(csv.reader((clean / f"{name}.csv").read_text().splitlines())) for name in TABLES}
    saved = {name: _saved(table, rng) for name, table in rows.items()}
    instance = read_depot(tmp_path, (clean / "instance.toml").read_text(), **saved)
    assert content(instance) == content(read_instance(clean))


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Ní Bhriain", "Conceição", "Müller", "Søren", "O\N{RIGHT SINGLE QUOTATION MARK}Neill"]),
        ("cp1250", ["Michał", "Wąsik", "Łucja"]),
        ("cp1251", ["Иванов", "Петрова", "Сидоров"]),
        ("cp1253", ["Παπαδόπουλος", "Νικολάου", "Γεωργίου"]),
    ],
)
def test_a_code_page_that_is_named_holds_for_what_is_not_unicode(tmp_path, page, names):
    leave = f"driver,date\n{names[0]},2027-01-05"  # in UTF-8
    settings, drivers = f'{HORIZON}[files]\nencoding = "{page}"', "\r\n".join(["driver", *names]).encode(page)
    instance, warnings = read_with_warnings(tmp_path, settings, drivers=drivers, leave=leave)
    assert (set(instance.driver_index), driver(instance, names[0]).leave, warnings) == (set(names), {1}, "")
    (tmp_path / "r.csv").write_bytes(f"driver,2027-01-04\n{names[1]},E".encode(page))
    assert by_name(instance, read_roster(tmp_path / "r.csv", instance).assignments) == {(names[1], 0, "E")}


def test_a_code_page_that_is_not_named_is_the_usual_one_with_a_word_to_check(tmp_path):
    instance, warnings = read_with_warnings(tmp_path, drivers="driver\nConceição".encode("cp1252"))
    assert list(instance.driver_index) == ["Conceição"]
    assert 'read as cp1252. If "Conceição" is wrong' in warnings and "files.encoding" in warnings
    message = refusal(read_depot, tmp_path, drivers="driver\nAnn\nŠťastný".encode("cp1250"))
    assert "drivers.csv, row 3: is not text in cp1252" in message and "files.encoding" in message


@pytest.mark.parametrize("name", ["polish", "hex", "idna"])
def test_an_unknown_encoding_is_one_fault(tmp_path, name):
    message = refusal(read_depot, tmp_path, f'{HORIZON}[files]\nencoding = "{name}"')
    assert f'line 5: files.encoding = "{name}" is not an encoding' in message and "\n" not in message


def test_names_stay_text(tmp_path):
    instance = read_depot(tmp_path, drivers='driver\n007\n7\n\'=1+1\n"Doe, ""J"""\nNA\n\'t Hart\n#1\n')
    assert set(instance.driver_index) == {"007", "7", "=1+1", 'Doe, "J"', "NA", "'t Hart", "#1"}


def test_another_table_finds_a_name_that_lost_its_zeros(tmp_path):
    instance = read_depot(
        tmp_path, drivers="driver\n007\n", leave="driver,from,to\n7,2027-01-05,2027-01-06\n"
    )
    assert driver(instance, "007").leave == {1, 2}


def test_a_workbook_with_real_cells(tmp_path):
    path = write_book(
        tmp_path / "depot.xlsx",
        Settings=[
            ["Winter"],
            ["Key", "Value"],
            *SETTINGS,
            ["rules.max_period_work", dt.timedelta(hours=176)],
            ["rules.max_week_work", (2.0, "h:mm")],
            *(["rules.window.days", 7], ["rules.window.max", "60:00"]),
            *(["rules.window.days", 3], ["rules.window.max", "20:00"], ["rules.window.of", "driving"]),
        ],
        Duties=[
            ["Duty", "Days", "Start", "End", "Work"],
            [101, "Mon", dt.time(6, 5), dt.time(14, 5), dt.timedelta(hours=7.5)],
            [(7, "000"), dt.date(2027, 1, 5), dt.time(17), (25.5 / 24, "h:mm")],
        ],
        Drivers=[["Driver", "Overtime rate", "Last end"], [1001.0, 1.125, dt.timedelta(hours=25)]],
        Leave=[["Driver", "From", "To"], ["1001", dt.datetime(2027, 1, 9), dt.date(2027, 1, 30)]],
        Requests=[],
    )
    instance = read_instance(path)
    assert (instance.rules.max_period_work, instance.rules.max_week_work) == (176 * 60, 48 * 60)
    assert [(w.days, w.max, w.of) for w in instance.rules.windows] == [
        (3, 1200, "driving"),
        (7, 3600, "work"),
    ]
    assert (duty(instance, 0, "101").start, duty(instance, 0, "101").work) == (365, 450)
    assert duty(instance, 1, "007").end == 1530
    only = driver(instance, "1001")
    assert (only.overtime_rate, only.last_end, only.leave) == (1.125, 1500, {5, 6, 7})


def test_a_formula_without_a_result_is_not_taken_for_an_empty_cell(tmp_path):
    duties = [["duty", "days", "start", "end", "work"], ["A", "Mon", "6:00", "14:00", "=D2-C2"]]
    path = write_book(tmp_path / "d.xlsx", settings=SETTINGS, duties=duties, drivers=[["driver"], ["Ann"]])
    assert "sheet duties, row 2, column work" in refusal(read_instance, path)


def test_an_operators_own_tables(tmp_path):
    (tmp_path / "week.csv").write_text("Run;Sign on;Sign off;End\n1;0605;1400;Market\n")
    write_book(tmp_path / "w.xlsx", Sun=[["x"]], Sat=[["duty", "start", "end"], [1, "9:00", "17:00"]])
    settings = f"""{HORIZON}
        [[duties]]
        file = "week.csv"
        days = "Mon-Fri"
        columns = {{ duty = "Run", start = "Sign on", end = "Sign off" }}
        [[duties]]
        file = "w.xlsx"
        sheet = "Sat"
        days = "Sat"
    """
    instance = read_depot(tmp_path, settings, duties=None)
    assert [each.start for each in instance.duties] == [365, 365, 365, 365, 365, 540] * 2


@pytest.mark.parametrize(
    ("drivers", "words"),
    [
        (b"", "is empty"),
        (b"driver\n", "names no driver"),
        (b"drivr\nAnn\n", 'no column "driver"'),
        (b'driver\n"Ann\nBo\n', "row 2: a quote"),
        (b"driver,overtime_rate\nAnn,1,5\n", "more values than the header"),
        (b"driver,cost,Cost\nAnn,1,2\n", "two columns"),
        (bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 and no more", "cannot be read as a workbook"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, drivers, words):
    message = refusal(read_depot, tmp_path, drivers=drivers)
    assert "drivers.csv" in message and words in message


def test_a_misspelt_column_or_file_is_pointed_out(tmp_path):
    messages = []
    read_instance(
        write_depot(tmp_path, drivers="driver,skils\nAnn,a\n", leaves="x"), on_warning=messages.append
    )
    assert "Did you mean skills?" in messages[0] and "leaves.csv" in messages[1]


def test_limits(tmp_path, monkeypatch):
    assert "371" in refusal(read_depot, tmp_path, HORIZON.replace("14", "372"))
    crowd = "driver\n" + "\n".join(map(str, range(5001)))
    assert "5,000 drivers" in refusal(read_depot, tmp_path, drivers=crowd)
    with (write_depot(tmp_path) / "duties.csv").open("ab") as file:
        file.truncate(limits.MOST_FILE_BYTES + 1)
    assert "100 MB" in refusal(read_instance, tmp_path)
    monkeypatch.setattr(limits, "MOST_DUTIES", 27)
    assert "27 duties" in refusal(read_depot, tmp_path)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 1001)
    assert "when unpacked" in refusal(read_instance, tmp_path / "big.xlsx")


def test_a_table_on_two_sheets_needs_its_sheet_named(tmp_path):
    depot = write_depot(tmp_path, drivers=None)
    write_book(depot / "drivers.xlsx", north=[["driver"], ["Ann"]], south=[["driver"], ["Bo"]])
    assert "any of the sheets north, south" in refusal(read_instance, depot)
    assert list(read_instance(depot, overrides=["drivers.sheet=south"]).driver_index) == ["Bo"]


@pytest.mark.parametrize("form", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_utf_16_with_or_without_a_mark(tmp_path, form, mark):
    assert list(read_depot(tmp_path, drivers=f"{mark}driver\nZoë\n".encode(form)).driver_index) == ["Zoë"]


def test_settings_that_are_no_toml_get_their_line_and_a_cure(tmp_path):
    message = refusal(read_depot, tmp_path, f"{HORIZON}[rules]\nmin_rest = 11:00\n")
    assert "line 5" in message and 'min_rest = 11:00. Text needs straight quotes, as in "11:00"' in message
