"""The edges of the rules, each with its right answer worked out beside it.

A driver costs 500 and a minute of overtime 1. Day 0 is Monday 4 January 2027 unless a case says otherwise.
In most cases Ann could work everything but for one rule, so that a second driver shows the rule to bind.
"""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, Opening, PastDuty, Repair, Request
from bdrp_tools.model.rules import Rules, Window

MONDAY, THURSDAY = dt.date(2027, 1, 4), dt.date(2027, 1, 7)
ANN, BOB = Driver("Ann"), Driver("Bob")
ONE_DRIVER, TWO_DRIVERS = (0, 500), (0, 1000)


class Edge(NamedTuple):
    instance: Instance
    breaks: list[tuple[str, int | None]]  # each rule and value, if Ann works every planned duty
    best: tuple[int, float]  # uncovered duties and cost of the best roster


def minutes(clock):
    hours, rest = clock.split(":")
    return 60 * int(hours) + int(rest)


def duty(day, start="8:00", end="16:00", name="D", driving=None):
    work = minutes(end) - minutes(start)
    return Duty(name, day, minutes(start), minutes(end), work, minutes(driving) if driving else work)


def daily(*days):
    return [duty(day) for day in days]


def depot(duties, *, ann=ANN, others=(BOB,), start=MONDAY, days=None, zone=None, week_start=None, **rules):
    horizon = Horizon(start, days or duties[-1].day + 1, timezone=zone, week_start=week_start)
    return Instance("edge", horizon, Rules(**rules), 500, tuple(duties), (ann, *others))


def alone(duties, **options):
    """With nobody else, a duty that Ann may not work stays uncovered."""
    return depot(duties, others=(), **options)


def always_open(duties, **options):
    """Leave counts only on the weekdays on which the depot runs."""
    return replace(alone(duties, **options), stated_opening=Opening(frozenset(range(7))))


def repaired(instance, first_day, held):
    return replace(instance, repair=Repair(first_day, tuple(held)), change_cost=40)


def worked_before(*days, end="16:00", work="8:00"):
    history = tuple(PastDuty(day, minutes(end), minutes(work), minutes(work)) for day in days)
    return replace(ANN, history=history)


LAST_DAY = {
    # Seven days in a row, of which only the seventh is too many.
    "days in a row": Edge(
        depot(daily(*range(7)), max_consecutive_work_days=6), [("max_consecutive_work_days", 7)], TWO_DRIVERS
    ),
    "days in a row, just kept": Edge(depot(daily(*range(6)), max_consecutive_work_days=6), [], ONE_DRIVER),
    # 16:00 to 2:59 is 10:59.
    "rest": Edge(
        depot([*daily(0, 1), duty(2, "2:59", "10:00")], min_rest=660), [("min_rest", 659)], TWO_DRIVERS
    ),
    "rest, just kept": Edge(depot([*daily(0, 1), duty(2, "3:00", "10:00")], min_rest=660), [], ONE_DRIVER),
    # Days 1 and 2 hold 16:00. Days 2 and 3 hold 8:00 + 8:01.
    "window": Edge(
        depot([*daily(1, 2), duty(3, end="16:01")], windows=(Window(2, 960),)), [("window", 961)], TWO_DRIVERS
    ),
    # The same work, of which only 7:00 is at the wheel: 8:00 + 7:00 is within 16:00.
    "window on driving": Edge(
        depot([*daily(1, 2), duty(3, end="16:01", driving="7:00")], windows=(Window(2, 960, "driving"),)),
        [],
        ONE_DRIVER,
    ),
    # Days 6 and 13 are the only Sundays.
    "Sunday": Edge(depot(daily(6, 13), min_sundays_off=1), [("min_sundays_off", 0)], TWO_DRIVERS),
    # 30 + 31 minutes of overtime are paid whoever works them.
    "overtime": Edge(
        depot([duty(0, end="16:30"), duty(1, end="16:31")], contract_day=480, max_period_overtime=60),
        [("max_period_overtime", 61)],
        (0, 1061),
    ),
}

FIRST_DAY = {
    # 5 days before and 2 now are 7. Ann works one of the two.
    "days in a row": Edge(
        alone(daily(0, 1), ann=replace(ANN, days_worked_before=5), max_consecutive_work_days=6),
        [("max_consecutive_work_days", 7)],
        (1, 500),
    ),
    # A past run of 9 is no violation, and day 0 off ends it.
    "a past run above the limit": Edge(
        alone(daily(1), ann=replace(ANN, days_worked_before=9), max_consecutive_work_days=6), [], ONE_DRIVER
    ),
    # 25:30 is 1:30 on day 0, and 6:30 before the duty. An unused driver costs nothing.
    "rest": Edge(
        alone(daily(0), ann=replace(ANN, days_worked_before=1, last_end=minutes("25:30")), min_rest=660),
        [("min_rest", 390)],
        (1, 0),
    ),
    # From 22:00 on day -2 to 8:00 on day 0 is 34:00.
    "long rest": Edge(
        alone(daily(0), ann=worked_before(-2, end="22:00"), min_rest_over_day_off=2100),
        [("min_rest_over_day_off", 2040)],
        (1, 0),
    ),
    # Day 0 would be a lone day off after the run that ended on day -1.
    "days off in pairs": Edge(
        alone(daily(1), ann=replace(ANN, days_worked_before=1), min_consecutive_days_off=2),
        [("min_consecutive_days_off", 1)],
        (1, 0),
    ),
    # Days -2 to 0 hold 10:00 + 8:00. Days -1 to 1 hold 16:00, so day 1 is fine.
    "window": Edge(
        alone(daily(0, 1), ann=worked_before(-2, work="10:00"), windows=(Window(3, 1020),)),
        [("window", 1080)],
        (1, 500),
    ),
}

