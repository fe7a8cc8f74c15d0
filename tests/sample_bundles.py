"""Bundles with every part filled in, made without any solver."""

import numpy as np
from random_instances import legal_schedules, past_duties, random_instance

from bdrp_tools.model.bundle import Bundle, Point, Run, Stage
from bdrp_tools.model.classes import compile_problem
from bdrp_tools.model.merging import class_pots
from bdrp_tools.model.pots import Crew, LpSolution
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.verdict import judge


def every_legal_schedule(instance):
    problem = compile_problem(instance)
    rows = [
        (number, schedule)
        for number, drivers in enumerate(problem.members)
        for schedule in legal_schedules(instance, drivers[0])
    ]
    classes = np.array([number for number, _ in rows], np.int32)
    schedules = np.array([schedule for _, schedule in rows], np.int32).reshape(len(rows), problem.days)
    pots = class_pots(problem, classes, schedules, 0)
    pots.round[:] = np.arange(len(pots)) // 3
    return pots


def greedy_roster(instance):
    """A legal roster, or None if this simple way misses a pin."""
    pairs = [
        (driver, duty) for driver in range(len(instance.drivers)) for duty in past_duties(instance, driver)
    ]
    for driver in range(len(instance.drivers)):
        taken = {duty for _, duty in pairs}
        free = [schedule for schedule in legal_schedules(instance, driver) if taken.isdisjoint(schedule)]
        fullest = min(free, key=lambda schedule: schedule.count(-1), default=())
        pairs += [(driver, duty) for duty in fullest if duty >= 0]
    roster = Roster.of(pairs)
    return None if judge(instance, roster).violations else roster


def full_bundle(seed, kind, instance=None):
    """The LP's numbers and the bound are arbitrary."""
    instance = instance or random_instance(seed, days=1 + seed % 5, further=True)
    rng, pots = np.random.default_rng(seed), every_legal_schedule(instance)
    weighted = pots.take(np.arange(0, len(pots), 4))
    planned = np.array([duty.day >= instance.first_day for duty in instance.duties])
    lp = LpSolution(
        value=1234.5,
        schedules=weighted,
        weights=rng.random(len(weighted)),
        row=np.where(planned, rng.integers(0, 3, len(planned)), -1).astype(np.int32),
        duals=rng.random(4),
        group_duals=-rng.random(len(pots.groups)),
        crews=(Crew(2, 0.25, (2, 0, 1)), Crew(3, float("inf"), (0, 1, 2))),
    )
    trace = (Point(0.0, 0), Point(0.5, 7, 12.5, 0, 0.25, 13.0))
    settings = {"gap": None, "preset": "ga1", "shares": [0.4, 0.6]}
    stage = Stage(
        "bdrp-cg", settings, 2**62, 0.5, 7, "converged", trace, (Run(1, 12.5, 0, 0.5, 7),), {"numpy": "2"}
    )
    return Bundle(kind, instance, pots, lp, 0.25, greedy_roster(instance), (Stage("bdrp-parse"), stage))


def content(value):
    """Any part of a bundle as nested lists, with each array's type, so that `==` compares all of it."""
    if isinstance(value, np.ndarray):
        return [value.dtype, value.shape, value.tolist()]
    if hasattr(value, "__dataclass_fields__"):
        return [(name, content(getattr(value, name))) for name in value.__dataclass_fields__]
    return value
