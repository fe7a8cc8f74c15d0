"""Random rules on rests and on kinds of week, tight enough to bind on a few days."""

import random
from dataclasses import replace

from bdrp_tools.model.patterns import LongRestRule, ShortRestRule, TotalRule, WeeksRule

HOUR = 60
KINDS = (("a", frozenset({"early", "middle", "split"})), ("b", frozenset({"middle", "late", "night"})))


def _short(rng):
    reset, within = rng.choice([None, 20 * HOUR, 30 * HOUR]), rng.choice([None, 24 * HOUR])
    return {
        "below": rng.choice([13, 15, 17]) * HOUR,
        "max": rng.randint(0, 2),
        "reset": reset,
        "within": within,
    }


def _long(rng):
    if rng.random() < 0.5:
        return {"length": rng.choice([30, 45, 70]) * HOUR, "weeks": rng.choice([1, 1, 2])}
    return {"length": rng.choice([20, 24, 40]) * HOUR, "apart": rng.choice([30, 55, 80]) * HOUR}


def _weeks(rng):
    return {"kinds": KINDS, "order": rng.choice([(), ("a", "b"), ("a", "b"), ("a", "a", "b")])}


def _total(rng):
    over = rng.choice([(("driving", 420),), (("spread", 540), ("work", 400)), ()])
    per, window = rng.choice([("week", 0), ("weeks", 14), ("weeks", 14)])
    return {"measure": "days", "over": over, "per": per, "window": window, "max": rng.randint(0, 4)}


def with_rests(instance, seed, *, soft=0.5):
    rng = random.Random(f"rests {seed}")

    def several(kind, make, counts=(0, 1, 1, 2)):
        weights = [rng.choice([7, 40]) if rng.random() < soft else None for _ in range(rng.choice(counts))]
        some = [None] * 5 + [frozenset([instance.drivers[0].name])]
        return tuple(kind(weight=weight, drivers=rng.choice(some), **make(rng)) for weight in weights)

    rules = replace(
        instance.rules,
        short_rests=several(ShortRestRule, _short),
        long_rests=several(LongRestRule, _long),
        weeks=several(WeeksRule, _weeks, (0, 0, 1)),
        totals=instance.rules.totals + several(TotalRule, _total, (0, 0, 1)),
    )
    carried = tuple((rule.subject, rng.randrange(2)) for rule in rules.weeks if rule.order)
    drivers = (replace(driver, places=rng.choice([(), (), carried])) for driver in instance.drivers)
    return replace(instance, rules=rules, drivers=tuple(drivers))