NIGHTS = {
    # 26:00 is 2:00, which is 4:00 before 6:00.
    "before an early duty": Edge(
        depot([duty(0, "18:00", "26:00"), duty(1, "6:00", "14:00")], min_rest=660),
        [("min_rest", 240)],
        TWO_DRIVERS,
    ),
    # Even with no rule on rest, 30:30 is half an hour after the next duty's start.
    "into the next duty": Edge(
        depot([duty(0, "22:30", "30:30"), duty(1, "6:00", "14:00")]), [("min_rest", -30)], TWO_DRIVERS
    ),
    # The duty belongs to day 0, whole, though it ends on the day of leave.
    "before leave": Edge(
        alone([duty(0, "18:00", "26:00")], days=2, ann=replace(ANN, leave=frozenset({1}))), [], ONE_DRIVER
    ),
    "on leave": Edge(
        alone([duty(0, "23:00", "31:00")], days=2, ann=replace(ANN, leave=frozenset({0}))),
        [("leave", None)],
        (1, 0),
    ),
    # Sunday's 8:00 all count in the first week: 16:00 there, though 6:00 of them fall on Monday.
    "counts in the week that ends": Edge(
        depot([duty(0), duty(6, "22:00", "30:00")], days=14, max_week_work=900),
        [("max_week_work", 960)],
        TWO_DRIVERS,
    ),
    "does not count in the next week": Edge(
        depot([duty(6, "22:00", "30:00"), duty(9)], max_week_work=480), [], ONE_DRIVER
    ),
    # Rest does not reset with the week: 2:00 to 8:00.
    "rest across a week's end": Edge(
        depot([duty(6, "18:00", "26:00"), duty(7)], min_rest=660), [("min_rest", 360)], TWO_DRIVERS
    ),
    "Saturday night leaves Sunday off": Edge(
        depot([duty(5, "22:00", "30:00")], days=7, min_sundays_off=1), [], ONE_DRIVER
    ),
    # From 2:00 on day 1 to 8:00 on day 2 is 30:00.
    "before a day off": Edge(
        depot([duty(0, "18:00", "26:00"), duty(2)], min_rest_over_day_off=2100),
        [("min_rest_over_day_off", 1800)],
        TWO_DRIVERS,
    ),
}

WEEKS = {
    # From a Thursday, the week runs to Wednesday, and six duties leave one day off.
    "a midweek start": Edge(
        depot(daily(*range(6)), start=THURSDAY, days=7, min_days_off_per_week=2),
        [("min_days_off_per_week", 1)],
        TWO_DRIVERS,
    ),
    # With weeks from Monday, the same six are four in one week and two in the next.
    "weeks that reset on Monday": Edge(
        depot(daily(*range(6)), start=THURSDAY, days=7, week_start=0, min_days_off_per_week=2), [], ONE_DRIVER
    ),
    # Tuesday and Wednesday were worked before the start, so Thursday to Sunday makes six.
    "a split week": Edge(
        alone(
            daily(0, 1, 2, 3),
            ann=replace(ANN, days_worked_before=2),
            start=THURSDAY,
            week_start=0,
            min_days_off_per_week=2,
        ),
        [("min_days_off_per_week", 1)],
        (1, 500),
    ),
    # From a Thursday, the only Sunday is day 3.
    "the Sunday of a midweek start": Edge(
        alone(daily(3, 6), start=THURSDAY, min_sundays_off=1), [("min_sundays_off", 0)], (1, 500)
    ),
    # The last week has three days, and allows five days and 40:00 like any other.
    "a short last week": Edge(
        depot(daily(7, 8, 9), min_days_off_per_week=2, max_week_work=2400), [], ONE_DRIVER
    ),
    "a short last week with six days": Edge(
        depot(daily(*range(7, 13)), min_days_off_per_week=2), [("min_days_off_per_week", 1)], TWO_DRIVERS
    ),
}

SPRING, AUTUMN = dt.date(2027, 3, 27), dt.date(2027, 10, 30)  # Saturdays; Berlin's clocks change on Sunday
ELEVEN_BY_THE_CLOCK = [duty(0, "14:00", "22:00"), duty(1, "9:00", "17:00")]
TEN_BY_THE_CLOCK = [duty(0, "14:00", "22:00"), duty(1, "8:00", "16:00")]

