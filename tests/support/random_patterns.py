"""Small seeded instances with random sets of patterns, soft rules and places."""

import random
from dataclasses import replace

from random_instances import random_instance

from bdrp_tools.model.instance import PastDuty, Request
from bdrp_tools.model.patterns import USUAL_TYPES, FairRule, RunRule, SequenceRule, TotalRule

TYPES = ("early", "late", "night")


def _days(rng, *, off=True):
    choices = [["work"], ["work"], ["early"], ["late"], ["late", "night"], ["early", "middle", "split"]]
    return frozenset(rng.choice(choices + [["off"], ["off"], ["off"], ["off", "early"]] * off))


def _common(rng, instance, soft=0.65):
    weight = rng.choice([1, 2.5, 30, 100]) if rng.random() < soft else None
    some = frozenset([rng.choice(instance.drivers).name, "day shift"])
    return {"weight": weight, "drivers": some if rng.random() < 0.2 else None}


def _weekdays(rng):
    return frozenset(rng.choice([range(7), range(7), range(7), [5, 6], [6], range(5)]))


def _run(rng, instance):
    least = rng.choice([0, 2, 2, 3])
    most = rng.choice([None, max(1, least), least + 2]) if least else rng.randint(1, 3)
    return RunRule(of=_days(rng), min=least, max=most, **_common(rng, instance))


def _sequence(rng, instance):
    steps = [_days(rng, off=False), *(_days(rng) for _ in range(rng.randint(1, 2)))]
    return SequenceRule(forbid=tuple(rng.sample(steps, len(steps))), **_common(rng, instance))


def _total(rng, instance):
    measure = rng.choice(["days", "work", "work", "driving", "weekends"])
    per, window = rng.choice([("period", 0), ("week", 0), ("window", rng.randint(2, 9))])
    length = window or (7 if per == "week" else instance.horizon.days)
    unit = {"days": 1, "weekends": 0.2}.get(measure, rng.randint(380, 480))
    least = 0 if window or rng.random() < 0.5 else int(unit * length * rng.uniform(0.2, 0.6))
    most = None if least and rng.random() < 0.5 else least + int(unit * length * rng.uniform(0.1, 0.6))
    scope = {"of": _days(rng, off=False), "on": _weekdays(rng), "per": per, "window": window}
    return TotalRule(
        measure=measure, min=least, max=most, **scope, **_common(rng, instance, 0.8 if least else 0.5)
    )


def _fair(rng, instance):
    measure = rng.choice(["days", "work", "driving"])
    tolerance = rng.choice([0, 1]) * (1 if measure == "days" else 200)
    scope = {"of": _days(rng, off=False), "on": _weekdays(rng)}
    return FairRule(measure=measure, tolerance=tolerance, **scope, **_common(rng, instance, 0.9))


def _duty(rng, duty, places):
    duty = replace(duty, type=rng.choice(["", *TYPES]))
    if places and rng.random() < 0.5:
        prices = {"uncovered_cost": rng.choice([None, 40, 700]), "extra_cost": rng.choice([None, None, 3])}
        return replace(duty, count=rng.choice([0, 1, 2, 2]), **prices)
    return duty


def _driver(rng, driver, fair, history):
    driver = replace(driver, group=rng.choice(["", "day shift"]), fte=rng.choice([1.0, 1.0, 0.5]))
    if not history:
        return driver
    if rng.random() < 0.2:
        driver = replace(driver, own_rules=tuple(sorted((*driver.own_rules, ("use_all", rng.randint(0, 1))))))
    run = driver.days_worked_before
    known = run + rng.randint(1, 5)
    days = [day for day in range(-known, -run - 1) if rng.random() < 0.5] + list(range(-run, 0))
    past = [
        PastDuty(
            day, driver.last_end or 1400, 500, 420, rng.randint(300, 780), "R000", rng.choice(USUAL_TYPES)
        )
        for day in days
    ]
    leave = driver.leave | {day for day in range(-known, 0) if day not in days and rng.random() < 0.2}
    surplus = {rule.subject: rng.uniform(-1, 1) * (1 if rule.measure == "days" else 300) for rule in fair}
    return replace(
        driver, history=tuple(past), history_days=known, leave=leave, surplus=tuple(sorted(surplus.items()))
    )


def _request(rng, instance):
    day, wanted = rng.randrange(instance.horizon.days), rng.choice(["", *TYPES])
    duties = [index for index, duty in enumerate(instance.duties) if duty.day == day]
    duty = rng.choice(duties) if duties and not wanted and rng.random() < 0.6 else None
    negated = rng.random() < 0.5
    weight = None if negated and rng.random() < 0.3 else rng.choice([7, 60])
    return Request(rng.randrange(len(instance.drivers)), day, duty, weight, wanted, negated)


def random_pattern_instance(seed, *, further=True, **size):
    """`further` adds the further rules, history, and sometimes a repair."""
    instance, rng = random_instance(seed, further=further, **size), random.Random(f"patterns {seed}")

    def several(make):
        return tuple(make(rng, instance) for _ in range(rng.choice([0, 1, 1, 2])))

    use_all, places, history = rng.random() < 0.5, rng.random() < 0.4, further and rng.random() < 0.4
    rules = replace(
        instance.rules,
        use_all=use_all,
        contract_week=rng.choice([None, rng.randint(600, 2000)]),
        start_tolerance=rng.choice([None, 60]),
        runs=several(_run),
        sequences=several(_sequence),
        totals=several(_total),
        fair=several(_fair) if use_all else (),
    )
    return replace(
        instance,
        rules=rules,
        duties=tuple(_duty(rng, duty, places) for duty in instance.duties),
        drivers=tuple(_driver(rng, driver, rules.fair, history) for driver in instance.drivers),
        requests=instance.requests + several(_request),
        start_change_cost=rng.choice([0, 0.25, 0.5]),
        duty_change_cost=rng.choice([0, 5]),
    )
