"""Pins are refused if, and only if, no roster can honour them."""

import random
from dataclasses import replace

import pytest
from depots import HORIZON, read_depot, refusal
from random_instances import brute_force, random_instance

from bdrp_tools.model.instance import Request
from bdrp_tools.readers.depot.pins import refuse_broken_pins
from bdrp_tools.readers.depot.requests import REQUESTS, Asked
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.tables.sheets import Line, Sheet
from bdrp_tools.readers.tables.table import Row, Table


def _pinned(folder, rules, *pins):
    """A pin is "Ann 4 E": the driver, the day of January, and the duty. Bo has leave on the 5th."""
    rows = "".join(f"{name},2027-01-{int(day):02d},{duty},must\n" for name, day, duty in map(str.split, pins))
    leave = "driver,from,to\nBo,2027-01-05,2027-01-05\n"
    return read_depot(
        folder, f"{HORIZON}[rules]\n{rules}", requests=f"driver,date,duty,weight\n{rows}", leave=leave
    )


@pytest.mark.parametrize(
    ("rules", "pins", "words"),
    [
        ("", ["Ann 4 L", "Ann 5 E"], "rows 2, 3: pinning Ann to L on 2027-01-04, Ann to E on 2027-01-05"),
        ("", ["Bo 5 E"], "on leave"),
        ("", ["Ann 4 E", "Bo 4 E"], "several drivers"),
        ("", ["Ann 4 E", "Ann 4 off"], "and for the day off"),
        ("", ["Ann 4 E", "Ann 4 L"], "one_duty_a_day"),
        ("", [f"Ann {day} E" for day in range(4, 10)], "min_days_off_per_week"),
        ("min_consecutive_days_off = 2", ["Bo 4 E", "Bo 6 E"], "cannot be worked"),
        ("min_consecutive_days_off = 2", ["Ann 4 E", "Ann 5 off", "Ann 6 E"], "rows 2, 3, 4"),
        ('min_rest_over_day_off = "35:00"', ["Ann 4 L", "Ann 6 E"], "cannot be worked"),
        ("min_work_days = 10", ["Ann 4 E", "Ann 5 off", "Ann 6 off", "Ann 7 off"], "at most 9 work days"),
    ],
)
def test_pins_that_cannot_hold_are_named(tmp_path, rules, pins, words):
    assert words in refusal(_pinned, tmp_path, rules, *pins)


@pytest.mark.parametrize(
    ("rules", "pins"),
    [
        ("min_work_days = 10", ["Ann 4 E", "Bo 5 off"]),
        ("min_consecutive_days_off = 2", ["Ann 4 E", "Ann 6 E"]),
        ('min_rest_over_day_off = "45:00"', ["Ann 4 E", "Ann 6 E"]),
    ],
)
def test_pins_that_more_duties_can_cure_are_kept(tmp_path, rules, pins):
    assert len(_pinned(tmp_path, rules, *pins).requests) == len(pins)


def test_no_pins_are_refused_that_brute_force_can_honour():
    refused = 0
    for seed in range(150):
        rng, findings = random.Random(seed), Findings()
        instance = random_instance(seed, days=4, drivers=1, further=True)
        chosen = rng.sample(range(len(instance.duties)), min(2, len(instance.duties)))
        pins = tuple(Request(0, instance.duties[i].day, rng.choice([i, i, None]), None) for i in chosen)
        instance = replace(instance, requests=pins)
        row = Row(Table(Sheet("requests", []), REQUESTS, findings), Line(2, []))
        refuse_broken_pins(instance, [Asked(pin, row) for pin in pins], findings)
        if findings.faults:
            refused += 1
            assert brute_force(instance) is None, seed
    assert refused > 20
