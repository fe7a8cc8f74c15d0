"""Times, dates, days and numbers as people write them."""

import datetime as dt
import random

import pytest

from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import natural_order
from bdrp_tools.readers.values.dates import DateStyle
from bdrp_tools.readers.values.times import TimeStyle

CLOCKS = {
    365: ["6:05", "06:05:00", "0605", "605", "6.05", "6,05", "6h05", "6 H 05", "6:05 am", "0.25347222"],
    1085: ["6:05 PM", "6:05:00 p.m.", "18:05", "6.05pm", "18:04:59.999"],
    30: ["12:30 AM", "0030"],
    750: ["12:30 PM"],
    1510: [
        "25:10",
        "2510",
        "PT25H10M00S",
        "1:10 +1",
        "1900-01-01 01:10:00",
        "01/01/1900 01:10",
        "1 day, 1:10:00",
    ],
    -20: ["-00:20", "-0020", "\N{MINUS SIGN}0:20"],
}


@pytest.mark.parametrize(("minutes", "text"), [(m, text) for m, texts in CLOCKS.items() for text in texts])
def test_clock_times(minutes, text):
    assert TimeStyle([text]).clock(text) == minutes


@pytest.mark.parametrize("text", ["6:75", "6:5", "6.75", "13:05 PM", "noonish", "99:00", "6.5", "1e3"])
def test_what_is_no_clear_time_is_refused(text):
    with pytest.raises(BadValue):
        TimeStyle([text]).clock(text)


def test_other_times_restore_the_zeros_that_a_spreadsheet_dropped():
    assert TimeStyle(["6.1", "14.35"]).clock("6.1") == 370
    assert TimeStyle(["605", "20"]).clock("20") == 20
    assert TimeStyle(["6", "20"]).clock("20") == 1200


@pytest.mark.parametrize(
    ("clocks", "durations", "minutes"),
    [
        (["6:05"], ["7.50", "7.75"], 450),
        (["6.05"], ["7.50", "7.20"], 470),
        (["6:05"], ["7,5", "8"], 450),
        (["0605"], ["750"], 470),
        ([], ["8"], 480),
        ([], ["8.00"], 480),
        ([], ["450 min"], 450),
        ([], ["7.5 h"], 450),
    ],
)
def test_a_duration_that_the_table_settles(clocks, durations, minutes):
    assert TimeStyle(clocks, durations).duty_duration(durations[0]) == minutes


@pytest.mark.parametrize(("text", "cure"), [("7.50", "7:50 or 7:30"), ("450", '"7:30"')])
def test_an_ambiguous_duration_is_refused_with_its_readings(text, cure):
    with pytest.raises(BadValue, match=f"ambiguous.*{cure}"):
        TimeStyle(["6:05"], [text]).duty_duration(text)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-04", "2027/3/4", "20270304", "4.3.2027", "04.03.27", "4 March 2027", "Mar 4, 2027"),
        *("4-Mar-27", "Thursday, March 4th, 2027", "Thu 04/03/2027", "Thu 03/04/2027", "4. März 2027"),
        *("2027-03-04 00:00:00", "2027-03-04T00:00:00Z", "46450"),
    ],
)
def test_dates(text):
    assert DateStyle([text]).date(text) == dt.date(2027, 3, 4)


def test_another_date_settles_the_order_or_else_it_is_refused():
    assert DateStyle(["03/04/2027", "13/04/2027"]).date("03/04/2027") == dt.date(2027, 4, 3)
    assert DateStyle(["03/04/2027", "04/13/2027"]).date("03/04/2027") == dt.date(2027, 3, 4)
    assert DateStyle(["03.04.2027", "04.13.2027"]).date("03.04.2027") == dt.date(2027, 3, 4)
    for others in ([], ["13/04/2027", "04/13/2027"]):
        with pytest.raises(BadValue, match=r"ambiguous.*2027-03-04.*2027-04-03"):
            DateStyle(["03/04/2027", *others]).date("03/04/2027")


@pytest.mark.parametrize("text", ["2027-02-30", "Mon 2027-03-04", "4 March", "0001-01-01", "13/13/2027"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(BadValue):
        DateStyle([text]).date(text)


@pytest.mark.parametrize(
    ("text", "weekdays"),
    [
        *(
            (text, {0, 1, 2, 3, 4})
            for text in ("Mon-Fri", "MON \N{EN DASH} fri", "weekdays", "Monday to Friday")
        ),
        *((text, {0, 2}) for text in ("Mon|Wed", "mon, wed", "Mon/Wed", "Mondays and Wednesdays", "Mo Mi")),
        ("Fri-Mon", {4, 5, 6, 0}),
        ("Daily", set(range(7))),
        ("weekend", {5, 6}),
    ],
)
def test_days(text, weekdays):
    assert DateStyle().days(text).weekdays == weekdays


def test_days_and_dates_mix():
    days = DateStyle().days("Sat|Jan 5, 2027|2027-01-11..2027-01-12")
    assert (days.weekdays, {date.day for date in days.dates}) == ({5}, {5, 11, 12})


@pytest.mark.parametrize(
    ("texts", "delimiter", "value"),
    [
        (["1,5"], ";", 1.5),
        (["1.125"], ",", 1.125),
        (["1,125"], ";", 1.125),
        (["1.500", "2,5"], ";", 1500),
        (["1,500.25"], ",", 1500.25),
        (["€ 1 500"], ",", 1500),
    ],
)
def test_numbers(texts, delimiter, value):
    assert NumberStyle(texts, delimiter).cost(texts[0]) == value


@pytest.mark.parametrize("text", ["1,500", "-1", "nan", "inf", "1e999", "1_0", "two"])
def test_what_is_no_clear_cost_is_refused(text):
    with pytest.raises(BadValue):
        NumberStyle([text]).cost(text)


def test_names_sort_naturally():
    assert sorted(["D10", "d3", "D2", "10", "9", "009"], key=natural_order) == [
        "009",
        "9",
        "10",
        "D2",
        "d3",
        "D10",
    ]


def test_any_text_is_read_or_refused():
    rng = random.Random(0)
    pieces = [*"0123456789:.,-/|+ h²٣", "2027", "12", "00", "Mon", "jan", "pm", "..", " to ", "1 day "]
    read = 0
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        times, dates = TimeStyle([text], [text]), DateStyle([text])
        for parse in (times.clock, times.duty_duration, dates.days, NumberStyle([text]).cost, read_count):
            try:
                read += parse(text) is not None
            except BadValue as why:
                assert str(why).endswith(".")
    assert read > 500
