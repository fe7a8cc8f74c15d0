"""One rota of three lines, in the forms that depots write."""

import datetime as dt
import random
from contextlib import suppress

import pytest
from depots import HORIZON, read_depot, refusal, write_book
from spreadsheets import FORMATS, Page, write_page

from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.patterns import DAY_OFF
from bdrp_tools.model.rota import PatternCell
from bdrp_tools.readers.rotas.own_rota import read_rota
from bdrp_tools.readers.rotas.pattern import read_pattern
from bdrp_tools.support.errors import InputError

DUTIES = """\
duty,days,start,end
101,Mon-Fri,05:40,14:10
102,Mon-Fri,15:00,24:30
601,Sat,06:00,14:00
701,Sun,09:00,17:00
"""
TIMES = {
    "101": ("05:40", "14:10"),
    "102": ("15:00", "00:30"),
    "601": ("06:00", "14:00"),
    "701": ("09:00", "17:00"),
}
LINES = [
    ["101", "101", "101", "", "", "601", "701"],
    ["", "", "102", "102", "102", "", ""],
    ["102", "102", "", "101", "101", "", ""],
]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


@pytest.fixture
def depot(tmp_path):
    return read_depot(tmp_path / "depot", duties=DUTIES)


def as_csv(rows, delimiter=","):
    return "".join(delimiter.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def table(tmp_path, rows):
    (tmp_path / "rota.csv").write_text(rows if isinstance(rows, str) else as_csv(rows), "utf-8")
    return tmp_path / "rota.csv"


def read(path, instance, **keywords):
    """The duties' names by line, the rota, and the warnings as one text."""
    warnings = []
    rota = read_rota(path, instance, on_warning=warnings.append, **keywords)
    names = [["" if duty is None else instance.duties[duty].name for duty in line] for line in rota.lines]
    return names, rota, "\n".join(warnings)


def grid(days=DAYS, cell=lambda duty: duty or "RD", corner="Line", name=str):
    return [[corner, *days], *([name(number), *map(cell, line)] for number, line in enumerate(LINES, 1))]


def in_columns(top, under, cells):
    rows = [["Line", *(text for day in DAYS for text in top(day))], ["", *under * 7]] if under else []
    rows = rows or [["Line", *(text for day in DAYS for text in top(day))]]
    return rows + [[n, *(text for duty in line for text in cells(duty))] for n, line in enumerate(LINES, 1)]


def in_rows(order, numbered):
    rows = [["Line", *DAYS]]
    for number, line in enumerate(LINES, 1):
        for at, part in enumerate(order):
            cells = [(duty, *TIMES[duty], "8:30")[part] if duty else "RD" * (part == 0) for duty in line]
            rows.append([number if at in numbered else "", *cells])
    return rows


def timed(duty):
    return (duty, *TIMES[duty]) if duty else ("RD", "", "")


FORMS = {
    "plain": grid(),
    "empty days off": grid(cell=str),
    "no line column": [row[1:] for row in grid()],
    "unheaded lines": grid(corner=""),
    "lines in words": grid(corner="Wk", name="Line {}".format),
    "full names": grid(["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"]),
    "letters": grid("MTWTFSS"),
    "German": grid(["Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"], lambda duty: duty or "frei", "Woche"),
    "French letters": grid("LMMJVSD", lambda duty: duty or "Repos", "Semaine"),
    "Spanish letters": grid("LMXJVSD", lambda duty: duty or "descanso", "Línea"),
    "Portuguese": grid(["2ª", "3ª", "4ª", "5ª", "6ª", "Sáb", "Dom"], lambda duty: duty or "folga"),
    "Norwegian": grid(
        ["Mandag", "Tirsdag", "Onsdag", "Torsdag", "Fredag", "Lørdag", "Søndag"], lambda d: d or "Fri", "Uke"
    ),
    "Danish, short": grid(["Ma", "Ti", "On", "To", "Fr", "Lø", "Sø"], corner="Uge"),
    "Nordic letters": grid("MTOTFLS"),
    "Swedish": grid(["Mån", "Tis", "Ons", "Tors", "Fre", "Lör", "Sön"], lambda d: d or "ledig", "Vecka"),
    "Finnish": grid(["ma", "ti", "ke", "to", "pe", "la", "su"], corner="Viikko"),
    "Polish": grid(["Pn", "Wt", "Śr", "Cz", "Pt", "Sb", "Nd"], corner="Tydzień"),
    "Czech": grid(["Po", "Út", "St", "Čt", "Pá", "So", "Ne"], corner="Týden"),
    "spaced, with no line column": [each for row in grid() for each in (row[1:], [])],
    "turned, with totals": [*zip(*grid(), strict=True), ["Week total", "42:00", "28:30", "36:00"]],
    "list with totals": [["Week", "Day", "Duty"]]
    + [
        [n, day, duty or "RD"]
        for n, line in enumerate(LINES, 1)
        for day, duty in zip([*DAYS, "Total"], [*line, "40:00"], strict=True)
    ],
    "list that names each line once": [["Uke", "Dag", "Duty"]]
    + [
        [n if day == "man" else "", day, duty]
        for n, line in enumerate(LINES, 1)
        for day, duty in zip(
            ["man", "tir", "ons", "tor", "fre", "lør", "søn", "Sum"], [*line, 40], strict=True
        )
    ],
    "dates": grid([f"{day} {4 + at}/1" for at, day in enumerate(DAYS)]),
    "any order": [[row[at] for at in (3, 0, 7, 1, 6, 2, 5, 4)] for row in grid()],
    "turned": list(zip(*grid(), strict=True)),
    "times in the cell": grid(cell=lambda d: "{} {}-{}".format(*timed(d)) if d else "Rest day"),
    "times below": grid(cell=lambda d: "\n".join(timed(d)).replace(":", "") if d else "R/D"),
    "times around": grid(cell=lambda d: "{1} {0} {2} (8:30)".format(*timed(d)) if d else "-"),
    "times alone": grid(cell=lambda d: " - ".join(TIMES[d]) if d else "OFF"),
    "starts alone": grid(cell=lambda d: TIMES[d][0] if d else "RDO"),
    "columns": in_columns(lambda day: (day, "", ""), ["Duty", "On", "Off"], timed),
    "merged columns": in_columns(
        lambda day: [day[0]] * 3, ["On", "Off", "Turn"], lambda d: (*timed(d)[1:], d)
    ),
    "centred heading": in_columns(lambda day: ("", day, ""), ["Duty", "Start", "Finish"], timed),
    "columns in one row": in_columns(lambda day: (f"{day} duty", f"{day} start", f"{day} end"), [], timed),
    "columns of times": in_columns(
        lambda day: (day, ""), ["On", "Off"], lambda d: TIMES.get(d, ("REST", "DAY"))
    ),
    "columns with hours": in_columns(
        lambda day: (day, "", ""),
        ["Duty", "Route", "Hrs"],
        lambda d: (d, 12, "8:30") if d else ("RD", "", "0:00"),
    ),
    "titles with weekdays": [["Monday to Friday"], ["", "Weekdays", "", "", "", "", "Weekend"], *grid()],
    "rows with their names": [
        [row[0], name, *row[1:]]
        for row, name in zip(in_rows((0, 1, 2), (0,)), ["", *["Duty", "On", "Off"] * 3], strict=True)
    ],
    "rows": in_rows((0, 1, 2, 3), (0,)),
    "rows, duty last": in_rows((1, 2, 0), (0, 1, 2)),
    "rows, centred": in_rows((0, 1, 2), (1,)),
    "rows of times": in_rows((1, 2), (0,)),
    "list": [["line", "day", "duty"]]
    + [[n, day, duty] for n, line in enumerate(LINES, 1) for day, duty in zip(DAYS, line, strict=True)],
    "list of duties alone": [["Dienst", "Tag", "Woche"]]
    + [
        [duty, day, n]
        for n, line in enumerate(LINES, 1)
        for day, duty in zip(["Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"], line, strict=True)
        if duty
    ],
    "a whole sheet": [
        ["Northgate depot: main rota"],
        ["From 4 January 2027", "", "", "Edition 3"],
        [],
        ["No.", "Name", *DAYS, "Total hours"],
        *(
            [n, name, *(d or "R" for d in line), "41:30"]
            for n, name, line in zip("123", ("Cy", "Ann", ""), LINES, strict=True)
        ),
        ["Total", "", 2, 2, 2, 2, 2, 1, 1, "99:00"],
        [],
        ["Page 1"],
        ["R = rest day. Lines move down by one each week."],
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_rota_without_a_warning(tmp_path, depot, form):
    names, rota, warnings = read(table(tmp_path, FORMS[form]), depot)
    assert (names, rota.names, rota.breaks, warnings) == (LINES, (), (), "")


@pytest.mark.parametrize("delimiter", ";\t|")
def test_other_delimiters(tmp_path, depot, delimiter):
    for form in ("plain", "turned", "list", "a whole sheet"):
        assert read(table(tmp_path, as_csv(FORMS[form], delimiter)), depot)[0] == LINES


@pytest.mark.parametrize("form", FORMATS)
def test_workbooks_with_merged_cells(tmp_path, depot, form):
    rows = [["Main rota"], *FORMS["columns"]]
    rows = [[int(cell) if str(cell).isdigit() else cell for cell in row] for row in rows]
    merged = ("A1:V1", "A2:A3", "B2:D2", "E2:G2", "H2:J2", "K2:M2", "N2:P2", "Q2:S2", "T2:V2", "K4:M4")
    assert read(write_page(tmp_path / "rota", form, Page(rows, merged)), depot)[0] == LINES


def test_a_workbook_with_times_as_times_and_a_sheet_of_notes(tmp_path, depot):
    rows = [
        [dt.time.fromisoformat(c) if ":" in str(c) else c or None for c in row] for row in FORMS["columns"]
    ]
    path = write_book(tmp_path / "rota.xlsx", notes=[["Agreed in March"]], rota=rows)
    assert read(path, depot)[::2] == (LINES, "")


def test_what_is_left_out_is_told(tmp_path, depot):
    news = []
    read_rota(table(tmp_path, FORMS["a whole sheet"]), depot, on_message=news.append)
    told = " ".join(news)
    assert "titles or notes: row 1, row 2, row 10, row 11" in told
    assert "totals: row 8" in told and "column J (Total hours)" in told


def test_a_week_from_sunday_keeps_its_days_in_their_order(tmp_path, depot):
    path = table(tmp_path, [[row[0], row[7], *row[1:7]] for row in grid()])
    names, _, warnings = read(path, depot)
    # The Sunday of line 1 follows the Saturday of line 3.
    assert names == [[*LINES[0][:6], ""], LINES[1], [*LINES[2][:6], "701"]]
    assert "--set horizon.start=2027-01-03" in warnings
    assert [row[6].duty is not None for row in read_pattern(path, depot).rows] == [False, False, True]
    assert read(path, depot, is_fixed=True)[2] == ""
    from_sunday = read_depot(tmp_path / "sunday", HORIZON.replace("01-04", "01-03"), duties=DUTIES)
    assert read(path, from_sunday)[::2] == ([[line[6], *line[:6]] for line in LINES], "")


def test_lines_keep_their_own_numbers_and_are_put_in_order(tmp_path, depot):
    header, *rows = grid(name=lambda number: 200 + number)
    names, rota, warnings = read(table(tmp_path, [header, *rows[::-1]]), depot)
    assert (names, rota.names) == (LINES, ("201", "202", "203")) and "out of order" in warnings


def test_numbers_that_begin_again_begin_another_rota(tmp_path, depot):
    header, one, two, three = grid()
    rows = [["Early"], header, one, two, ["Late"], header, ["1", *three[1:]]]
    names, rota, warnings = read(table(tmp_path, rows), depot)
    assert (names, rota.names) == (LINES, ("Early 1", "Early 2", "Late 1")) and "2 rotas" in warnings
    assert [rota.line_after(line, 1) for line in range(3)] == [1, 0, 2]
    book = write_book(tmp_path / "two.xlsx", Early=[header, one, two], Late=[header, ["1", *three[1:]]])
    assert read(book, depot)[1] == rota
    assert read(table(tmp_path, [header, one, two, header, three]), depot)[1].breaks == ()
    beside = [header + header, one + three, two]
    assert read(table(tmp_path, beside), depot)[::2] == (LINES, "")


def test_a_bid_sheet_with_one_run_for_the_weekdays(tmp_path, depot):
    rows = [
        ["Bid", "Days off", "Mon-Fri", "Sat", "Sun"],
        [1, "Thu/Fri", 101, 601, 701],
        [2, "Sat-Sun", 102, "", ""],
    ]
    assert read(table(tmp_path, rows), depot, is_fixed=True)[::2] == ([LINES[0], ["102"] * 5 + ["", ""]], "")


def test_a_bid_sheet_with_no_column_for_the_weekend(tmp_path, depot):
    rows = [["Line", "Mon-Fri", "Days off"], [1, 101, "Sat/Sun"], [2, 102, "Fri/Sat/Sun"]]
    assert read(table(tmp_path, rows), depot)[0] == [["101"] * 5 + [""] * 2, ["102"] * 4 + [""] * 3]
    rows[2][2] = "Fri/Sat"
    assert "row 3: has no duty for Sun" in refusal(read_rota, table(tmp_path, rows), depot)


@pytest.mark.parametrize("header", [["Linie", "Mo-Fr", "Freie Tage"], ["Ligne", "Lun-Ven", "Repos"]])
def test_the_days_off_may_be_headed_in_another_language(tmp_path, depot, header):
    assert read(table(tmp_path, [header, [1, 101, "Sat/Sun"]]), depot)[0] == [["101"] * 5 + [""] * 2]


def test_fixed_lines_may_be_parted_by_an_empty_row(tmp_path, depot):
    assert read(table(tmp_path, [DAYS, *LINES[:2], [], LINES[2]]), depot, is_fixed=True)[0] == LINES


def test_stand_by_is_the_days_stand_by_duty_or_else_what_the_depot_says(tmp_path):
    path = table(tmp_path, changed(1, 4, "SP"))
    depot = read_depot(tmp_path / "work", duties=f"{DUTIES}Reserve,daily,6:00,14:00\n")
    assert read(path, depot)[0][0][3] == "Reserve"
    depot = read_depot(tmp_path / "rest", f'{HORIZON}[grid]\noff = ["SP"]\n', duties=DUTIES)
    assert read(path, depot)[::2] == (LINES, "")


def test_columns_of_other_times_can_be_ignored(tmp_path, depot):
    rows = in_columns(
        lambda day: (day, "", ""), ["Duty", "On", "Off"], lambda d: (d, "4:00", "4:30") if d else "---"
    )
    assert "has other times than duty" in refusal(read_rota, table(tmp_path, rows), depot)
    depot = read_depot(tmp_path / "other", f'{HORIZON}[roster]\nignore = ["On", "Off"]\n', duties=DUTIES)
    assert read(table(tmp_path, rows), depot)[::2] == (LINES, "")


def test_a_sheet_of_lines_that_is_not_understood_is_refused_until_it_is_ignored(tmp_path, depot):
    path = write_book(tmp_path / "rota.xlsx", main=grid(), late=grid("ABCDEFG"))
    assert "sheet late: has duties and days off, but no rota" in refusal(read_rota, path, depot)
    depot = read_depot(tmp_path / "other", f'{HORIZON}[roster]\nignore = "late"\n', duties=DUTIES)
    assert read(path, depot)[::2] == (LINES, "")


def test_a_duty_whose_name_has_two_lines(tmp_path):
    depot = read_depot(
        tmp_path / "depot", duties='duty,days,start,end\n"a\nb",daily,9:00,17:00\na,daily,6:00,9:00\n'
    )
    rows = [DAYS, ["a\nb\n09:00-17:00", "a\nb", "a\n06:00-09:00"]]
    assert read(table(tmp_path, rows), depot)[::2] == ([["a\nb", "a\nb", "a", "", "", "", ""]], "")


def changed(row, column, text):
    rows = grid()
    rows[row][column] = text
    return rows


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (changed(1, 4, "X"), 'taken for a day off: "X"'),
        (changed(1, 1, "101 06:00-14:10"), "row 2, column B (Mon): has other times than duty 101"),
        (changed(1, 1, "101 (school)"), '"101 (school)" is read as 101'),
        (changed(3, 0, "n/a"), '"n/a" is no number, and is read as a line'),
        ([*grid(), ["At work", 102, 102]], "left out as counts: row 5"),
        ([*grid()[:3], ["Lates"], grid()[3]], 'the lines under "Lates" are read as following on'),
        (changed(3, 0, "5"), "line 5 follows 2"),
        ([*grid(), ["", "101"]], "left out as counts: row 5"),
        (
            [[*row, text] for row, text in zip(grid(), ("Notes", "", "swap", ""), strict=True)],
            "column I (Notes)",
        ),
    ],
)
def test_what_is_assumed_is_warned_of(tmp_path, depot, rows, warning):
    names, _, warnings = read(table(tmp_path, rows), depot)
    assert names == LINES and warning in warnings


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (changed(1, 4, "QQ"), "--set 'grid.off=QQ'"),
        (changed(1, 1, "1011"), 'row 2, column B (Mon): "1011" is not a duty of Mon. Did you'),
        (changed(1, 1, "601"), '"601" is not a duty of Mon'),
        (changed(1, 1, "101/102"), "names several duties"),
        (changed(1, 1, "101 RD"), "is both a duty and a day off"),
        (changed(1, 1, "05:00-14:10"), "has the times of no duty of Mon"),
        (changed(1, 4, "RD 05:00-14:10"), "is a day off, but has times"),
        (changed(1, 4, "Spare"), 'row 2, column E (Thu): "Spare" is stand-by, but Thu has no'),
        (changed(1, 4, "cover 06:00-14:00"), '"cover 06:00-14:00" is stand-by'),
        (changed(1, 1, "101 04:40-14:10"), "has other times than duty 101, beyond its 5:40 to 14:10"),
        (in_columns(lambda day: (day, day), [], lambda d: (d, "102" * (d == "101"))), "names several duties"),
        (in_columns(lambda day: (day, day), [], lambda d: (d or "RD", "" if d else "spare")), "is stand-by"),
        ([*grid(), ["", "", "", "", "", "", "", "701", ""], ["", "601"]], "row 6: has duties, but no number"),
        ([grid()[1], grid()[0], *grid()[2:]], "row 1: has entries, but stands before the days"),
        ([DAYS, *LINES[:2], [], LINES[2]], "so another rota may begin here"),
        ([DAYS, *LINES[:2], [], DAYS, LINES[2]], "row 6: follows an empty row or a title"),
        ([DAYS, *LINES[:2], ["Lates"], LINES[2]], "row 5: follows an empty row or a title"),
        (
            [["Line", *(f"Day {n}" for n in range(1, 9))], [1, *LINES[0], "RD"]],
            "eight days, and a line has seven",
        ),
        ([["Day", "A"], *([f"Day {n}", "101"] for n in range(1, 7))], "six days, and a line has seven"),
        ([["Line", *range(1, 15)], [1, *LINES[0], *LINES[1]]], "numbers its 14 days"),
        (changed(1, 1, "#REF!"), "is a spreadsheet's error"),
        (changed(1, 0, ""), "row 2: has duties, but no number of a line"),
        ([*FORMS["list"], ["l", "Mon", ""]], '"l" is not the number of a line'),
        (changed(3, 0, "2"), 'row 4: line "2" is repeated'),
        (
            changed(0, 3, "Wensday"),
            "column D (Wensday) holds duties or days off, but is headed by no weekday",
        ),
        ([row + row[1:] for row in grid()], "has several weeks in one row"),
        ([*FORMS["list"], [1, "Mon", "102"]], 'has "101" on line 1 already'),
        ([*FORMS["list"], [1, "Someday", "102"]], "is not a day of the week"),
        ([["driver", "date", "duty"], ["Ann", "2027-01-04", "101"]], "no rota is found in it. Row 1 has"),
        (grid("ABCDEFG"), "no rota is found"),
        (grid()[:1], "no rota is found"),
        ([], "It is empty."),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, depot, rows, fault):
    assert fault in refusal(read_rota, table(tmp_path, rows), depot)


