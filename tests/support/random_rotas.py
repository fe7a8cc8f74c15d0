"""Small seeded instances for rotas, rotas drawn at random, and the best one by enumeration."""

import itertools
import random
from dataclasses import replace

from random_patterns import random_pattern_instance

from bdrp_tools.model.check.rota import judge_rota
from bdrp_tools.model.rota import Rota, week_duties


def random_rota_instance(seed, *, per_day=2, working_days=7):
    """Every week has the same duties, on so many of its days."""
    rng = random.Random(f"rota {seed}")
    instance = random_pattern_instance(seed, days=7 * rng.choice([1, 1, 2, 4]), per_day=per_day)
    days = rng.sample(range(7), working_days)
    week = [duty for duty in week_duties(instance) if duty.day in days]
    duties = [
        replace(duty, day=duty.day + first) for first in range(0, instance.horizon.days, 7) for duty in week
    ]
    horizon = replace(instance.horizon, timezone=None)
    return replace(instance, horizon=horizon, duties=tuple(duties), requests=(), repair=None)


def choices_by_day(instance):
    week = week_duties(instance)
    return [[None, *(index for index, duty in enumerate(week) if duty.day == day)] for day in range(7)]


def random_rota(instance, seed, lines, is_fixed):
    """Seldom a legal one."""
    rng, choices = random.Random(seed), choices_by_day(instance)
    return Rota(tuple(tuple(rng.choice(today) for today in choices) for _ in range(lines)), is_fixed)


def best_rank(instance, lines, is_fixed, pattern=None):
    """Of every legal rota of so many lines, by the plain checker. None if there is none."""
    by_day = [list(itertools.product(today, repeat=lines)) for today in choices_by_day(instance)]

    def fits(held):
        duties = [(instance.duties[duty], held.count(duty)) for duty in held if duty is not None]
        return all(count <= duty.count or duty.extra_cost is not None for duty, count in duties)

    ranks = []
    for days in itertools.product(*([held for held in today if fits(held)] for today in by_day)):
        verdict = judge_rota(instance, Rota(tuple(zip(*days, strict=True)), is_fixed), pattern)
        ranks += [] if verdict.violations else [verdict.rank]
    return min(ranks, default=None)
