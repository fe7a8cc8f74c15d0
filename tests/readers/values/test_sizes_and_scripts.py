"""A number that is only too large, and names in Unicode's other forms."""

import pytest

from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.amounts import NumberStyle, read_count
from bdrp_tools.readers.values.cells import Names, cell_text
from bdrp_tools.readers.values.dates import DateStyle
from bdrp_tools.readers.values.times import TimeStyle

HUGE = ["9" * 7, "9" * 40, "9" * 5000, "1e400", cell_text(1e40), cell_text(float("inf"))]


@pytest.mark.parametrize(
    ("read", "texts", "limit"),
    [
        (read_count, [*HUGE, "10000", "1,000,000", "10 000", "12345.5"], "9999"),
        (NumberStyle().cost, [*HUGE[1:], "2,000,000,000"], "1,000,000,000"),
        (TimeStyle().duration, [*HUGE, "100000:00", "9999999 min", "100000.5", "100000h"], "99999:59"),
        (TimeStyle().clock, [*HUGE, "49:00", "100000:00", "10000"], "48:00"),
        (DateStyle().date, ["2207-01-04", "20277-01-04", "13/01/3027", "4 Jan 2700"], "2199"),
    ],
)
def test_too_large_is_said_with_the_limit(read, texts, limit):
    for text in texts:
        with pytest.raises(BadValue, match=f"too large.*{limit}"):
            read(text)


@pytest.mark.parametrize(
    ("text", "fault"), [("2.5", "not a whole"), ("lots", "not a whole"), ("-1", "too small")]
)
def test_other_faults_of_a_count(text, fault):
    with pytest.raises(BadValue, match=fault):
        read_count(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("\uff11\uff10\uff11", "101"),
        ("\u0661\u0660\u0661", "101"),
        ("\u200e101\u200f", "101"),
        ("\uff17", "007"),
        ("202", "\uff12\uff10\uff12"),
        ("\uff2e\uff0d\uff11", "N-1"),
        ("O\u2019Neill", "O'Neill"),
        ("Fru\u0308h\xaddienst", "Frühdienst"),
    ],
)
def test_a_name_is_found_in_another_form(text, name):
    assert Names([name, "303"]).find(text) == name


def test_names_that_differ_only_in_form_stay_apart():
    names = Names(["1", "\uff11"])
    assert (names.find("1"), names.find("\uff11")) == ("1", "\uff11")