def test_a_sheet_of_duties_with_ticks_is_no_rota(tmp_path, depot):
    path = write_book(
        tmp_path / "rota.xlsx", runs=[["Duty", *DAYS], [101, *"xxxxx"], [102, *"xxxxx"]], rota=grid()
    )
    names, _, warnings = read(path, depot)
    assert names == LINES and "sheet runs: is not read" in warnings


def test_a_start_before_midnight(tmp_path):
    depot = read_depot(tmp_path / "depot", duties="duty,days,start,end\nN,daily,-00:15,06:00\n")
    assert read(table(tmp_path, [DAYS, ["N\n-00:15-06:00", "23:45-06:00"]]), depot)[::2] == (
        [[*"NN", *[""] * 5]],
        "",
    )


def test_times_that_two_like_duties_share_give_one_to_each_line(tmp_path):
    depot = read_depot(tmp_path / "depot", duties="duty,days,start,end\nA,Mon,6:00,9:00\nB,Mon,6:00,9:00\n")
    names, _, warnings = read(table(tmp_path, [["Line", *DAYS], [1, "6:00-9:00"], [2, "6:00-9:00"]]), depot)
    assert [line[0] for line in names] == ["A", "B"] and "of the like duties A, B" in warnings


def test_own_codes(tmp_path):
    depot = read_depot(tmp_path / "depot", f'{HORIZON}[grid]\noff = ["QQ", "X"]\n', duties=DUTIES)
    assert read(table(tmp_path, grid(cell=lambda duty: duty or "qq")), depot)[::2] == (LINES, "")


