"""The converter of the shift scheduling benchmark's text format, on a made-up file."""

import pytest
from bench_support import make_bench

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.roster import Roster
from bdrp_tools.readers.source import read_instance
from benchmark.shifts import convert

COVER = "".join(f"{day},E,1,100,1\n{day},N,{int(day == 3)},50,2\n" for day in range(7))
WEEK = f"""\
# Made up.
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
N,600,E

SECTION_STAFF
Ana,E=7|N=1,2040,1440,4,2,2,0
Rui,E=7|N=0,2400,960,3,1,1,1

SECTION_DAYS_OFF
Rui,0,1

SECTION_SHIFT_ON_REQUESTS
Ana,4,E,3

SECTION_SHIFT_OFF_REQUESTS
Rui,6,E,7

SECTION_COVER
{COVER}"""


def converted(folder, text=WEEK):
    (folder / "Instance1.txt").write_text(text, newline="\r\n")
    convert(folder / "Instance1.txt", folder / "week")
    return read_instance(folder / "week")


def verdict(instance, *schedules):
    """Each is a letter for each day."""
    index = {(duty.day, duty.name): number for number, duty in enumerate(instance.duties)}
    days = ((driver, day) for driver, own in enumerate(schedules) for day in enumerate(own))
    return judge(instance, Roster.of((driver, index[day]) for driver, day in days if day in index))


def test_a_roster_costs_its_open_and_extra_places_and_its_unmet_requests(tmp_path):
    result = verdict(converted(tmp_path), "EEEN...", "..E.EEE")
    # Thursday's E is open, Wednesday's has one too many, Ana lacks Friday, and Rui works Sunday.
    assert (result.violations, result.uncovered, result.cost) == ((), (), 100 + 1 + 3 + 7)


@pytest.mark.parametrize(
    ("ana", "rui"),
    [
        ("EENE...", "....EEE"),  # E after N
        ("EENN...", "....EEE"),  # two nights, and 36 hours
        ("EE.....", "....EEE"),  # too few minutes
        ("EE.EE..", "....EEE"),  # one day off
        ("EE..E..", "....EEE"),  # one shift in a row
        ("...EEE.", "....EEE"),  # a weekend
        ("EEEN...", "...EEEE"),  # four in a row
        ("EEEN...", "....EEN"),  # no nights
        ("EEEN...", ".E..EEE"),  # a day off
        ("EEEN...", "......."),  # the least minutes bind without a shift too
    ],
)
def test_each_of_the_benchmarks_rules_is_hard(tmp_path, ana, rui):
    instance = converted(tmp_path)
    assert not verdict(instance, "EEEN...", "....EEE").violations
    assert verdict(instance, ana, rui).violations


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("N,600,E", "N,600", "line 7: a line of SECTION_SHIFTS has 3 values"),
        ("2400", "40h", "line 11: '40h' must be a whole number"),
        ("SECTION_STAFF", "SECTION_NURSES", "line 9: expected one of SECTION_HORIZON"),
        ("0,E,1,100", "0,L,1,100", "line 23: SECTION_SHIFTS has no shift L"),
        (COVER, "", "SECTION_COVER is missing or empty"),
    ],
)
def test_a_bad_file_is_refused_by_its_line_and_nothing_is_written(tmp_path, right, wrong, message):
    with pytest.raises(SystemExit, match=message):
        converted(tmp_path, WEEK.replace(right, wrong))
    assert not (tmp_path / "week").exists()


def test_make_bench_converts_a_folder_and_sets_the_cost_against_the_best_known(tmp_path):
    (tmp_path / "Instance13.txt").write_text(WEEK)
    (tmp_path / "best.csv").write_text("instance,group,best_known\nshifts_13,middling,40\n")
    variables = [f"BENCH_SHIFTS={tmp_path}", f"BENCH_REFERENCE={tmp_path}/best.csv"]
    # The compact model stands in for the two stages, and each must be given its half of the time.
    variables += ["bench_cg=$(bench_parse) | bdrp-mipsearch --compact", "bench_ga=bdrp-mipsearch --compact"]
    tables = make_bench(tmp_path, *variables, "BENCH_SHIFTS_SMALL=bad", "BENCH_SHIFTS_LARGE=bad").stdout
    # Ana works Monday to Thursday and Rui the rest. The night is open, and each loses a wish: 50 + 3 + 7.
    assert "| middling | shifts | 1 of 1 | 50.000% |" in tables
