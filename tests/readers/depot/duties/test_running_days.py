"""On which dates a row of duties runs."""

import pytest
from depots import HORIZON, read_depot, read_with_warnings, refusal

WEEK = HORIZON.replace("14", "7")
WORKDAYS, WEEKEND = "01234", "56"


def days_of(instance):
    names = sorted({each.name for each in instance.duties})
    return ["".join(str(each.day) for each in instance.duties if each.name == name) for name in names]


def table(codes):
    return "duty,days,start,end\n" + "".join(f'{i},"{code}",6:00,12:00\n' for i, code in enumerate(codes))


@pytest.mark.parametrize(
    "codes",
    [
        {"Mo-Do": "0123", "Di-Fr": "1234", "ma-vr": WORKDAYS},
        {"MTWTF--": WORKDAYS, "1111100": WORKDAYS, "12345": WORKDAYS, "SSu": WEEKEND},
        {"MO-FR": WORKDAYS, "SA": "5", "SO": "6", "DI": "1", "DO": "3"},
        {"Lu-Ve": WORKDAYS, "Di": "6", "Ma": "1", "Me": "2"},
        {"ma t/m vr": WORKDAYS, "ma": "0", "di": "1", "zon- en feestdagen": "6"},
        {"L-V": WORKDAYS, "M": "1", "X": "2", "S": "5", "D": "6", "LMXJ": "0123", "Do": "6"},
        {"2ª a 6ª": WORKDAYS, "Sáb.": "5", "segunda-feira": "0", "domingos e feriados": "6"},
        {"dal lunedì al venerdì": WORKDAYS, "festivo": "6", "Gio": "3"},
        {"du lundi au samedi": "012345", "L,M,M,J,V": WORKDAYS, "Montag bis Freitag": WORKDAYS},
        {"M,T,W,T,F": WORKDAYS, "MTWThF": WORKDAYS, "MWF": "024", "S,S": WEEKEND, "Mon-Wed-Fri": "024"},
        {"M": "0", "Tu": "1", "W": "2", "R": "3"},
        {"M-F": WORKDAYS, "SO": "5", "SuO": "6", "FO": "4"},
        {"-MTWTF-": WORKDAYS, "S------": "6", "------S": "5"},
        {"1111100": WORKDAYS, "10": "5", "1": "6"},
        {"12345..": WORKDAYS, "1-4": "0123", "6,7": WEEKEND, "1.3.5..": "024", "YYYYNNN": "0123"},
        {"daily except Sun": "012345", "Sun & holidays": "6", "täglich": "0123456", "Sa|2027-01-05": "15"},
    ],
    ids=lambda codes: next(iter(codes)),
)
def test_the_table_as_a_whole_settles_its_codes(tmp_path, codes):
    instance, warnings = read_with_warnings(tmp_path, WEEK, duties=table(codes))
    assert (days_of(instance), warnings) == (list(codes.values()), "")


@pytest.mark.parametrize(
    ("codes", "guessed"),
    [
        ({"SO": "6", "So/F": "6", "W": WORKDAYS, "WE": WEEKEND, "L,M,J": "013"}, "SO|So/F|W|WE|L,M,J"),
        ({"MTWTF--": WORKDAYS, "MF": WORKDAYS}, "MF"),
        ({"Mon-Fri": WORKDAYS, "WE": WEEKEND}, "WE"),
        ({"Mon-Fri": WORKDAYS, "SO": "5", "Sun": "6"}, "SO"),
        ({"M-F": WORKDAYS, "S": "5", "Su": "6"}, "S"),
        ({"Mon-Fri": WORKDAYS, "SD": WEEKEND}, "SD"),
        ({"werktags": "012345"}, "werktags"),
        ({"0111110": "12345", "1000001": "06"}, "0111110"),
    ],
)
def test_a_guess_is_quoted_in_a_warning(tmp_path, codes, guessed):
    instance, warnings = read_with_warnings(tmp_path, WEEK, duties=table(codes))
    assert days_of(instance) == list(codes.values())
    assert [line.split('"')[1] for line in warnings.splitlines()] == guessed.split("|")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("Do", "Write Thu or Sun"),
        ("M-S", "Mon-Sat or Mon-Sun"),
        ("T", "Write Tue or Thu"),
        ("Sch", "neither"),
        ("PH", "neither"),
    ],
)
def test_a_code_that_nothing_settles_is_refused(tmp_path, code, words):
    assert words in refusal(read_depot, tmp_path, duties=table([code]))