def test_two_versions_in_one_workbook_are_refused(tmp_path, depot):
    path = write_book(tmp_path / "rota.xlsx", old=grid(), new=grid())
    assert 'sheet new: holds the same duties as the sheet "old"' in refusal(read_rota, path, depot)


def test_a_parquet_file_says_whether_its_lines_are_fixed(tmp_path, depot):
    rota = read_rota(table(tmp_path, grid()), depot, is_fixed=True)
    (tmp_path / "rota.parquet").write_bytes(bundle_bytes(Bundle("rota", depot, rota=rota), checked=False))
    assert read_rota(tmp_path / "rota.parquet", depot) == rota


def test_a_pattern_fixes_days_off_types_and_duties(tmp_path, depot):
    rows = [["Line", *DAYS], [1, "RD", "early", "102", "work", "late|off", "", "?"], [2], [3, "L"]]
    warnings = []
    first, second, third = read_pattern(table(tmp_path, rows), depot, on_warning=warnings.append).rows
    kinds = [PatternCell(frozenset(days)) for days in ([DAY_OFF], ["early"], ["work"], ["late", DAY_OFF])]
    assert first == (
        *kinds[:2],
        PatternCell(duty=depot.duty_index[2, "102"]),
        *kinds[2:],
        PatternCell(),
        PatternCell(),
    )
    assert second == (PatternCell(),) * 7
    assert third[0] == PatternCell(frozenset({"late"})) and 'took "L" for late' in warnings[0]