CLOCK_CHANGES = {
    "forward": Edge(
        depot(ELEVEN_BY_THE_CLOCK, start=SPRING, zone="Europe/Berlin", min_rest=660),
        [("min_rest", 600)],
        TWO_DRIVERS,
    ),
    "forward, with no zone": Edge(depot(ELEVEN_BY_THE_CLOCK, start=SPRING, min_rest=660), [], ONE_DRIVER),
    "back": Edge(depot(TEN_BY_THE_CLOCK, start=AUTUMN, zone="Europe/Berlin", min_rest=660), [], ONE_DRIVER),
    "back, with no zone": Edge(
        depot(TEN_BY_THE_CLOCK, start=AUTUMN, min_rest=660), [("min_rest", 600)], TWO_DRIVERS
    ),
    # 2:30 comes twice. From the second to 13:00 is 10:30.
    "an end in the repeated hour": Edge(
        depot(
            [duty(0, "18:30", "26:30"), duty(1, "13:00", "21:00")],
            start=AUTUMN,
            zone="Europe/Berlin",
            min_rest=660,
        ),
        [("min_rest", 630)],
        TWO_DRIVERS,
    ),
    # The clocks go forward between the last period's last duty and the first of this one.
    "on the first night": Edge(
        alone(
            [duty(0, "9:00", "17:00")],
            ann=replace(ANN, days_worked_before=1, last_end=minutes("22:00")),
            start=SPRING + dt.timedelta(1),
            zone="Europe/Berlin",
            min_rest=660,
        ),
        [("min_rest", 600)],
        (1, 0),
    ),
}

ON_LEAVE = replace(ANN, leave=frozenset(range(7)))

CONTRACTS = {
    # A week of leave counts 7 - 2 = 5 days, and two duties make 7.
    "leave counts as work days": Edge(
        always_open(daily(7, 8), ann=ON_LEAVE, leave_credit=480, min_days_off_per_week=2, max_work_days=6),
        [("max_work_days", 7)],
        (1, 500),
    ),
    # 5 x 7:00 + 2 x 8:00 is 51:00.
    "leave counts as hours": Edge(
        always_open(
            daily(7, 8), ann=ON_LEAVE, leave_credit=420, min_days_off_per_week=2, max_period_work=3000
        ),
        [("max_period_work", 3060)],
        (1, 500),
    ),
    "too few days to be used": Edge(alone(daily(0, 1), min_work_days=3), [("min_work_days", 2)], (2, 0)),
    "an unused driver owes no days": Edge(depot(daily(0, 1, 2), min_work_days=3), [], ONE_DRIVER),
    # Day 0 and day 3 are lone days off, but not between two duties.
    "lone days off at both ends": Edge(
        depot(daily(1, 2), days=4, min_consecutive_days_off=2), [], ONE_DRIVER
    ),
    # Ann costs 100 but works one day at most, so Bob is needed, and then takes both.
    "a part-timer": Edge(
        depot(daily(0, 1), ann=replace(ANN, cost=100, own_rules=(("max_work_days", 1),))),
        [("max_work_days", 2)],
        ONE_DRIVER,
    ),
    # Pinned off on day 0, Ann leaves both to Bob, and her wish for day 1 costs 30.
    "a pin and a wish": Edge(
        replace(depot(daily(0, 1)), requests=(Request(0, 0, None, None), Request(0, 1, 1, 30))),
        [("pin", None)],
        (0, 530),
    ),
}

ANN_HELD = [(0, index) for index in range(4)]

REPAIRS = {
    # Ann is sick on day 2. Bob takes that duty for 500 and one change, and she keeps day 3.
    "a sick call": Edge(
        repaired(depot(daily(0, 1, 2, 3), ann=replace(ANN, leave=frozenset({2}))), 2, ANN_HELD),
        [("leave", None)],
        (0, 1040),
    ),
    # Two past days and two more are four. One duty changes hands.
    "the past uses up a limit": Edge(
        repaired(depot(daily(0, 1, 2, 3), max_work_days=3), 2, ANN_HELD), [("max_work_days", 4)], (0, 1040)
    ),
    # Days 0 and 1 were too many in a row, and day 2 was left uncovered. Neither matters now.
    "the past is no violation": Edge(
        repaired(depot(daily(0, 1, 2, 3), max_consecutive_work_days=1), 3, [(0, 0), (0, 1), (0, 3)]),
        [],
        ONE_DRIVER,
    ),
    # Day 0's two duties are one work day with 2 x 1:00 of overtime, so day 1 just fits both limits.
    "two duties on a past day": Edge(
        repaired(
            alone(
                [duty(0, "6:00", "11:00", "A"), duty(0, "14:00", "19:00", "B"), duty(1, "8:00", "13:00")],
                contract_day=240,
                max_work_days=2,
                max_period_overtime=180,
            ),
            1,
            ANN_HELD[:3],
        ),
        [],
        (0, 680),
    ),
}

GROUPS = {
    "last day": LAST_DAY,
    "first day": FIRST_DAY,
    "night": NIGHTS,
    "weeks": WEEKS,
    "clocks": CLOCK_CHANGES,
    "contracts": CONTRACTS,
    "repair": REPAIRS,
}
EDGES = {f"{group}: {name}": edge for group, edges in GROUPS.items() for name, edge in edges.items()}
