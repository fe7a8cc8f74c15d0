"""Annealing from a plan of work days, which are so hard to make legal again that they must stay so."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.problem import Problem
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.scaled import ScaledProblem


def with_firm_days(scaled: ScaledProblem) -> ScaledProblem:
    """The rows that only the work days decide weigh more than any gain."""
    rows = scaled.rows
    unit = np.where(rows.is_on_days, np.float32(1 / scaled.tuning.firm_weight), rows.unit)
    return replace(scaled, rows=rows._replace(unit=unit))


def dealt(problem: Problem, works: Bools, rng: Generator) -> Ints:
    """Schedules [driver, day] with those work days, and each day's duties at random."""
    schedules = np.full(works.shape, OFF, np.int32)
    for day in range(problem.first_day, problem.days):
        duties = np.arange(problem.day_start[day], problem.day_start[day + 1])
        drivers = rng.permutation(np.flatnonzero(works[:, day]))[: len(duties)]
        schedules[drivers, day] = duties[: len(drivers)]
    return schedules


def has_legal_days(scaled: ScaledProblem, schedules: Ints) -> bool:
    """Whether each day has its number of drivers, and none of them breaks a row on work days."""
    problem, rows, is_in = scaled.problem, scaled.rows, (schedules != OFF).any(axis=1)
    day = np.arange(problem.days).repeat(np.diff(rows.day_start))
    usage = np.zeros((len(rows.unit), len(schedules)))
    np.add.at(usage, rows.row, rows.factor[:, None] * rows.features[rows.feature[:, None], schedules.T[day]])
    is_broken = (rows.caps[problem.class_of] < usage.T)[is_in][:, rows.is_on_days].any()
    return not is_broken and bool(((schedules != OFF).sum(axis=0) == problem.daily_need).all())
