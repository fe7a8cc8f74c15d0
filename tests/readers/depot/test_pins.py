"""Pins are refused if, and only if, no roster can honour them."""

import random
from dataclasses import replace

import pytest
from depots import HORIZON, read_depot, refusal
from random_instances import brute_force, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools.model.instance import Request
from bdrp_tools.readers.depot.pins import refuse_broken_pins
from bdrp_tools.readers.depot.requests import REQUESTS, Asked
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.tables.sheets import Line, Sheet
from bdrp_tools.readers.tables.table import Row, Table


def _pinned(folder, rules, *pins):
    """A pin is "Ann 4 E": driver, day of January and duty, with _ for a space. Bo is away on the 5th."""
    rows = "".join(
        f"{name},2027-01-{int(day):02d},{duty.replace('_', ' ')},must\n"
        for name, day, duty in map(str.split, pins)
    )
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
        ("", ["Ann 4 early", "Ann 4 off"], "and for the day off"),
        ("", ["Ann 4 E", "Ann 4 not_early"], "rules it out"),
        ("", ["Ann 4 early", "Bo 4 E"], "row 2: pinning Ann to a duty of the type early on 2027-01-04 fails"),
        ("", ["Bo 5 not_off"], "no such duty is free"),
        ("", ["Ann 4 late", "Ann 5 early"], "no such duties together"),
        (
            '[[rules.run]]\nname = "two"\nof = "early"\nmax = 2',
            ["Ann 4 E", "Ann 5 E", "Ann 6 E"],
            "the rule two",
        ),
        ('[[rules.run]]\nof = "work"\nmin = 2', ["Ann 4 off", "Ann 5 E", "Ann 6 off"], "no roster can keep"),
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
        ('[[rules.run]]\nof = "off"\nmin = 2', ["Ann 4 E", "Ann 6 E"]),
        ('[[rules.sequence]]\nforbid = ["early", "off"]', ["Ann 4 E", "Ann 4 early", "Bo 4 not_E"]),
    ],
)
def test_pins_that_more_duties_can_cure_are_kept(tmp_path, rules, pins):
    assert len(_pinned(tmp_path, rules, *pins).requests) == len(pins)


@pytest.mark.parametrize(("places", "most"), [("2,", 2), ("0,", 0), ("1,5", 3)])
def test_a_duty_takes_as_many_pins_as_drivers(tmp_path, places, most):
    def pinned(count):
        rows = "".join(f"{name},2027-01-04,E,must\n" for name in ["Ann", "Bo", "Cy"][:count])
        duties = f"duty,days,start,end,count,extra_cost\nE,daily,6:00,14:00,{places}\n"
        return read_depot(tmp_path, duties=duties, requests=f"driver,date,duty,weight\n{rows}")

    assert len(pinned(most).requests) == most
    assert most == 3 or f"than its count, {most}" in refusal(pinned, most + 1)


def _random_pin(rng, instance, index, *, is_wide):
    duty = instance.duties[index]
    pin = Request(0, duty.day, rng.choice([index, index, None]), None)
    if is_wide and rng.random() < 0.5:
        pin = replace(pin, duty=None, type=duty.type_name)
    return replace(pin, negated=is_wide and rng.random() < 0.25)


@pytest.mark.parametrize("is_wide", [False, True])
def test_no_pins_are_refused_that_brute_force_can_honour(is_wide):
    refused = 0
    for seed in range(150):
        rng, findings = random.Random(seed), Findings()
        instance = (random_pattern_instance if is_wide else random_instance)(
            seed, days=4, drivers=1, further=True
        )
        chosen = rng.sample(range(len(instance.duties)), min(2, len(instance.duties)))
        pins = tuple(_random_pin(rng, instance, index, is_wide=is_wide) for index in chosen)
        instance = replace(instance, requests=pins)
        row = Row(Table(Sheet("requests", []), REQUESTS, findings), Line(2, []))
        refuse_broken_pins(instance, [Asked(pin, row) for pin in pins], findings)
        if findings.faults:
            refused += 1
            assert brute_force(instance) is None, seed
    assert refused > 20