def test_a_pattern_of_rest_days_alone_and_one_from_a_list(tmp_path, depot):
    off = [[PatternCell() if duty else PatternCell(frozenset({DAY_OFF})) for duty in line] for line in LINES]
    for rows in (
        grid(cell=lambda d: "" if d else "off"),
        [row[1:] for row in grid(cell=lambda d: "R" * (not d))],
    ):
        assert list(map(list, read_pattern(table(tmp_path, rows), depot).rows)) == off
    assert read_pattern(table(tmp_path, FORMS["list"]), depot).rows[1][:3] == (
        *off[1][:2],
        PatternCell(duty=depot.duty_index[2, "102"]),
    )


def test_a_pattern_that_no_duty_fits_is_refused(tmp_path, depot):
    assert '"late" fits no duty of Sat' in refusal(
        read_pattern, table(tmp_path, changed(1, 6, "late")), depot
    )
    assert "a type (early, late, middle)" in refusal(
        read_pattern, table(tmp_path, changed(1, 6, "nite")), depot
    )


TEXTS = ("", "", "Mon", "Sun", "Mon-Fri", "Line", "Total", "1", "101", "RD", "6:00", "Duty", "Off", "²")


def damaged(rows, rng):
    rows = [list(row) for row in rows if row]
    for _ in range(rng.randint(1, 4)):
        row, at = rng.choice(rows), rng.randrange(len(rows))
        match rng.randrange(5):
            case 0:
                rows.insert(at, list(row))
            case 1:
                row[rng.randrange(len(row)) + 1 :] = []
            case 2:
                row.insert(rng.randrange(len(row)), rng.choice(TEXTS))
            case _:
                row[rng.randrange(len(row))] = rng.choice(TEXTS)
    return rows


def test_a_damaged_table_is_read_or_refused_without_a_traceback(tmp_path, depot):
    rng, judged = random.Random(0), 0
    for rows in list(FORMS.values()) * 3:
        path = table(tmp_path, damaged(rows, rng))
        with suppress(InputError):
            assert all(len(row) == 7 for row in read_pattern(path, depot).rows)
        with suppress(InputError):
            judged += judge_rota(depot, read_rota(path, depot)).cost > 0
    assert judged > 20


def test_times_choose_among_stand_by_duties_but_not_among_unlike_ones(tmp_path):
    duties = "duty,days,start,end,type\nA,Mon,6:00,14:00,spare\nB,Mon,6:00,12:00,spare\n"
    depot = read_depot(tmp_path / "depot", duties=duties)
    header = in_columns(lambda day: (day, "", ""), ["Duty", "On", "Off"], timed)[:2]
    assert read(table(tmp_path, [*header, [1, "spare", "6:00", "12:00"]]), depot)[0][0][0] == "B"
    assert "fits the duties A, B" in refusal(read_rota, table(tmp_path, [*header, [1, "6:00"]]), depot)
