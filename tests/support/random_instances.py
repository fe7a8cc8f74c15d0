"""Small seeded instances that mix the rules, and plain enumeration to hold clever code against."""

import datetime as dt
import itertools
import random
from dataclasses import replace

from bdrp_tools.model.check.checker import broken_rules
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance, PastDuty, Repair, Request
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rules import Rules, Window


def _rules(rng, days, further):
    def maybe(value, chance=0.8):
        return value if rng.random() < chance else None

    rules = Rules(
        min_rest=maybe(rng.choice([480, 660, 780, 1700])),
        max_consecutive_work_days=maybe(rng.randint(2, 6)),
        min_days_off_per_week=maybe(rng.randint(1, 3)),
        min_sundays_off=maybe(1, 0.5) if days >= 7 else None,
        max_week_work=maybe(rng.randint(1500, 2900)),
        max_period_work=maybe(rng.randint(250, 450) * days),
        max_work_days=maybe(rng.randint((days + 1) // 2, days)),
        contract_day=maybe(480, 0.95),
    )
    if not further:
        return rules
    length = rng.randint(2, 5)
    window = Window(length, rng.randint(300, 450) * length, rng.choice(["work", "driving"]))
    return replace(
        rules,
        min_rest_over_day_off=maybe(rng.choice([2100, 2500]), 0.35),
        min_consecutive_days_off=maybe(rng.randint(2, 3), 0.3),
        min_work_days=maybe(rng.randint(2, 3), 0.3),
        leave_credit=maybe(420, 0.35),
        max_period_overtime=maybe(rng.randint(60, 300), 0.35),
        windows=(window,) if rng.random() < 0.4 else (),
    )


def _driver(rng, name, days, further):
    run = rng.choice([0, 0, 1, 3])
    driver = Driver(
        name,
        overtime_rate=rng.choice([1, 1, 2, 4]),
        skills=frozenset(["tram"] if rng.random() < 0.7 else []),
        days_worked_before=run,
        last_end=rng.randint(800, 1550) if run else None,
        leave=frozenset(day for day in range(days) if rng.random() < 0.08),
    )
    if further and rng.random() < 0.3:
        own = rng.choice(
            [("max_work_days", 3), ("min_rest", 540), ("contract_day", 400), ("max_week_work", None)]
        )
        driver = replace(driver, cost=rng.choice([None, 0, 150]), own_rules=(own,))
    if further and rng.random() < 0.4:
        worked = [-run - rng.randint(2, 3), *range(-run, 0)]
        past = [PastDuty(day, driver.last_end or 1400, 500, 420) for day in worked]
        driver = replace(driver, history=tuple(past))
    return driver


def random_instance(seed, *, days=None, drivers=3, per_day=2, further=False):
    """`further` adds a random set of the optional rules, wishes, pins, and sometimes a repair."""
    rng = random.Random(seed)
    days = days or rng.randint(1, 8)
    horizon = Horizon(dt.date(2027, 3, 22) + dt.timedelta(rng.randrange(7)), days)
    if further:
        zone, week_start = rng.choice([None, "Europe/Lisbon"]), rng.choice([None, rng.randrange(7)])
        horizon = replace(horizon, timezone=zone, week_start=week_start)
    duties = []
    for day in range(days):
        for number in range(rng.randint(1 if day == 0 else 0, per_day) or rng.choice([0, 1, 1])):
            start, work = rng.randint(280, 1020), rng.randint(300, 640)
            end, skill = start + work + rng.choice([0, 30, 150]), rng.choice(["", "", "", "tram"])
            duties.append(Duty(f"R{number:03d}", day, start, end, work, work - rng.choice([0, 60]), skill))
    staff = tuple(_driver(rng, f"D{number}", days, further) for number in range(drivers))
    rules = _rules(rng, days, further)
    instance = Instance(f"random_{seed}", horizon, rules, rng.choice([0, 100, 500]), tuple(duties), staff)
    if not further:
        return instance
    return _with_contracts_and_clock(random.Random(-seed - 1), _with_requests_and_repair(rng, instance))


def _with_contracts_and_clock(rng, instance):
    days, pinned = instance.horizon.days, {r.driver for r in instance.requests if r.weight is None}
    terms = [
        {"free_weekdays": frozenset({rng.randrange(7)})},
        {"employed_from": rng.randrange(days)},
        {"employed_until": rng.randrange(-1, days)},
        {"skills": frozenset({"tram"}), "skills_until": (("tram", rng.randrange(days)),)},
    ]
    drivers = tuple(
        replace(driver, **rng.choice(terms)) if at not in pinned and rng.random() < 0.2 else driver
        for at, driver in enumerate(instance.drivers)
    )
    repair = instance.repair and replace(instance.repair, clock=rng.choice([None, 500, 800]))
    return replace(instance, drivers=drivers, repair=repair)


def without_clock(instance):
    """A repair from a time of day needs the solvers for patterns, so it is not for a test of the others."""
    return replace(instance, repair=instance.repair and replace(instance.repair, clock=None))


def _with_requests_and_repair(rng, instance):
    drivers, duties = len(instance.drivers), instance.duties
    if rng.random() < 0.3:
        held = []
        for day in range(instance.horizon.days):
            today = [index for index, duty in enumerate(duties) if duty.day == day and rng.random() < 0.9]
            held += zip(rng.sample(range(drivers), drivers), today, strict=False)
        repair = Repair(rng.randrange(instance.horizon.days), tuple(sorted(held)))
        instance = replace(instance, repair=repair, change_cost=rng.choice([None, 40]))
    requests = []
    for duty in rng.sample(range(len(duties)), min(len(duties), rng.choice([0, 1, 3]))):
        wanted = duty if rng.random() < 0.6 else None
        wish = Request(rng.randrange(drivers), duties[duty].day, wanted, rng.choice([15, 90]))
        driver = instance.drivers[wish.driver]
        alone = [duties[index] for index in (*past_duties(instance, wish.driver), duty)]
        can_pin = all(r.weight for r in requests) and not broken_rules(instance, driver, alone)
        requests.append(replace(wish, weight=None) if can_pin and rng.random() < 0.3 else wish)
    return replace(instance, requests=tuple(requests))


def past_duties(instance, driver):
    held = instance.repair.held if instance.repair else ()
    return [duty for who, duty in held if who == driver and not instance.is_planned(instance.duties[duty])]


def all_schedules(instance):
    """Every choice of a duty or -1 for each day, legal or not."""
    planned = [(index, duty.day) for index, duty in enumerate(instance.duties) if instance.is_planned(duty)]
    days = range(instance.horizon.days)
    return list(itertools.product(*([-1, *(index for index, on in planned if on == day)] for day in days)))


def _past(instance):
    return [
        (driver, duty) for driver in range(len(instance.drivers)) for duty in past_duties(instance, driver)
    ]


def legal_schedules(instance, driver):
    """By the plain checker: each legal schedule of a driver, with its cost above that of staying idle.

    Open and extra places are no part of that cost.
    """
    past, name = _past(instance), instance.drivers[driver].name
    idle = judge(instance, Roster.of(past))
    pins = {(r.driver, r.duty) for r in instance.requests if r.weight is None and not r.negated}
    full = {
        index
        for index, duty in enumerate(instance.duties)
        if duty.extra_cost is None and (driver, index) not in pins
        if sum(pinned == index for _, pinned in pins) >= duty.count
    }
    legal = {}
    for schedule in all_schedules(instance):
        if full.isdisjoint(schedule):
            verdict = judge(instance, Roster.of(past + [(driver, duty) for duty in schedule if duty >= 0]))
            if all(violation.driver != name for violation in verdict.violations):
                legal[schedule] = verdict.cost - verdict.cover_cost - idle.cost + idle.cover_cost
    return legal


def brute_force(instance):
    """The best (uncovered, cost) of any legal roster, or None if there is none."""
    idle, duties = judge(instance, Roster.of(_past(instance))), instance.duties
    # A cover is a number with a byte for each duty. Adding `room` sets a top bit where there are too many.
    room = sum(127 - duty.count << 8 * index for index, duty in enumerate(duties) if duty.extra_cost is None)
    too_many = sum(128 << 8 * index for index in range(len(duties)))
    cheapest = {0: idle.cost - idle.cover_cost}
    for driver in range(len(instance.drivers)):
        options = [
            (sum(1 << 8 * duty for duty in schedule if duty >= 0), cost)
            for schedule, cost in legal_schedules(instance, driver).items()
        ]
        extended = {}
        for cover, so_far in cheapest.items():
            for added, cost in options:
                new = cover + added
                if not (new + room) & too_many and so_far + cost < extended.get(new, float("inf")):
                    extended[new] = so_far + cost
        cheapest = extended

    def rank(cover, cost):
        uncovered = 0
        for duty, drivers in zip(duties, cover.to_bytes(len(duties), "little"), strict=True):
            if not instance.is_planned(duty):
                continue
            if drivers > duty.count:
                cost += (drivers - duty.count) * duty.extra_cost
            elif duty.uncovered_cost is None:
                uncovered += duty.count - drivers
            else:
                cost += (duty.count - drivers) * duty.uncovered_cost
        return uncovered, cost

    return min((rank(cover, cost) for cover, cost in cheapest.items()), default=None)
