"""Bundles with every part filled in, made without any solver."""

import datetime as dt
import io
from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq
from random_instances import legal_schedules, past_duties, random_instance

from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.model.bundle import Bundle, Point, Run, Stage
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.merging import class_pots
from bdrp_tools.model.instance import Duty, Horizon
from bdrp_tools.model.pots import Crew, LpSolution
from bdrp_tools.model.roster import Roster
from bdrp_tools.model.rota import Rota, RotaShortages
from bdrp_tools.model.rules import Rules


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
    drivers = tuple(range(len(instance.drivers)))
    planned = np.array([duty.day >= instance.first_day for duty in instance.duties])
    lp = LpSolution(
        value=1234.5,
        schedules=weighted,
        weights=rng.random(len(weighted)),
        row=np.where(planned, rng.integers(0, 3, len(planned)), -1).astype(np.int32),
        duals=rng.random(4),
        group_duals=-rng.random(len(pots.groups)),
        crews=(Crew(1, 0.25, (*drivers[1:], 0)), Crew(2, float("inf"), drivers)),
    )
    trace = (Point(0.0, 0), Point(0.5, 7, 12.5, 0, 0.25, 13.0))
    settings = {"gap": None, "preset": "ga1", "shares": [0.4, 0.6]}
    stage = Stage(
        "bdrp-cg", settings, 2**62, 0.5, 7, "converged", trace, (Run(1, 12.5, 0, 0.5, 7),), {"numpy": "2"}
    )
    return Bundle(kind, instance, pots, lp, 0.25, greedy_roster(instance), (Stage("bdrp-parse"), stage))


def rota_bundle(*, is_fixed):
    """Two lines that hold one duty of Monday and one of Tuesday. The proofs are arbitrary."""
    instance = random_instance(3, days=7)
    duties = (
        Duty("A", 0, 360, 840, 450, 400, "tram"),
        Duty("B", 0, 0, 60, 60, 60),
        Duty("A", 1, 360, 840, 450, 400),
    )
    instance = replace(
        instance, horizon=Horizon(dt.date(2027, 1, 4), 7), rules=Rules(min_rest=660), duties=duties
    )
    rota = Rota(((0, *[None] * 6), (None, 2, *[None] * 5)), is_fixed)
    return Bundle("rota", instance, bound=0.25, rota=rota, rota_shortages=RotaShortages(("Too few.",), 3))


def content(value):
    """Any part of a bundle as nested lists, with each array's type, so that `==` compares all of it."""
    if isinstance(value, np.ndarray):
        return [value.dtype, value.shape, value.tolist()]
    if hasattr(value, "__dataclass_fields__"):
        return [(name, content(getattr(value, name))) for name in value.__dataclass_fields__]
    return value


def rewritten(bundle, edit=lambda table: table, **metadata):
    """The bundle's file after another tool has edited its table, or some of its metadata."""
    file = pq.ParquetFile(io.BytesIO(bundle_bytes(bundle)))
    changes = {f"bdrp.{key}".encode(): value for key, value in metadata.items()}
    buffer = io.BytesIO()
    pq.write_table(edit(file.read()).replace_schema_metadata(file.metadata.metadata | changes), buffer)
    return buffer.getvalue()


def with_drivers_reversed(instance):
    """The same instance, from tables that list the drivers and requests the other way round."""
    last, repair = len(instance.drivers) - 1, instance.repair
    return replace(
        instance,
        drivers=instance.drivers[::-1],
        requests=tuple(replace(wish, driver=last - wish.driver) for wish in instance.requests[::-1]),
        repair=repair
        and replace(repair, held=tuple(sorted((last - who, duty) for who, duty in repair.held))),
    )
