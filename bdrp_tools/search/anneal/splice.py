"""Cuts two rosters at a date, and joins the start of one to the end of the other."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.model.pots import OFF
from bdrp_tools.search.anneal.kernel.epoch import Epoch
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.working import WorkingRoster

NO_NOISE = 1e-9  # a temperature


def splice(scaled: ScaledProblem, mother: Ints, father: Ints, days: range, rng: Generator) -> Ints:
    """The mother's crew and schedules [driver, day], with the father's on these days.

    An assignment problem gives each driver the father's stretch that suits them best. It is one move of
    the annealer, so a join may break a rule, at the annealer's price.
    """
    problem, span = scaled.problem, slice(days.start, days.stop)
    is_in, is_fathers = ((each != OFF).any(axis=1) for each in (mother, father))
    is_in |= problem.must_be_in_use[problem.class_of]
    if not is_in.any():
        return mother
    child = mother.copy()
    child[is_in, span] = father[is_in, span]
    for own, other in zip(
        np.flatnonzero(is_in & ~is_fathers), np.flatnonzero(~is_in & is_fathers), strict=False
    ):
        child[own, span] = father[other, span]

    crew = np.flatnonzero(is_in).astype(np.int32)
    one_set = scaled.draws._replace(start=np.array([0, len(days)], np.int32), days=np.array(days, np.int32))
    lacking = int((problem.daily_need - (child != OFF).sum(axis=0)).max())
    roster = WorkingRoster.of(replace(scaled, draws=one_set), child, crew, max(0, lacking), rng)
    lines = np.argsort(scaled.mean_cost[roster.driver_class], kind="stable").astype(np.int32)
    one_move = Epoch(1, NO_NOISE, NO_NOISE, scaled.tuning.cooling.penalties)
    for team in np.array_split(lines, -(-len(lines) // scaled.tuning.neighbourhood.joined_at_once)):
        roster.anneal(team, one_move, 0, keep_best=False)
    return roster.by_driver(roster.schedules)
