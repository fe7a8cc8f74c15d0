"""The annealer under patterns, soft rules and places, against plain costing and brute force."""

from dataclasses import replace

import numpy as np
import pytest
from random_instances import brute_force
from random_patterns import random_pattern_instance

from bdrp_tools import run_ga
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.costing import appraise
from bdrp_tools.model.compiled.rank import cover_of
from bdrp_tools.model.instance import Driver, Duty, smallest_instance
from bdrp_tools.model.patterns import ANY_WORK, RunRule
from bdrp_tools.model.rules import Rules
from bdrp_tools.search.anneal.kernel.epoch import Epoch, anneal_team
from bdrp_tools.search.anneal.kernel.moves import RandomDraws
from bdrp_tools.search.anneal.scaled import ScaledProblem
from bdrp_tools.search.anneal.tuning import AnnealingTuning, Penalties
from bdrp_tools.search.anneal.working import WorkingRoster
from bdrp_tools.support.errors import SolverError

NO_PRICE_IS_CUT_OFF = AnnealingTuning(dearest_choice=1e4)


def working_roster(seed):
    instance = random_pattern_instance(seed, days=3 + seed % 26, drivers=4 + seed % 15, per_day=3)
    problem, rng = compile_problem(instance), np.random.default_rng(seed)
    if not (problem.has_work and problem.has_patterns):
        pytest.skip("nothing to plan, or no pattern")
    scaled, crew = ScaledProblem.of(problem, NO_PRICE_IS_CUT_OFF, rng), np.arange(problem.drivers)
    roster = WorkingRoster.of(scaled, np.full((problem.drivers, problem.days), -1), crew, 0, rng)
    roster.deal_places(rng)
    return problem, roster, np.arange(len(roster.driver), dtype=np.int32)


@pytest.mark.parametrize("seed", range(60))
def test_the_kernels_best_state_is_legal_and_costs_what_plain_costing_says(seed):
    problem, roster, lines = working_roster(seed)
    scaled, epoch = roster.scaled, Epoch(1500, 0.1, 0.01, Penalties())
    roster.anneal(lines, epoch, seed, keep_best=False)
    roster.deal_places(np.random.default_rng(seed))
    first, team = roster.schedules.copy(), roster.team(lines)
    gain = anneal_team(
        scaled.rows, team, roster.patterns(lines), roster.rests(lines), scaled.draws, epoch, seed + 1
    )
    if gain == np.inf:
        roster.schedules = np.take_along_axis(first, team.origin.T, axis=0)
        assert roster.breaks_rules().any()
        return
    totals = []
    for held in (first, np.take_along_axis(first, team.best_origin.T, axis=0)):
        cost, is_legal = appraise(problem, problem.class_of, roster.by_driver(held))
        uncovered, of_places = problem.cover_rank(cover_of(problem, roster.by_driver(held))[:-1])
        totals.append((uncovered, cost.sum() + of_places))
    if np.isfinite(cost).all():
        assert is_legal.all()
    if totals[0][0] == totals[1][0] and np.isfinite(totals[0][1] + totals[1][1]):
        change = (totals[1][1] - totals[0][1]) / scaled.unit
        # A dummy may hold an open place of a duty that has an extra driver, which the kernel counts twice.
        is_exact = not np.isfinite(problem.places.extra_cost).any()
        assert change == pytest.approx(gain, abs=0.02) if is_exact else change <= gain + 0.02


@pytest.mark.parametrize("seed", range(40))
def test_a_move_prices_each_segment_as_plain_costing_does(seed):
    problem, roster, lines = working_roster(seed)
    scaled, rng, drivers = roster.scaled, np.random.default_rng(seed), problem.drivers
    roster.anneal(lines, Epoch(1500, 0.1, 0.01, Penalties()), seed, keep_best=True)
    roster.is_extra, held = None, roster.schedules
    for day_set in rng.integers(len(scaled.draws.start) - 1, size=8):
        days = scaled.draws.days[scaled.draws.start[day_set] : scaled.draws.start[day_set + 1]]
        only = RandomDraws(np.array([0, len(days)], np.int32), days, 0 * scaled.draws.noise)
        team, patterns = roster.team(lines), roster.patterns(lines)
        patterns = patterns._replace(changes=patterns.changes._replace(differs_by_driver=True))
        anneal_team(
            scaled.rows, team, patterns, roster.rests(lines), only, Epoch(1, 1.0, 1.0, Penalties()), 0
        )
        for driver in range(drivers):
            options = np.tile(held[driver], (len(lines), 1))
            options[:, days] = held[:, days]
            plain = problem.schedule_costs(np.full(len(lines), problem.class_of[driver]), options)
            is_legal = np.isfinite(plain)
            # Only differences count, as a driver takes one segment whatever happens.
            error = team.assignment.cost[is_legal, driver] - plain[is_legal] / scaled.unit
            assert not len(error) or np.ptp(error) < 0.02 + 1e-5 * np.abs(error).max()


@pytest.mark.parametrize("seed", range(8))
def test_annealing_alone_reaches_the_optimum_of_brute_force(seed):
    instance = random_pattern_instance(seed, days=5, drivers=3)
    best = brute_force(instance)
    if best is None:
        with pytest.raises(SolverError, match="no legal roster"):
            run_ga(Bundle("instance", instance), options={"use_pots": False})
        return
    verdict = judge(instance, run_ga(Bundle("instance", instance), options={"use_pots": False}).roster)
    assert not verdict.violations
    assert verdict.rank == pytest.approx(best)


def test_a_hard_rule_that_no_roster_keeps_is_named_with_its_cure():
    # Both must work some day, but the two duties are not on successive days.
    horizon = replace(smallest_instance().horizon, days=5)
    rules = Rules(use_all=True, min_work_days=1, runs=(RunRule(of=ANY_WORK, min=2, name="no lone duty"),))
    duties = (Duty("a", 1, 0, 60, 60, 60), Duty("a", 3, 0, 60, 60, 60))
    instance = replace(
        smallest_instance(), horizon=horizon, rules=rules, duties=duties, drivers=(Driver("Ada"),)
    )
    with pytest.raises(SolverError, match=r"(?s)(no lone duty|min_work_days), \d time.*Ada.*`weight`"):
        run_ga(Bundle("instance", instance), options={"use_pots": False})
