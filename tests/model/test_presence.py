"""Leave in working days: what it takes from a minimum, a claim and a credit."""

import datetime as dt
from dataclasses import replace

import pytest

from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.patterns import FairRule, TotalRule
from bdrp_tools.model.presence import creditable_leave, least_total
from bdrp_tools.model.rules import Rules
from bdrp_tools.model.shares import fair_rules, fair_share

WEEKLY = TotalRule(measure="work", per="week", min=2400)
WEEKDAYS, EVERY_DAY = [day for day in range(14) if day % 7 < 5], range(14)


def depot(open_days, *drivers, **rules):
    duties = tuple(Duty("E", day, 480, 960, 480, 480) for day in open_days)
    rules = Rules(min_days_off_per_week=2, use_all=True, **rules)
    return Instance("", Horizon(dt.date(2027, 1, 4), 14), rules, 0, duties, drivers)


@pytest.mark.parametrize(
    ("open_days", "terms", "hours"),
    [
        (EVERY_DAY, {"leave": frozenset(range(5))}, [0, 40]),
        (EVERY_DAY, {"leave": frozenset(range(7))}, [0, 40]),
        (WEEKDAYS, {"leave": frozenset(range(4, 8))}, [32, 32]),
        (WEEKDAYS[1:], {}, [32, 40]),
        (WEEKDAYS, {"free_weekdays": frozenset({2})}, [40, 40]),
        (WEEKDAYS, {"free_weekdays": frozenset({2}), "leave": frozenset({1, 2})}, [30, 40]),
        (WEEKDAYS, {"employed_from": 2, "employed_until": 7}, [24, 8]),
    ],
)
def test_a_minimum_shrinks_by_working_days(open_days, terms, hours):
    instance, weeks = depot(open_days, ann := Driver("Ann", **terms)), (range(7), range(7, 14))
    assert [least_total(instance, ann, WEEKLY, week) / 60 for week in weeks] == hours
    whole = replace(WEEKLY, per="period", min=4800)
    assert least_total(instance, ann, whole, range(14)) / 60 == sum(hours)


def test_only_workable_days_of_leave_earn_credit():
    ann = Driver("Ann", leave=frozenset(range(1, 9)), free_weekdays=frozenset({2}), employed_until=7)
    assert creditable_leave(depot(WEEKDAYS, ann), ann) == [1, 3, 4, 7]


def test_a_part_timer_with_free_days_has_their_share_cut_once():
    rule, ann = FairRule(measure="days"), Driver("Ann", fte=0.6, free_weekdays=frozenset({3, 4}))
    instance = depot(WEEKDAYS, ann, Driver("Bo"), fair=(rule,))
    assert [fair_share(instance, rule, driver) for driver in instance.drivers] == [3.75, 6.25]


def test_a_share_to_which_nobody_has_a_claim_binds_nobody():
    ann = Driver("Ann", leave=frozenset(EVERY_DAY))
    assert fair_rules(depot(WEEKDAYS, ann, fair=(FairRule(measure="days"),)), ann) == []
