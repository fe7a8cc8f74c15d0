"""Rosters from weekly lines, against enumeration and the plain checker."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from random_instances import brute_force
from random_patterns import random_pattern_instance

import bdrp_tools as bdrp
from bdrp_tools.colgen.lines.dive import LineDive
from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.colgen.lines.proof import proven_bound
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.roster.cohorts import CohortBuilder, Detail
from bdrp_tools.colgen.lines.roster.network import network_in
from bdrp_tools.colgen.lines.roster.stage import LineStage
from bdrp_tools.colgen.lines.roster.weeks import WeekByWeek
from bdrp_tools.colgen.lines.rounds import Rounds
from bdrp_tools.colgen.settings import CgSettings
from bdrp_tools.model import stopping
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.prices import is_costed_by_weeks
from bdrp_tools.model.control import Control, Watch
from bdrp_tools.model.patterns import FairRule, RunRule, TotalRule
from bdrp_tools.model.rules import Rules

WEEKEND = frozenset({5, 6})


@cache
def salaried(seed):
    """Over the edge of a week, with its best rank. Open places have a price, so most have a bound."""
    instance = random_pattern_instance(seed, days=6, drivers=3, further=seed % 2 == 0)
    horizon = replace(instance.horizon, week_start=(instance.horizon.weekday(2 + seed % 3)))
    duties = tuple(replace(d, uncovered_cost=d.uncovered_cost or 700) for d in instance.duties)
    drivers = tuple(replace(driver, own_rules=()) for driver in instance.drivers)
    instance = replace(
        instance, horizon=horizon, duties=duties, drivers=drivers, repair=None, duty_change_cost=5
    )
    instance = replace(instance, rules=replace(instance.rules, use_all=True))
    return instance, brute_force(instance)


def watch():
    return Watch(CgSettings(), Control())


@pytest.mark.parametrize("seed", range(16))
def test_no_detail_and_no_prices_prove_more_than_the_optimum(seed):
    instance, best = salaried(seed)
    problem, rng = compile_problem(instance), np.random.default_rng(seed)
    for detail in Detail:
        if (network := network_in(CohortBuilder(problem), detail)) is None:
            assert best is None
            continue
        relaxation = Relaxation(network, rng)
        Rounds(relaxation, watch()).converge(None, stopping.never, rounds=15)
        noisy = relaxation.prices + rng.normal(size=len(network.need)) * (network.stiffness > 0)
        for prices, resolution in ((relaxation.prices, 1), (relaxation.prices, 20), (noisy, 1)):
            bound = network.unit * proven_bound(LinePricer(network, resolution, None), prices, stopping.never)
            assert best is None or bound <= best[1] + 1e-6


def test_the_bound_is_near_the_optimum_and_the_pipeline_reaches_that():
    bounds, costs = [], []
    for instance, best in filter(lambda pair: pair[1], map(salaried, range(10))):
        network = network_in(CohortBuilder(compile_problem(instance)), Detail.SUMS)
        with ThreadPoolExecutor(1) as cores:
            bundle, _ = LineStage(network, Bundle("instance", instance), watch(), cores).run()
        bounds.append(bundle.bound), costs.append(best[1])
        assert judge(instance, bdrp.solve(Bundle("instance", instance)).roster).rank == pytest.approx(best)
    assert 0.9 * sum(costs) < sum(bounds) <= sum(costs)


@pytest.fixture(scope="module")
def depot():
    """The duties and rules of live_36, for two weeks and for its drivers without their leave."""
    instance = bdrp.parse("live_36", overrides={"horizon.days": 14}).instance
    return replace(instance, drivers=tuple(replace(d, leave=frozenset()) for d in instance.drivers))


def test_a_dive_costs_what_its_lines_do(depot):
    """With no limit on minutes over several weeks, the states hold every rule."""
    fair = FairRule(measure="days", on=WEEKEND, weight=100)
    problem = compile_problem(replace(depot, rules=replace(depot.rules, fair=(fair,), max_period_work=None)))
    network = network_in(CohortBuilder(problem), Detail.KINDS)
    relaxation, dive = (
        Relaxation(network, np.random.default_rng(0)),
        LineDive(LinePricer(network, 15, None), watch(), is_first=True),
    )
    Rounds(relaxation, watch()).converge(None, stopping.never)
    costs, lines = [], dive.lines
    dive.lines = lambda start: costs.append(lines(start)) or costs[-1]
    schedules = WeekByWeek(network, dive).run(relaxation)
    whole = problem.schedule_costs(problem.class_of, schedules).sum()
    assert whole == pytest.approx(
        network.unit * (network.constant + sum(step.fixed.cost.sum() for step in costs))
    )
    assert (problem.cover(schedules) <= 1).all()


def test_a_short_period_has_no_dive_where_the_flow_mixes_up_drivers(depot):
    first, *others = depot.drivers
    instance = replace(depot, drivers=(replace(first, leave=frozenset({8})), *others))
    network = network_in(CohortBuilder(compile_problem(instance)), Detail.COUNTS)
    with ThreadPoolExecutor(1) as cores:
        bundle, _ = LineStage(network, Bundle("instance", instance), watch(), cores).run()
    assert network.mixes_drivers and bundle.roster is None and bundle.bound > 0


def test_by_default_a_salaried_depot_ends_near_its_bound_on_any_number_of_cores(depot):
    pots = [bdrp.generate_columns(Bundle("instance", depot), jobs=jobs) for jobs in (1, 2)]
    assert (pots[0].bound, pots[0].roster) == (pots[1].bound, pots[1].roster)
    assert pots[0].lp.weights.sum() == pytest.approx(len(depot.drivers), rel=0.2)
    summary = bdrp.summarize(bdrp.run_ga(pots[0]))
    assert summary["uncovered"] == 0 and summary["bound"] <= summary["cost"] < 1.3 * summary["bound"]


def test_a_depot_that_is_short_of_drivers_still_gets_its_proof():
    overrides = {"rules.max_work_days": 3, "rules.use_all": "true", "costs.duty_change": 5}
    short = bdrp.generate_columns(bdrp.parse("tiny_week", overrides=overrides))
    assert (short.bound, short.shortfall.uncovered) == (None, 3)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (Rules(use_all=True, contract_week=2400), True),
        (Rules(use_all=True, totals=(TotalRule(measure="work", per="week", min=2000, weight=1),)), True),
        (Rules(contract_week=2400), False),
        (Rules(use_all=True, runs=(RunRule(of=frozenset({"off"}), min=2, weight=5),)), False),
    ],
)
def test_lines_serve_salaried_drivers_who_pay_by_the_week(depot, rules, expected):
    instance = replace(depot, rules=rules, start_change_cost=0, duty_change_cost=0)
    assert is_costed_by_weeks(compile_problem(instance)) == expected