@pytest.mark.parametrize(
    "columns",
    [
        "Mon,Tue,Wed,Thu,Fri\n7,6:30,14:00,0,0,0,0,1",
        "M,T,W,T,F,S,S\n7,6:30,14:00,,,,,x,,",
        "Su,Mo,Tu,We,Th,Fr,Sa\n7,6:30,14:00,N,N,N,N,N,Y,N",
        "Mo,Di,Mi,Do,Fr,Sa,So\n7,6:30,14:00,-,-,-,-,Fr,-,-",
        "friday,monday\n7,6:30,14:00,TRUE,FALSE",
        "Mon-Thu,Fri,Weekend\n7,6:30,14:00,,✓,",
        "Runs on,,,,\n,,,L,M,X,J,V\n7,6:30,14:00,,,,,X",
    ],
)
@pytest.mark.parametrize("settings", ["", '[[duties]]\nfile = "duties.csv"\ndays = "Mon-Fri"\n'])
def test_a_column_for_each_weekday(tmp_path, columns, settings):
    instance, warnings = read_with_warnings(tmp_path, WEEK + settings, duties=f"duty,start,end,{columns}\n")
    assert (days_of(instance), warnings) == (["4"], "")


def test_a_row_with_no_weekday_marked_is_left_out_with_a_warning(tmp_path):
    duties = "duty,start,end,Sat,Sun\n1,6:00,9:00,1,0\n2,6:00,9:00,0,0\n"
    instance, warnings = read_with_warnings(tmp_path, WEEK + '[duties]\ndays = "Sun"\n', duties=duties)
    assert days_of(instance) == ["5"] and "row 3: no weekday is marked" in warnings


def test_from_and_until_limit_a_row_to_a_term(tmp_path):
    duties = (
        "duty,days,Valid from,until,start,end\n"
        "1,Mon-Fri,2027-01-07,2027-01-10,6:00,12:00\n2,daily,,2027-01-05,6:00,12:00\n"
        "2,daily,2027-01-09,,7:00,13:00\n3,daily,2027-06-01,2027-08-31,6:00,12:00\n"
    )
    instance, warnings = read_with_warnings(tmp_path, WEEK, duties=duties)
    assert (days_of(instance), warnings) == (["34", "0156"], "")


def test_a_term_among_the_days_is_refused_unless_it_is_joined_as_more_dates(tmp_path):
    duties = table(["Mon-Fri, 2027-01-07 to 2027-01-10"])
    assert "columns from and until" in refusal(read_depot, tmp_path, WEEK, duties=duties)
    instance, warnings = read_with_warnings(tmp_path, WEEK, duties=duties.replace(", ", "|"))
    assert days_of(instance) == ["0123456"] and "columns from and until" in warnings


def test_ticks_that_contradict_the_days_are_refused(tmp_path):
    duties = "duty,start,end,days,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,6:00,12:00,Mon-Fri,x,,,,,x,\n"
    assert "contradicts the weekdays' columns" in refusal(read_depot, tmp_path, WEEK, duties=duties)


def test_from_and_to_as_places_are_no_term(tmp_path):
    duties = "duty,days,start,From,end,To\n1,Mon,6:00,Depot,12:00,46450\n"
    instance, warnings = read_with_warnings(tmp_path, WEEK, duties=duties)
    assert days_of(instance) == ["0"] and '"From" (has "Depot"), "To" (has "46450") are' in warnings


def test_a_date_can_run_another_weekdays_duties(tmp_path):
    settings = WEEK + "holidays = [2027-01-04]\nruns_as = { Sat = [2027-01-06], Monday = 2027-01-10 }\n"
    assert days_of(read_depot(tmp_path, settings, duties=table(["Mon-Fri", "Sat", "Sun"]))) == [
        "1346",
        "25",
        "0",
    ]
    assert "already runs as Sun" in refusal(read_depot, tmp_path, settings.replace("01-06", "01-04"))


def test_the_time_on_a_date_is_not_dropped_in_silence(tmp_path):
    instance, warnings = read_with_warnings(tmp_path, WEEK, duties=table(["2027-01-05 08:00"]))
    assert days_of(instance) == ["1"] and '"2027-01-05 08:00" stands for all of 2027-01-05' in warnings
