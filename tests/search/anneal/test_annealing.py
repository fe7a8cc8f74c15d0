"""The annealer's kernels against plain code, and the improvement step as a user meets it."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance
from random_instances import random_instance, without_clock
from scipy.optimize import linear_sum_assignment

from bdrp_tools import Control, generate_columns, parse, run_ga
from bdrp_tools.jit import kernel
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.capacity import build_capacity
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.prices import typical_gain
from bdrp_tools.model.instance import Driver, Duty, Repair, smallest_instance
from bdrp_tools.search.anneal.kernel.assignment import new_assignment, solve
from bdrp_tools.search.anneal.kernel.epoch import Epoch, anneal_team
from bdrp_tools.search.anneal.kernel.rows import IN_USE
from bdrp_tools.search.anneal.scaled import FORBIDDEN, ScaledProblem
from bdrp_tools.search.anneal.staffing import Staffing
from bdrp_tools.search.anneal.tuning import AnnealingTuning, Penalties
from bdrp_tools.search.anneal.working import WorkingRoster

QUICK = {"moves": 200}


@kernel
def solved(work):
    solve(work)


@pytest.mark.parametrize("size", [1, 2, 7, 16, 17, 33, 48])
def test_assignment_is_as_cheap_as_scipys(size):
    rng, work = np.random.default_rng(size), new_assignment(size)
    for spread in (2, 10, 1000):
        work.cost[:, :size] = cost = rng.integers(spread, size=(size, size))
        solved(work)
        assert sorted(work.segment_of[:size]) == list(range(size))
        assert cost[work.segment_of[:size], np.arange(size)].sum() == cost[linear_sum_assignment(cost)].sum()


@pytest.mark.parametrize("further", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_moves_keep_the_books_that_a_full_recount_gives(seed, further):
    instance = random_instance(seed, days=1 + seed, drivers=5 + seed % 14, per_day=4, further=further)
    problem, rng = compile_problem(without_clock(instance)), np.random.default_rng(seed)
    if not problem.has_work:
        pytest.skip("this repair leaves nothing to plan")
    scaled, lines = (
        ScaledProblem.of(problem, AnnealingTuning(), rng),
        np.arange(problem.drivers, dtype=np.int32),
    )
    roster = WorkingRoster.of(scaled, np.full((problem.drivers, problem.days), -1), lines, 0, rng)
    first, team = roster.schedules.copy(), roster.team(lines)
    epoch = Epoch(5 * seed**2, 1.0, 0.1, Penalties(fade=0.99))
    best = anneal_team(scaled.rows, team, None, roster.rests(lines), scaled.draws, epoch, seed)

    roster.schedules = np.take_along_axis(first, team.origin.T, axis=0)
    assert (np.sort(roster.schedules, axis=0) == np.sort(first, axis=0)).all()
    recounted = roster.team(lines)
    anneal_team(scaled.rows, recounted, None, roster.rests(lines), scaled.draws, epoch._replace(moves=0), 0)
    assert (team.usage == recounted.usage).all()

    def choices(schedules):
        columns = np.where(schedules < 0, problem.duties + np.arange(problem.days), schedules)
        return scaled.choice_cost[columns, roster.driver_class[:, None]].astype(float)

    binds = ~scaled.rows.is_floor[:, None] | (team.usage[IN_USE] > 0)
    breaks_a_row = ((team.usage > team.caps) & binds)[IN_USE + 1 :, lines].any(axis=0)
    is_forbidden = (choices(roster.schedules) == FORBIDDEN).any(axis=1)
    assert (roster.breaks_rules() == breaks_a_row | is_forbidden).all()
    if best < np.inf:
        totals = [
            choices(held).sum() + scaled.use_cost[roster.driver_class] @ (held >= 0).any(axis=1).astype(float)
            for held in (first, np.take_along_axis(first, team.best_origin.T, axis=0))
        ]
        assert best == pytest.approx(totals[1] - totals[0], abs=1e-3)


@pytest.fixture(scope="module")
def pots():
    return generate_columns(parse("P80_2"), iterations=2)


def test_a_depot_is_covered_close_to_its_bound(pots):
    result = run_ga(pots, iterations=0, options={"moves": 1000})
    verdict = judge(result.instance, result.roster)
    assert not verdict.violations and not verdict.uncovered
    assert result.bound <= verdict.cost < 1.005 * result.bound
    assert len(result.pots) > len(pots.pots)


def test_a_seed_gives_one_roster_for_any_number_of_jobs():
    # Sixty drivers who cost nothing make more than one team.
    instance = replace(random_instance(1, days=10, drivers=60, per_day=40), driver_cost=0)
    one, two = (
        run_ga(
            generate_columns(Bundle("instance", instance), iterations=3, jobs=jobs), jobs=jobs, options=QUICK
        )
        for jobs in (1, 2)
    )
    assert one.roster == two.roster
    assert one.bound == two.bound


def test_nothing_is_kept_of_an_individual_after_one_that_is_optimal():
    # Any roster of two drivers is optimal, and the second individual has three.
    pots = generate_columns(Bundle("instance", plain_instance(4, 2, 5)), diving=False)
    found = run_ga(pots, iterations=0, options={"population": 6})
    assert found.stages[-1].stopped_by == "optimal"
    first_two = run_ga(pots, iterations=0)
    assert np.array_equal(found.pots.duties, first_two.pots.duties)


def test_costs_in_another_currency_give_the_same_scale(pots):
    instance = pots.instance
    drivers = tuple(replace(driver, overtime_rate=driver.overtime_rate / 64) for driver in instance.drivers)
    cheap = replace(instance, drivers=drivers, driver_cost=instance.driver_cost / 64)
    assert typical_gain(compile_problem(cheap)) == typical_gain(compile_problem(instance)) / 64


def test_too_few_drivers_work_every_day_that_they_may(pots):
    instance = replace(pots.instance, drivers=pots.instance.drivers[:12])
    result = run_ga(generate_columns(Bundle("instance", instance)), iterations=1, options=QUICK)
    verdict = judge(instance, result.roster)
    assert not verdict.violations
    assert len(verdict.uncovered) == len(instance.duties) - 12 * instance.rules.max_work_days
    assert result.bound is None


def test_an_interrupt_before_the_start_still_gives_a_legal_roster_that_covers_most(pots):
    interrupt = threading.Event()
    interrupt.set()
    result = run_ga(pots, control=Control(interrupt=interrupt))
    verdict = judge(result.instance, result.roster)
    assert result.stages[-1].stopped_by == "interrupt"
    assert not verdict.violations
    assert len(verdict.uncovered) < 0.1 * len(result.instance.duties)


def test_a_repair_of_nothing_moves_nothing(pots):
    old = run_ga(pots, iterations=0, options=QUICK).roster
    instance = replace(pots.instance, repair=Repair(9, old.assignments), change_cost=1e6)
    assert run_ga(generate_columns(Bundle("instance", instance), iterations=1), options=QUICK).roster == old


def test_a_crew_swaps_a_driver_on_leave_for_the_next_who_can_work():
    duties = (Duty("a", 0, 0, 60, 60, 60), Duty("b", 0, 0, 60, 60, 60, "tram"))
    tram = frozenset({"tram"})
    drivers = (
        Driver("1"),
        Driver("2", skills=tram, leave=frozenset({0})),
        Driver("3"),
        Driver("4", skills=tram),
    )
    problem = compile_problem(replace(smallest_instance(), duties=duties, drivers=drivers))
    staffing = Staffing(problem, build_capacity(problem))
    crew = staffing.with_enough_supply(np.arange(4) < 2, rank=np.arange(4.0), must_stay=np.zeros(4, bool))
    assert crew.tolist() == [True, False, False, True]


def test_without_pots_the_number_of_drivers_comes_from_counting(bdrp):
    instance = bdrp("parse", "tiny_fortnight").out
    roster = bdrp("ga", "--no-pots", stdin=instance).out
    assert bdrp("report", "--check", stdin=roster).status == 0
