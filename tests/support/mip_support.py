"""What the tests of the integer programs share."""

from dataclasses import replace

import numpy as np
from random_instances import legal_schedules, random_instance
from random_patterns import random_pattern_instance

from bdrp_tools.model.pots import Pots
from bdrp_tools.search.mip import solvers
from bdrp_tools.search.mip.program import Report


def small_instance(seed, patterns=False):
    """Every third one has twins, so that a class has two drivers."""
    instance = (random_pattern_instance if patterns else random_instance)(
        seed, days=1 + seed % 6, further=True
    )
    if seed % 3:
        return instance
    first, _, third = instance.drivers
    return replace(instance, drivers=(first, replace(first, name="twin"), third))


def pots_of_drivers(instance, share=1.0):
    """A pot for each driver, with a share of the schedules that the checker allows."""
    rng = np.random.default_rng(0)
    drivers = range(len(instance.drivers))
    rows = [(v, s) for v in drivers for s in legal_schedules(instance, v) if rng.random() < share]
    group = np.array([driver for driver, _ in rows], np.int32)
    duties = np.array([schedule for _, schedule in rows], np.int32).reshape(-1, instance.horizon.days)
    return Pots(tuple((v,) for v in drivers), group, duties, np.zeros(len(rows)), np.zeros_like(group))


def fits(program, values):
    excess = program.matrix @ values - program.limit
    within = (program.lower <= values) & (values <= program.upper)
    return within.all() and (excess <= 0).all() and not excess[: program.equalities].any()


def last_report(program, solver="highs"):
    """With no child process, many more instances fit in the same time."""
    reports = []
    solvers.SOLVE_WITH[solver](program, solvers.SolverOptions(), solvers.Reporter(reports.append))
    return Report.from_line(reports[-1].as_line(), len(program.cost))


def solve_here(program, solver="highs"):
    """The optimal values, or None."""
    return last_report(program, solver).solution
