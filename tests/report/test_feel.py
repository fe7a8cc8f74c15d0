import random

import pytest

from bdrp_tools.model.instance import Duty
from bdrp_tools.report.facts.feel import Feel, feel_of, feel_of_cycles
from bdrp_tools.report.wording.feel_words import feel_rows

DUTIES = {
    "E": Duty("E", 0, 6 * 60, 14 * 60, 480, 480),
    "M": Duty("M", 0, 8 * 60, 14 * 60, 360, 360),
    "L": Duty("L", 0, 15 * 60, 24 * 60, 540, 540),
    ".": None,
}


def days(letters):
    return [DUTIES[letter] for letter in letters]


def test_a_week_worked_out_on_paper():
    feel = feel_of(map(days, ("EEM.L..", ".L..ELL", ".......")), first_weekday=0)
    assert feel == Feel(
        start_move=(0 + 120 + 540 + 0) / 4,
        big_moves_percent=25,  # two hours are not over two hours
        lone_days_off_percent=50,  # days off at either end are no break
        no_weekend_off_percent=50,  # the driver without duties does not count
        work=(480 * 2 + 360 + 540, 480 + 540 * 3),
        weekend_days=(0, 2),
        types={"early": (1, 2), "middle": (0, 1), "late": (1, 3)},
    )
    assert feel_rows(feel)[0] == ("Start moves", "165 min from day to day; over 2 h on 25% of days")


def test_a_weekend_begins_with_a_saturday_of_the_period():
    assert feel_of([days(".EEEEEE")], first_weekday=6).no_weekend_off_percent == 100
    assert feel_of([days("EEEEEE.")], first_weekday=6).no_weekend_off_percent == 0


def test_what_cannot_be_measured_is_left_out():
    assert [label for label, _ in feel_rows(feel_of([days("E..")], 0))] == ["Hours", "Days by type"]
    assert feel_rows(feel_of([days("...")], 0)) == feel_rows(feel_of_cycles([], 0, 7)) == []


def test_a_cycle_joins_its_end_to_its_start():
    feel = feel_of_cycles([days("EEEEE.." + "LL.LLLL")], first_weekday=0, period=7)
    assert (feel.start_move, feel.lone_days_off_percent) == (540 / 9, 50)
    assert (feel.no_weekend_off_percent, feel.work) == (50, (5 * 480, 6 * 540))
    assert feel_of_cycles([days("EEEEE..")], first_weekday=6, period=7).no_weekend_off_percent == 100


@pytest.mark.parametrize("seed", range(10))
def test_a_cycle_feels_the_same_from_any_week_and_twice_over(seed):
    rng = random.Random(seed)
    cycle, weekday = days(rng.choices("EML..", k=7 * rng.randint(1, 5))), rng.randrange(7)
    feel = feel_of_cycles([cycle], weekday, 28)
    assert (
        feel_of_cycles([cycle[7:] + cycle[:7]], weekday, 28)
        == feel_of_cycles([cycle * 2], weekday, 28)
        == feel
    )
