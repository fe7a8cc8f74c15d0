"""Pots for the tests of the searches, made without column generation."""

import datetime as dt

import numpy as np
from random_instances import all_schedules, random_instance

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import class_pots, merge_pots
from bdrp_tools.model.instance import Driver, Duty, Horizon, Instance
from bdrp_tools.model.rules import Rules


def every_legal_schedule(problem):
    schedules = np.array(all_schedules(problem.instance), np.int32)
    classes = np.repeat(np.arange(problem.classes), len(schedules))
    return class_pots(problem, classes, np.tile(schedules, (problem.classes, 1)), 0)


def small_bundle(seed, days=4, **more):
    """A random instance whose pots hold every legal schedule."""
    instance = random_instance(seed, days=days, further=True, **more)
    return Bundle("pots", instance, every_legal_schedule(compile_problem(instance)))


def plain_instance(days, per_day, drivers, rules=None, rates=(1,), **more):
    """Duty n of each day works 8:00 and n * 10 minutes, and a driver costs 500."""
    duties = tuple(
        Duty(f"R{n:03d}", day, 360, 840 + 10 * n, 480 + 10 * n, 480)
        for day in range(days)
        for n in range(per_day)
    )
    staff = tuple(Driver(f"D{n}", overtime_rate=rates[n % len(rates)]) for n in range(drivers))
    horizon = Horizon(dt.date(2027, 1, 4), days)
    return Instance("plain", horizon, rules or Rules(contract_day=480), 500, duties, staff, **more)


def random_pots(problem, count, rng, made_in_round=0):
    """Of `count` random schedules, which work two days in three, those that are legal."""
    schedules = rng.integers(problem.day_start[:-1], problem.day_start[1:], (count, problem.days))
    schedules[rng.random(schedules.shape) < 1 / 3] = -1
    pots = class_pots(problem, rng.integers(problem.classes, size=count), schedules, made_in_round)
    return merge_pots(problem.days, [pots])


def depot_bundle(days=14, per_day=6, drivers=10, schedules=400):
    """Too large for any search to finish with by chance."""
    instance = plain_instance(days, per_day, drivers, rates=(1, 2, 4, 8))
    pots = random_pots(compile_problem(instance), schedules, np.random.default_rng(0))
    return Bundle("pots", instance, pots)


def rank(bundle):
    verdict = judge(bundle.instance, bundle.roster)
    assert not verdict.violations
    return verdict.rank
