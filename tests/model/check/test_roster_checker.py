"""The checker at the very edge of a rule, on Ann's duties alone. Day 0 is a Monday."""

import datetime as dt
from dataclasses import replace

import pytest

from bdrp_tools.model.check.accepted import acceptance, can_be_accepted
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.check.violation import Violation
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, Repair
from bdrp_tools.model.patterns import LongRestRule
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import Rules

HOUR, ANN = 60, Driver("Ann")


def duty(day, start=8 * HOUR, end=16 * HOUR):
    return Duty("D", day, start, end, end - start, end - start)


def depot(*duties, ann=ANN, repair=None, **rules):
    instance = Instance("depot", Horizon(dt.date(2027, 1, 4), 14), Rules(**rules), 500, duties, (ann,))
    return replace(instance, repair=repair)


def verdict(instance):
    return judge(instance, Roster.of((0, at) for at in range(len(instance.duties))))


def broken(instance):
    return [each.rule for each in verdict(instance).violations]


@pytest.mark.parametrize(
    ("since", "until", "rules"),
    [(0, 480, []), (0, 481, ["leave"]), (960, 1200, []), (959, 1200, ["leave"])],
)
def test_some_hours_away_may_touch_a_duty(since, until, rules):
    assert broken(depot(duty(0), ann=replace(ANN, absences=((since, until),)))) == rules


@pytest.mark.parametrize(("end", "rules"), [(24 * HOUR, []), (24 * HOUR + 1, ["leave_from_midnight"])])
def test_a_duty_may_end_as_a_day_of_leave_begins(end, rules):
    ann = replace(ANN, leave=frozenset({1}))
    assert broken(depot(duty(0, 16 * HOUR, end), ann=ann, leave_from_midnight=True)) == rules


@pytest.mark.parametrize(("least", "rules"), [(40 * HOUR, []), (40 * HOUR + 1, ["min_rest_over_day_off"])])
def test_monday_16_00_to_wednesday_8_00_is_40_hours(least, rules):
    assert broken(depot(duty(0), duty(2), min_rest_over_day_off=least)) == rules


@pytest.mark.parametrize(
    ("duties", "rules"),
    [
        ((duty(6), duty(9)), {"min_sundays_off": 2}),
        # Saturday 8:00 to Sunday 16:00 is 32:00, with a rest of only 16:00 in it.
        ((duty(5), duty(6), duty(9)), {"long_rests": (LongRestRule(length=24 * HOUR, apart=30 * HOUR),)}),
    ],
)
def test_what_history_alone_breaks_is_no_fault_of_a_repair(duties, rules):
    held = tuple((0, at) for at in range(len(duties)))
    assert len(broken(depot(*duties, **rules))) == 1
    assert broken(depot(*duties, repair=Repair(7, held), **rules)) == []


def test_a_repair_neither_adds_to_history_nor_takes_from_it():
    instance = depot(duty(0), duty(1), repair=Repair(2, ((0, 0),)))
    found = judge(instance, Roster.of([(0, 1)])).violations
    assert [(each.rule, each.first_day) for each in found] == [("history", 0), ("history", 1)]


def test_work_on_a_rest_day_of_the_rota_costs_a_change():
    repair = Repair(0, (), rest_days=((0, 1), (0, 2)), rest_day_cost=70)
    assert verdict(depot(duty(0), duty(1), repair=repair)).change_cost == 70


RUN = Violation("max_consecutive_work_days", "Ann", 1, 8, "8 days in a row, at most 6", 8, 6, "days")


@pytest.mark.parametrize(
    ("change", "is_excused"),
    [
        ({}, True),
        ({"last_day": 7, "value": 7}, True),
        ({"value": 9}, False),
        ({"first_day": 0}, False),
        ({"last_day": 9}, False),
        ({"driver": "Bo"}, False),
    ],
)
def test_an_acceptance_excuses_one_driver_on_those_days_by_that_much(change, is_excused):
    assert replace(RUN, **change).is_within(acceptance(RUN, "agreed")) == is_excused


def test_accepting_one_missing_skill_excuses_no_other():
    one, other = verdict(depot(replace(duty(0), skill="bus|tram"))).violations
    assert one.is_within(acceptance(one, "agreed")) and not other.is_within(acceptance(one, "agreed"))


@pytest.mark.parametrize(("end", "is_possible"), [(32 * HOUR, True), (32 * HOUR + 1, False)])
def test_no_rest_at_all_can_be_accepted_but_two_duties_at_once_cannot(end, is_possible):
    (found,) = verdict(depot(duty(0, 23 * HOUR, end), duty(1), min_rest=11 * HOUR)).violations
    assert can_be_accepted(found) == is_possible
